"""Railroad diagrams of rules as written, as SVG to stand inside a page."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import railroad  # type: ignore[import-untyped]
from typing_extensions import assert_never

from ..grammar import model
from ..grammar.model import Expr, Rule
from ..grammar.notation import show, show_count
from ..grammar.vocabulary import EOF
from .screen import width_of
from .symbols import Spelling

_WIDEST_ROW = 720  # pixels; a longer sequence goes on below


@dataclass(frozen=True)
class Diagrams:
    """`rules` and `tokens` give the id in the page of each one that has an entry."""

    spelling: Spelling
    rules: Mapping[str, str]
    tokens: Mapping[str, str]

    def svg(self, rule: Rule) -> str:
        rows = [self.sequence(alternative.items) for alternative in rule.alternatives]
        diagram = railroad.Diagram(_choice(rows)).format(8)
        parts: list[str] = []
        diagram.writeSvg(parts.append)  # the library escapes text and attributes
        return "".join(parts)

    def item(self, expr: Expr) -> Any:
        spelling = self.spelling
        match expr:
            case model.RuleRef(name):
                return _box(railroad.NonTerminal, spelling.rule(name), self.rules[name])
            case model.Literal() | model.Regex() | model.TokenRef():
                kind = spelling.vocabulary.kind(expr)
                text = spelling.token(kind)
                return _box(railroad.Terminal, text, self.tokens.get(kind))
            case model.End():
                return _box(railroad.Terminal, spelling.token(EOF), None)
            case model.Guard():
                return railroad.Comment(show(expr))
            case model.Sequence(items):
                return self.sequence(items)
            case model.Choice(options):
                return _choice([self.item(option) for option in options])
            case model.Option(inner):
                return railroad.Optional(self.item(inner))
            case model.Counted(inner, at_least_one):
                times = railroad.Comment(f"{show_count(expr)} times")
                loop = railroad.OneOrMore(self.item(inner), times)
                return loop if at_least_one else railroad.Optional(loop)
            case model.Repeat(inner, at_least_one, separator):
                back = separator and self.way_back(separator)
                loop = railroad.OneOrMore(self.item(inner), back)
                return loop if at_least_one else railroad.Optional(loop)
            case model.Label(_, inner) | model.Drop(inner):
                return self.item(inner)
            case _:
                assert_never(expr)

    def way_back(self, separator: Expr) -> Any:
        """The track that returns is travelled from right to left."""
        item = self.item(separator)

        def mirror(part: Any) -> None:
            if isinstance(part, railroad.Sequence):
                part.items.reverse()

        item.walk(mirror)
        return item

    def sequence(self, exprs: tuple[Expr, ...]) -> Any:
        rows: list[list[Any]] = []
        for item in map(self.item, exprs):
            if rows and sum(i.width + 20 for i in (*rows[-1], item)) <= _WIDEST_ROW:
                rows[-1].append(item)
            else:
                rows.append([item])
        parts = [railroad.Sequence(*row) if row[1:] else row[0] for row in rows]
        if len(parts) > 1:
            return railroad.Stack(*parts)
        return parts[0] if parts else railroad.Skip()


def _choice(items: list[Any]) -> Any:
    return railroad.Choice(0, *items) if len(items) > 1 else items[0]


def _box(shape: Any, text: str, anchor: str | None) -> Any:
    box = shape(text)
    box.width += (width_of(text) - len(text)) * railroad.CHAR_WIDTH
    if anchor:
        # The library's own links cover only the text, and draw it twice.
        box.name = "a"
        box.attrs["href"] = f"#{anchor}"
    return box
