"""The grammar as its author wrote it. Every reader makes this, and nothing changes it.

Positions take no part in comparisons, so reformatting a grammar gives an equal model.
"""

from __future__ import annotations

import typing
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..diagnostics import Diagnostic
from ..source import NOWHERE, Position, Source
from .antlr_interface import AntlrInterface

MAIN_MODE = "main"
# `%extend` or `%override`. A grammar has these only until its imports are merged.
Amendment = typing.Literal["extend", "override"]


@dataclass(frozen=True)
class Located:
    position: Position = field(default=NOWHERE, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Literal(Located):
    text: str
    ignore_case: bool = False


@dataclass(frozen=True)
class Regex(Located):
    """Python `re` syntax, plus `\\p{...}`. `flags` are the letters after the slash."""

    source: str
    flags: str = ""


@dataclass(frozen=True)
class TokenRef(Located):
    name: str


@dataclass(frozen=True)
class RuleRef(Located):
    name: str


@dataclass(frozen=True)
class End(Located):
    """`EOF`: asserts the end of input and consumes nothing."""


@dataclass(frozen=True)
class Guard(Located):
    """`&{ test }`: consumes nothing, and holds if the Python expression is true."""

    test: Python


@dataclass(frozen=True)
class Sequence(Located):
    """Items in a row; with none, the empty string."""

    items: tuple[Expr, ...]


@dataclass(frozen=True)
class Placeholder(Sequence):
    """`%none`: the empty string, which gives a default tree the child `None`."""

    items: tuple[Expr, ...] = ()


@dataclass(frozen=True)
class Choice(Located):
    options: tuple[Expr, ...]


@dataclass(frozen=True)
class Option(Located):
    """`a?`. A lazy one, `a??`, prefers to match nothing."""

    item: Expr
    lazy: bool = False


@dataclass(frozen=True)
class Repeat(Located):
    """`a*`, `a+`, `a ** sep` and `a ++ sep`. A lazy one, `a*?`, prefers to stop."""

    item: Expr
    at_least_one: bool = False
    separator: Expr | None = None
    lazy: bool = False


@dataclass(frozen=True)
class Counted(Repeat):
    """`a ~ 2..5`, as `repeated` makes it. In a grammar with a scanner, only tokens have it."""

    least: int = 0
    most: int | None = None


@dataclass(frozen=True)
class Label(Located):
    """`name=item`, or with `append`, `name+=item`. It covers the item's operators."""

    name: str
    item: Expr
    append: bool = False


@dataclass(frozen=True)
class Drop(Located):
    """`~item`: read, but left out of default trees."""

    item: Expr


Terminal = Literal | Regex | TokenRef
Assertion = End | Guard
Expr = (
    Terminal | RuleRef | Assertion | Sequence | Choice | Option | Repeat | Label | Drop
)


@dataclass(frozen=True)
class Python(Located):
    """Python text: an action, a return type or a `%python` block, dedented."""

    code: str


@dataclass(frozen=True)
class Alias(Located):
    """`-> "name"`"""

    name: str


@dataclass(frozen=True)
class Class(Located):
    """`-> ClassName`"""

    name: str


@dataclass(frozen=True)
class Alternative(Located):
    """With no `result` it builds a `Node` named after its rule."""

    items: tuple[Expr, ...]
    result: Alias | Class | Python | None = None
    associativity: typing.Literal["left", "right", "nonassoc"] | None = None
    same_level: bool = False
    late: bool = False  # `%late`: in a table, tried after the other operators
    priority: int = 0  # what a parse scores by it, under `%ambiguous`
    # ANTLR's `# Label`. It doesn't change the tree, so native notation has it as a comment.
    label: str | None = field(default=None, compare=False)

    @property
    def is_annotated(self) -> bool:
        """Whether it has an associativity or `%same`."""
        return bool(self.associativity or self.same_level)


@dataclass(frozen=True)
class Rule(Located):
    """`collapse` is the `?` of `?name`. `splice` is set for `_name`, whose name keeps its `_`,
    and by `%inline`. `printed` is the rule as a specification has it.
    """

    name: str
    alternatives: tuple[Alternative, ...]
    collapse: bool = False
    splice: bool = False
    type: Python | None = None
    amends: Amendment | None = None
    printed: str = field(default="", compare=False)

    @property
    def is_operator_table(self) -> bool:
        return any(a.is_annotated for a in self.alternatives)

    @property
    def levels(self) -> list[list[Alternative]]:
        """The alternatives by level of precedence, the tightest first."""
        levels: list[list[Alternative]] = []
        for alternative in self.alternatives:
            if not (alternative.same_level and levels):
                levels.append([])
            levels[-1].append(alternative)
        return levels


@dataclass(frozen=True)
class ModeChange(Located):
    """`%push mode`, `%switch mode` or `%pop`."""

    operation: typing.Literal["push", "switch", "pop"]
    mode: str | None = None


@dataclass(frozen=True)
class TokenDef(Located):
    """A named token or fragment. One with no pattern is declared, but never scanned.

    `declared` (`%token NAME`) keeps a token that only other tokens use from being a
    fragment. A higher `priority` beats a longer match. `emits` (`%as NAME`) gives the
    match another token's kind, and `more` (`%more`) joins it to the next token.
    """

    name: str
    pattern: Expr | None
    declared: bool = False
    priority: int = 0
    modes: tuple[str, ...] = (MAIN_MODE,)
    mode_changes: tuple[ModeChange, ...] = ()
    emits: TokenRef | None = None
    more: bool = False
    amends: Amendment | None = None

    @property
    def emitted_kind(self) -> str:
        """The kind that the parser is handed, after any `%as`."""
        return self.emits.name if self.emits else self.name

    def walk(self) -> Iterator[Expr]:
        """Every part of its pattern, if it has one."""
        if self.pattern is not None:
            yield from walk(self.pattern)


@dataclass(frozen=True)
class Indentation(Located):
    """`%indent NEWLINE INDENT DEDENT "(" ")" ...`; line ends don't count inside the brackets."""

    newline: TokenRef
    indent: TokenRef
    dedent: TokenRef
    brackets: tuple[tuple[Terminal, Terminal], ...] = ()

    @property
    def terminals(self) -> tuple[Terminal, ...]:
        """All that the directive names, in its order."""
        brackets = (bracket for pair in self.brackets for bracket in pair)
        return (self.newline, self.indent, self.dedent, *brackets)


@dataclass(frozen=True)
class Scope(Located):
    """One `%greedy` or `%backtrack`; with no rules it covers all.

    An `implied` one comes from the format, so it may resolve nothing without a warning.
    """

    rules: tuple[RuleRef, ...] = ()
    implied: bool = field(default=False, compare=False)

    def covers(self, rule: str) -> bool:
        return not self.rules or any(ref.name == rule for ref in self.rules)


@dataclass(frozen=True)
class Description(Located):
    """`%describe symbol "an expression"`: what error messages call a token or rule."""

    symbol: Terminal | RuleRef
    text: str


@dataclass(frozen=True)
class Caseless(Located):
    """`%caseless "a" "b"`, or with `excepts`, `%caseless except "a" "b"`."""

    literals: tuple[Literal, ...]
    excepts: bool


@dataclass(frozen=True)
class Specification:
    """A file in ABNF or W3C EBNF. `unspaced` has the rules marked `ws: explicit`."""

    source: Source
    notation: typing.Literal["abnf", "ebnf"]
    has_terminals: bool = False
    unspaced: tuple[str, ...] = ()


@dataclass(frozen=True)
class LarkFacts:
    """For `--api lark`: Lark's type for each token, and the names of nodes that Lark gives
    as plain strings rather than as tokens.
    """

    token_types: tuple[tuple[Terminal, str], ...]
    plain_names: frozenset[str]
    is_earley: bool = False
    has_dynamic_lexer: bool = False


@dataclass(frozen=True)
class Grammar(Located):
    """`position` is the top of the main file. `starts` is never empty if there are rules."""

    rules: tuple[Rule, ...]
    tokens: tuple[TokenDef, ...] = ()
    starts: tuple[RuleRef, ...] = ()
    skip: tuple[Terminal, ...] = ()
    python: tuple[Python, ...] = ()
    greedy: tuple[Scope, ...] = ()
    backtrack: tuple[Scope, ...] = ()
    contextual: bool = False
    partial_words: bool = False
    raw_indent: bool = False
    all_dynamic: bool = False  # `%dynamic` with no tokens named
    dynamic_tokens: tuple[Terminal, ...] = ()
    ambiguous: bool = False
    scannerless: bool = False
    soft: tuple[Terminal, ...] = ()
    recover: bool = False
    prefix: bool = False
    visitor: bool = False
    lossless: bool = False
    context: Python | None = None  # `%context`: what makes one, if `parse` gets none
    filter: Python | None = None  # `%filter`: the name of a function in `%python`
    indentation: Indentation | None = None
    drop: tuple[Terminal, ...] = ()  # `%drop`: as if each use had a `~`
    comments: tuple[Terminal, ...] = ()  # `%comments`: skipped, and listed on request
    descriptions: tuple[Description, ...] = ()
    api: str | None = None  # `--api`: the tool whose interface the module also offers
    lark: LarkFacts | None = None
    antlr: AntlrInterface | None = field(default=None, compare=False)
    # Whether the grammar's notation has `%left` and the like, for advice to suggest.
    has_annotations: bool = field(default=True, compare=False)
    specifications: tuple[Specification, ...] = field(default=(), compare=False)
    # A grammar has these two only until its files are merged, and its rules changed to suit.
    inline: tuple[RuleRef, ...] = ()
    caseless: tuple[Caseless, ...] = ()
    # The reader's own warnings, and the codes of warnings that its format doesn't give.
    warnings: tuple[Diagnostic, ...] = field(default=(), compare=False)
    is_antlr: bool = field(default=False, compare=False)  # the main file's format
    reading: str = field(default="", compare=False)  # whose, if its format has several
    # Whether the reader has made the rules take, for a token, those that it loses to.
    widened: bool = field(default=False, compare=False)
    muted: frozenset[str] = field(default=frozenset(), compare=False)
    # Under `%import`: the same for each imported file, by its name, and the order in which
    # tokens count as defined, which positions in several files don't tell.
    muted_in: Mapping[str, frozenset[str]] = field(default_factory=dict, compare=False)
    token_order: tuple[Terminal, ...] = field(default=(), compare=False)
    files: tuple[str, ...] = field(default=(), compare=False)  # all that reading opened

    def mutes(self, diagnostic: Diagnostic) -> bool:
        in_its_file = self.muted_in.get(diagnostic.position.source.name, ())
        return diagnostic.code in self.muted or diagnostic.code in in_its_file

    @property
    def keeps_words_whole(self) -> bool:
        """Whether a literal must be stopped from matching the front of a longer word."""
        return self.contextual and not self.partial_words

    @property
    def dynamic(self) -> bool:
        return self.all_dynamic or bool(self.dynamic_tokens)

    @property
    def chart_scans(self) -> bool:
        """Whether a chart picks the tokens, in place of the scanner."""
        return self.dynamic or (self.ambiguous and self.contextual)

    @cached_property
    def rule(self) -> dict[str, Rule]:
        """In the author's order; of two with one name, the first."""
        first = {rule.name: rule for rule in reversed(self.rules)}
        return {rule.name: first[rule.name] for rule in self.rules}

    @cached_property
    def token(self) -> dict[str, TokenDef]:
        return {token.name: token for token in reversed(self.tokens)}

    @cached_property
    def guards(self) -> tuple[Guard, ...]:
        exprs = (expr for rule in self.rules for expr in walk_rule(rule))
        return tuple(expr for expr in exprs if isinstance(expr, Guard))


def repeated(item: Expr, least: int, most: int | None, at: Position) -> Expr:
    """The plainest form for from `least` to `most` of the item."""
    if most == 0:
        return Sequence((), position=at)
    if most == 1:
        return item if least else Option(item, position=at)
    if most is None and least <= 1:
        return Repeat(item, least == 1, position=at)
    return Counted(item, least > 0, least=least, most=most, position=at)


def written_out(counted: Counted, most_optional: int) -> Expr:
    """Without a count. Of the optional items, only the first `most_optional` are kept."""
    item, at = counted.item, counted.position
    items = [item] * counted.least
    if counted.most is None:
        items.append(Repeat(item, position=at))
        return Sequence(tuple(items), position=at)
    rest: tuple[Expr, ...] = ()
    for _ in range(min(counted.most - counted.least, most_optional)):
        inner = Sequence((item, *rest), position=at) if rest else item
        rest = (Option(inner, position=at),)
    return Sequence((*items, *rest), position=at)


def children(expr: Expr) -> tuple[Expr, ...]:
    match expr:
        case Sequence(items) | Choice(items):
            return items
        case Repeat(item, separator=separator) if separator is not None:
            return (item, separator)
        case Option(item) | Repeat(item) | Label(_, item) | Drop(item):
            return (item,)
        case _:
            return ()


def walk(*exprs: Expr) -> Iterator[Expr]:
    """The expressions and all inside them, in the order of the text."""
    pending = list(reversed(exprs))
    while pending:
        expr = pending.pop()
        yield expr
        pending += reversed(children(expr))


def walk_rule(rule: Rule) -> Iterator[Expr]:
    for alternative in rule.alternatives:
        yield from walk(*alternative.items)


def transform(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """The expression with `change` applied to each part, from the leaves up."""
    match expr:
        case Sequence(items):
            expr = replace(expr, items=tuple(transform(i, change) for i in items))
        case Choice(options):
            expr = replace(expr, options=tuple(transform(o, change) for o in options))
        case Repeat(item, separator=separator) if separator is not None:
            item, separator = transform(item, change), transform(separator, change)
            expr = replace(expr, item=item, separator=separator)
        case Option(item) | Repeat(item) | Label(_, item) | Drop(item):
            expr = replace(expr, item=transform(item, change))
    return change(expr)


def transform_items(
    alternative: Alternative, change: Callable[[Expr], Expr]
) -> Alternative:
    items = tuple(transform(item, change) for item in alternative.items)
    return replace(alternative, items=items)
