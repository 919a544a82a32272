"""The layer of `--api lark`."""

from __future__ import annotations

from .layers import Layer


def plan_lark_layer() -> Layer:
    return Layer(files=("lark/tokens",), public={"Token": "LarkToken"})
