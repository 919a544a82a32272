"""The committed calculator against Python's own parser, and its tree under mypy."""

import ast
import shutil
import subprocess
import sys
from random import Random

import pytest

from generated import calc_parser as calc

SYMBOLS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}


def bracketed(node):
    match node:
        case calc.Binary(left, op, right):
            return f"({bracketed(left)}{op.text}{bracketed(right)})"
        case ast.BinOp(left, op, right):
            return f"({bracketed(left)}{SYMBOLS[type(op)]}{bracketed(right)})"
        case calc.Negate(operand) | ast.UnaryOp(ast.USub(), operand):
            return f"(-{bracketed(operand)})"
        case calc.Number(digits):
            return digits.text
        case ast.Constant(value):
            return str(value)
    raise AssertionError(node)


def expression(rng, depth):
    if not depth or rng.random() < 0.1:
        return rng.choice(["1", "2", "30", "4.5"])
    left, right = expression(rng, depth - 1), expression(rng, depth - 1)
    return rng.choice([f"-{left}", f"({left})", *(left + op + right for op in "+-*/^")])


@pytest.mark.parametrize(
    ("text", "grouping"),
    [
        ("-2^2", "(-(2^2))"),
        ("2^3^2", "(2^(3^2))"),
        ("1-2-3", "((1-2)-3)"),
        ("2^-3*4", "((2^(-3))*4)"),
        ("(1 + 2) * 3", "((1+2)*3)"),
    ],
)
def test_grouping(text, grouping):
    assert bracketed(calc.parse(text)) == grouping


def test_random_expressions_group_as_in_python():
    rng = Random(0)
    for _ in range(1000):
        text = expression(rng, 5)
        expected = ast.parse(text.replace("^", "**"), mode="eval").body
        assert bracketed(calc.parse(text)) == bracketed(expected), text


USER = """\
from calc_parser import Binary, parse

tree = parse("1 + 2")
if isinstance(tree, Binary):
    print(tree.left, tree.op.text)
    print(tree.rigth)
"""


def test_mypy_catches_a_misspelt_field(tmp_path):
    shutil.copy(calc.__file__, tmp_path)
    (tmp_path / "user.py").write_text(USER)
    command = [sys.executable, "-m", "mypy", "--strict", "user.py"]
    run = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True, check=False
    )
    [error] = [line for line in run.stdout.splitlines() if ": error: " in line]
    assert error.startswith('user.py:6: error: "Binary" has no attribute "rigth"')
