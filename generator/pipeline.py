"""The whole job, in order: `read` a grammar, `analyse` it, and `render` or `load` it.

`analyse` runs the stages between, which `_run_stages` lists: check, lower to routines,
remove left recursion, factor and decide, share suffixes, plan, and write.
"""

from __future__ import annotations

import linecache
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from pathlib import PurePath
from types import ModuleType

from .analysis.company import company_of_tokens
from .analysis.decisions import Decisions
from .analysis.guard_safety import unsafe_guards
from .analysis.sets import TokenAlphabet
from .checks import check_grammar
from .codegen.formatting import formatted
from .codegen.writing import MARK, with_header, write_module
from .diagnostics import (
    Diagnostic,
    GrammarError,
    error,
    in_order,
    raise_errors,
    warning,
)
from .grammar.model import Grammar, RuleRef, Scope
from .grammar.notation import rule_name
from .grammar.value_types import Types
from .grammar.vocabulary import EOF, Vocabulary, vocabulary_of
from .ir.lowering import lower
from .ir.steps import Routines
from .options import Options
from .planning.functions import Function
from .planning.imports import split_imports
from .planning.module import plan_module
from .planning.scannerless.module import Summary, plan_scannerless
from .readers import read_grammar
from .readers.sources import Files
from .rewriting.finishers import share_suffixes
from .rewriting.left_cycles import remove_left_recursion
from .rewriting.passes import Rewritten, decide_once, factor_and_decide
from .rewriting.policy import policy_of
from .rewriting.unchanged import left_unchanged
from .rewriting.verdicts import with_fresh_verdicts
from .scannerless.as_tokens import with_character_tokens
from .scannerless.regexes import check_regexes
from .scanning import check_tokens, losers, soft_keywords

Progress = Callable[[str], None]
_module_numbers = count(1)


def _quiet(stage: str) -> None:
    """Reports no progress."""


@dataclass(frozen=True)
class Lowered:
    """A grammar with its rules as routines, before any rewrite."""

    grammar: Grammar
    vocabulary: Vocabulary
    types: Types
    alphabet: TokenAlphabet
    written: Routines


@dataclass(frozen=True)
class Analysis(Lowered):
    """`code` is the module before formatting. It is empty if there are `conflicts`, which
    happens only where the caller asked to go on past them.

    A scannerless grammar has no routines. `scannerless` describes its parser instead.
    """

    rewritten: Rewritten
    warnings: list[Diagnostic]
    conflicts: list[Diagnostic]
    code: str
    functions: list[Function]
    scannerless: Summary | None = None


def read(
    path: str | os.PathLike[str] | None,
    options: Options,
    text: str | None = None,
    files: Files | None = None,
) -> Grammar:
    """The grammar, with the options that stand for directives applied."""
    grammar = read_grammar(
        path,
        text=text,
        format=options.format,
        compact=options.compact,
        api=options.api,
        encoding=options.encoding,
        options=options.options,
        files=files,
        starts=options.start,
    )
    top = grammar.position
    everywhere = Scope(position=top)
    starts = grammar.starts if options.start else ()
    if grammar.antlr:
        # Each rule has a method there, so each must be able to end the text.
        others = (RuleRef(context.rule) for context in grammar.antlr.contexts)
        starts = tuple(dict.fromkeys([*(starts or grammar.starts), *others]))
    return replace(
        grammar,
        starts=starts or grammar.starts,
        # Whoever picks a start knows that it leaves rules out.
        muted=grammar.muted | {"unreachable-rule"} if starts else grammar.muted,
        greedy=(*grammar.greedy, everywhere) if options.greedy else grammar.greedy,
        backtrack=(
            (*grammar.backtrack, everywhere) if options.backtrack else grammar.backtrack
        ),
        recover=grammar.recover or options.recover,
        visitor=grammar.visitor or options.visitor,
        lossless=grammar.lossless or options.lossless,
    )


def analyse(
    grammar: Grammar,
    options: Options,
    *,
    allow_conflicts: bool = False,
    progress: Progress = _quiet,
) -> Analysis:
    try:
        return _run_stages(grammar, options, allow_conflicts, progress)
    except RecursionError:
        # The readers limit nesting, but left factoring and the like can add to it.
        message = "once it is rewritten, this grammar nests too deeply"
        remedy = "shorten the longest runs of alternatives that start alike"
        fault = error("too-complex", message, grammar.position, remedy)
        raise GrammarError([fault]) from None


def _run_stages(
    grammar: Grammar, options: Options, allow_conflicts: bool, progress: Progress
) -> Analysis:
    progress("checking")
    vocabulary = vocabulary_of(grammar)
    found = check_grammar(grammar)
    if grammar.scannerless:
        found += check_regexes(grammar)
    else:
        found += check_tokens(grammar, vocabulary)
    found = [*grammar.warnings, *(d for d in found if not grammar.mutes(d))]
    raise_errors(found)

    if grammar.scannerless:
        progress("writing")
        return _analyse_scannerless(Types(grammar, vocabulary), options, found)

    lowered = lower_grammar(grammar, vocabulary)
    types, alphabet, written = lowered.types, lowered.alphabet, lowered.written

    policy = policy_of(grammar, options.lookahead)
    if grammar.ambiguous:
        rewritten = left_unchanged(written, alphabet, policy)
    else:
        progress("removing left recursion")
        without_left_recursion = remove_left_recursion(
            written, grammar, alphabet, policy
        )
        progress("resolving choices")
        rewritten = factor_and_decide(without_left_recursion, policy)
    if grammar.contextual and not grammar.widened:
        company = company_of_tokens(rewritten.decisions.network)
        known = {d.position for d in found if d.code == "token-never-wins"}
        dead = losers(grammar, vocabulary, company)
        found += [d for d in dead if d.position not in known and not grammar.mutes(d)]
    conflicts = []
    if rewritten.decisions.conflicts:
        from .analysis.conflicts import report_conflicts  # slow to import

        retry = partial(_retry, vocabulary=vocabulary, k=policy.k)
        conflicts = report_conflicts(
            grammar, vocabulary, rewritten.decisions, policy.k, retry
        )

    if grammar.guards and not conflicts:
        conflicts = unsafe_guards(grammar, rewritten.decisions)

    code = ""
    functions = []
    if not conflicts:
        progress("writing")
        decisions = share_suffixes(rewritten, policy, vocabulary)
        decisions = with_fresh_verdicts(decisions)
        plan = plan_module(grammar, vocabulary, types, decisions)
        code, functions = write_module(plan, grammar), plan.functions
        found += _idle("greedy", grammar.greedy, rewritten.greedy)
        found += _idle("backtrack", grammar.backtrack, rewritten.backtracking)
        found += _idle_variants(grammar)
    elif not allow_conflicts:
        raise GrammarError(conflicts + found)
    return Analysis(
        grammar,
        vocabulary,
        types,
        alphabet,
        written,
        rewritten,
        in_order(found),
        conflicts,
        code,
        functions,
    )


def lower_grammar(grammar: Grammar, vocabulary: Vocabulary) -> Lowered:
    types = Types(grammar, vocabulary)
    soft = soft_keywords(grammar, vocabulary)
    # A skipped token that a rule asks for never arrives, but it needs a bit.
    alphabet = TokenAlphabet((*vocabulary.kinds, *vocabulary.tokens), soft)
    written = lower(types, set(soft.values()))
    return Lowered(grammar, vocabulary, types, alphabet, written)


def _retry(grammar: Grammar, vocabulary: Vocabulary, k: int) -> Decisions | None:
    """The decisions for a grammar with a fix applied, or None if that brings a fault."""
    policy = policy_of(grammar, k)
    try:
        lowered = lower_grammar(grammar, vocabulary)
        start = remove_left_recursion(
            lowered.written, grammar, lowered.alphabet, policy
        )
        decisions = decide_once(start, policy)
    except GrammarError:
        return None
    return None if grammar.guards and unsafe_guards(grammar, decisions) else decisions


def _analyse_scannerless(
    types: Types, options: Options, warnings: list[Diagnostic]
) -> Analysis:
    grammar = types.grammar
    plan, summary = plan_scannerless(grammar, types)
    alphabet = TokenAlphabet((EOF,), {})
    policy = replace(policy_of(grammar, options.lookahead), starts=())
    warnings = warnings + _idle("backtrack", grammar.backtrack, frozenset())
    return Analysis(
        grammar,
        types.vocabulary,
        types,
        alphabet,
        written={},
        rewritten=left_unchanged({}, alphabet, policy),
        warnings=in_order(warnings),
        conflicts=[],
        code=write_module(plan, grammar),
        functions=plan.functions,
        scannerless=summary,
    )


def by_characters(analysis: Analysis, options: Options) -> Analysis:
    """For a scannerless grammar: routines and decisions, with characters as the tokens."""
    grammar = with_character_tokens(analysis.grammar)
    lowered = lower_grammar(grammar, vocabulary_of(grammar))
    policy = policy_of(grammar, options.lookahead)
    rewritten = left_unchanged(lowered.written, lowered.alphabet, policy)
    backtracking = frozenset(rewritten.decisions.backtracking_rules())
    rewritten = replace(rewritten, backtracking=backtracking)
    return replace(analysis, **vars(lowered), rewritten=rewritten)


def without_idle_defaults(grammar: Grammar, options: Options) -> Grammar:
    """Without the `%greedy` and `%backtrack` that its format implies and it doesn't need.

    Written out in native notation, they would get a warning.
    """
    if not any(scope.implied for scope in (*grammar.greedy, *grammar.backtrack)):
        return grammar
    try:
        rewritten = analyse(grammar, options).rewritten
    except GrammarError:
        return grammar  # its author may be converting it to mend it
    return replace(
        grammar,
        greedy=_needed(grammar.greedy, rewritten.greedy),
        backtrack=_needed(grammar.backtrack, rewritten.backtracking),
    )


def render(analysis: Analysis, options: Options, progress: Progress = _quiet) -> str:
    progress("formatting")
    file = PurePath(analysis.grammar.position.source.name).name
    text = with_header(analysis.code, file, options.header)
    blocks = (split_imports(block.code)[1] for block in analysis.grammar.python)
    return formatted(text, options.line_length, filter(None, blocks))


def load(analysis: Analysis) -> ModuleType:
    """Run the module. It is registered under a name of its own, so its trees pickle."""
    text = analysis.code
    module = ModuleType(f"descant_parser_{next(_module_numbers)}")
    filename = f"<{module.__name__}>"
    linecache.cache[filename] = (len(text), None, text.splitlines(True), filename)
    sys.modules[module.__name__] = module
    compiled = compile(text, filename, "exec", dont_inherit=True)
    exec(compiled, module.__dict__)  # noqa: S102
    return module


def is_generated(text: str) -> bool:
    return any(line.startswith(MARK) for line in text.splitlines())


def _needed(scopes: tuple[Scope, ...], useful: frozenset[str]) -> tuple[Scope, ...]:
    needed = []
    for scope in scopes:
        rules = tuple(rule for rule in scope.rules if rule.name in useful)
        if not scope.implied:
            needed.append(scope)
        elif rules or (useful and not scope.rules):
            needed.append(replace(scope, rules=rules))
    return tuple(needed)


def _idle_variants(grammar: Grammar) -> list[Diagnostic]:
    """Warnings for a directive that only changes another, which the grammar lacks."""
    lacking = {}
    if grammar.partial_words and not grammar.contextual:
        lacking["%partial_words"] = "%contextual"
    if grammar.raw_indent and not grammar.indentation:
        lacking["%raw_indent"] = "%indent"
    return [
        warning(
            "idle-directive",
            f"{variant} does nothing without {base}",
            grammar.position,
            f"add {base}",
            f"remove {variant}",
        )
        for variant, base in lacking.items()
    ]


def _idle(
    word: str, scopes: tuple[Scope, ...], useful: frozenset[str]
) -> list[Diagnostic]:
    """Warnings for a directive that covers rules in which it wasn't `useful`."""
    found = []
    for scope in scopes:
        if scope.implied:
            continue
        if not scope.rules and not useful:
            message = f"%{word} settles nothing"
            found.append(
                warning("idle-directive", message, scope.position, "remove it")
            )
        for rule in scope.rules:
            if rule.name not in useful:
                message = f"%{word} settles nothing in {rule_name(rule.name)}"
                found.append(
                    warning("idle-directive", message, rule.position, "remove it")
                )
    return found
