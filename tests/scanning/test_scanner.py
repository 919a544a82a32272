"""What generated scanners do, feature by feature."""

import subprocess
import sys

import pytest

from tests.scanning import standin

SPACE = "%skip /\\s+/\n"
NAME = "NAME: /[a-z]+/\n"
KEYWORDS = SPACE + 'NAME: /[A-Za-z]\\w*/\ns: "in" "select"i NAME'
FRAGMENTS = SPACE + "AS: A S\nA: /[aA]/\nS: /[sS]/\nNAME: /[a-zA-Z]+/\ns: AS NAME"
OPERATORS = SPACE + 'OP: "<" | "unless"\nSHL: "<<"\ns: OP SHL'
GROUPS = SPACE + r"""
VER: /v(?P<n>[0-9])/
RAW: /([%@])[a-z]*\1/
TAG: /<(?P<n>[a-z])(?P=n)>/
s: VER RAW TAG ";"
"""
NESTED = SPACE + 'C: "/*" (C | /./s)*? "*/"\ns: C "/" "*"'
STRING = SPACE + r"""S: '"' (/\\./ | /./)*? '"'""" + "\ns: S"
MODES = r"""
%skip SPACE
SPACE: / +/
NAME: /[a-z]+/
OPEN: '"' %push string
RIGHT: "}" %pop
TEXT: /[^"{]+/ %in string
LEFT: "{" %in string %push main
CLOSE: '"' %in string %pop
s: OPEN TEXT LEFT NAME "if" RIGHT CLOSE
"""
MORE = SPACE + """
START: "<" %more %switch tag
BODY: /[^>]/ %in tag %more
TAG: ">" %in tag %switch main
OTHER: "!" %as TAG
s: TAG
"""
LAYOUT = r"""
%skip /[ \t\f]+/ /#[^\r\n]*/
%indent NL IN OUT "(" ")"
NL: /\r\n?|\n/
s: "a" NL IN OUT
"""
SWALLOWING = LAYOUT.replace(r"NL: /\r\n?|\n/", r"NL: (/\r?\n[\t ]*/ | /#[^\n]*/)+")
SOFT = SPACE + NAME + '%soft "match"\ns: "match" NAME'
COMMENTS = SPACE + NAME + "%comments C\nC: /#.*/\ns: NAME"
CONTEXTUAL = SPACE + NAME + '%contextual\ns: NAME "in" ">" ">>" "1"'

# Each token is written as its kind, or as kind=text where the two differ.
CASES = [
    (KEYWORDS, "index in SeLect ſelect", "NAME=index in select=SeLect =ſ"),
    (FRAGMENTS, "aS ask", "AS=aS NAME=ask"),
    (OPERATORS, "<<<", "SHL=<< OP=<"),
    ('%skip "-"\ns: "->"', "--->-", "->"),
    ("N: /[0-9]+/ | /[0-9]+\\.[0-9]+/\ns: N", "3.25", "N=3.25"),
    ("N: /<|<=/\ns: N", "<=", "N=< =="),
    ('N: "a"? "ab"?\ns: N', "abaab", "N=ab N=aab"),
    ('PAD: /_*/\ns: PAD "x"', "__x?", "PAD=__ x =?"),
    ('%skip /_*/\ns: "x"', "x__x", "x x"),
    ('UNIT: /(?i)kg/\ns: UNIT "/" NAME\n' + NAME, "KG/dayD", "UNIT=KG / NAME=day =D"),
    (GROUPS, "v1 %ab% <aa> ; %ab@", "VER=v1 RAW=%ab% TAG=<aa> ; =%"),
    ("A: /a/ %priority 1\nB: /[ab]+/\ns: A B", "aba", "A=a B=ba"),
    (SPACE + 'W: /\\p{Greek}+/\ns: "→" W "🙂"', "→ αβ 🙂", "→ W=αβ 🙂"),
    ('s: "a"', "\ufeffa\ufeff", "a =\ufeff"),
    ('B: /\\ufeff/\ns: B "a"', "\ufeffa", "B=\ufeff a"),
    (NESTED, "/*a/*b*/c*/ /*/**/ /*", "C=/*a/*b*/c*/ C=/*/**/ / *"),
    (STRING, r'"a\"b" "c\\" "d"', r'S="a\"b" S="c\\" S="d"'),
    ('C: "#" /./*? ("!" | EOF)\ns: C', "#a!#b", "C=#a! C=#b"),
    (MODES, '"if{ if x }"', 'OPEN=" TEXT=if LEFT={ if NAME=x RIGHT=} CLOSE="'),
    (MODES, "x }", "NAME=x <pop>=}"),
    (MORE, "<ab> ! <c", "TAG=<ab> TAG=! =<"),
    (COMMENTS, "a #b\nc", "NAME=a NAME=c"),
]
LINES = [
    ("", ""),
    ("\n  # only a comment", ""),
    ("a", "a NL"),
    ("\ufeff a\n", "IN a NL OUT"),
    ("a\n  a\n\n # c\n    a\na\n", "a NL IN a NL IN a NL OUT OUT a NL"),
    ("a\r\n\ta\r\n\ta", "a NL IN a NL a NL OUT"),
    ("a(\n    a\n )\na", "a ( a ) NL a NL"),
    ("a\n  \fa\n", "a NL a NL"),
    ("a\n    a\n  a\n", "a NL IN a NL <dedent>"),
    ("a\n\ta\n        a\n", "a NL IN a NL <tabs>"),
    ("a\n a(", "a NL IN a ("),
]


@pytest.mark.parametrize("lookahead", [False, True])
@pytest.mark.parametrize("grammar, text, wanted", CASES)
def test_tokens(grammar, text, wanted, lookahead):
    found = standin.tokens(standin.load(grammar, lookahead), text)
    assert " ".join(k if k == t else f"{k}={t}" for k, t in found) == wanted


@pytest.mark.parametrize("grammar", [LAYOUT, SWALLOWING])
@pytest.mark.parametrize("text, wanted", LINES)
def test_indentation(grammar, text, wanted):
    found = standin.tokens(standin.load(grammar), text)
    assert " ".join(kind for kind, _ in found) == wanted


@pytest.mark.parametrize(
    "expected, text, wanted",
    [
        (["NAME"], "in", [("NAME", "in")]),
        (["NAME"], "\ufeffin", [("NAME", "in")]),
        ([">"], ">>", [(">", ">"), (">", ">")]),
        (["in", "1"], "in1", [("in", "in"), ("1", "1")]),
        (["in"], "in index in", [("in", "in"), ("NAME", "index")]),
    ],
)
@pytest.mark.parametrize("lookahead", [False, True])
def test_only_expected_tokens_compete(expected, text, wanted, lookahead):
    assert standin.tokens(standin.load(CONTEXTUAL, lookahead), text, expected) == wanted


def test_a_keyword_needs_no_pattern_in_context():
    plan = standin.plan(CONTEXTUAL)
    assert plan.modes[0].keywords == {"in": "in"}
    assert "in" not in plan.patterns


@pytest.mark.parametrize(
    "tokens, expected, text, wanted",
    [
        # The name may go on with what isn't a word, and the word with what isn't a name.
        ('NAME: /[a-z-]+/\ns: "in" "-" NAME', ["in", "-"], "in-in", "in - in"),
        ('NAME: /[a-z-]+/\ns: "in" NAME', ["in", "NAME"], "in-in", "NAME"),
        (NAME + 's: "in" "é" NAME', ["in", "é"], "iné", "in é"),
        (NAME + 'ID: /[a-z]+[0-9]/\ns: "in" ID NAME', ["in", "NAME"], "in1", "NAME ?"),
        # A longer keyword splits a shorter one, whether or not it is expected.
        (NAME + 's: "in" "int" NAME', ["in", "int"], "int in", "int in"),
        (NAME + 's: "in" "int" NAME', ["in"], "int", "int"),
        ('NAME: /\\w+/\ns: "ask"i NAME', ["ask", "NAME"], "AsK as\u212a", "ask NAME"),
        (NAME + 'I: /i/ %priority 1\ns: "in" I NAME', ["in", "I"], "in", "I NAME"),
    ],
)
def test_keywords_in_context(tokens, expected, text, wanted):
    module = standin.load(SPACE + tokens + "\n%contextual")
    kinds = [kind or "?" for kind, _ in standin.tokens(module, text, expected)]
    assert " ".join(kinds) == wanted


def test_only_the_patterns_that_a_text_meets_are_compiled():
    module = standin.load(SPACE + NAME + 'N: /[0-9]+/\n%contextual\ns: (NAME "=")+ N?')
    module.parse("a = b =")
    assert module.compiled.cache_info().currsize == 1


def test_characters_beyond_ascii_share_their_candidates():
    module = standin.load("W: /\\w/\n%contextual\ns: W*")
    assert len(module.parse("".join(map(chr, range(0x4E00, 0x4F00)))).children) == 256
    assert len(module.every_token().candidates) == 1


@pytest.mark.parametrize(
    "skipped, blanks",
    [
        ("%skip /[ \\t]+/", "\t "),
        ('%skip " "', " "),
        ("%skip /  +/", ""),
        ("%skip / +/\nEQ: / *=/\nt: EQ", ""),
        ("%skip / +/\nQ: '\"' %in main q %push q\nt: Q", ""),
    ],
)
def test_a_blank_is_ignored_wherever_it_stands(skipped, blanks):
    assert standin.plan(skipped + '\n%contextual\ns: "a"').blanks == blanks


@pytest.mark.parametrize("lookahead", [False, True])
def test_methods(lookahead):
    module = standin.load(SOFT, lookahead)
    p = standin.parser(module, " match  match b c ")
    first = p.index
    assert (p.kind, p.next_token().start, p.span_from(first)) == ("match", 1, (0, 0))
    assert p.expect("NAME").kind == "NAME"
    assert (p.next_token().start, p.span_from(first)) == (8, (1, 6))
    assert p.expect_text("NAME") == "match"
    with pytest.raises(module.Mismatch):
        p.skip("match")
    assert p.take_text() == "b"
    p.skip("NAME")
    assert (p.kind, p.next_token().start, p.span_from(first)) == ("EOF", 18, (1, 17))
    assert (p.next_token().kind, p.next_token().span) == ("EOF", (18, 18))


def test_peek_is_safe_past_the_end():
    p = standin.parser(standin.load(SOFT, lookahead=True), "a match")
    assert [p.peek(n) for n in (1, 2, 9)] == ["match", "EOF", "EOF"]


def test_comments_are_listed():
    found = standin.load(COMMENTS).comments("a #b\n#c")
    assert [(t.kind, t.text, t.start) for t in found] == [
        ("C", "#b", 2),
        ("C", "#c", 5),
    ]


@pytest.mark.parametrize("grammar", [KEYWORDS, FRAGMENTS, OPERATORS, STRING, GROUPS])
def test_ordinary_tokens_need_only_one_pattern(grammar):
    assert standin.plan(grammar).is_on_demand


def test_a_further_keyword_is_one_further_line():
    def scanner_tables(grammar):
        text = standin.render(grammar)
        return text[text.index("PATTERNS:") : text.index("SHOWN_AS:")].splitlines()

    before, after = scanner_tables(KEYWORDS), scanner_tables(KEYWORDS + ' "while"')
    assert [line for line in after if line not in before] == ['    "while": "while",']
    assert len(after) == len(before) + 1


@pytest.mark.parametrize(
    "grammar, text, kind",
    [
        (NESTED, "/* " * 5000 + "*/ " * 5000, "C"),
        (NESTED.replace(' "/" "*"', ""), "/* " * 5000, ""),
        (STRING, '"' + "\\" * 200, ""),
        ('A: ("a"+ "b"?)+ "c"\ns: A', "a" * 200, ""),
        ("A: /(a+)+c/\ns: A", "a" * 200, ""),
    ],
    ids=["deep", "deep and open", "escapes", "composed", "regex"],
)
def test_no_recursion_and_no_exponential_search(grammar, text, kind):
    assert standin.parser(standin.load(grammar), text).kind == kind


def test_every_feature_passes_mypy(tmp_path):
    grammars = [KEYWORDS, GROUPS, NESTED, MODES, MORE, LAYOUT, SOFT, COMMENTS]
    grammars += [g + "\n%contextual" for g in grammars if g is not COMMENTS]
    for number, grammar in enumerate(grammars):
        (tmp_path / f"scanner{number}.py").write_text(standin.render(grammar), "utf-8")
    command = [sys.executable, "-m", "mypy", "--strict", "."]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert result.returncode == 0, result.stdout.decode()


@pytest.mark.parametrize("lookahead", [False, True])
def test_spans_in_context(lookahead):
    p = standin.parser(standin.load(CONTEXTUAL, lookahead), " ab  in >")
    start = p.index
    p.skip("NAME")
    p.skip("in")
    assert p.span_from(start) == (1, 7)
