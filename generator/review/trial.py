"""A grammar's generated parser, for trying sentences, with none of the grammar's Python.

`%python` blocks and actions are taken out first, so a grammar under review runs no code.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from .. import pipeline
from ..grammar.model import Python, Rule
from ..grammar.vocabulary import quote
from ..options import Options
from ..pipeline import Analysis
from ..planning.names import Namespace

_PLAIN = re.compile(r"""[^\s()\[\]"=:\x00-\x1f]+""")


class Trial:
    """`adjust` may change how each rule builds its tree, but not what it matches."""

    def __init__(
        self,
        analysis: Analysis,
        options: Options,
        adjust: Callable[[Rule], Rule] = lambda rule: rule,
    ) -> None:
        rules = tuple(adjust(_without_actions(rule)) for rule in analysis.grammar.rules)
        grammar = replace(analysis.grammar, rules=rules, python=(), recover=False)
        if grammar != analysis.grammar:
            analysis = pipeline.analyse(grammar, options)
        self.module = pipeline.load(analysis)
        self._named_tokens = grammar.token
        self._functions = Namespace(analysis.written, ()).functions

    def parse(self, text: str, start: str) -> object | None:
        """The tree, or None if the text is rejected."""
        function = getattr(self.module, self._functions[start])
        try:
            tree: object = self.module.parse(text, function)
        except self.module.ParseError:
            return None
        return tree

    def show(self, tree: object, kinds: bool) -> str:
        """On one line, without positions. `kinds` adds the names of named tokens."""
        parts: list[str] = []
        pending = [tree]  # a string here is ready to print; no tree holds one
        while pending:
            value = pending.pop()
            if isinstance(value, str):
                parts.append(value)
            elif isinstance(value, self.module.Token):
                text = value.text if _PLAIN.fullmatch(value.text) else quote(value.text)
                named = kinds and value.kind in self._named_tokens
                parts.append(f"{value.kind}:{quote(value.text)}" if named else text)
            elif value is None:
                parts.append("None")
            else:
                opening, children, closing = self._parts(value)
                inner = [x for label, child in children for x in (" ", label, child)]
                pending += reversed([opening, *inner[1:], closing])
        return "".join(parts)

    def _parts(self, value: Any) -> tuple[str, list[tuple[str, object]], str]:
        if isinstance(value, list):
            return "[", [("", item) for item in value], "]"
        if isinstance(value, tuple):
            return "(", [("", item) for item in value], ")"
        if type(value) is getattr(self.module, "Node", None):
            return f"{value.rule}(", [("", child) for child in value.children], ")"
        fields = [f for f in getattr(value, "__match_args__", ()) if f != "span"]
        labelled = [(f"{field}=", getattr(value, field)) for field in fields]
        return f"{type(value).__name__}(", labelled, ")"


def _without_actions(rule: Rule) -> Rule:
    alternatives = tuple(
        replace(a, result=None) if isinstance(a.result, Python) else a
        for a in rule.alternatives
    )
    return replace(rule, alternatives=alternatives, type=None)
