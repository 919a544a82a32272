"""The committed modules are fresh, clean and portable, and small edits give small diffs."""

import ast
import difflib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import descant

ROOT = Path(__file__).parent.parent
MODULES = sorted((ROOT / "generated").glob("*.py"))
SENTENCES = {
    "abnf": 'a = b / "c"',
    "antlr": "grammar g; s: 'a';",
    "arithmetic": "int + int",
    "c": "typedef int T; T x;",
    "calc": "1 + 2",
    "ebnf": "a ::= b - 'c'",
    "graphql": "{ a }",
    "json": '{"a": [1]}',
    "lark": 'start: "a"\n',
    "micro": "begin ID := ID ; end",
    "pep508": "a >= 1",
    "python": "match (a):\n  case 1: pass\n",
    "toml": "a = 1",
    "versions": ">=1.2 or 2.0.0-rc.1",
}


def run(*command, cwd=ROOT):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


def pythons():
    """One interpreter for each version from 3.10 that is on PATH or in pyenv."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    found = {sys.version_info.minor: sys.executable}
    for minor in range(10, 30):
        name = f"python3.{minor}"
        for path in filter(
            None, [*pyenv.glob(f"versions/*/bin/{name}"), shutil.which(name)]
        ):
            probe = subprocess.run([path, "-c", ""], capture_output=True, check=False)
            if probe.returncode == 0:
                found.setdefault(minor, path)
    return found.values()


def test_every_grammar_has_a_fresh_module():
    names = sorted(path.stem for path in (ROOT / "grammars").iterdir())
    assert [path.name for path in MODULES] == [f"{name}_parser.py" for name in names]
    run(sys.executable, "-m", "descant", "generate", "--check")


def test_modules_pass_linters_with_nothing_suppressed(tmp_path):
    tool = (sys.executable, "-m")
    rules = (
        "--isolated",
        "--target-version",
        "py310",
        "--extend-select",
        "I,B,UP,E4,E7,F",
    )
    run(*tool, "ruff", "check", "--no-cache", *rules, *MODULES)
    run(*tool, "mypy", "--strict", "--python-version", "3.10", *MODULES, cwd=tmp_path)
    for path in MODULES:
        text = path.read_text(encoding="utf-8")
        assert "noqa" not in text and "type: ignore" not in text and "fmt: " not in text


def test_modules_run_alone_on_every_python():
    script = f"""
import sys
sys.dont_write_bytecode = True
sys.path.append({str(ROOT / "generated")!r})
for name, text in {SENTENCES!r}.items():
    module = __import__(name + "_parser")
    module.parse(text)
    try:
        module.parse(text + " \\0 (")
    except module.ParseError:
        continue
    sys.exit(name)
"""
    assert len(SENTENCES) == len(MODULES)
    for python in pythons():
        run(python, "-I", "-S", "-W", "error", "-c", script)


@pytest.mark.parametrize("path", MODULES, ids=lambda path: path.stem)
def test_modules_are_in_reading_order(path):
    text = path.read_text(encoding="utf-8")
    kinds = ast.FunctionDef | ast.ClassDef
    names = [node.name for node in ast.parse(text).body if isinstance(node, kinds)]
    assert names[0] == "parse"
    rules = [index for index, name in enumerate(names) if name.startswith("parse_")]
    assert names.index("Token") < rules[0] <= rules[-1] < names.index("Parser")
    assert max(map(len, text.splitlines())) <= 200


# Replacements in a grammar, then the functions whose rule or decisions they change.
EDITS = {
    "graphql: an alternative": [
        (
            '    | "null" -> NullValue',
            '    | "null" -> NullValue\n    | "?" -> NullValue',
        ),
        "parse_scalar_value",
    ],
    "graphql: an optional group": [
        ('variable: "$" name=name', 'variable: "$" name=name ("<" name ">")?'),
        "parse_variable",
    ],
    "graphql: a keyword": [
        ('list_type: "[" type=type', 'list_type: "[" type=type "sorted"?'),
        "parse_list_type",
    ],
    "graphql: a rule": [
        ('variable: "$" name=name', 'variable: "$" name=name unit?'),
        ("\nnamed_type:", '\nunit: "<" name ">" -> NullValue\nnamed_type:'),
        "parse_variable parse_unit",
    ],
    "python: an alternative": [
        ('    | "break"\n', '    | "break"\n    | "in" NAME\n'),
        "parse_simple_stmt",
    ],
    "python: an optional group": [
        ('"class" NAME', '"class" NAME ["[" NAME ++ "," "]"]'),
        "parse_class_def",
    ],
    "python: a keyword": [
        ('    | "break"\n', '    | "break"\n    | "retry"\n'),
        "parse_simple_stmt",
    ],
    "python: a word in genexp": [
        (
            'genexp: "(" named_expression for_if_clause+',
            'genexp: "(" named_expression for_if_clause+ "..."?',
        ),
        "parse_genexp finish_genexp",
    ],
    "python: a word in dictcomp": [
        ('kvpair for_if_clause+ "}"', 'kvpair for_if_clause "}"'),
        "parse_dictcomp finish_dictcomp",
    ],
    "python: a word in list": [
        (
            'list: "[" [star_named_expression ++ ","',
            'list: "[" [star_named_expression ++ ";"',
        ),
        "parse_list finish_list parse_atom",
    ],
    "python: a rule": [
        ("    | while_stmt\n", "    | while_stmt\n    | loop_stmt\n"),
        ("\nwhile_stmt:", '\nloop_stmt: "loop" ":" block\nwhile_stmt:'),
        "parse_compound_stmt parse_loop_stmt",
    ],
}


def functions(code):
    """All but `grammar_table`, which holds every rule and so changes with each."""
    definitions = [n for n in ast.parse(code).body if isinstance(n, ast.FunctionDef)]
    return {
        node.name: ast.dump(node)
        for node in definitions
        if node.name != "grammar_table"
    }


def edited(name, tmp_path, *pairs):
    """The committed module, and the one for the grammar with these replacements."""
    text = (ROOT / f"grammars/{name}.descant").read_text(encoding="utf-8")
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new, 1)
    path = tmp_path / f"{name}.descant"
    path.write_text(text, encoding="utf-8")
    before = (ROOT / f"generated/{name}_parser.py").read_text(encoding="utf-8")
    return before, descant.generate(path)


@pytest.mark.parametrize("edit", EDITS)
def test_a_small_edit_gives_a_small_diff(edit, tmp_path):
    *pairs, affected = EDITS[edit]
    before, after = edited(edit.split(":")[0], tmp_path, *pairs)
    diff = difflib.unified_diff(before.splitlines(), after.splitlines(), n=0)
    lines = [line for line in list(diff)[2:] if line[0] in "+-"]
    assert 0 < len(lines) <= 30, "\n".join(lines)
    old, new = functions(before), functions(after)
    assert {name for name in new if old.get(name) != new[name]} == set(affected.split())


@pytest.mark.parametrize("name", ["graphql", "python"])
def test_comments_and_layout_change_nothing(name, tmp_path):
    pairs = [("\n\n", "\n\n# A remark.\n\n\n"), (" | ", "\n\t|   "), ('"("', "'('")]
    before, after = edited(name, tmp_path, *pairs)
    assert before == after
