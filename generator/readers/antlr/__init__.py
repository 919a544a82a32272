"""ANTLR 4 grammars (`.g4`) to the model; docs/antlr.md says what carries over.

`parser.py` is generated from grammars/antlr.descant. `files` gathers the rules of all the
files, `tokens` and `rules` translate them, and `ties` restores ANTLR's order among tokens.
`non_greedy` restores it within a token, and `endings` at the end of the text.
`interface` and `contexts` find what else `--api antlr` needs.
"""

from __future__ import annotations

from dataclasses import replace

from ...diagnostics import error, in_order, raise_errors
from ...grammar.model import Grammar, Scope
from ...limits import MAX_SYNTAX_ERRORS, check_limits
from ...source import Source
from ..options import ReaderOptions
from .embedded import refuse_code
from .endings import with_ending_tokens
from .files import gather
from .interface import ignored_vocabulary, read_interface
from .labels import named_by_labels
from .rules import default_start, read_rules, without_dead_ends
from .ties import in_definition_order
from .tokens import read_tokens

# In ANTLR any rule may be the start, and rules name hidden tokens freely. `ties` reports
# the tokens that never win where that matters, and the regexes are not the author's.
_MUTED = frozenset(
    {"unreachable-rule", "skipped-token", "token-never-wins", "doubtful-set"}
)


def read_antlr(source: Source, options: ReaderOptions) -> Grammar:
    whole = gather(source, options.files)
    found = refuse_code(whole, options.overridden)
    raise_errors(found)
    lexer = read_tokens(whole, found)
    rules, implicit, literals = read_rules(whole, lexer, found)
    raise_errors(in_order(found)[:MAX_SYNTAX_ERRORS])
    top = source.at(0)
    if options.is_on("labels"):
        if options.api:
            message = "--api antlr has a class for each label, and takes no labels=true"
            raise_errors([error("bad-option", message, top, "remove one of the two")])
        rules = tuple(map(named_by_labels, rules))
    grammar = Grammar(
        rules,
        (*lexer.tokens, *implicit),
        default_start(rules),
        lexer.skip,
        backtrack=(Scope(implied=True, position=top),),
        is_antlr=True,
        position=top,
    )
    raise_errors(check_limits(grammar))
    grammar, lexer = with_ending_tokens(grammar, lexer, literals.values(), found)
    grammar = in_definition_order(without_dead_ends(grammar, found), found)
    if options.api:
        interface = read_interface(whole, lexer, literals, grammar)
        grammar = replace(grammar, antlr=interface)
        found += ignored_vocabulary(whole)
    return replace(grammar, warnings=tuple(found), muted=_MUTED)
