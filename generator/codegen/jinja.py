"""The Jinja2 environment. Grammar text passes through one of its quoting filters."""

from __future__ import annotations

import sys
from contextlib import suppress
from functools import cache
from pickle import UnpicklingError

import jinja2
from jinja2.bccache import Bucket

from ..planning import quoting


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
        string=quoting.string,
        regex=quoting.regex,
        code_points=quoting.code_points,
        docstring=quoting.docstring,
        comment=quoting.escape,
    )
    return made
