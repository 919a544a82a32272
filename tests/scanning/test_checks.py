import pytest

from descant import pipeline
from descant.options import Options
from tests.scanning.standin import diagnose

LAYOUT = '%indent NL IN OUT\ns: "a" NL IN OUT\n'
DOUBLING = "".join(f"A{n}: A{n + 1} A{n + 1}\n" for n in range(30))
CASES = [
    ("A: /ab(c/", "bad-regex", "1:7"),
    ("A: /a++/", "bad-regex", "1:6"),
    ("A: /x(?>a)/", "bad-regex", "1:6"),
    ("A: /a(?i)b/", "bad-regex", "1:6"),
    (r"A: /a\p{Nope}/", "bad-regex", "1:6"),
    ("A: /a(?<=b+)/", "bad-regex", "1:6"),
    ("A: /[z-a]/", "bad-regex", "1:6"),
    ("A: /" + "(" * 5000 + "/", "bad-regex", "1:45"),
    ("A: /[[:alpha:]]/", "doubtful-set", "1:6"),
    (r"A: /\b/", "empty-token", "1:1"),
    ("A: /(?=x)/", "empty-token", "1:1"),
    (r"A: /[^\s\S]/", "impossible-token", "1:1"),
    ('A: "(" A ")"', "impossible-token", "1:1"),
    ("A: /<|<=/", "short-branch", "1:4"),
    ("A: /(a+)+b/", "exponential-regex", "1:4"),
    (r'A: /"(\\.|[^"])*"/', "exponential-regex", "1:4"),
    ("B: /[a-z]+/\nA: /[a-f]+/", "token-never-wins", "2:1"),
    ('B: /a/ %priority 1\nA: "ab"', "token-never-wins", "2:1"),
    ('B: "a"\nC: "b"\nA: /[ab]/', "token-never-wins", "3:1"),
    ('A: "a" %push nowhere', "undefined-mode", "1:8"),
    ('A: "a"\nB: "b" %in other', "unreachable-mode", "2:1"),
    ("%soft A\nA: /a+/", "bad-soft-keyword", "1:7"),
    ('%soft "+"\nA: /a+/', "bad-soft-keyword", "1:7"),
    (LAYOUT + 'NL: ";"', "bad-indent", "1:9"),
    (LAYOUT + 'NL: /\\n/\nIN: "{"', "bad-indent", "1:12"),
    (LAYOUT + "NL: /\\n/\n%skip /\\s+/", "skipped-line-end", "4:7"),
    (DOUBLING + 'A30: "a"', "token-too-large", "14:1"),
]
CLEAN = [
    "A: /_*/",
    "A: /<=|</",
    r"A: /(\s+)+/",
    r'A: /"([^"\\]|\\.)*"/',
    "A: /(a(?!b)|ab|b)*c/",
    "%contextual\nB: /[a-z]+/\nA: /[a-f]+/",
    "B: /[a-f]+/\nA: /[a-z]+/",
    'A: "a" MISSING',
    'A: A "a" | "b"',
    '%soft "if"\nA: /[a-z]+/',
    LAYOUT + "NL: /\\n/\n%skip / +/",
]


@pytest.mark.parametrize("grammar, code, place", CASES, ids=lambda text: text[:30])
def test_fault_is_reported_where_it_stands(grammar, code, place):
    found = diagnose(grammar + '\nr: "§"')
    assert [(d.code, f"{d.line}:{d.column}") for d in found] == [(code, place)]


@pytest.mark.parametrize("grammar", CLEAN)
def test_sound_tokens_get_no_report(grammar):
    assert diagnose(grammar + '\nr: "§"') == []


def test_contextual_is_suggested_only_where_it_would_help():
    tokens = "B: /[a-z]+/\nA: /[a-f]+/\ns: A\n"
    assert "%contextual" in str(diagnose(tokens)[0])
    assert "%contextual" not in str(diagnose(tokens + "%skip B")[0])


@pytest.mark.parametrize(
    ("rules", "is_dead"),
    [
        ('use: F "(" ")" | V', True),
        ('use: "let" call | "let" name\ncall: F "(" ")"\nname: V', True),
        ('use: (F ".")* V', True),
        ('use: path V\npath: "/" F*', True),
        ('use: "[" gap V | "(" gap V\ngap: F?', False),
        ('use: F "(" V ")" | V', False),
        ('use: call | name\ncall: F "(" name ")"\nname: V', False),
        ('use: path V\npath: "/" F* | "~"', False),
        ('%start use name\nuse: F "(" ")" | name\nname: V', False),
        ('%dynamic V\nuse: F "(" ")" | V', False),
    ],
)
def test_a_token_that_loses_in_each_of_its_contexts(rules, is_dead):
    text = f"%contextual\nF: /[a-z]+/\nV: /[a-z]+/\n{rules}"
    found = pipeline.analyse(pipeline.read(None, Options(), text), Options()).warnings
    assert [(d.code, d.line) for d in found] == [("token-never-wins", 3)] * is_dead


def test_a_token_is_not_dead_if_its_rule_was_made_to_take_the_winner():
    text = (
        'start: SIGNED | INT "!" | SIGN "!" | a | b\nINT: /[0-9]+/\nSIGN: /-[0-9]+/\n'
    )
    text += 'SIGNED: /-?[0-9]+/\na: "x"\nb: "x"\n'  # a and b rule out LALR
    options = Options(format="lark")
    grammar = pipeline.read(None, options, text)
    assert grammar.widened
    codes = [d.code for d in pipeline.analyse(grammar, options).warnings]
    assert "token-never-wins" not in codes
