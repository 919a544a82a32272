"""Reads the rules as one of Lark's two parsers would, and says where that isn't exact."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from ...diagnostics import Diagnostic, Note, warning
from ...grammar.model import Grammar, RuleRef
from ..options import ReaderOptions
from .caveats import (
    earley_caveats,
    endless_caveats,
    lark_differs,
    loop_caveats,
    terminal_caveats,
)
from .conflicts import conflict_caveats
from .contests import Competitors, used_terminals
from .differences import differences
from .lalr import END, Survey, TooLarge, all_roots, survey
from .lexers import lexer_caveats
from .preferences import prefer_priorities, prefer_shifts, with_indirect_operators
from .repairs import repair
from .rules import Drafts
from .table import Table
from .terminals import Terminals
from .tokens import Ranking, with_dynamic_tokens, with_tokens
from .widening import share_texts

_NOTES_SHOWN = 3


class Reading:
    """`grammar` has the rules as they are written, with keys in place of tokens."""

    def __init__(
        self,
        grammar: Grammar,
        drafts: Drafts,
        terminals: Terminals,
        options: ReaderOptions,
    ) -> None:
        self.grammar, self.drafts, self.terminals = grammar, drafts, terminals
        self.parser = options.values.get("parser")
        self.takes_postlexer = options.api is not None
        # An importer may add conflicts that this file doesn't have.
        self.is_amended = bool(options.mentioned or options.overridden)
        given = [name for name in options.starts if name in grammar.rule]
        self.starts = given or [start.name for start in grammar.starts]
        self.warnings: list[Diagnostic] = []

    def result(self) -> Grammar:
        if not self.grammar.rules:
            return self.grammar
        if self.parser == "earley":
            grammar = self._as_earley()
        elif self.parser == "lalr":
            grammar = replace(self._as_lalr(), reading="Lark's LALR parser")
        else:
            grammar = self._as_guessed()
        grammar = replace(grammar, raw_indent=self._has_raw_indent)
        self.warnings += endless_caveats(self.grammar, "cycle")
        if self.table:
            self.warnings += loop_caveats(self.table.productions)
        if not self.takes_postlexer:
            starts = tuple(map(RuleRef, self.starts))
            written = replace(
                self.grammar, starts=starts, raw_indent=grammar.raw_indent
            )
            self.warnings += terminal_caveats(written, self.terminals)
        return replace(grammar, warnings=tuple(self.warnings))

    @cached_property
    def rivals(self) -> Competitors:
        return Competitors(used_terminals(self.grammar, self.terminals))

    @cached_property
    def needs_postlexer(self) -> bool:
        """Whether it has terminals that are only declared, and that something will make."""
        if not self.takes_postlexer:
            return self.grammar.indentation is not None
        return not all(t.piece for t in used_terminals(self.grammar, self.terminals))

    @cached_property
    def survey(self) -> Survey:
        return survey(self.grammar, self.drafts.priorities)

    @cached_property
    def table(self) -> Table | None:
        """None if it is too large. Under Earley it must hold for any rule as the start."""
        roots = all_roots(self.grammar) if self.parser == "earley" else self.starts
        try:
            return Table(self.grammar, roots, self.drafts.priorities)
        except TooLarge:
            return None

    @property
    def is_refused_by_lalr(self) -> bool:
        if not (self.grammar.rules and self.table):
            return False
        return any(conflict.is_refused for conflict in self.table.conflicts)

    @cached_property
    def differences(self) -> list[Note]:
        """A few of the places where the two parsers may differ."""
        if not self.table:
            return [Note("the grammar has too many LALR states to compare the two")]
        found = differences(
            self.table, self.rivals, self.terminals, self.needs_postlexer
        )
        return found[:_NOTES_SHOWN]

    def _as_guessed(self) -> Grammar:
        if self.survey.needs_earley:
            grammar = self._like_earley()
            reading = "an approximation of Lark's Earley parser"
        else:
            grammar, reading = self._as_lalr(), "Lark's LALR parser"
        if self.differences or self.survey.needs_earley:
            self.warnings.append(
                warning(
                    "which-parser",
                    "Lark's LALR and Earley parsers may read this grammar differently, "
                    f"and descant reads it as {reading}",
                    self.grammar.position,
                    "pass --option parser=earley, which is Lark's default",
                    'pass --option parser=lalr, if Lark is given parser="lalr"',
                    notes=self.differences,
                )
            )
        return replace(grammar, reading=reading)

    def _as_lalr(self) -> Grammar:
        grammar = prefer_shifts(self.grammar, self.survey.shifts)
        grammar = prefer_priorities(grammar, self.drafts.priorities)
        grammar = repair(grammar, self.drafts.node_names, shifting=True)
        states = replace(self.survey, needs_earley=False)
        grammar, ranking = with_tokens(
            with_indirect_operators(grammar), self.terminals, states
        )
        if self.table:
            self.warnings += conflict_caveats(self.table, self.rivals, self.terminals)
            self._check_lexer(self.table.expected, ranking)
        else:
            message = "the grammar has too many LALR states to check that descant reads it as Lark does"
            remedy = (
                "move some of the optional parts of long rules to rules of their own"
            )
            self.warnings.append(lark_differs(message, grammar.position, remedy))
        return grammar

    def _like_earley(self) -> Grammar:
        """With one split of the text, and the parse that backtracking finds first."""
        priorities = dict(self.drafts.priorities)
        table = self.terminals.table
        priorities |= {key: t.priority for key, t in table.items() if t.priority}
        grammar = prefer_priorities(self.grammar, priorities)
        grammar = repair(grammar, self.drafts.node_names, shifting=False)
        grammar = share_texts(grammar, self.terminals)
        return with_tokens(grammar, self.terminals, self.survey)[0]

    def _as_earley(self) -> Grammar:
        """With a post-lexer, Lark's Earley parser reads the tokens of its basic lexer."""
        grammar = self.grammar
        if grammar.lark:
            is_dynamic = not self.needs_postlexer
            facts = replace(grammar.lark, is_earley=True, has_dynamic_lexer=is_dynamic)
            grammar = replace(grammar, lark=facts)
        if self.needs_postlexer:
            needs_chart = not self.table or bool(self.table.conflicts)
        else:
            needs_chart = self.is_amended or bool(self.differences)
        if needs_chart:
            self.warnings += earley_caveats(grammar, self.drafts)
            grammar = replace(self._with_scores(grammar), backtrack=(), ambiguous=True)
        grammar = repair(grammar, self.drafts.node_names, shifting=False)
        grammar = replace(grammar, reading="Lark's Earley parser")
        if self.needs_postlexer:
            grammar = replace(grammar, contextual=False)
            grammar, ranking = with_tokens(grammar, self.terminals, Survey())
            self._check_lexer([frozenset(self.rivals.automata)], ranking)
            return grammar
        if needs_chart:
            grammar = replace(grammar, contextual=False, all_dynamic=True)
            return with_dynamic_tokens(grammar, self.terminals)
        return with_tokens(
            grammar, self.terminals, replace(self.survey, needs_earley=False)
        )[0]

    def _with_scores(self, grammar: Grammar) -> Grammar:
        rules = []
        for rule in grammar.rules:
            priority = self.drafts.priorities.get(rule.name, 0)
            alternatives = (replace(a, priority=priority) for a in rule.alternatives)
            rules.append(replace(rule, alternatives=tuple(alternatives)))
        return replace(grammar, rules=tuple(rules))

    def _check_lexer(
        self, expected: Iterable[frozenset[str]], ranking: Ranking
    ) -> None:
        always = {ref.name for ref in self.terminals.ignored}
        if layout := self.grammar.indentation:
            always.add(layout.newline.name)
        states = {state | always for state in set(expected)}
        self.warnings += lexer_caveats(self.rivals, states, ranking)

    @property
    def _has_raw_indent(self) -> bool:
        """With no option, only where a line end that is added to the text would be an error."""
        layout = self.grammar.indentation
        if not layout or self.parser or not self.table:
            return bool(layout and self.parser)
        followers = self.table.followers
        newline, dedent = layout.newline.name, layout.dedent.name
        closers = {END, dedent} - followers.get(newline, {END, dedent})
        return any(closers & followers[key] for key in followers if key != dedent)
