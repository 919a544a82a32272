"""What support code may know of the grammar. `planning/tables.py` gives the values.

A module gets those that it reaches, each under the comment that it has here.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from .scanning.scanner import Scanner
    from .trees.tokens import Token

# What a Node can hold.
Child: TypeAlias = Any

# The classes and aliases that each rule builds.
BUILT_BY: dict[str, set[str]] = {}

# What follows `visit_` and `transform_`, for the nodes whose own name can't.
METHOD_NAMES: dict[str, str] = {}

# The regex of each kind of token, in the order in which they are tried. The kind "" is
# for a character at which no token matches.
PATTERNS: dict[str, str] = {}

# What is skipped before each token.
SKIP: str = ""

# The tokens that can start with any of these characters, in the order in which they are
# tried. "\x80" stands for all that are beyond ASCII, and "" for all that aren't listed.
STARTING_WITH: dict[str, tuple[str, ...]] = {}

# The scanner passes over these without making a Token.
IGNORED: set[str] = set()

# Between tokens, these characters are always ignored, so no pattern need be tried.
BLANKS: set[str] = set()

# The tokens that compete in each mode.
MODES: dict[str, set[str]] = {}

# What a token does to the stack of modes: "push", "switch" or "pop".
MODE_CHANGES: dict[str, list[tuple[str, str]]] = {}

# `re` is slow to compile large sets, so in the patterns the first character of each of
# these classes stands for all of it. A class lists where its membership changes.
CHARACTER_CLASSES: list[str] = []

# The classes of characters that the rules treat alike. A class lists the characters at
# which its membership changes, so "0:" is the digits.
CHARACTER_RANGES: list[str] = []

# The tokens whose text may turn out to be a keyword.
KEYWORD_HOSTS: set[str] = set()

# The kind of each keyword, by its text.
KEYWORDS: dict[str, str] = {}

# The kind of each keyword that ignores case, by its text in lower case.
ANY_CASE_KEYWORDS: dict[str, str] = {}

# How many characters the longest keyword has.
LONGEST_KEYWORD: int = 0

# For each mode, the kind of each keyword, by its text.
KEYWORDS_IN_MODE: dict[str, dict[str, str]] = {}

# For each mode, the keywords that ignore case, by their text in lower case.
ANY_CASE_KEYWORDS_IN_MODE: dict[str, dict[str, str]] = {}

# The keywords that can also be names, and the kind that each has as a name.
SOFT_KEYWORDS: dict[str, str] = {}

# Where the key's pattern matches, these tokens compete. A tie goes to the earlier.
COMPETITORS: dict[str, tuple[str, ...]] = {}

# A higher priority beats a longer match. The default is 0.
PRIORITIES: dict[str, int] = {}

# Programs for the tokens that `re` can't match alone; PATTERNS tests only their start.
# An instruction is (operation, pattern to match first, next, other).
TOKEN_PROGRAMS: dict[str, list[tuple[str, str, int, int]]] = {}

# For the tokens that may read far and then fail: the comment that marks one in a regex,
# and the texts that it starts and ends with.
CLOSERS: list[tuple[str, str, str]] = []

# These tokens may be read wherever they match, even if another wins there.
DYNAMIC: set[str] = set()

# The literals that are words, and the tokens that may match a longer word.
LONGER_WORDS: dict[str, tuple[str, ...]] = {}

# These tokens compete whatever the parser expects.
ALWAYS_SCANNED: set[str] = set()

# The skipped tokens that some stage has to see before they are dropped.
SKIPPED: set[str] = set()

# The skipped tokens that `comments` lists, and the kind that it gives each.
COMMENTS: dict[str, str] = {}

# The tokens that are not code: the skipped ones, and the line ends of `%indent`.
TRIVIA: set[str] = set()

# These tokens are comments, unless their text is blank.
COMMENT_KINDS: set[str] = set()

# These tokens are joined to the front of the next.
JOINED: set[str] = set()

# The tokens that take another's kind.
EMITTED_AS: dict[str, str] = {}

# The token that ends a line.
NEWLINE_KIND: str = "NEWLINE"

# The token that opens an indented block.
INDENT_KIND: str = "INDENT"

# The token that closes an indented block.
DEDENT_KIND: str = "DEDENT"

# A line that has only these tokens is blank.
BLANK_KINDS: set[str] = set()

# Line ends don't count inside these brackets.
BRACKET_DEPTHS: dict[str, int] = {}

# The function that `%filter` names.
FILTER: Any = None

# What error messages call the tokens that aren't shown as their quoted text.
SHOWN_AS: dict[str, str] = {}

# The modes that give each kind of token, unless that is just "main".
MODES_OF: dict[str, tuple[str, ...]] = {}

# What error messages call these rules.
DESCRIBED: dict[object, str] = {}

# As written, these rules start with described ones, which their functions don't call.
STARTS_WITH: dict[object, list[object]] = {}

# The tokens that need a closer: the kind ("" if skipped), what to call it, the regex of
# its opener, and a regex that matches from there if the closer never comes.
DELIMITED_TOKENS: list[tuple[str, str, str, str]] = []

# The tokens that open (1) and close (-1) a string that has a mode of its own.
QUOTES: dict[str, int] = {}

# The characters that open a string of one token.
QUOTE_MARKS: set[str] = set()

# Alone, these rules would need other decisions than they do inside the grammar.
NOT_STARTS: dict[object, str] = {}

# The tokens that a NotBefore or an AtEnd in the grammar looks at.
RESTRICTED: set[str] = set()

# What it costs `recover` to insert each token. Of equals, the earlier is chosen.
INSERTION_COSTS: dict[str, int] = {}

# What `label.text` is in an action, for a literal that `recover` has inserted.
SPELLINGS: dict[str, str] = {}

# Lark's name for each kind of token.
TOKEN_TYPES: dict[str, str] = {}

# Lark gives these names of trees as plain strings, and the others as tokens.
PLAIN_NAMES: set[str] = set()

# The rules that Lark_StandAlone can start at.
START_RULES: dict[str, Any] = {}

# ANTLR's token types, from 1 on: the kind, the name, and the literal that stands for it.
NUMBERED_TOKENS: list[tuple[str, str | None, str | None]] = []

# The skipped tokens that ANTLR's lexer hands out: the name of the type, and the channel.
HIDDEN_TOKENS: dict[str, tuple[str, int]] = {}

# The modes, in the order of ANTLR's numbers for them.
LEXER_MODES: list[str] = []


def token_stream(scanner: Scanner) -> Iterator[Token]:
    """The tokens from where the scanner stands, through each of its stages."""
    raise NotImplementedError


def grammar_table() -> dict[object, object]:
    """The rules as data. A tuple is a sequence, and a list or a set is a choice."""
    raise NotImplementedError


def context_shapes() -> dict[str, list[tuple[Any, ...]]]:
    """For the rules with labels or EOF: each alternative's class, and then its items."""
    raise NotImplementedError
