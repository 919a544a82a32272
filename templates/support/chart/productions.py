"""The rules of `grammar_table` as productions: plain rows of tokens and rules."""

from __future__ import annotations

from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple

from ..recogniser.points import Attempt, Repeated, Stop, UntilStop, rules_as_data

# A group becomes a rule of its own if writing it out would give more rows than this.
MAX_ROWS = 1


class Priority(NamedTuple):
    """In `grammar_table`: what a parse scores for each use of this alternative."""

    score: int


class Decision(NamedTuple):
    """In a row: whether the Attempt of this name is taken here."""

    name: str
    is_taken: bool


Row = tuple[Any, ...]


def split_exits(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The rows that stay in their loop, and those that leave it, without their Stop."""
    again, exits = [], []
    for row in rows:
        if row and isinstance(row[-1], Stop):
            exits.append(row[:-1])
        else:
            again.append(row)
    return again, exits


class Slot:
    """A place in a production of `rule`: before `symbol`, or if that is None, at the end.

    `ahead` has the kinds of token that can come next.
    """

    def __init__(
        self, rule: object, order: int, index: int, before: Slot | None
    ) -> None:
        self.rule = rule
        self.order = order
        self.index = index  # among the slots of its rule
        self.before = before
        self.after = self
        self.symbol: Any = None
        self.reads_token = False
        self.callee: list[Slot] = []  # the slots of the symbol, as it is written here
        self.decisions: list[Decision] = []
        self.score = 0
        self.ahead: set[str] = set()


class Productions:
    """All that the rule `start` leads to. `starts` has the first slots of each rule."""

    def __init__(self, start: object) -> None:
        self.starts: dict[object, list[Slot]] = {}
        self.slots: list[Slot] = []
        self.slots_of: dict[object, list[Slot]] = defaultdict(list)
        # Loops over the same symbols differ only in their decisions, so the chart reads
        # the first of them in place of the others.
        self.shared: dict[object, object] = {}
        self.loops: dict[Row, object] = {}
        self.undefined = [start]
        self.whole = self.starts[self.new_rule([(start, "EOF")])][0]
        for rule in self.undefined:
            if rule not in self.starts:
                self.define(rule, self.rows_of(rules_as_data()[rule]))
        uses = sum(slot.symbol is start for slot in self.slots)
        self.recursive_start = start if uses > 1 else None
        self.nullable: set[object] = set()
        self.follow: dict[object, set[str]] = {}
        self.find_first_sets()
        self.find_follow_sets()

    def rows_of(self, item: Any) -> list[Row]:
        """Each way through an item of the table, the earlier options first."""
        if type(item) is tuple:
            return self.rows_of_sequence(item)
        if isinstance(item, list):
            return self.rows_of_choice(item)
        if isinstance(item, set):
            return [(kind,) for kind in sorted(item)]
        if isinstance(item, Repeated):
            return self.rows_of_loop((), self.rows_of(item.items), [()])
        if isinstance(item, UntilStop):
            *head, options = item.items
            return self.rows_of_loop(tuple(head), *split_exits(self.rows_of(options)))
        if item in rules_as_data():
            self.undefined.append(item)
        elif not isinstance(item, str | Priority | Stop):
            return [()]  # a guard, which is for the rule functions to test
        return [(item,)]

    def rows_of_sequence(self, items: Row) -> list[Row]:
        rows: list[Row] = [()]
        for item in items:
            ways = self.rows_of(item)
            if len(ways) > 1 and len(rows) * len(ways) > MAX_ROWS:
                again, exits = split_exits(ways)
                ways = [(self.new_rule(again),)] if again else []
                if exits:
                    ways.append((self.new_rule(exits), Stop()))
            rows = [row + way for row in rows for way in ways]
        return rows

    def rows_of_choice(self, options: list[Any]) -> list[Row]:
        rows = []
        declined: Row = ()
        for option in options:
            if isinstance(option, Attempt):
                taken = (*declined, Decision(option.name, True))
                rows += [taken + row for row in self.rows_of(option.items)]
                declined += (Decision(option.name, False),)
            else:
                rows += [declined + row for row in self.rows_of(option)]
        return rows

    def rows_of_loop(self, head: Row, again: list[Row], exits: list[Row]) -> list[Row]:
        """The head, then any number of times a row of `again` and the head, then an exit."""
        heads = self.rows_of(head)
        turns = [row + end for row in again for end in heads]
        firsts = heads if head else turns
        key = (*map(self.symbols_of, firsts), None, *map(self.symbols_of, turns))
        loop = object()
        self.shared[loop] = self.loops.setdefault(key, loop)
        self.define(loop, firsts + [(loop, *turn) for turn in turns])
        rows = [(loop, *row) for row in exits]
        return rows if head else rows + exits

    def new_rule(self, rows: list[Row]) -> object:
        rule = object()
        self.define(rule, rows)
        return rule

    def symbols_of(self, row: Row) -> Row:
        parts = (part for part in row if not isinstance(part, Decision | Priority))
        return tuple(self.shared.get(part, part) for part in parts)

    def define(self, rule: object, rows: list[Row]) -> None:
        """Of the rows that have the same symbols, only the first can ever be chosen."""
        distinct: dict[Row, Row] = {}
        for row in rows:
            distinct.setdefault(self.symbols_of(row), row)
        self.starts[rule] = []
        for order, row in enumerate(distinct.values()):
            slot = self.new_slot(rule, order, None)
            self.starts[rule].append(slot)
            for part in row:
                if isinstance(part, Decision):
                    slot.decisions.append(part)
                elif isinstance(part, Priority):
                    slot.score += part.score
                else:
                    slot.symbol = self.shared.get(part, part)
                    slot.callee = self.slots_of[part]
                    is_kind = isinstance(part, str) and part not in rules_as_data()
                    slot.reads_token = is_kind
                    slot.after = self.new_slot(rule, order, slot)
                    slot = slot.after

    def new_slot(self, rule: object, order: int, before: Slot | None) -> Slot:
        slot = Slot(rule, order, len(self.slots_of[rule]), before)
        self.slots_of[rule].append(slot)
        self.slots.append(slot)
        return slot

    def find_first_sets(self) -> None:
        """Give each slot the kinds that the rest of its production can start with."""
        first: dict[object, set[str]] = {rule: set() for rule in self.starts}
        self.can_end = {slot for slot in self.slots if slot.symbol is None}
        size, new_size = -1, 0
        while size < new_size:
            for slot in reversed(self.slots):
                slot.ahead |= first.get(slot.symbol, set())
                if slot.reads_token:
                    slot.ahead.add(slot.symbol)
                elif slot.symbol in self.nullable:
                    slot.ahead |= slot.after.ahead
                    if slot.after in self.can_end:
                        self.can_end.add(slot)
                if slot.before is None:
                    first[slot.rule] |= slot.ahead
                    if slot in self.can_end:
                        self.nullable.add(slot.rule)
            size, new_size = new_size, len(self.can_end) + sum(map(len, first.values()))

    def find_follow_sets(self) -> None:
        """Find what can come after each symbol, and add it where a production can end."""
        for slot in self.slots:
            self.follow.setdefault(slot.rule, set())
            self.follow.setdefault(slot.symbol, set()).update(slot.after.ahead)
        last = [slot for slot in self.slots if slot.after in self.can_end]
        size, new_size = -1, 0
        while size < new_size:
            for slot in last:
                self.follow[slot.symbol] |= self.follow[slot.rule]
            size, new_size = new_size, sum(map(len, self.follow.values()))
        for slot in self.can_end:
            slot.ahead |= self.follow[slot.rule]


@cache
def productions_of(start: object) -> Productions:
    return Productions(start)
