"""Rewrites that keep the language, the author's tree and the order of actions.

`passes.py` shows their order.
"""
