"""An explanation as lines for a terminal."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from .explanation import Explanation
from .productions import FlatRule
from .screen import Screen, padded, width_of, wrapped
from .symbols import Spelling
from .tables import NumberedProduction, Table, TableRow

_LABEL = 8  # columns for "before" and "after"


class Report:
    """Shows the `rules` that are named, each with its helpers."""

    def __init__(
        self,
        rules: Collection[str],
        spelling: Spelling,
        screen: Screen,
    ) -> None:
        self.rules = rules
        self.spelling = spelling
        self.screen = screen

    def lines(self, explanation: Explanation) -> Iterator[str]:
        before, after = explanation.classes
        yield self.screen.paint(f"AS WRITTEN: {before}", "bold")
        yield from self.tables(explanation.original)
        yield from self.heading("REWRITES")
        yield from self.rewrites(explanation)
        yield from self.heading(f"AS REWRITTEN: {after}")
        if explanation.rewrites:
            yield from self.tables(explanation.rewritten)
        else:
            yield from self.note("The sets and the table are as above.")
        rule = self.spelling.rule
        if absorbed := [rule(n) for n in explanation.absorbed if n in self.rules]:
            yield from self.note(f"Now read by their callers: {', '.join(absorbed)}.")
        choices = [
            (rule(n), *rest) for n, *rest in explanation.non_ll1 if n in self.rules
        ]
        if choices:
            yield from self.note("Where one token isn't enough:")
            yield ""
            yield from self.screen.table([("Rule", "Choice", "Takes"), *choices])
        if conflicts := explanation.conflicts_in(self.rules):
            yield from self.heading("CONFLICTS")
            for conflict in conflicts:
                yield ""
                yield str(conflict)

    def only_sets(self, table: Table) -> Iterator[str]:
        yield self.screen.paint("AS WRITTEN", "bold")
        yield from self.tables(table)
        yield ""

    def heading(self, text: str) -> Iterator[str]:
        yield ""
        yield self.screen.paint(text, "bold")

    def note(self, text: str) -> Iterator[str]:
        yield ""
        yield from self.screen.paragraph(text)

    def tables(self, table: Table) -> Iterator[str]:
        rows = [row for row in table.rows.values() if row.rule in self.rules]
        if not rows:
            return
        for cells in (self.sets(rows), self.predictions(rows)):
            yield ""
            yield from self.screen.table(cells)
        yield ""
        yield from self.screen.table(self.grid(table, rows) or self.entries(rows))
        if clashes := sum(len(row.conflicts) for row in rows):
            cells_hold = "1 cell holds" if clashes == 1 else f"{clashes} cells hold"
            yield from self.note(
                f"! marks a conflict: {cells_hold} more than one production."
            )

    def sets(self, rows: list[TableRow]) -> list[Sequence[str]]:
        spelling = self.spelling
        found: list[Sequence[str]] = [("Rule", "Nullable", "FIRST", "FOLLOW")]
        for row in rows:
            first = [spelling.token(kind) for kind in row.first]
            if row.nullable:
                first.append(spelling.empty)
            follow = spelling.tokens(row.follow) if row.reached else "(never reached)"
            nullable = "yes" if row.nullable else "no"
            found.append((spelling.rule(row.name), nullable, " ".join(first), follow))
        return found

    def predictions(self, rows: list[TableRow]) -> list[Sequence[str]]:
        found: list[Sequence[str]] = [("#", "Production", "PREDICT")]
        for row in rows:
            for production in row.productions:
                tokens = (
                    self.marked(self.spelling.token(kind), row.cells[kind])
                    for kind in production.predict
                )
                text = self.spelling.production(row.name, production.body)
                found.append((str(production.number), text, " ".join(tokens)))
        return found

    def grid(self, table: Table, rows: list[TableRow]) -> list[Sequence[str]] | None:
        """A column for each token, if the screen has room for that."""
        kinds = table.columns(rows)
        found: list[Sequence[str]] = [("LL(1) table", *map(self.spelling.token, kinds))]
        if not self.screen.fits(found):
            return None
        for row in rows:
            cells = (self.cell(row.cells.get(kind, ())) for kind in kinds)
            found.append((self.spelling.rule(row.name), *cells))
        return found if self.screen.fits(found) else None

    def entries(self, rows: list[TableRow]) -> list[Sequence[str]]:
        found: list[Sequence[str]] = [("LL(1) table", "Takes", "On")]
        for row in rows:
            for index, (kinds, cell) in enumerate(row.entries):
                name = "" if index else self.spelling.rule(row.name)
                found.append((name, self.cell(cell, ", "), self.spelling.tokens(kinds)))
        return found

    def cell(self, cell: Sequence[NumberedProduction], comma: str = ",") -> str:
        numbers = comma.join(str(production.number) for production in cell)
        if len(cell) > 1:
            numbers += "!"
        return self.marked(numbers, cell)

    def marked(self, text: str, cell: Sequence[NumberedProduction]) -> str:
        return self.screen.paint(text, "red") if len(cell) > 1 else text

    def rewrites(self, explanation: Explanation) -> Iterator[str]:
        rewrites = [r for r in explanation.rewrites if r.rule in self.rules]
        if not rewrites:
            yield from self.note("None.")
        for rewrite in rewrites:
            yield ""
            yield f"{self.spelling.rule(rewrite.rule)}: {rewrite.title}"
            for label, side in (("before", rewrite.before), ("after", rewrite.after)):
                lines = (line for entry in side for line in self.definition(entry))
                for index, line in enumerate(lines):
                    margin = "" if index else self.screen.paint(label, "faint")
                    yield f"  {padded(margin, _LABEL)}{line}"

    def definition(self, entry: FlatRule) -> list[str]:
        head = self.spelling.rule(entry.name)
        first, *rest = map(self.spelling.body, entry.bodies)
        line = " | ".join([f"{head} -> {first}", *rest])
        room, margin = self.screen.width - 2 - _LABEL, " " * width_of(head)
        if width_of(line) <= room:
            return [line]
        lines = [f"{head} -> {first}", *(f"{margin}  | {body}" for body in rest)]
        return [
            part for line in lines for part in wrapped(line, room, margin + " " * 6)
        ]
