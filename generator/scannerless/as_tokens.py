"""A scannerless grammar as one whose tokens are disjoint classes of characters.

It has the same FIRST and FOLLOW sets, so `explain` can show those. It is not for parsing,
since it takes a large count as no bound.
"""

from __future__ import annotations

from ..grammar import model
from ..grammar.model import Alternative, Expr, Grammar, Rule, TokenDef
from ..regex import charsets
from ..regex.charsets import CharPartition
from ..source import Position
from .lowering import Lowering
from .terms import Alt, Call, Char, Key, Rep, Term, walk

_MOST_COUNTED = 8


def with_character_tokens(grammar: Grammar) -> Grammar:
    """Its tokens become rules, and a rule that is one character is read in place."""
    written = Lowering(grammar).written
    parts = (term for definition in written.values() for term in walk(definition.body))
    alphabet = CharPartition(term.chars for term in parts if isinstance(term, Char))
    rules = []
    sources: list[Rule | TokenDef] = [*grammar.rules, *grammar.tokens]
    for source in sources:
        at = source.position
        body = written[Key(source.name)].body
        options = body.options if isinstance(body, Alt) else (body,)
        exprs = (_expr(option, alphabet, at) for option in options)
        alternatives = tuple(Alternative((expr,), position=at) for expr in exprs)
        rules.append(Rule(source.name, alternatives, position=at))
    return Grammar(tuple(rules), starts=grammar.starts, position=grammar.position)


def _expr(term: Term, alphabet: CharPartition, at: Position) -> Expr:
    parts = tuple(_expr(part, alphabet, at) for part in term.parts)
    match term:
        case Char(chars):
            mask = alphabet.mask(chars)
            bits = (1 << bit for bit in range(mask.bit_length()) if mask >> bit & 1)
            tokens = tuple(_token(alphabet.chars(bit), at) for bit in bits)
            return model.Choice(tokens, position=at) if tokens[1:] else tokens[0]
        case Call(key):
            return model.RuleRef(key.name, position=at)
        case Alt():
            return model.Choice(parts, position=at)
        case Rep(_, least, most):
            if (most or least) > _MOST_COUNTED:
                least, most = min(least, 1), None
            expr = model.repeated(parts[0], least, most, at)
            if isinstance(expr, model.Counted):
                return model.written_out(expr, _MOST_COUNTED)
            return expr
    return model.Sequence(parts, position=at)


def _token(chars: charsets.CharSet, at: Position) -> Expr:
    if charsets.size(chars) == 1 and chr(chars[0]).isprintable():
        return model.Literal(chr(chars[0]), position=at)
    return model.Regex(charsets.spell(chars), position=at)
