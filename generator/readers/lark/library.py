"""Equivalents of the terminals that `%import` finds in Lark's own library."""

from __future__ import annotations

from typing import NamedTuple


class Stock(NamedTuple):
    """`length` is that of the regex which Lark builds, since its order depends on it."""

    regex: str
    length: int
    priority: int = 0


_EXPONENT = r"[eE][+-]?[0-9]+"
_DECIMAL = r"[0-9]+\.[0-9]*|\.[0-9]+"
_FLOAT = rf"[0-9]+{_EXPONENT}|(?:{_DECIMAL})(?:{_EXPONENT})?"
_NUMBER = rf"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:{_EXPONENT})?"

_DIGITS = r"[0-9](?:_?[0-9])*"
_POINTED = rf"\.{_DIGITS}|{_DIGITS}\.(?:{_DIGITS})?"
_POWER = rf"[eE][+-]?{_DIGITS}"
_REAL = rf"{_DIGITS}{_POWER}|(?:{_POINTED})(?:{_POWER})?"
_PREFIX = r"(?:[rR][ubfUBF]?|[ubfUBF][rR]?)?"


def _quoted(opening: str, quote: str) -> str:
    return rf"{opening}[^{quote}\\\n]*(?:\\.[^{quote}\\\n]*)*{quote}"


_SHORT = "|".join(_quoted(f"{quote}(?!{quote * 2})", quote) for quote in "\"'")
_LONG = "|".join(rf"{quote * 3}(?:[^\\]|\\[\s\S])*?{quote * 3}" for quote in "\"'")

LIBRARY = {
    "common": {
        "DIGIT": Stock(r"[0-9]", 5),
        "HEXDIGIT": Stock(r"[0-9A-Fa-f]", 21),
        "INT": Stock(r"[0-9]+", 10),
        "SIGNED_INT": Stock(r"[+-]?[0-9]+", 24),
        "DECIMAL": Stock(_DECIMAL, 44),
        "_EXP": Stock(_EXPONENT, 31),
        "FLOAT": Stock(_FLOAT, 126),
        "SIGNED_FLOAT": Stock(rf"[+-]?(?:{_FLOAT})", 140),
        "NUMBER": Stock(_NUMBER, 141),
        "SIGNED_NUMBER": Stock(rf"[+-]?{_NUMBER}", 155),
        "_STRING_INNER": Stock(r".*?", 3),
        "_STRING_ESC_INNER": Stock(r"(?:[^\\\n]|\\.)*?", 18),
        "ESCAPED_STRING": Stock(_quoted('"', '"'), 20),
        "LCASE_LETTER": Stock(r"[a-z]", 5),
        "UCASE_LETTER": Stock(r"[A-Z]", 5),
        "LETTER": Stock(r"[A-Za-z]", 15),
        "WORD": Stock(r"[A-Za-z]+", 20),
        "CNAME": Stock(r"[A-Za-z_][A-Za-z0-9_]*", 53),
        "WS_INLINE": Stock(r"[ \t]+", 13),
        "WS": Stock(r"[ \t\n\r\f]+", 12),
        "CR": Stock(r"\r", 1),
        "LF": Stock(r"\n", 1),
        "NEWLINE": Stock(r"(?:\r?\n)+", 12),
        "SH_COMMENT": Stock(r"#.*", 6),
        "CPP_COMMENT": Stock(r"//.*", 9),
        "C_COMMENT": Stock(r"/\*[\s\S]*?\*/", 13),
        "SQL_COMMENT": Stock(r"--.*", 7),
    },
    "unicode": {
        "WS_INLINE": Stock(r"[\t \u00a0]+", 10),
        "WS": Stock(r"[\t\n\f\r \u00a0]+", 13),
    },
    "python": {
        "NAME": Stock(r"[^\d\W]\w*", 10),
        "COMMENT": Stock(r"#.*", 6),
        "_NEWLINE": Stock(r"(?:#.*|\r?\n[ \t]*)+", 24),
        "STRING": Stock(f"{_PREFIX}(?:{_SHORT})", 72),
        "LONG_STRING": Stock(f"{_PREFIX}(?:{_LONG})", 68),
        "DEC_NUMBER": Stock(r"[1-9](?:_?[0-9])*|0(?:_?0)*(?![1-9])", 48),
        "HEX_NUMBER": Stock(r"0[xX](?:_?[0-9A-Fa-f])+", 40, 2),
        "OCT_NUMBER": Stock(r"0[oO](?:_?[0-7])+", 24, 2),
        "BIN_NUMBER": Stock(r"0[bB](?:_?[01])+", 24, 2),
        "DECIMAL": Stock(_POINTED, 77),
        "FLOAT_NUMBER": Stock(_REAL, 192, 2),
        "IMAG_NUMBER": Stock(f"(?:{_REAL}|{_DIGITS})[jJ]", 225, 2),
    },
}

# How Lark's library builds terminals from one another, which matters once one is extended.
RECIPES = {
    "common": {
        "HEXDIGIT": "[A-Fa-f]|{DIGIT}",
        "INT": "{DIGIT}+",
        "SIGNED_INT": "[+-]?{INT}",
        "DECIMAL": r"{INT}\.{INT}?|\.{INT}",
        "_EXP": "[eE]{SIGNED_INT}",
        "FLOAT": "{INT}{_EXP}|{DECIMAL}{_EXP}?",
        "SIGNED_FLOAT": "[+-]?{FLOAT}",
        "NUMBER": "{FLOAT}|{INT}",
        "SIGNED_NUMBER": "[+-]?{NUMBER}",
        "_STRING_ESC_INNER": r"{_STRING_INNER}(?<!\\)(?:\\\\)*?",
        "ESCAPED_STRING": '"{_STRING_ESC_INNER}"',
        "LETTER": "{UCASE_LETTER}|{LCASE_LETTER}",
        "WORD": "{LETTER}+",
        "CNAME": "(?:{LETTER}|_)(?:{LETTER}|{DIGIT}|_)*",
        "NEWLINE": "(?:{CR}?{LF})+",
    },
    "unicode": {},
    "python": {
        "_NEWLINE": r"(?:\r?\n[ \t]*|{COMMENT})+",
        "FLOAT_NUMBER": f"{_DIGITS}{_POWER}|{{DECIMAL}}(?:{_POWER})?",
        "IMAG_NUMBER": f"(?:{{FLOAT_NUMBER}}|{_DIGITS})[jJ]",
    },
}
