"""`%import`, `%extend` and `%override`."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

import descant
from descant import pipeline
from descant.cli import main
from descant.grammar.notation import show_grammar
from descant.grammar.vocabulary import vocabulary_of
from descant.options import Options
from descant.readers import FORMATS, read_grammar
from tests.helpers import accepts, shape

ROOT = Path(__file__).parents[2]
EXAMPLES = re.findall(
    r"(?s)```descant\n(.*?)```", (ROOT / "docs/imports.md").read_text("utf-8")
)
BASE = """\
%skip / +/
NAME: /[a-z]+/
list: "[" item* "]"
item: NAME | list
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("base.descant", BASE)


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")


def load(text, **options):
    write("main.descant", text)
    return descant.load("main.descant", **options)


def refusals(text, **options):
    with pytest.raises(descant.GrammarError) as caught:
        load(text, **options)
    return caught.value.diagnostics


def warnings(text):
    options = Options()
    found = pipeline.analyse(pipeline.read(None, options, text), options).warnings
    return [(warning.code, str(warning.position)) for warning in found]


def test_json_with_comments_and_trailing_commas():
    example = EXAMPLES[0]
    assert len(example.splitlines()) < 10
    module = descant.load(ROOT / "grammars/jsonc.descant", text=example)
    text = '{"a": [1, 2, /* two */ ], // more\n "b//": {"c": null,}, "d": [],}'
    assert module.parse(text) == {"a": [1, 2], "b//": {"c": None}, "d": []}
    plain = '{"k": [true, "\\u00e9", -1.5e3, {}]}'
    assert module.parse(plain) == json.loads(plain)
    assert not any(accepts(module, bad) for bad in ("[,]", "[1,,]", "{,}", "1 /* 2"))


def test_an_extended_operator_table():
    write(
        "sums.descant",
        'expr: expr "*" expr %left | expr "+" expr %left | /[0-9]/',
    )
    module = load(EXAMPLES[1])
    assert shape(module.parse("1-2+3")) == "expr(expr(expr(1) - expr(2)) + expr(3))"
    assert shape(module.parse("1+2-3")) == "expr(expr(expr(1) + expr(2)) - expr(3))"
    assert shape(module.parse("1<2-3")) == "expr(expr(1) < expr(expr(2) - expr(3)))"
    assert not accepts(module, "1<2<3")


def test_actions_and_patterns_for_a_textbook_grammar():
    write("sum.bnf", "S -> S + n | n")
    assert load(EXAMPLES[2]).parse("1 + 20 + 300") == 321


def test_textbook_names():
    write("g.bnf", "<a list> ::= E' <a list> | ε\nE' -> id | ( E )\nE -> x\nid = /y+/")
    module = load('%import "g.bnf"\n%extend `E\'`: "!" id E\n%extend id: "z"')
    assert shape(module.parse("! z x")) == "a list(E'(! z E(x)) a list())"


def test_a_lark_grammar():
    write("words.lark", "WORD: /[a-z]+/")
    write(
        "g.lark",
        '%import .words.WORD\nstart: item+\nitem: WORD | "(" start ")"\n'
        'NOTE: /#.*/\nSPARE: /[0-9]+/\n%ignore " "',
    )
    text = '%import "g.lark"\n%skip NOTE\n%extend item: SPARE'
    assert shape(load(text).parse("(a) 1 # b")) == "start(item(start(item(a))) item(1))"
    kept = load(text, options={"keep_all_tokens": True})
    assert shape(kept.parse("(a)")) == "start(item(( start(item(a)) )))"
    assert read_grammar("main.descant").files == (
        "main.descant",
        "g.lark",
        "words.lark",
    )


def test_an_antlr_grammar():
    write(
        "g/L.g4",
        "lexer grammar L; Word: Letter+; fragment Letter: [a-z]; Gap: ' ' -> skip;",
    )
    write("g/P.g4", "parser grammar P; options {tokenVocab=L;} s: w+ EOF; w: Word;")
    module = load(
        '%import "g/P.g4"\n%extend Letter: "é"\n%override w: x=Word { x.text }'
    )
    assert module.parse("café au").children[:2] == ["café", "au"]
    assert len(read_grammar("main.descant").files) == 3


def test_names_with_hyphens_in_a_format_that_ignores_case(monkeypatch):
    monkeypatch.setitem(
        FORMATS, "textbook", replace(FORMATS["textbook"], name_key=str.lower)
    )
    write(
        "g.bnf", "<URI-ref> ::= <Scheme> : <hier-part>\n<Scheme> ::= a\n<other> ::= b"
    )
    module = load(
        '%import "g.bnf"\n%start uri-REF\n%override HIER-PART: "/" scheme->"path"'
    )
    assert shape(module.parse("a : /a")) == "URI-ref(Scheme(a) : path(/ Scheme(a)))"


@pytest.mark.parametrize(
    "name",
    sorted(
        p.name
        for p in (ROOT / "tests/compatibility/project/grammars").iterdir()
        if p.suffix != ".txt" and p.stem != "Words"
    ),
)
def test_an_import_alone_changes_nothing(name):
    path = ROOT / "tests/compatibility/project/grammars" / name
    alone = read_grammar(path)
    imported = read_grammar(text=f"%import {json.dumps(str(path))}")
    assert show_grammar(imported) == show_grammar(alone)
    assert list(vocabulary_of(imported).tokens) == list(vocabulary_of(alone).tokens)


@pytest.mark.parametrize(
    "rest, starts",
    [
        ("", ["list"]),
        ('%extend item: set\nset: "{" "}"', ["list"]),
        ("file: list+", ["file"]),
        ("%start item list\nfile: list+", ["item", "list"]),
    ],
)
def test_the_start(rest, starts):
    grammar = read_grammar(text=f'%import "base.descant"\n{rest}')
    assert [start.name for start in grammar.starts] == starts


def test_an_import_of_tokens_alone():
    write("tokens.descant", "NUM: /[0-9]+/")
    assert shape(load('%import "tokens.descant"\nn: NUM').parse("12")) == "n(12)"


def test_a_tie_goes_by_the_place_of_the_import():
    own = "HEX: /[a-f]+/\n%extend item: HEX"
    for text, kind in [
        (f'%import "base.descant"\n{own}', "NAME"),
        (f'{own}\n%import "base.descant"', "HEX"),
    ]:
        assert load(text).parse("[abc]").children[1].children[0].kind == kind


def test_an_overridden_token_keeps_its_place_among_unnamed_ones():
    write("g.descant", "FIRST: /a/\ns: FIRST | /[a-z]/ | LAST\nLAST: /[a-z0-9]/")
    module = load('%import "g.descant"\n%override FIRST: /[ab]/')
    kinds = [module.parse(text).children[0].kind for text in "bc1"]
    assert kinds == ["FIRST", "/[a-z]/", "LAST"]


def test_a_diamond():
    write("a/left.descant", '%import "../base.descant"\n%extend item: "<"')
    write("right.descant", '%import "base.descant"\n%extend item: ">"')
    grammar = read_grammar(text='%import "a/left.descant"\n%import "right.descant"')
    assert 'item: NAME | list | "<" | ">"\n' in show_grammar(grammar)
    assert len(grammar.files) == 3


@pytest.mark.parametrize(
    "left, right",
    [
        ('%extend item: "<"', '%override item: ">"'),
        ('%override item: "<"', '%override item: ">"'),
    ],
)
def test_a_change_is_not_lost_without_a_word(left, right):
    write("left.descant", f'%import "base.descant"\n{left}')
    write("right.descant", f'%import "base.descant"\n{right}')
    both = '%import "left.descant"\n%import "right.descant"\n'
    (problem,) = refusals(both)
    assert (problem.code, str(problem.position)) == (
        "duplicate-rule",
        "right.descant:2:11",
    )
    assert str(problem.notes[0].position).startswith("left.descant:2:")
    assert accepts(load(both + '%override item: "<" | ">"'), "[<>]")


def test_two_imports_may_spell_out_one_definition():
    write("other.descant", "NAME: /[a-z]+/\nword: NAME")
    both = '%import "base.descant"\n%import "other.descant"\n'
    assert shape(load(both + "s: word list").parse("a[]")) == "s(word(a) list([ ]))"
    write("other.descant", "NAME: /[A-Z]+/\nword: NAME")
    (problem,) = refusals(both)
    assert (problem.code, str(problem.position)) == (
        "duplicate-token",
        "other.descant:1:1",
    )


def test_an_importer_supplies_what_is_undefined():
    write("g.descant", '%token WORD\ns: "(" inner WORD ")"')
    for verb in ("", "%override "):
        module = load(f'%import "g.descant"\n{verb}inner: "1"\n{verb}WORD: /[a-z]+/')
        assert shape(module.parse("(1ab)")) == "s(( inner(1) ab ))"


def test_python_blocks_share_the_module():
    write(
        "g.descant",
        '%python {\ndef f(): return 1\ndef g(): return 2\n}\ns: "a" { f() }',
    )
    module = load('%python {\ndef f(): return 10 + g()\n}\n%import "g.descant"')
    assert module.parse("a") == 12


def test_a_directive_that_a_grammar_has_once():
    for name in "ab":
        body = f"def {name}(tokens, context): yield from tokens"
        write(f"{name}.descant", f"%filter {name}\n%python {{\n{body}\n}}")
    both = '%import "a.descant"\n%import "b.descant"\ns: "x"\n'
    assert [str(problem.position) for problem in refusals(both)] == ["b.descant:1:9"]
    assert read_grammar(text=both + "%filter a").filter.code == "a"


def test_only_the_importer_is_warned_of_what_it_leaves_unused():
    write("g.descant", '%greedy t\ns: t\nt: "a" t? "b"?')
    assert warnings('%import "g.descant"\n%override s: "s"\n%override t: "t"') == [
        ("unreachable-rule", "<grammar>:3:11")
    ]
    assert warnings('%import "base.descant"\ns: NAME') == []


def test_paths_start_at_the_importer():
    write("sub/main.descant", '%import "deep/next.descant"')
    write("sub/deep/next.descant", '%import "../../base.descant"')
    assert accepts(descant.load("sub/main.descant"), "[a]")
    assert accepts(descant.load(text='%import "base.descant"'), "[a]")
    assert accepts(descant.load("sub/x", text='%import "deep/next.descant"'), "[a]")


@pytest.mark.parametrize(
    "text, code, place, words",
    [
        ('%import "absent.descant"', "bad-import", "1:9", "can't read absent.descant"),
        ('%import "."', "bad-import", "1:9", "can't read"),
        ('%import "a\\0"', "bad-import", "1:9", "can't read"),
        ('%import "main.descant"', "bad-import", "1:9", "cycle"),
        ("%import base", "syntax", "1:9", "in quotes"),
        ("%import", "syntax", "1:8", "in quotes"),
        ("%extend", "syntax", "1:8", "%extend value:"),
        ('%import "base.descant"\nitem: "x"', "duplicate-rule", "2:1", "%override"),
        (
            '%import "base.descant"\nNAME: "x"',
            "duplicate-token",
            "2:1",
            "base.descant:2:1",
        ),
        (
            '%import "base.descant"\n%extend iten: "x"',
            "undefined-name",
            "2:9",
            "mean item?",
        ),
        (
            '%import "base.descant"\n%override X: "x"',
            "undefined-name",
            "2:11",
            "to override",
        ),
        ('%override s: "x"', "undefined-name", "1:11", "%import"),
        (
            '%import "base.descant"\n%extend NAME: "x" %pop',
            "syntax",
            "2:19",
            "%override",
        ),
        (
            '%import "base.descant"\n%override item: "x"\n%override item: "y"',
            "duplicate-rule",
            "3:11",
            "main.descant:2:11",
        ),
    ],
)
def test_mistakes(text, code, place, words):
    (problem,) = refusals(text)
    assert (problem.code, str(problem.position)) == (code, f"main.descant:{place}")
    assert words in str(problem)


@pytest.mark.parametrize(
    "name, text, code, place",
    [
        ("g.descant", '\n%import "main.descant"', "bad-import", "2:9"),
        ("g.descant", '\n%import "absent.lark"', "bad-import", "2:9"),
        ("g.descant", '\ns: ("a"', "syntax", "2:4"),
        ("g.descant", "\ns: t", "undefined-name", "2:4"),
        ("g.bnf", 'S -> a\n%import "base.descant"', "syntax", "2:1"),
    ],
)
def test_mistakes_in_the_imported_file(name, text, code, place):
    write(name, text)
    (problem,) = refusals(f'%import "{name}"')
    assert (problem.code, str(problem.position)) == (code, f"{name}:{place}")


def test_imports_nest_only_so_deep():
    for level in range(60):
        write(f"{level}.descant", f'%import "{level + 1}.descant"')
    assert [problem.code for problem in refusals('%import "0.descant"')] == [
        "too-large"
    ]


def test_an_option_needs_a_file_that_takes_it():
    found = refusals('%import "base.descant"', options={"keep_all_tokens": True})
    assert [problem.code for problem in found] == ["bad-option"]


def test_convert_prints_one_file(capsys):
    write("main.descant", '%import "base.descant"\n%extend item: /[0-9]/ "!"')
    assert main(["convert", "main.descant"]) == 0
    converted = capsys.readouterr().out
    assert "%import" not in converted and "%extend" not in converted
    assert descant.load(text=converted).parse("[1! a]").children[1].rule == "item"


def test_check_follows_imports_and_no_import_is_overwritten(capsys):
    write("main.descant", '%import "base.descant"')
    command = ["generate", "main.descant", "-o", "out.py"]
    assert main(command) == 0
    write("base.descant", BASE.replace("[a-z]", "[a-y]"))
    assert main([*command, "--check"]) == 1
    assert main(["generate", "main.descant", "-o", "base.descant", "--force"]) == 2
    assert "base.descant is a grammar" in capsys.readouterr().err
