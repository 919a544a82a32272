"""What books print after a rule: a full stop, a comment, a number, or the next rule."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from ...diagnostics import Diagnostic, warning
from ...source import Position
from ..lexemes import Lexeme
from .written import CLOSING, Line, Written, is_sign, joined, split_at_bars

_NUMBER = re.compile(r"(?<=\s)\([1-9][0-9]*(?:\.[0-9]+)*[a-z]?\)\s*\Z")
# How many words it takes to tell a comment from an operator of the same spelling.
_COMMENT_MARKS = {"//": 1, "/*": 1, "(*": 1, "#": 1, "--": 2, "%": 2}
_COMMENT_MARK = re.compile(rf"(?<=\s)(?:{'|'.join(map(re.escape, _COMMENT_MARKS))})")
_IN_QUOTES = "put it in quotes if it is input"


def line_tails(written: Written) -> Iterator[Diagnostic]:
    """Each kind is reported once."""
    if ending := _common_ending(written):
        mark = ending.text[-1]
        yield warning(
            "line-tail",
            f"every rule ends in {mark}, which is read as input to match",
            ending.position,
            "remove them: a rule ends with its last alternative",
            f'write "{mark}" in quotes if it is a terminal',
        )
    uses = Counter(symbol.text for symbol in written.symbols)
    comments = [_comment(line, written, uses) for line in written.lines]
    yield from _first_of(comments, "comment", "move it to a line that starts with #")
    numbers = list(map(_number, written.lines))
    yield from _first_of(numbers, "number", "remove it")
    rules = list(map(_second_rule, written.lines))
    yield from _first_of(rules, "second rule", "put each rule on a line of its own")


def _first_of(
    tails: list[Position | None], what: str, remedy: str
) -> Iterator[Diagnostic]:
    if places := [place for place in tails if place]:
        message = f"what looks like a {what} is read as input to match"
        if len(places) > 1:
            message += f", on {len(places)} lines"
        yield warning("line-tail", message, places[0], remedy, _IN_QUOTES)


def _common_ending(written: Written) -> Lexeme | None:
    """The first rule's last symbol, if all end in its mark but not all alternatives do."""
    if len(written.heads) < 2:
        return None
    last, inner = [], []
    for lines in written.rules:
        endings = [body[-1] for body in split_at_bars(joined(lines)) if body]
        if not endings:
            return None
        last.append(endings.pop())
        inner += endings
    for mark in ".;":
        ends_alternatives = inner and all(_ends_in(mark, symbol) for symbol in inner)
        if all(_ends_in(mark, symbol) for symbol in last) and not ends_alternatives:
            return last[0]
    return None


def _ends_in(mark: str, symbol: Lexeme) -> bool:
    return symbol.kind == "word" and symbol.text.endswith(mark)


def _comment(line: Line, written: Written, uses: Counter[str]) -> Position | None:
    """A mark that is followed by words of which the grammar knows nothing else."""
    text = line.position.source.text
    for body in split_at_bars(line.symbols):
        for index, symbol in enumerate(body):
            mark = _COMMENT_MARK.match(text, symbol.position.offset)
            if not mark or symbol.kind != "word":
                continue
            after = " ".join(s.text for s in body[index:] if written.is_bare(s))
            words = re.findall(r"[^\W\d]{3,}", after)
            if index == 0 and words[:1] not in (["empty"], ["nothing"]):
                break  # a rule for the language's own comments
            if len(body) == 3 and body[0].text == line.head.text:
                break  # `term -> term // number`
            is_prose = len(words) > 2 or any(uses[word] <= 1 for word in words)
            if is_prose and len(words) >= _COMMENT_MARKS[mark[0]]:
                return symbol.position
            break
    return None


def _number(line: Line) -> Position | None:
    source = line.position.source
    number = _NUMBER.search(source.text, line.position.offset, line.end)
    if number:
        before = source.text[line.position.offset : number.start()].rstrip()
        if before and not before.endswith("|"):
            return source.at(number.start())
    return None


def _second_rule(line: Line) -> Position | None:
    """As in `S → a A, A → b`, outside any brackets and with the line's own arrow."""
    source, depth = line.position.source, 0
    arrow = source.text[line.head.end : line.position.offset].strip()
    symbols = line.symbols
    for mark, head, sign in zip(symbols, symbols[1:], symbols[2:], strict=False):
        depth += is_sign(mark, *CLOSING) - is_sign(mark, *CLOSING.values())
        if depth == 0 and is_sign(mark, ",", ";") and is_sign(sign, arrow):
            return head.position
    return None
