"""Python names for what the grammar names. None depends on a count over the grammar."""

from __future__ import annotations

import keyword
import re
import unicodedata
from collections.abc import Iterable
from itertools import count

from ..ir.steps import Role, Routine, Routines
from ..regex.unicode import is_assigned, is_identifier

_SIGNS = dict(
    re.findall(
        r"(\S) (\w+)",
        r"""! bang " quote # hash $ dollar % percent & amp ' tick ( lparen ) rparen * star
        + plus , comma - minus . dot / slash : colon ; semicolon < less = equals > greater
        ? question @ at [ lbracket \ backslash ] rbracket ^ caret ` backtick { lbrace
        | bar } rbrace ~ tilde""",
    )
)


# No union or variable takes one of these names. Users count on the names of unions, so this
# list is fixed, though support code has other names by now and gives way to any.
RESERVED_TYPES = frozenset(
    [
        "Agenda",
        "Any",
        "AnyCaller",
        "AtEnd",
        "Attempt",
        "AttemptJudge",
        "Callable",
        "Deferred",
        "Exception",
        "False",
        "Generator",
        "Iterable",
        "Iterator",
        "MemoryError",
        "Mismatch",
        "MissingToken",
        "NamedTuple",
        "NoReturn",
        "Node",
        "None",
        "NotBefore",
        "NotImplemented",
        "ParseError",
        "ParseState",
        "Parser",
        "RecursionError",
        "Rejection",
        "Repeated",
        "ReplayParser",
        "ResultT",
        "RulePoint",
        "ScanPlace",
        "Scanner",
        "Sequence",
        "StopIteration",
        "SyntaxTree",
        "Token",
        "TokenRepair",
        "TokenRepairer",
        "TokenSet",
        "True",
        "TypeError",
        "TypeVar",
        "TypedNode",
        "UntilStop",
        "ValueError",
    ]
)


def identifier(text: str) -> str:
    """`E'` gives `E_prime`, and `statement list` gives `statement_list`."""
    text = "".join(char if is_assigned(char) else "_" for char in text)
    text = unicodedata.normalize("NFKC", re.sub("['’′]", "_prime", text))
    return "".join(char if is_identifier(f"_{char}") else "_" for char in text)


def word_for(hint: str) -> str:
    """A lower-case word for a rule or token, which may be all punctuation."""
    if 0 < len(hint) <= 2 and all(char in _SIGNS for char in hint):
        return "_".join(_SIGNS[char] for char in hint)
    word = re.sub("(?<=[a-z])(?=[A-Z])", "_", identifier(hint)).lower()
    word = re.sub("_+", "_", word).strip("_")
    return word if word.isidentifier() and not hint.startswith("/") else "token"


def field_name(label: str) -> str:
    return f"{label}_" if keyword.iskeyword(label) else label


def _helper_function(routine: Routine) -> str:
    if routine.role is not Role.FINISHER:
        return f"read_{identifier(routine.title)}"
    words = map(word_for, routine.qualifier.split())
    return "_".join(["finish", identifier(routine.rule), *words])


class Namespace:
    """The names at the top level of the module."""

    def __init__(self, routines: Routines, taken: Iterable[str]) -> None:
        self.taken = set(taken)
        self.functions: dict[str, str] = {}
        self.name_rules(name for name in routines if routines[name].rule == name)
        for name, routine in routines.items():
            if routine.helper:
                self.functions[name] = self.claim(_helper_function(routine))

    def name_rules(self, rules: Iterable[str]) -> None:
        """A rule whose name needs no change has first call on it."""
        for name in sorted(rules, key=lambda name: identifier(name) != name):
            self.functions[name] = self.claim(f"parse_{identifier(name)}")

    def claim(self, stem: str) -> str:
        names = (stem if n == 1 else f"{stem}_{n}" for n in count(1))
        name = next(name for name in names if name not in self.taken)
        self.taken.add(name)
        return name
