"""What an author writes stays text: in the module, on any Python, and on a terminal."""

import black
import pytest

import descant
from descant.cli import main
from descant.grammar.notation import quote
from descant.planning.names import identifier
from tests.helpers import imported, refusal


def module_of(code, tmp_path, name="authors_text"):
    path = tmp_path / f"{name}.py"
    path.write_text(code, encoding="utf-8")
    return imported(path)


@pytest.mark.parametrize(
    "name, header",
    [
        ("g.descant", "Input encoding: latin-1"),
        ("g.descant", "#!/usr/bin/env python\nReads Content-Encoding: gzip"),
        ("g.descant", "coding=utf-8-sig\ncoding=ascii"),
        ("coding=latin-1.descant", ""),
        ("coding=latin-1.descant", "Ours."),
    ],
)
def test_a_header_is_no_encoding(name, header, tmp_path):
    code = descant.generate(name, text='s: "é"', header=header)
    assert module_of(code, tmp_path).parse("é").children[0].text == "é"
    assert all(line + "\n" in code for line in header.splitlines())
    assert code.startswith("#!") == header.startswith("#!")


def test_a_header_may_declare_utf_8():
    header = "# -*- coding: utf-8 -*-"
    assert descant.generate(text='s: "é"', header=header).startswith(header)


@pytest.mark.parametrize("ending", ["\n# fmt: on", ""])
def test_fmt_off_spans_definitions_and_ends_with_the_block(ending):
    block = (
        "# fmt: off\nA = [1,\n     2]\n\ndef f( x ):\n    return  x\n\ndef g( ): pass"
    )
    code = descant.generate(text=f's: "a"\n%python {{\n{block}{ending}\n}}')
    plain = descant.generate(text='s: "a"')
    assert block in code
    assert code.partition("# Rules =")[2] == plain.partition("# Rules =")[2]


def test_docstrings_keep_their_text(tmp_path):
    block = (
        'def f():\n    """  padded  """\n'
        "class C:\n  '''one  \n\n  two\n  '''  # a comment\n"
        'def g():\n    """Plain."""'
    )
    code = descant.generate(text=f's: "a"\n%python {{\n{block}\n}}')
    module = module_of(code, tmp_path)
    written = module_of(block, tmp_path, "as_written")
    for name in "fCg":
        assert getattr(module, name).__doc__ == getattr(written, name).__doc__
    assert code.count("# fmt: skip") == 2
    assert black.format_str(code, mode=black.Mode()) == code


def test_new_characters_are_treated_alike_on_every_python():
    # These are from Unicode 14, 15 and 16. Python 3.10 has version 13.
    assert quote("\U0001f979\U0001fae8\U0001fae9") == '"\U0001f979\U0001fae8\U0001fae9"'
    assert quote("\u0890\xa0") == r'"\u0890\xa0"'
    assert identifier("a\u0870\ua7f2é") == "a__é"


@pytest.mark.parametrize(
    "rules, code",
    [
        (r's: "a" { "\N{SHAKING FACE}" }', "bad-python"),
        (r's: "a" { f"\N{MELTING FACE}{1}" }', "bad-python"),
        ('s: "a"\n%python {\ndef f(\u0870): pass\n}', "bad-python"),
        (r's: "\N{MELTING FACE}"', "bad-escape"),
        (r"s: /\N{MELTING FACE}/", "bad-regex"),
    ],
)
def test_what_python_3_10_does_not_know_is_refused(rules, code):
    assert refusal(rules).code == code


def test_character_names_that_are_old_or_no_escapes():
    action = r'("\N{BULLET}", r"\N{MELTING FACE}", "\\N{MELTING FACE}")'
    value = descant.load(text=f's: "a" {{ {action} }}').parse("a")
    assert value == ("•", r"\N{MELTING FACE}", r"\N{MELTING FACE}")


def test_the_caret_allows_for_escapes():
    _, line, caret, *_ = str(refusal('s: "\x1b[2J" lost # \x9b\u202e')).split("\n")
    assert line == r'    s: "\x1b[2J" lost # \x9b\u202e'
    assert caret.index("^") == line.index("lost")


@pytest.mark.parametrize(
    "command",
    [
        "diff old.descant new.descant",
        "diff old.descant new.descant --markdown",
        "check new.descant",
        "parse new.descant --text z",
        "generate new.descant -o out.py --check",
    ],
)
def test_no_control_character_reaches_the_terminal(
    command, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.descant").write_text('s: "a"')
    (tmp_path / "new.descant").write_text(
        '`s\x1b`: "a" -> "n\\x1b[2J" | ("b" "c" | "b" "d")* "b"\n'
        '%describe "a" "\\x1b[2J"\n'
        'unused: "u" # \x1b]0;title\x07\n%python {\nA = 1 # \x1b[2J\n}'
    )
    main(command.split())
    output = "".join(capsys.readouterr())
    assert r"\x1b" in output and "\x1b" not in output and "\x07" not in output
