"""Derivations as one-line trees, such as `S(i C(b) t S(a))`.

Only rules are shown unless two derivations would then look alike. In that case the nodes
where they differ also show `(groups)`, `[options]` and `{repetitions}`, or the number of
the alternative taken, as in `S#2(a)`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..grammar.vocabulary import Vocabulary, json_quote
from .bnf import Construct, Production
from .earley import Derivation

_BRACKETS = {
    Construct.GROUP: ("(", ")"),
    Construct.OPTION: ("[", "]"),
    Construct.REPEAT: ("{", "}"),
}
_PLAIN = re.compile(r"""[^\s()\[\]{}"#\x00-\x1f]+""")


class _Step(NamedTuple):
    production: Production
    start: int
    end: int


class _Closing(NamedTuple):
    text: str


def show_derivations(
    derivations: Sequence[Derivation], vocabulary: Vocabulary
) -> list[str]:
    """One line each, and no two alike."""
    steps = [set(map(_step, _nodes(derivation))) for derivation in derivations]
    shared = frozenset(set.intersection(*steps) if len(steps) > 1 else ())
    for style in (
        _Style(vocabulary, shared),
        _Style(vocabulary, shared, brackets=True),
        _Style(vocabulary, shared, numbers=True),
        _Style(vocabulary, shared, brackets=True, numbers=True),
        _Style(vocabulary, frozenset(), brackets=True, numbers=True),
    ):
        lines = [style.show(derivation) for derivation in derivations]
        if len(set(lines)) == len(lines):
            break
    return lines


def _step(node: Derivation) -> _Step:
    return _Step(node.production, node.start, node.end)


def _nodes(root: Derivation) -> Iterator[Derivation]:
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        pending += (child for child in node.children if not isinstance(child, str))


@dataclass(frozen=True)
class _Style:
    """`brackets` and `numbers` apply to the nodes that are not `shared`."""

    vocabulary: Vocabulary
    shared: frozenset[_Step]
    brackets: bool = False
    numbers: bool = False

    def show(self, root: Derivation) -> str:
        parts: list[str] = []
        gap = ""
        pending: list[Derivation | str | _Closing] = [root]
        while pending:
            node = pending.pop()
            if isinstance(node, _Closing):
                parts.append(node.text)
                gap = " "
            elif isinstance(node, str):
                parts += gap, self.token(node)
                gap = " "
            else:
                opening, closing = self.delimiters(node)
                children = node.children
                if len(chain := self.chain(node)) > 3:
                    opening, children = opening + "...", (chain[-1],)
                if opening:
                    parts += gap, opening
                    gap = ""
                    pending.append(_Closing(closing))
                pending += reversed(children)
        return "".join(parts)

    def token(self, kind: str) -> str:
        literal = self.vocabulary.literal(kind)
        if literal is None:
            return kind
        return (
            literal.text if _PLAIN.fullmatch(literal.text) else json_quote(literal.text)
        )

    def delimiters(self, node: Derivation) -> tuple[str, str]:
        head, differs = node.production.head, _step(node) not in self.shared
        number = ""
        if self.numbers and differs and len(head.productions) > 1:
            number = f"#{node.production.number + 1}"
        if head.construct is Construct.RULE:
            return f"{head.rule}{number}(", ")"
        if head.construct is Construct.GROUP and number:
            return f"{number}(", ")"
        if self.brackets and differs and head.construct in _BRACKETS:
            return _BRACKETS[head.construct]
        return "", ""

    def chain(self, node: Derivation) -> list[Derivation]:
        """The run of shared rules from here down that each hold nothing but the next."""
        rules: list[Derivation] = []
        while _step(node) in self.shared:
            if node.production.head.construct is Construct.RULE:
                rules.append(node)
            filled = [
                child
                for child in node.children
                if isinstance(child, str) or child.start < child.end
            ]
            if not rules or len(filled) != 1 or isinstance(filled[0], str):
                break
            node = filled[0]
        return rules
