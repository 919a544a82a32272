"""The steps of a parse, as lines for a terminal.

A row shows only the part of a long stack, form or input that is near the action, so the
output grows in proportion to the input.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ..grammar.notation import quote
from ..grammar.vocabulary import EOF
from ..ir.steps import Call, Guard, Match, Restriction
from .plain_parser import InputToken, Tree
from .predictive import Move, MoveKind
from .productions import END
from .screen import Screen
from .search import Form, FormState, Outcome, Search
from .symbols import Spelling, is_empty
from .tables import Table

# How many characters to show, at most, of each part of a row.
_INPUT, _STACK, _FORM = 48, 64, 80
# For an input of no more tokens than this, only a predictive stack is cut short.
_SHORT = 40
# Of a search that came to no end, only so many steps are worth reading.
_FRUITLESS_STEPS = 25


@dataclass(frozen=True)
class Traces:
    tokens: Sequence[InputToken]
    spelling: Spelling
    screen: Screen

    def table(self, moves: list[Move], table: Table) -> Iterator[str]:
        rows = [("Stack", "Input", "Action")]
        for move in moves:
            symbols = (s for s in move.stack if not isinstance(s, Restriction | Guard))
            stack = _front(map(self.spelling.symbol, symbols), _STACK)
            row = f"{stack} $".lstrip(), self.input(move.index)
            rows.append((*row, self.action(move, table)))
        return self.screen.table(rows, wrap=False)

    def action(self, move: Move, table: Table) -> str:
        top, token = move.stack.top, self.token(move.index)
        if production := move.production:
            word = "empty" if is_empty(production.body) else "expand"
            text = self.spelling.production(production.head, production.body)
            cell = table.rows[production.head].cells[self.tokens[move.index].kind]
            note = f" (of {len(cell)} in the cell; later tokens decide)"
            return f"{word} {text}{note if cell[1:] else ''}"
        if move.action is MoveKind.MATCH:
            return f"match {token}"
        if move.action is MoveKind.ACCEPT:
            return self.screen.paint("accept", "green")
        symbol = self.spelling.symbol(top)
        if isinstance(top, Call):
            return self.screen.paint(f"error: empty cell [{symbol}, {token}]", "red")
        return self.screen.paint(f"error: mismatch of {symbol} and {token}", "red")

    def derivation(self, tree: Tree, leftmost: bool) -> Iterator[str]:
        """`done` and `pending` meet at the symbol to be replaced, each with it last."""
        done: list[Tree] = []
        pending = [tree]
        rows = [("", "Sentential form", "Production"), ("", self.name(tree), "")]
        while pending:
            node = pending.pop()
            if not isinstance(node.symbol, Call):
                done.append(node)
                continue
            pending += reversed(node.children) if leftmost else node.children
            left, right = (done, pending) if leftmost else (pending, done)
            front = _back(map(self.name, reversed(left)), self.room(_FORM))
            back = _front(map(self.name, reversed(right)), self.room(_FORM))
            form = f"{front} {back}".strip() or self.spelling.empty
            rows.append(("=>", form, self.production(node)))
        return self.screen.table(rows, wrap=False)

    def shift_reduce(self, tree: Tree) -> Iterator[str]:
        rows = [("Stack", "Input", "Action")]
        stack: list[Tree] = []
        index = 0

        def record(action: str) -> None:
            shown = _back(map(self.name, reversed(stack)), self.room(_STACK))
            rows.append((f"$ {shown}".rstrip(), self.input(index), action))

        pending = [(tree, False)]
        while pending:
            node, complete = pending.pop()
            if isinstance(node.symbol, Match):
                record(f"shift {self.name(node)}")
                if node.symbol != END:
                    index += 1
                stack.append(node)
            elif complete:
                record(f"reduce {self.production(node)}")
                stack[len(stack) - len(node.children) :] = [node]
            else:
                pending += [(node, True), *((c, False) for c in node.children[::-1])]
        record(self.screen.paint("accept", "green"))
        return self.screen.table(rows, wrap=False)

    def search(self, search: Search) -> Iterator[str]:
        shown = search.forms
        if search.outcome is Outcome.LIMIT:
            shown = shown[:_FRUITLESS_STEPS]
        rows = [("Step", "Depth", "Sentential form", "Production", "Result")]
        for number, form in enumerate(shown, 1):
            made = form.production
            how = self.spelling.production(made.head, made.body) if made else ""
            row = str(number), str(form.depth), self.form(form), how
            rows.append((*row, self.result(form)))
        yield from self.screen.table(rows, wrap=False)
        if hidden := len(search.forms) - len(shown):
            yield f"... and {hidden} more"

    def form(self, form: Form) -> str:
        front = _back(map(self.token, reversed(range(form.index))), _INPUT)
        back = _front(map(self.spelling.symbol, form.rest), _STACK)
        return f"{front} {back}".strip() or self.spelling.empty

    def result(self, form: Form) -> str:
        if form.state is FormState.PRUNED:
            wanted, token = self.spelling.symbol(form.rest.top), self.token(form.index)
            return self.screen.paint(f"pruned: {wanted} is not {token}", "red")
        return (
            self.screen.paint("accept", "green")
            if form.state is FormState.FOUND
            else ""
        )

    def room(self, usual: int) -> int:
        return sys.maxsize if len(self.tokens) - 1 <= _SHORT else usual

    def name(self, node: Tree) -> str:
        return self.spelling.symbol(node.symbol)

    def production(self, node: Tree) -> str:
        """With options and repetitions spelled out as they were matched."""
        body = _front(map(self.name, node.children), self.room(_FORM))
        return f"{self.name(node)} -> {body or self.spelling.empty}"

    def input(self, index: int) -> str:
        tokens = map(self.token, range(index, len(self.tokens) - 1))
        rest = _front(tokens, self.room(_INPUT))
        return f"{rest} $".lstrip()

    def token(self, index: int) -> str:
        token = self.tokens[index]
        if token.kind == EOF or token.kind in self.spelling.vocabulary.tokens:
            return self.spelling.token(token.kind)
        return quote(token.text)


def _front(words: Iterable[str], room: int) -> str:
    return " ".join(_some(words, room))


def _back(words_from_the_end: Iterable[str], room: int) -> str:
    return " ".join(_some(words_from_the_end, room)[::-1])


def _some(words: Iterable[str], room: int) -> list[str]:
    found: list[str] = []
    for word in words:
        room -= len(word) + 1
        if room < 0 and found:
            return [*found, "..."]
        found.append(word)
    return found
