"""What `--api` adds to a module: another tool's interface, as a layer over the parser."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from .code import Code


@dataclass(frozen=True)
class Layer:
    """`files` are in the support folder named after the tool, and are linked last. Their
    classes keep all their members, since the user's code may name any.

    `public` maps each name that the layer offers to what its files call it. Where descant
    uses the name too, the files need another, such as `LarkToken`. In the module that is
    renamed to `Token`, and descant's own to `_Token`.

    `template` spells the layer's `classes`, which depend on the grammar. They end the
    module, and take `own_names` there.
    """

    files: tuple[str, ...] = ()
    public: Mapping[str, str] = field(default_factory=dict)
    tables: Mapping[str, Code] = field(default_factory=dict)
    template: str | None = None
    classes: Code | None = None
    own_names: frozenset[str] = frozenset()
