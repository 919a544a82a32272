"""What a name means that its own file doesn't define: a rule of another, or a core rule."""

from __future__ import annotations

from dataclasses import replace

from ...grammar.model import Expr, Grammar, RuleRef, TokenRef
from .definitions import bodies_of, changed, references, root_names
from .parts import body_of, is_only_prose


def linked(grammar: Grammar) -> Grammar:
    """Two files may define `Host` and `host`. Case is ignored only where a name is lacking."""
    if _has_abnf(grammar):
        grammar = _with_core_rules(grammar)
    bodies = bodies_of(grammar)
    in_prose = {rule.name for rule in grammar.rules if is_only_prose(rule)}
    whole = [name for name in bodies if name not in in_prose]
    by_key = {_key(name, grammar): name for name in reversed([*whole, *bodies])}

    def meaning(name: str) -> str:
        if name in bodies and name not in in_prose:
            return name
        return by_key.get(_key(name, grammar), name)

    def link(expr: Expr) -> Expr:
        if not isinstance(expr, RuleRef | TokenRef):
            return expr
        name = meaning(expr.name)
        if name in grammar.rule:
            return RuleRef(name, position=expr.position)
        return TokenRef(name, position=expr.position) if name in bodies else expr

    def link_directive(expr: Expr) -> Expr:
        if isinstance(expr, TokenRef):
            return replace(expr, name=meaning(expr.name))
        return expr

    result = changed(grammar, link)
    directives = changed(replace(grammar, rules=(), tokens=()), link_directive)
    return replace(
        directives,
        rules=result.rules,
        tokens=tuple(
            replace(token, name=meaning(token.name)) for token in result.tokens
        ),
    )


def spelling_of(name: str, grammar: Grammar) -> str:
    """For a rule that an option names."""
    if name in grammar.rule:
        return name
    key = _key(name, grammar)
    return next((rule for rule in grammar.rule if _key(rule, grammar) == key), name)


def _has_abnf(grammar: Grammar) -> bool:
    return any(file.notation == "abnf" for file in grammar.specifications)


def _key(name: str, grammar: Grammar) -> str:
    return name.lower() if _has_abnf(grammar) else name


def _with_core_rules(grammar: Grammar) -> Grammar:
    from .abnf import core_rules  # It brings a generated parser with it.

    bodies = bodies_of(grammar)
    defined = {name.lower() for name in bodies}
    used = [ref.name for body in bodies.values() for ref in references(body)]
    used += root_names(grammar)
    wanted = set()
    for name in used:
        key = name.lower()
        if key in core_rules() and key not in defined and key not in wanted:
            wanted.add(key)
            used += [ref.name for ref in references(body_of(core_rules()[key]))]
    added = (rule for key, rule in core_rules().items() if key in wanted)
    return replace(grammar, rules=(*grammar.rules, *added))
