"""The Jinja2 environment, with the filters that keep grammar text from becoming code."""

from __future__ import annotations

import re
from functools import cache

import jinja2

_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
# Fixed ranges, because str.isprintable() changes with the Python version: Latin,
# Greek, Cyrillic, arrows, mathematics, kana and Han stay readable.
_UNPRINTABLE = re.compile(
    r"[^ -~\xa1-\xac\xae-\u024f\u0391-\u03a1\u03a3-\u045f\u2190-\u22ff\u3041-\u3096"
    r"\u30a1-\u30fa\u4e00-\u9fa5]"
)


def escape(text: str) -> str:
    """Text as it may stand inside a string literal, but for its quotes."""

    def spell(match: re.Match[str]) -> str:
        return _ESCAPES.get(match[0]) or ascii(match[0])[1:-1]

    return _UNPRINTABLE.sub(spell, text.replace("\\", "\\\\"))


def string(text: str) -> str:
    if '"' in text and "'" not in text:
        return f"'{escape(text)}'"
    return '"' + escape(text).replace('"', '\\"') + '"'


def raw(text: str) -> str:
    """A raw string literal where one can hold the text, else a plain one."""
    backslashes = len(text) - len(text.rstrip("\\"))
    if not _UNPRINTABLE.search(text) and backslashes % 2 == 0:
        for quote in ('"', "'", '"""'):
            if quote not in text and not text.endswith(quote[0]):
                return f"r{quote}{text}{quote}"
    return string(text)


def docstring(text: str) -> str:
    """Text for between triple quotes."""
    text = escape(text).replace('"""', '\\"\\"\\"')
    return text + " " * text.endswith('"')


@cache
def environment() -> jinja2.Environment:
    made = jinja2.Environment(
        loader=jinja2.PackageLoader("descant.templates", ""),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
    )
    made.filters.update(string=string, raw=raw, docstring=docstring, comment=escape)
    return made
