"""In a scannerless grammar a regex stands for all the texts that it can match."""

from __future__ import annotations

from collections.abc import Iterator

from ..diagnostics import Diagnostic, error
from ..grammar.model import Grammar, Literal, Regex, walk_rule
from ..regex.patterns import char_sets, is_plain
from ..regex.reader import RegexError
from ..scanning.translation import pattern_of, read_regex


def check_regexes(grammar: Grammar) -> Iterator[Diagnostic]:
    exprs = [expr for rule in grammar.rules for expr in walk_rule(rule)]
    exprs += [expr for token in grammar.tokens for expr in token.walk()]
    for expr in exprs:
        if isinstance(expr, Regex):
            try:
                pattern, _ = read_regex(expr.source, expr.flags)
            except RegexError as fault:
                remedy = "write it as Python's re module takes it"
                yield error("bad-regex", str(fault.args[0]), expr.position, remedy)
                continue
            if not all(char_sets(pattern)):
                message, remedy = "a set here holds no character", "remove it"
                yield error("impossible-token", message, expr.position, remedy)
            elif not is_plain(pattern):
                yield error(
                    "unsupported-mix",
                    "in a scannerless grammar, which reads characters, a regex can't "
                    "have anchors, lookarounds, backreferences or lazy operators",
                    expr.position,
                    "say the same with sets of characters, choices and repetition",
                )
        if isinstance(expr, Literal | Regex) and pattern_of(expr, {}) is None:
            remedy = "split it into several rules"
            yield error("token-too-large", "this is too large", expr.position, remedy)
