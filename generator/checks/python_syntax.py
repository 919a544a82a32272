"""Whether the Python in a grammar compiles on 3.10 under `-W error`. It is never run.

An expression is judged as it would stand in round brackets, so it may span lines.
"""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass

from ..diagnostics import Diagnostic, error
from ..grammar.model import Python
from ..grammar.python_text import STRING, pieces, position_in
from ..limits import MAX_DEPTH, MAX_PYTHON_DEPTH
from ..regex.unicode import is_identifier, named
from ..source import Position

_TOO_NEW = (
    "write it so that Python 3.10 accepts it, as generated modules must run there"
)
_NESTING = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}
_ESCAPE = re.compile(r"\\(?:N\{(?P<name>[^}\n]*)\}|.)")
_IN_FIELD = re.compile(rf"{STRING}|![rsa]\s|[\s\S]")


@dataclass(frozen=True)
class Parsed:
    """`what` names the code in messages. `text` is the code after `lead` more characters."""

    python: Python
    what: str
    text: str
    lead: int

    def position(self, line: int, column: int, in_bytes: bool = True) -> Position:
        lines = self.text.split("\n")
        row = max(1, min(line, len(lines))) - 1
        if in_bytes:
            column = len(lines[row].encode()[:column].decode(errors="ignore"))
        offset = sum(map(len, lines[:row])) + row + min(column, len(lines[row]))
        return position_in(self.python, offset - self.lead)

    def at(self, node: ast.expr | ast.stmt) -> Position:
        return self.position(node.lineno, node.col_offset)


def parse_python(
    python: Python, what: str, is_expression: bool
) -> tuple[Parsed, ast.AST] | Diagnostic:
    text = f"(\n{python.code}\n)" if is_expression else python.code + "\n"
    parsed = Parsed(python, what, text, 2 if is_expression else 0)

    def bad(
        message: str, at: Position, remedy: str = "correct the Python"
    ) -> Diagnostic:
        return error("bad-python", f"bad Python in {what}: {message}", at, remedy)

    if is_expression and not re.sub(r"#.*", "", python.code).strip():
        return bad("there is no expression", python.position, "write one, such as None")
    for offset, message, remedy in _lexical_faults(python.code):
        return bad(message, position_in(python, offset), remedy)
    mode = "eval" if is_expression else "exec"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            # The compiler goes first: unlike `ast` on 3.10, it survives any depth.
            compile(text, "<grammar>", mode, dont_inherit=True, optimize=0)
            tree = ast.parse(text, "<grammar>", mode, feature_version=(3, 10))
    except SyntaxError as problem:
        # Only the parser attaches the text, and only its columns count characters.
        column = max(0, (problem.offset or 1) - 1)
        at = parsed.position(problem.lineno or 1, column, problem.text is None)
        message = re.sub(r" \(detected at line \d+\)| on line \d+", "", problem.msg)
        if "only supported in" in message:
            return bad(message, at, _TOO_NEW)
        if is_expression:
            return bad(message, at, "write one expression; statements go in %python")
        return bad(message, at)
    except (RecursionError, MemoryError, ValueError):
        return _too_deep(parsed)
    if _depth(tree) > MAX_PYTHON_DEPTH:
        return _too_deep(parsed)
    for node, message, remedy in _tree_faults(tree, text):
        return bad(message, parsed.at(node), remedy)
    return parsed, tree


def _too_deep(parsed: Parsed) -> Diagnostic:
    return error(
        "too-deep",
        f"the Python in {parsed.what} nests more than {MAX_PYTHON_DEPTH} deep",
        parsed.python.position,
        "split it into functions",
    )


def _depth(tree: ast.AST) -> int:
    depth, level = 0, [tree]
    while level := [child for node in level for child in ast.iter_child_nodes(node)]:
        depth += 1
    return depth


def _lexical_faults(code: str) -> Iterator[tuple[int, str, str]]:
    if "\0" in code:
        yield code.index("\0"), "it holds a null character", r"write it as \0"
    depth = 0
    for piece in pieces(code):
        depth += _NESTING.get(piece[0], 0)
        if depth < 0:
            yield piece.start(), f"unmatched '{piece[0]}'", "remove it"
        if depth > MAX_DEPTH:
            message = f"brackets nest more than {MAX_DEPTH} deep"
            yield piece.start(), message, "split it into functions"
        if piece[0] in ("'", '"'):
            remedy = "close it on its line, or use triple quotes"
            yield piece.start(), "this string is never closed", remedy
        if piece["string"]:
            for offset, message in _string_faults(code, *piece.span()):
                yield offset, message, _TOO_NEW
            for offset, message in _unknown_character_names(code, *piece.span()):
                yield offset, message, r"check the name, or write its number: \U0001F600"


def _unknown_character_names(
    code: str, start: int, end: int
) -> Iterator[tuple[int, str]]:
    """Each `\\N{...}` that Python 3.10 lacks, in the string between two offsets."""
    if re.search(r"\b(?:[rb]|[bf]r|r[bf])\Z", code[max(0, start - 3) : start].lower()):
        return
    for escape in _ESCAPE.finditer(code, start, end):
        try:
            if escape["name"]:
                named(escape["name"])
        except KeyError:
            yield escape.start(), f"Python 3.10 has no character named {escape['name']}"


def _string_faults(code: str, start: int, end: int) -> Iterator[tuple[int, str]]:
    """What only Python 3.12 and later allow in the f-string between two offsets."""
    prefix = re.search(r"\b(?:f|fr|rf)\Z", code[max(0, start - 3) : start].lower())
    if not prefix:
        return
    width = 3 if code.startswith(code[start] * 3, start) and end - start >= 6 else 1
    offset, end = start + width, end - width
    escapes = "" if "r" in prefix[0] else r"\\N\{[^}]*\}|\\\\|"
    literal = re.compile(escapes + r"[\s\S]")
    # For each open field, the number of its open brackets, or -1 in its format spec.
    fields: list[int] = []
    while True:
        in_expression = fields and fields[-1] >= 0
        match = (_IN_FIELD if in_expression else literal).match(code, offset, end)
        if not match:
            break
        text, offset = match[0], match.end()
        if not fields and text == "{" and code.startswith("{", offset):
            offset += 1
        elif not in_expression:
            if text == "{":
                fields.append(0)
            elif text == "}" and fields:
                fields.pop()
            if len(fields) > 2:
                yield match.start(), "the fields of an f-string nest too deeply"
        elif "\\" in text or text == "#":
            yield match.start(), "an f-string's field can't hold a backslash or a comment"
        elif text[0] == "!" and len(text) > 1:
            yield match.start(), "no space may follow a conversion in an f-string"
        elif len(text) > 1:
            yield from _string_faults(code, *match.span())
        elif text == "}" and fields[-1] == 0:
            fields.pop()
        elif text == ":" and fields[-1] == 0:
            fields[-1] = -1
        else:
            fields[-1] = max(0, fields[-1] + _NESTING.get(text, 0))
    if fields:
        yield end, "the f-string ends inside a field, which can't hold the same quote"


def _tree_faults(
    tree: ast.AST, text: str
) -> Iterator[tuple[ast.expr | ast.stmt, str, str]]:
    """What `feature_version` lets through, and what can't stand in the middle of a module."""
    opening = next(ast.iter_child_nodes(tree), None)
    for node in ast.walk(tree):
        if isinstance(node, ast.expr | ast.stmt):
            for name in _names_of(node):
                if not is_identifier(name):
                    yield node, f"the name {name} has too new a character", _TOO_NEW
        match node:
            case ast.ImportFrom("__future__", [ast.alias("annotations", None)]) if (
                node is opening and "#" not in text.split("\n")[node.lineno - 1]
            ):
                pass  # the module starts with this very import
            case ast.ImportFrom(module="__future__", level=0):
                yield node, "a __future__ import must come first in a module", "remove it"
            case ast.Subscript(slice=ast.Tuple(elts=items) as index):
                starred = [item for item in items if isinstance(item, ast.Starred)]
                if starred and not _is_bracketed(ast.get_source_segment(text, index)):
                    yield starred[0], "* in a subscript needs Python 3.11", _TOO_NEW
            case ast.arg(annotation=ast.Starred() as annotation):
                yield annotation, "* in an annotation needs Python 3.11", _TOO_NEW


def _names_of(node: ast.AST) -> Iterator[str]:
    """The names beyond ASCII that a node holds, but for those of inner expressions."""
    if isinstance(node, ast.Constant):
        return
    for _, value in ast.iter_fields(node):
        for part in value if isinstance(value, list) else [value]:
            if isinstance(part, str):
                yield from (name for name in part.split(".") if not name.isascii())
            elif isinstance(part, ast.AST) and not isinstance(
                part, ast.expr | ast.stmt
            ):
                yield from _names_of(part)


def _is_bracketed(code: str | None) -> bool:
    """Whether one pair of round brackets holds all of it."""
    if not code or code[0] != "(":
        return False
    depth = 0
    for piece in pieces(code):
        if piece[0] in ("(", ")"):
            depth += _NESTING[piece[0]]
        if depth == 0:
            return piece.end() == len(piece.string)
    return False
