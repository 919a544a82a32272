"""The codes in the source, the rows of docs/diagnostics.md and the tests agree."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]


def used_codes():
    """Those given as the first argument of `error`, `warning` or `Diagnostic`."""
    return {
        code.value
        for path in (ROOT / "generator").rglob("*.py")
        for call in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(call, ast.Call) and call.args
        if getattr(call.func, "id", None) in ("error", "warning", "Diagnostic")
        for code in ast.walk(call.args[0])
        if isinstance(code, ast.Constant) and isinstance(code.value, str)
    }


def test_every_code_has_one_row():
    page = (ROOT / "docs/diagnostics.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `([^`]+)` \|", page, re.MULTILINE)
    assert sorted(rows) == sorted(used_codes())


def test_every_code_is_named_in_a_test():
    paths = (
        p for p in (ROOT / "tests").rglob("*") if p.is_file() and p.suffix != ".pyc"
    )
    tests = b"\n".join(path.read_bytes() for path in paths)
    assert sorted(code for code in used_codes() if code.encode() not in tests) == []
