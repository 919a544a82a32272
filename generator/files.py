"""Bytes to text and back: files as people save them, and output that is never half there."""

from __future__ import annotations

import codecs
import os
import re
import secrets
import stat
from pathlib import Path

from .diagnostics import GrammarError, error
from .source import Source

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
    (codecs.BOM_UTF8, "UTF-8"),
)
# The offsets, modulo 4, at which these put zero bytes in ASCII text.
_ZEROS = {
    "utf-32-le": {1, 2, 3},
    "utf-32-be": {0, 1, 2},
    "utf-16-le": {1, 3},
    "utf-16-be": {0, 2},
}


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """The text of a file, less its byte order mark, with its line ends as they were.

    A mark outranks `encoding`, so one flag serves a grammar and an input that differ.
    Raises `GrammarError` for bytes that don't fit, `ValueError` for an unknown encoding.
    """
    if encoding is not None:
        _check_encoding(encoding)
    for mark, marked in _MARKS:
        if data.startswith(mark):
            data, encoding = data[len(mark) :], marked
            break
    if encoding is None and (wide := _wide_encoding(data)):
        raise _refusal(
            name,
            "",
            f"the file looks like {wide[:6].upper()} with no byte order mark",
            f"pass --encoding {wide}",
        )
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as problem:
        cause = "" if encoding else "; it may be in a legacy code page"
        raise _refusal(
            name,
            data[: problem.start].decode(encoding or "utf-8", "replace"),
            f"the file is not {encoding or 'UTF-8'} "
            f"(byte 0x{data[problem.start]:02X}){cause}",
            "name its encoding, as in --encoding cp1252",
        ) from None


def normalize_line_ends(text: str) -> str:
    return re.sub("\r\n?", "\n", text)


def write_atomically(path: str | os.PathLike[str], text: str) -> bool:
    """Writes UTF-8 with LF line ends, or nothing at all. Returns whether the file changed."""
    data = normalize_line_ends(text).encode()
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        mode = None
    if mode is not None and not stat.S_ISREG(mode):
        # A device or a pipe, such as /dev/stdout, must not be replaced by a file.
        Path(path).write_bytes(data)
        return True
    target = Path(os.path.realpath(path))
    if mode is not None and target.read_bytes() == data:
        return False
    temporary = target.with_name(f".descant-{secrets.token_hex(8)}.tmp")
    try:
        with temporary.open("xb") as file:
            if mode is not None:
                temporary.chmod(stat.S_IMODE(mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except OSError as problem:
        # The temporary name would mean nothing to the user.
        raise OSError(problem.errno, problem.strerror, os.fspath(path)) from problem
    finally:
        if os.path.lexists(temporary):
            temporary.unlink()
    return True


def _check_encoding(encoding: str) -> None:
    try:
        "".encode(encoding)
    except (LookupError, ValueError):
        raise ValueError(f"unknown encoding {encoding!r}") from None


def _wide_encoding(data: bytes) -> str | None:
    """Judged by where the zero bytes are; a stray one in UTF-8 text is not enough."""
    sample = data[:4096]
    lanes = {lane: sample[lane::4] for lane in range(min(4, len(sample)))}
    zeros = {lane for lane, seen in lanes.items() if seen.count(0) * 2 > len(seen)}
    for encoding, expected in _ZEROS.items():
        width = 4 if "32" in encoding else 2
        if zeros and zeros == expected & lanes.keys() and len(data) % width == 0:
            return encoding
    return None


def _refusal(name: str, before: str, message: str, remedy: str) -> GrammarError:
    before = normalize_line_ends(before)
    at = Source(name, before).at(len(before))
    return GrammarError([error("encoding", message, at, "save it as UTF-8", remedy)])
