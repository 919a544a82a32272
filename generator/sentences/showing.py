"""Derivations as one-line trees, such as `S(i C(b) t S(a))`.

Only rules are shown unless two derivations would then look alike. In that case the nodes
where they differ also show `(groups)`, `[options]` and `{repetitions}`, or the number of
the alternative taken, as in `S#2(a)`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..grammar.vocabulary import Vocabulary, quote
from .bnf import Production
from .earley import Derivation

_BRACKETS = {"group": "()", "option": "[]", "repeat": "{}"}
_PLAIN = re.compile(r"""[^\s()\[\]{}"#\x00-\x1f]+""")

_Step = tuple[Production, int, int]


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
    return node.production, node.start, node.end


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
        pending: list[Derivation | str | tuple[str]] = [root]  # a tuple closes a node
        while pending:
            node = pending.pop()
            if isinstance(node, tuple):
                parts += node
                gap = " "
            elif isinstance(node, str):
                parts += gap, self.token(node)
                gap = " "
            else:
                opening, closing = self.marks(node)
                children = node.children
                if len(chain := self.chain(node)) > 3:
                    opening, children = opening + "...", (chain[-1],)
                if opening:
                    parts += gap, opening
                    gap = ""
                    pending.append((closing,))
                pending += reversed(children)
        return "".join(parts)

    def token(self, kind: str) -> str:
        literal = self.vocabulary.literal(kind)
        if literal is None:
            return kind
        return literal.text if _PLAIN.fullmatch(literal.text) else quote(literal.text)

    def marks(self, node: Derivation) -> tuple[str, str]:
        head, differs = node.production.head, _step(node) not in self.shared
        number = ""
        if self.numbers and differs and len(head.productions) > 1:
            number = f"#{node.production.number + 1}"
        if head.form == "rule":
            return f"{head.rule}{number}(", ")"
        if head.form == "group" and number:
            return f"{number}(", ")"
        if self.brackets and differs and head.form in _BRACKETS:
            return _BRACKETS[head.form][0], _BRACKETS[head.form][1]
        return "", ""

    def chain(self, node: Derivation) -> list[Derivation]:
        """The run of shared rules from here down that each hold nothing but the next."""
        rules: list[Derivation] = []
        while _step(node) in self.shared:
            if node.production.head.form == "rule":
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
