import ast

import pytest

from tests.helpers import function, parser, source


def docstring(rules, rule="s"):
    return ast.get_docstring(
        ast.parse(function(source(rules), f"parse_{rule}")).body[0]
    )


def test_a_short_rule_is_shown_on_one_line_with_its_action():
    assert docstring("s: n=NUM { int(n.text) }") == "s: n=NUM { int(n.text) }"


def test_an_ending_that_does_not_fit_starts_a_line():
    items = " ".join(['"word"'] * 10)
    assert docstring(f's: {items} -> "sentence" | NUM -> Number').splitlines() == [
        "s:",
        f"| {items}",
        '    -> "sentence"',
        "| NUM -> Number",
    ]


@pytest.mark.parametrize(
    "value", ["x" * 500, "\u0627" * 90, '"""' * 60, "\\" * 90, "a\nb " * 60]
)
def test_any_action_is_quoted_and_wrapped(value):
    rules = f's: "a" {{ {value!r} }}'
    assert parser(rules).parse("a") == value
    header, _, _ = function(source(rules), "parse_s").rpartition('"""\n    p.skip')
    assert 0 < max(map(len, header.splitlines())) <= 100


def test_a_function_that_no_rule_calls_says_so():
    rules = 's: p | q\np: b "x"\nq: b "y"\nb: "(" b* ")"'
    assert "only as a start rule" in docstring(rules, "p")
    assert "only as a start rule" not in docstring(rules, "b")
