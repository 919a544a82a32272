"""An explanation as plain data, for JSON. docs/explain.md gives the keys."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from ..grammar.vocabulary import EOF, json_quote
from ..ir.steps import Call, Guard, Restriction
from ..pipeline import Lowered
from .explanation import Explanation, table_as_written
from .productions import Body, FlatRule
from .tables import Table, TableRow

Data = dict[str, object]


def as_data(explanation: Explanation, rules: Collection[str]) -> Data:
    names = _Names(explanation.analysis)
    before, after = explanation.classes
    return {
        "original": {**names.table(explanation.original, rules), "class": before},
        "rewritten": {**names.table(explanation.rewritten, rules), "class": after},
        "rewrites": [
            {
                "rule": rewrite.rule,
                "rewrite": rewrite.title,
                "before": names.productions(rewrite.before),
                "after": names.productions(rewrite.after),
            }
            for rewrite in explanation.rewrites
            if rewrite.rule in rules
        ],
        "conflicts": [
            {
                "message": conflict.message,
                "line": conflict.line,
                "column": conflict.column,
                "notes": [note.message for note in conflict.notes],
                "fixes": conflict.remedies,
            }
            for conflict in explanation.conflicts_in(rules)
        ],
    }


def sets_as_data(lowered: Lowered, rules: Collection[str]) -> Data:
    return {"original": _Names(lowered).table(table_as_written(lowered), rules)}


class _Names:
    """A token goes by its kind, in quotes if that could be taken for something else."""

    def __init__(self, lowered: Lowered) -> None:
        kinds = lowered.alphabet.kinds
        reserved = {"$", "ε", *lowered.grammar.rule}
        taken = {*reserved, *kinds}
        self.token = {kind: kind for kind in kinds} | {EOF: "$"}
        for kind in (kind for kind in kinds if kind in reserved):
            while self.token[kind] in taken:
                self.token[kind] = json_quote(self.token[kind])
            taken.add(self.token[kind])

    def tokens(self, kinds: Iterable[str]) -> list[str]:
        return sorted(self.token[kind] for kind in kinds)

    def first(self, row: TableRow) -> list[str]:
        tokens = self.tokens(row.first)
        if row.nullable:
            tokens.append("ε")
        return tokens

    def table(self, table: Table, rules: Collection[str]) -> Data:
        rows = [row for row in table.rows.values() if row.rule in rules]
        productions = [production for row in rows for production in row.productions]
        index = {production: n for n, production in enumerate(productions)}
        return {
            "ll1": table.ll1,
            "nullable": [row.name for row in rows if row.nullable],
            "first": {row.name: self.first(row) for row in rows},
            "follow": {row.name: self.tokens(row.follow) for row in rows},
            "predict": [
                {**self.production(p.head, p.body), "tokens": self.tokens(p.predict)}
                for p in productions
            ],
            "table": {
                row.name: {
                    self.token[kind]: [index[production] for production in cell]
                    for kind, cell in row.cells.items()
                }
                for row in rows
            },
        }

    def productions(self, entries: list[FlatRule]) -> list[Data]:
        return [self.production(e.name, body) for e in entries for body in e.bodies]

    def production(self, head: str, body: Body) -> Data:
        symbols: list[str] = []
        restrictions: list[Data] = []
        for symbol in body:
            if isinstance(symbol, Restriction):
                key = "before" if symbol.only else "not_before"
                restrictions.append(
                    {"at": len(symbols), key: self.tokens(symbol.kinds)}
                )
            elif isinstance(symbol, Guard):
                restrictions.append(
                    {"at": len(symbols), "holds": symbol.written.test.code}
                )
            elif isinstance(symbol, Call):
                symbols.append(symbol.routine)
            else:
                symbols += self.tokens(symbol.kinds)
        found: Data = {"rule": head, "symbols": symbols}
        return {**found, "guards": restrictions} if restrictions else found
