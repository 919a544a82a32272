"""What descant says about ANTLR grammars. In a case, `§` marks the place of the finding."""

import random

import pytest

import descant
from descant import pipeline
from descant.checks import check_grammar
from descant.diagnostics import raise_errors
from descant.grammar.vocabulary import vocabulary_of
from descant.options import Options
from descant.readers import read_grammar
from descant.scanning import check_tokens

ERRORS = [
    ("embedded-code", "s: 'a' §{ if (x) { print(\"}\"); } /* it's } */ } 'b';"),
    ("embedded-code", "s: ('a' | §{ok()}? 'b');"),
    ("embedded-code", "s: A; A: 'a' §{setText('}');};"),
    ("embedded-code", "s: A; A: §{ok()}?<fail={'no'}> 'a';"),
    ("embedded-code", "options { §superClass = a.Base; } s: 'a';"),
    ("embedded-code", "§@lexer::members { int n; } s: 'a';"),
    ("embedded-code", "s §@init { n = 0; } : 'a';"),
    ("embedded-code", "s: 'a'; catch [E e] §{ throw e; }"),
    ("missing-grammar", "import §Absent; s: 'a';"),
    ("missing-grammar", "options { tokenVocab = §Absent; } s: A;"),
    ("syntax", "s: 'a' t§: 'b';"),
    ("syntax", "s: §'a;"),
    ("bad-escape", r"s: 'a§\q';"),
    ("bad-escape", r"s: A; A: [§\u{110000}];"),
    ("empty-literal", "s: §'';"),
    ("bad-set", "s: A; A: [a§z-b];"),
    ("bad-set", "s: A; A: ~§'ab';"),
    ("bad-set", "s: A; A: ~§B; B: 'b';"),
    ("bad-set", r"s: A; A: [§\p{Nonsense}];"),
    ("bad-set", "s: ~§t; t: 'a';"),
    ("bad-command", "s: A; A: 'a' -> §hide;"),
    ("bad-command", "s: A; A: 'a' -> §pushMode;"),
    ("bad-command", "s: A; A: ('a' -> §skip);"),
    ("undefined-mode", "s: A; A: 'a' -> §pushMode(M);"),
    ("undefined-name", "s: §t;"),
    ("undefined-name", "s: A; A: §s;"),
    ("duplicate-token", "s: A; A: 'a'; §A: 'b';"),
    ("duplicate-rule", "s: 'a'; §s: 'b';"),
    ("empty-token", "s: A; A: 'a'; §B: -> popMode;"),
    ("unproductive-rule", "§s: 'a' s;"),
]
WARNINGS = [
    ("implicit-token", "s: 'a' | §B;"),
    ("token-never-wins", "s: ID | IF; ID: [a-z]+; §IF: 'if'; UNUSED: 'x';"),
    ("unproductive-rule", "s: 'a' | t; §t: 'b' t;"),
    ("empty-token", "s: 'a'; §E: ;"),
]


def prepared(marked):
    text = "grammar G;\n" + marked.replace("§", "")
    return text, (2, marked.index("§") + 1)


def findings(diagnostics):
    return [(d.code, (d.line, d.column)) for d in diagnostics]


def refusal(path=None, text=None):
    with pytest.raises(descant.GrammarError) as caught:
        descant.load(path, text=text, format="antlr")
    return caught.value.diagnostics


def warnings_of(text):
    options = Options(format="antlr")
    return pipeline.analyse(pipeline.read(None, options, text), options).warnings


@pytest.mark.parametrize(("code", "marked"), ERRORS)
def test_errors(code, marked):
    text, place = prepared(marked)
    assert findings(refusal(text=text)) == [(code, place)]


@pytest.mark.parametrize(("code", "marked"), WARNINGS)
def test_warnings(code, marked):
    text, place = prepared(marked)
    assert findings(warnings_of(text)) == [(code, place)]


def test_what_is_usual_in_antlr_gets_no_warning():
    text = "grammar G; s: N WS?; other: N; N: D+; D: [0-9]; WS: ' ' -> skip;"
    assert warnings_of(text) == []


@pytest.mark.parametrize(
    ("lexer", "rule", "file", "code"),
    [
        ("A: 'a' {f();};", "s: A;", "L.g4", "embedded-code"),
        ("A 'a';", "s: A;", "L.g4", "syntax"),
        ("A: 'a';", "s: 'b';", "P.g4", "undefined-name"),
    ],
)
def test_a_finding_names_its_own_file(lexer, rule, file, code, tmp_path):
    (tmp_path / "L.g4").write_text(f"lexer grammar L;\n{lexer}")
    (tmp_path / "P.g4").write_text(
        f"parser grammar P; options {{tokenVocab=L;}}\n{rule}"
    )
    [found] = refusal(tmp_path / "P.g4")
    assert (found.code, found.line) == (code, 2)
    assert found.position.source.name == str(tmp_path / file)


@pytest.mark.parametrize(
    "text", ["lexer grammar G; A: 'a';", "parser grammar G; s: A;"]
)
def test_half_a_grammar(text, tmp_path):
    (tmp_path / "G.g4").write_text(text)
    assert [d.code for d in refusal(tmp_path / "G.g4")] == ["missing-grammar"]


def test_imports_may_be_circular(tmp_path):
    (tmp_path / "A.g4").write_text("grammar A; import B; a: b;")
    (tmp_path / "B.g4").write_text("grammar B; import A; b: 'b';")
    assert list(read_grammar(tmp_path / "A.g4").rule) == ["a", "b"]


@pytest.mark.parametrize(
    "rule", ['e: e "!" %late | "x"', 'e: e "!" %left | "-" e %late | "x"']
)
def test_the_mark_for_antlrs_suffixes_needs_an_operator_in_a_table(rule):
    found = check_grammar(read_grammar(text=rule))
    assert [d.code for d in found] == ["misplaced-mark"]


def test_many_refusals_are_cut_short():
    found = refusal(text="grammar G; s: 'a'" + " {f();}" * 25 + ";")
    assert len(found) == 10
    assert "15 more" in str(found[-1])


@pytest.mark.parametrize("depth", [60, 3000])
@pytest.mark.parametrize("head", ["s: ", "s: A; A: "])
@pytest.mark.parametrize(("opening", "closing"), [("(", ")*"), ("~", "")])
def test_deep_nesting(depth, head, opening, closing):
    text = f"grammar G; {head}{opening * depth}'a'{closing * depth};"
    assert [d.code for d in refusal(text=text)] == ["too-deep"]


SEED = r"""grammar G; options { caseInsensitive = true ; } tokens { T , U } @header { x }
s : x = e ( ',' xs += e ) * ? ~ ( A | ';' ) . EOF # One | T ;
e : < assoc = right > e '^' e | '-' e | e ( '!' e ) | A | B ;
A : [a-z] + F ? | '\u0041' .. 'z' -> type ( T ) , pushMode ( M ) ;
fragment F : ~ [\n] | '(' F * ? ')' | EOF ;
mode M ; B : 'b' -> more , popMode ; C : B | -> skip ;"""


def test_mangled_grammars_give_only_grammar_errors():
    chance, words = random.Random(4), SEED.split()
    junk = [*words, "'", "[", "]", "\\", "/*", "\0", "é", r"'\uD800'", "EOF"]
    outcomes = set()
    for _ in range(200):
        mangled = list(words)
        for _ in range(chance.randint(1, 2)):
            index = chance.randrange(len(mangled))
            mangled[index : index + chance.randint(0, 2)] = chance.sample(
                junk, chance.randint(0, 1)
            )
        try:
            grammar = read_grammar(text=" ".join(mangled), format="antlr")
            raise_errors(
                check_grammar(grammar) + check_tokens(grammar, vocabulary_of(grammar))
            )
            outcomes.add("read")
        except descant.GrammarError as error:
            assert all(d.position.source.text for d in error.diagnostics)
            outcomes.update(d.code for d in error.diagnostics)
    assert {"read", "syntax", "undefined-name"} <= outcomes


def test_code_passes_only_where_an_importer_overrides_it(tmp_path):
    rules = "@members { int n; } s: {ok()}? A t; t: A {n++;}; A: 'a' {f();};"
    (tmp_path / "g.g4").write_text(f"grammar g; {rules}")
    overrides = ["s: &{ context } A t", "t: A", 'A: "a"']

    def load(count):
        lines = "".join(f"%override {rule}\n" for rule in overrides[:count])
        return descant.load(tmp_path / "main.descant", text=f'%import "g.g4"\n{lines}')

    with pytest.raises(descant.GrammarError) as refusal:
        load(2)
    members, action = refusal.value.diagnostics
    assert (members.column, action.column) == (12, 68)
    assert all(
        word in str(action) for word in ("guard", "%filter", "%import", "%override")
    )
    assert load(3).parse("aa", context=True).rule == "s"
