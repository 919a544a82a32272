"""Every name is defined once, and every rule is used."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from ..diagnostics import Diagnostic, Note, error, warning
from ..grammar.model import Expr, Grammar, RuleRef, TokenRef, walk, walk_rule
from ..grammar.notation import as_a_rule, is_token_name, rule_name
from ..grammar.properties import calls
from ..graphs import components, reachable
from .wording import MAX_SUGGESTIONS, called, closest, listed


def check_names(grammar: Grammar) -> Iterator[Diagnostic]:
    if not grammar.rules:
        remedies = [as_a_rule(token.name) for token in grammar.tokens[:1]]
        remedies.append("add a rule; the first one is where parsing starts")
        yield error("no-rules", "the grammar has no rules", grammar.position, *remedies)
    yield from _duplicates(grammar)
    undefined = _undefined(grammar)
    meant = []
    for count, uses in enumerate(undefined.values()):
        guess = _guess(grammar, uses[0]) if count < MAX_SUGGESTIONS else None
        if guess:
            meant.append(guess)
        yield _report_undefined(grammar, uses, guess)
    if all(start.name in grammar.rule for start in grammar.starts):
        yield from _unreachable(grammar, meant)


def _duplicates(grammar: Grammar) -> Iterator[Diagnostic]:
    for rule in grammar.rules:
        if (first := grammar.rule[rule.name]) is not rule:
            yield error(
                "duplicate-rule",
                f"rule {called(rule.name)} is defined twice",
                rule.position,
                "join the alternatives with '|', or rename one of the rules",
                notes=[Note("the first definition is here", first.position)],
            )
    for token in grammar.tokens:
        if (original := grammar.token[token.name]) is not token:
            yield error(
                "duplicate-token",
                f"token {token.name} is defined twice",
                token.position,
                "join the patterns with '|', or rename one of the tokens",
                notes=[Note("the first definition is here", original.position)],
            )


def _undefined(grammar: Grammar) -> dict[str, list[RuleRef | TokenRef]]:
    """The uses of each undefined name, in the order of the text."""
    uses: dict[str, list[RuleRef | TokenRef]] = defaultdict(list)
    for ref in sorted(_mentions(grammar), key=lambda ref: ref.position.offset):
        if isinstance(ref, RuleRef | TokenRef):
            defined = grammar.rule if isinstance(ref, RuleRef) else grammar.token
            if ref.name not in defined:
                uses[ref.name].append(ref)
    return uses


def _mentions(grammar: Grammar) -> Iterator[Expr]:
    for rule in grammar.rules:
        yield from walk_rule(rule)
    for token in grammar.tokens:
        yield from walk(*filter(None, (token.pattern, token.emits)))
    yield from (*grammar.starts, *grammar.skip, *grammar.comments)
    yield from (*grammar.soft, *grammar.drop, *grammar.dynamic_tokens)
    for scope in (*grammar.greedy, *grammar.backtrack):
        yield from scope.rules
    yield from (description.symbol for description in grammar.descriptions)
    if layout := grammar.indentation:
        yield from layout.terminals


def _guess(grammar: Grammar, ref: RuleRef | TokenRef) -> str | None:
    if ref.name in grammar.rule or ref.name in grammar.token:
        return ref.name
    return closest(ref.name, [*grammar.rule, *grammar.token])


def _report_undefined(
    grammar: Grammar, uses: list[RuleRef | TokenRef], guess: str | None
) -> Diagnostic:
    name = uses[0].name
    if isinstance(uses[0], RuleRef):
        message = f"rule {called(name)} is not defined"
        remedies = [f'define it, or write "{name}" in quotes if it is literal text']
        if guess == name:
            message = f"{name} is a token, but a rule is needed here"
            remedies = ["name a rule", as_a_rule(name)]
    else:
        message = f"token {name} is not defined"
        remedies = [
            f'define it, as in {name}: /.../, or write "{name}" for literal text'
        ]
        if guess == name:
            message = f"{called(name)} is a rule, but a token is needed here"
            remedies = ["name a token, a literal or a regex"]
            if is_token_name(name):
                remedies.insert(0, f"did you mean {rule_name(name)}, in backquotes?")
        elif name == "EOF":
            message = "EOF is the end of input, but a token is needed here"
            remedies = ["remove it"]
    if guess and guess != name:
        shown = called(guess) if guess in grammar.rule else guess
        remedies.insert(0, f"did you mean {shown}?")
    notes = [Note("it is also used here", use.position) for use in uses[1:4]]
    return error("undefined-name", message, uses[0].position, *remedies, notes=notes)


def _unreachable(grammar: Grammar, meant: list[str]) -> Iterator[Diagnostic]:
    """A rule that is only missed through a typo, or through another unused rule, is spared."""
    callees = calls(grammar)
    roots = [start.name for start in grammar.starts] + meant
    for token in grammar.tokens:
        roots += [expr.name for expr in token.walk() if isinstance(expr, RuleRef)]
    seen = set(reachable((r for r in roots if r in callees), callees.__getitem__))

    def unseen(name: str) -> list[str]:
        return [callee for callee in callees[name] if callee not in seen]

    for group in reversed(components((r for r in callees if r not in seen), unseen)):
        if group[0] in seen:
            continue
        name, *others = reachable(group[:1], unseen)
        seen.update([name, *others])
        starts = listed([start.name for start in grammar.starts])
        yield warning(
            "unreachable-rule",
            f"rule {called(name)} can't be reached from {starts}",
            grammar.rule[name].position,
            "use it in another rule, name it in %start, or remove it",
            notes=[Note(f"the same goes for {listed(others)}")] if others else [],
        )
