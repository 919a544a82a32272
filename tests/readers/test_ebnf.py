"""The W3C EBNF reader. The longer grammars follow specifications from memory."""

import itertools
import re

import pytest

import descant
from descant.readers import read_grammar
from tests.helpers import accepts, shape


def ebnf(text, **options):
    return descant.load(text=text, format="ebnf", **options)


def read(text):
    return read_grammar(text=text, format="ebnf")


PLAIN = """\
Tag ::= '<' Name (S Name)* '>'
Name ::= [a-z] [01]
S ::= #x20+
"""
LAYOUTS = {
    "numbers": re.sub("(?m)^(?=.)", "[4a]\xa0\xa0 \t", PLAIN),
    "notes": PLAIN.replace("\n", " [VC: No < Here] [ wfc: Other ] /* a ::= b */\n"),
    "headings": "Tags and Names\n" + PLAIN.replace("\nS ", "\nWhite Space\n\n[3] S "),
    "a cell a line": re.sub(r"(?m)^(\w+) ::= ", r"[7]\n\1\n::=\n", PLAIN),
    "continued at the margin": PLAIN.replace(" Name (", "\nName\n("),
    "CRLF": PLAIN.replace("\n", "\r\n"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout_changes_nothing(layout):
    assert read(LAYOUTS[layout]).rules == read(PLAIN).rules


@pytest.mark.parametrize(
    ("body", "good", "bad"),
    [
        (r"'\' [tn\"']", ["\\t", "\\\\", "\\'"], ["\t", "\\a"]),
        ("[+-] [-a] [a^] [^^]", ["--^a", "+aa-"], ["-aa^", ",aaa"]),
        ("[^#x00-#x20<] [#x41#x43-#x44]", ["éA", "!D"], [" A", "<A", "aB"]),
        ("'a' | ''", ["a", ""], ["A"]),
        ("'a' ([a-c] - 'b') 'd'", ["aad", "acd"], ["abd"]),
        ("[a-z]+ - 'if' - ('x' [a-z]*)", ["i", "iff", "ax"], ["if", "x", "xa"]),
    ],
)
def test_expressions(body, good, bad):
    module = ebnf(f"a ::= {body}")
    assert [text for text in good + bad if accepts(module, text)] == good


def test_a_difference_in_context_is_exact():
    module = ebnf("""\
[18] CDSect ::= CData ']]>' CData
[20] CData  ::= (Char* - (Char* ']]>' Char*))
[2]  Char   ::= ']' | '>' | 'a'
""")
    for length in range(7):
        for text in map("".join, itertools.product("]>a", repeat=length)):
            assert accepts(module, text) == (text.count("]]>") == 1)


def test_lexical_spaces_of_datatypes():
    module = ebnf("""\
[16]   dateLexicalRep ::= yearFrag '-' monthFrag timezoneFrag?
[56]   yearFrag ::= '-'? (([1-9] digit digit digit+) | ('0' digit digit digit))
[57]   monthFrag ::= ('0' [1-9]) | ('1' [0-2])
[63]   timezoneFrag ::= 'Z' | ('+' | '-') (('0' digit | '1' [0-3]) ':00' | '14:00')
[45]   digit ::= [0-9]
""")
    assert shape(module.parse("-12345-10-14:00")) == (
        "dateLexicalRep(yearFrag(-12345) - monthFrag(10) timezoneFrag(-14:00))"
    )


QUERY = """\
[1]    Query  ::=  'SELECT' Var+ 'WHERE' '{' ( Var ( 'a' | Var ) Var '.'? )* '}'
[108]  Var    ::=  VAR1

Productions for terminals:

[143]  VAR1     ::=  '?' VARNAME
[166]  VARNAME  ::=  [a-z]+
[162]  WS       ::=  #x20 | #xA
"""
PATH = """\
[1] Path     ::= Step ("/" Step)*
[2] Step     ::= Wildcard | NCName
[3] Wildcard ::= "*" | (NCName ":*")  /* ws: explicit */
[4] NCName   ::= [http://www.w3.org/TR/REC-xml-names/#NT-NCName]Names
"""


def importing(tmp_path, imported, text):
    (tmp_path / "g.ebnf").write_text(imported, encoding="utf-8")
    (tmp_path / "main.descant").write_text(f'%import "g.ebnf"\n{text}')
    return tmp_path / "main.descant"


def test_prose_about_white_space_and_case(tmp_path):
    path = importing(tmp_path, QUERY, '%skip WS\n%caseless except "a"')
    module = descant.load(path)
    assert (
        shape(module.parse("select ?x Where {}")) == "Query(select Var(?x) Where { })"
    )
    assert accepts(module, "SELECT ?x WHERE { ?x a ?y }")
    assert not accepts(module, "SELECT ?x WHERE { ?x A ?y }")
    assert not accepts(module, "SELECT ? x WHERE { }")
    assert read_grammar(path).warnings == ()
    kept = descant.load(path, options={"keep": ""})
    assert shape(kept.parse("select ?x where {}")) == "Query(select ?x where { })"


def test_naming_the_tokens(tmp_path):
    text = "%skip / +/\n%token NCName Wildcard\n%override NCName: /[a-z]+/"
    path = importing(tmp_path, PATH, text)
    module = descant.load(path)
    assert shape(module.parse("a / b:*")) == "Path(Step(a) / Step(b:*))"
    assert not accepts(module, "b :*")
    assert read_grammar(path).warnings == ()


def test_an_override_reaches_into_a_difference(tmp_path):
    path = importing(tmp_path, "a ::= b - 'x'\nb ::= 'y'", "%override b: /[x-z]/")
    assert [text for text in "xyz" if accepts(descant.load(path), text)] == ["y", "z"]


@pytest.mark.parametrize(
    ("imported", "text", "words"),
    [
        (QUERY, "", "nothing is skipped"),
        (PATH, "%override NCName: /[a-z]+/", "character by character"),
        ("a ::= 'x' 'y'\nS ::= (#x20 | #xA)+", "", "character by character"),
        (PATH, "%skip / /\n%override NCName: /[a-z]+/", "rule Wildcard"),
        ("a ::= [0-9]+", "%skip / /", "rule a"),
        (r"a ::= [ \t\n]", "", "no escapes"),
        ("a ::= [ sign ] '1'\nsign ::= '-'", "", "not an optional part"),
    ],
)
def test_warnings(tmp_path, imported, text, words):
    (found,) = read_grammar(importing(tmp_path, imported, text)).warnings
    assert words in found.message


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (PATH, "prose-value", "%override NCName: ..."),
        ("a ::= /* see the text */", "prose-value", "see the text"),
        (
            "a ::= b - 'x'\nb ::= c\nc ::= '(' c? ')'",
            "bad-difference",
            "c is recursive",
        ),
        ("a ::= 'x' - [a-z]", "bad-difference", "matches no text"),
        ("a = 'x';", "syntax", "ISO 14977"),
        ("a ::= ('x'\nb ::= 'y'", "syntax", "never closed"),
        ("a ::= [z-a]", "bad-set", "empty"),
        ("a ::= ‘x’", "odd-character", "typographic"),
    ],
)
def test_refusals(text, code, words):
    with pytest.raises(descant.GrammarError) as caught:
        ebnf(text)
    (problem,) = caught.value.diagnostics
    assert problem.code == code
    assert words in str(problem)
