"""Lark grammars to the model; docs/lark.md says what carries over.

`parser.py` is generated from grammars/lark.descant.
"""

from __future__ import annotations

from dataclasses import replace

from ...grammar.model import Grammar, RuleRef, Scope
from ...source import Source
from ..options import ReaderOptions
from .interface import lark_facts
from .loading import load
from .reading import Reading
from .rules import expand_rules
from .terminals import Terminals
from .tokens import indentation_of

# In Lark any rule may be a start, and a terminal never takes its longest match.
_MUTED = frozenset({"unreachable-rule", "short-branch"})


def read_lark(source: Source, options: ReaderOptions) -> Grammar:
    top = source.at(0)
    definitions = load(source, options.files)
    terminals = Terminals(definitions, options.mentioned)
    drafts = expand_rules(definitions, terminals, options)
    names = [name for name in drafts.rules if name == "start"] or list(drafts.rules)
    starts = tuple(RuleRef(name, position=top) for name in names[:1])
    grammar = Grammar(
        tuple(drafts.rules.values()),
        starts=starts,
        skip=terminals.ignored,
        backtrack=(Scope(implied=True, position=top),),
        contextual=True,
        indentation=indentation_of(terminals),
        lark=(lark_facts(definitions, terminals, drafts) if options.api else None),
        muted=_MUTED,
        position=top,
    )
    reading = Reading(grammar, drafts, terminals, options)
    if options.api and not reading.parser and reading.is_refused_by_lalr:
        values = {**options.values, "parser": "earley"}
        return read_lark(source, replace(options, values=values))
    return reading.result()
