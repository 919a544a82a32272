"""Lark grammars to the model; docs/lark.md says what carries over.

`parser.py` is generated from grammars/lark.descant.
"""

from __future__ import annotations

from dataclasses import replace

from ...grammar.model import Grammar, RuleRef, Scope
from ...source import Source
from ..options import ReaderOptions
from .earley import share_texts
from .interface import lark_facts
from .lalr import Survey, survey
from .loading import load
from .preferences import prefer_priorities, prefer_shifts
from .repairs import repair
from .rules import Drafts, expand_rules
from .terminals import Terminals
from .tokens import indentation_of, with_dynamic_tokens, with_tokens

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
    if options.values.get("parser") == "earley":
        return _for_chart(grammar, drafts, terminals)
    states = survey(grammar, drafts.priorities)
    priorities = dict(drafts.priorities)
    if options.values.get("parser") == "lalr":
        states.needs_earley = False
    if states.needs_earley:
        priorities |= {k: t.priority for k, t in terminals.table.items() if t.priority}
    else:
        grammar = prefer_shifts(grammar, states.shifts)
    grammar = prefer_priorities(grammar, priorities)
    grammar = repair(grammar, drafts.node_names, shifting=not states.needs_earley)
    if states.needs_earley:
        grammar = share_texts(grammar, terminals)
    return with_tokens(grammar, terminals, states)


def _for_chart(grammar: Grammar, drafts: Drafts, terminals: Terminals) -> Grammar:
    """With an indenter, Lark's Earley parser reads the tokens of its basic lexer."""
    rules = []
    for rule in grammar.rules:
        priority = drafts.priorities.get(rule.name, 0)
        alternatives = (replace(a, priority=priority) for a in rule.alternatives)
        rules.append(replace(rule, alternatives=tuple(alternatives)))
    grammar = replace(
        grammar, rules=tuple(rules), backtrack=(), contextual=False, ambiguous=True
    )
    grammar = repair(grammar, drafts.node_names, shifting=False)
    if grammar.indentation:
        return with_tokens(grammar, terminals, Survey())
    return with_dynamic_tokens(replace(grammar, all_dynamic=True), terminals)
