"""The Jinja2 environment, with the filters that keep grammar text from becoming code."""

from __future__ import annotations

import re
import sys
from contextlib import suppress
from functools import cache
from pickle import UnpicklingError

import jinja2
from jinja2.bccache import Bucket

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


class _Cache(jinja2.FileSystemBytecodeCache):
    """Compiling templates is a third of a small run. A cache that fails is done without."""

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError, EOFError, ValueError, UnpicklingError):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)


def _template_cache() -> _Cache | None:
    """In Jinja2's private folder for this user, among the temporary files."""
    try:
        return _Cache(pattern=f"descant-{jinja2.__version__}-{sys.version_info[1]}-%s")
    except (OSError, RuntimeError):
        return None


@cache
def environment() -> jinja2.Environment:
    made = jinja2.Environment(
        loader=jinja2.PackageLoader("descant.templates", ""),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
        bytecode_cache=_template_cache(),
    )
    made.filters.update(
        string=string, raw=raw, docstring=docstring, comment=escape, ascii=ascii
    )
    return made
