"""Lets one text be several terminals, as it can be for Lark's Earley parser.

The scanner gives a text one kind, that of the narrowest terminal. So wherever a rule takes
a terminal, it is made to take the narrower ones too.
"""

from __future__ import annotations

from dataclasses import replace

from ...grammar.model import Alternative, Drop, Expr, Grammar, Rule, RuleRef, TokenRef
from ...regex import charsets
from ...regex.patterns import Chars
from ..naming import fresh
from .contests import Competitors, used_terminals
from .pieces import set_piece, string_piece
from .shapes import any_of, rebuild_rules, series
from .terminals import Terminal, Terminals

_MAX_SETS = 200
_MAX_IN_PLACE = 4  # a longer choice gets a rule of its own


def share_texts(grammar: Grammar, terminals: Terminals) -> Grammar:
    if not grammar.skip:
        grammar = _spell_out(grammar, terminals)
    fixed = {ref.name for ref in grammar.skip if isinstance(ref, TokenRef)}
    used = [t for t in used_terminals(grammar, terminals) if t.key not in fixed]
    competitors = Competitors([*used, *_common_characters(used, terminals)])
    narrower: dict[str, list[str]] = {}
    for pair in competitors.pairs():
        for wide, narrow in (pair, pair[::-1]):
            if competitors.covers(wide, narrow):
                narrower.setdefault(wide.key, []).append(narrow.key)

    helpers: dict[str, Rule] = {}
    taken = set(grammar.rule)

    def widen(expr: Expr) -> Expr | None:
        if not isinstance(expr, TokenRef):
            return expr
        at, key = expr.position, expr.name
        refs = [TokenRef(name, position=at) for name in (key, *narrower.get(key, ()))]
        if len(refs) <= _MAX_IN_PLACE:
            return any_of(refs, at)
        if key not in helpers:
            word = (terminals.table[key].hint or key).strip("_").lower()
            name = fresh(f"_any_{word}", taken)
            alternatives = tuple(Alternative((ref,), position=at) for ref in refs)
            helpers[key] = Rule(name, alternatives, splice=True, position=at)
        return RuleRef(helpers[key].name, position=at)

    grammar = rebuild_rules(grammar, widen)
    rules = (*grammar.rules, *helpers.values())
    return replace(grammar, rules=rules, widened=bool(narrower))


def _characters(terminal: Terminal) -> charsets.CharSet:
    """What the terminal matches, if that is always one character."""
    pattern = terminal.piece and terminal.piece.pattern
    return pattern.chars if isinstance(pattern, Chars) and not pattern.classes else ()


def _spell_out(grammar: Grammar, terminals: Terminals) -> Grammar:
    """With nothing skipped, a filtered string is the same as its characters in a row. Where
    they are terminals too, "25" then can't hide a "2" and a "5".
    """
    alone = charsets.union(*map(_characters, used_terminals(grammar, terminals)))

    def spell(expr: Expr) -> Expr:
        if not (isinstance(expr, Drop) and isinstance(expr.item, TokenRef)):
            return expr
        at, piece = expr.position, terminals.table[expr.item.name].piece
        if not (piece and piece.string) or piece.flags:
            return expr
        text = piece.string.text
        if len(text) < 2 or not charsets.contains(alone, ord(text[0])):
            return expr
        refs = (terminals.anonymous(string_piece(c), at, "CHARACTER") for c in text)
        return series([Drop(ref, position=at) for ref in refs], at)

    return rebuild_rules(grammar, spell)


def _common_characters(used: list[Terminal], terminals: Terminals) -> list[Terminal]:
    """New terminals for where sets of characters overlap, so one is always the narrowest."""
    sets = {chars: terminal for terminal in used if (chars := _characters(terminal))}
    known = list(sets)
    found: list[Terminal] = []
    for index, one in enumerate(known):
        for other in known[:index]:
            common = charsets.intersection(one, other)
            if common and common not in sets and len(found) < _MAX_SETS:
                piece = set_piece(common, 0)
                ref = terminals.anonymous(piece, sets[one].position, "CHARACTERS")
                sets[common] = terminals.table[ref.name]
                known.append(common)
                found.append(sets[common])
    return found
