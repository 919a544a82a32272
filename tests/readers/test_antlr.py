"""What ANTLR grammars mean. The trees in CASES are those that ANTLR 4.13.2 gives."""

import pytest

import descant
from descant.cli import main
from descant.grammar.notation import show_grammar
from descant.readers import read_grammar

WS = r"WS: [ \n]+ -> skip;"
ID = "ID: [a-z]+;" + WS
ANY = "s: (a | b)* EOF; a: A; b: B;"

# Each case has a combined grammar or some files, and inputs with their trees. None is an error.
CASES = {
    "operators": (
        """s: e EOF;
        e: <assoc=right> e '^' e | e '!' | '-' e | e op=('*' | '/') e | e '+' e
         | <assoc=right> e '?' e ':' e | 'not' e | e '[' e ']' | ID;""" + ID,
        {
            "a^b^c": "(s (e (e a) ^ (e (e b) ^ (e c))))",
            "a+b*c+d": "(s (e (e (e a) + (e (e b) * (e c))) + (e d)))",
            "-a!*b": "(s (e (e - (e (e a) !)) * (e b)))",
            "a*not b+c": "(s (e (e a) * (e not (e (e b) + (e c)))))",
            "a+b[c]*d": "(s (e (e (e (e a) + (e b)) [ (e c) ]) * (e d)))",
            "a?b:c?d:e": "(s (e (e a) ? (e b) : (e (e c) ? (e d) : (e e))))",
        },
    ),
    "only suffixes and prefixes": (
        "s: e EOF; e: e '!' | '-' e | e '?' | ID;" + ID,
        {"-a!?": "(s (e (e - (e (e a) !)) ?))"},
    ),
    "left recursion from nothing": (
        "s: public EOF; public: public ',' public | public ID | ;" + ID,
        {"a, b": "(s (public (public (public public a) , public) b))"},
    ),
    "an operand in brackets starts afresh": (
        "s: e EOF; e: e ('=' e) | e '+' e | ID;" + ID,
        {"a=b+c": "(s (e (e a) = (e (e b) + (e c))))"},
    ),
    "a binary operator is tried before a suffix": (
        "s: e EOF; e: e '(' e ')' | e '*' e | e e | '(' e ')' | ID;" + ID,
        {
            "a(b)": "(s (e (e a) (e ( (e b) ))))",
            "a*b(c)": "(s (e (e a) * (e (e b) ( (e c) ))))",
        },
    ),
    "the earlier alternative wins": (
        "s: (x | y) EOF; x: ID+ ';'; y: ID* (';' | '.');" + ID,
        {"a b;": "(s (x a b ;))", "a b.": "(s (y a b .))"},
    ),
    "labels, arguments and options": (
        """options { language = Java; } @header { package a.b; }
        s[int[] n] returns [String v] locals [int i]
            : x=ID x=ID (y=t[1])* z+=ID z+=ID from=EOF # One | ';' {} # Two ;
        t[int k] options { k = 1; } : (options { greedy = true; } : '.') ;""" + ID,
        {"a b . . c d": "(s a b (t .) (t .) c d)"},
    ),
    "labels on sets, EOF and an operand in brackets": (
        """s: x=. ys+=~A* . end=EOF | e EOF; e: e ('=' r=e) | A;
        A: 'a'; B: 'b'; C: 'c'; D: 'd'; E: 'e'; F: 'f'; G: 'g';""",
        {"abcd": "(s a b c d)", "a=a=a": "(s (e (e a) = (e (e a) = (e a))))"},
    ),
    "wildcards": (
        """s: .*? k (~(';' | B))+ . EOF; k: 'k';
        A: 'a'; B: 'b'; C: 'c'; D: 'd'; E: 'e'; F: 'f'; G: 'g';""" + WS,
        {"b ; k a k ;": "(s b ; (k k) a k ;)", "k b ;": None},
    ),
    "EOF in rules": (
        "s: line+ EOF; line: ID end; end: ';' | '.'? EOF;" + ID,
        {"a; b": "(s (line a (end ;)) (line b end))"},
    ),
    "a tie goes to the earlier rule": (
        "s: (a | b)* EOF; a: A; b: 'if' | B2 | '9'; A: [a-z9]+; B: 'if'; B2: '0';" + WS,
        {"if 0 9": "(s (a if) (b 0) (b 9))"},
    ),
    "one literal twice": (ANY + "A: 'x'; B: 'x';", {"xx": "(s (a x) (a x))"}),
    "a fragment is no token": (
        "s: (a | b)* EOF; a: A; b: 'x' | F; fragment F: 'x'; A: F F; fragment U: 'u';",
        {"xxx": "(s (a xx) (b x))", "u": None},
    ),
    "longest match within a rule": (
        ANY + "A: '<' | '<=' | '<' '='? '>'; B: '=' | '>';",
        {"<=<=>=": "(s (a <=) (a <=>) (b =))"},
    ),
    "lazy and recursive rules": (
        ANY + r"""A: '"' ('\\"' | .)*? '"'; B: '{' (B | .)*? '}';""",
        {r'"a\"b""c"{{}x}{}': r'(s (a "a\"b") (a "c") (b {{}x}) (b {}))'},
    ),
    "after a lazy loop the first match wins": (
        ANY + "A: '#' .*? B; B: '1' | '2' | '12';",
        {"#x1212": "(s (a #x1) (b 2) (b 12))"},
    ),
    "an earlier branch that matches ends a lazy loop": (
        ANY + "A: [0-9]; B: '*' | '/'; C: ('/**/' | '/*' ~[!] .*? '*/') -> skip;" + WS,
        {"/**/5 /* */": "(s (a 5))"},
    ),
    "but not one that has yet to start": (
        ANY + "A: '/' | '/*' .*? ('*/' | EOF) | '/*!' .*? '!'; B: [a-z!] | '<' A '>';",
        {"//*a*//*b": "(s (a /) (a /*a*/) (a /*b))", "</*!*/!>": "(s (b </*!*/!>))"},
    ),
    "a match that reads EOF is the longer one": (
        ANY + "A: 'x' | 'y' EOF; B: [xy] ('!' | EOF);",
        {"xx": "(s (a x) (b x))", "y!y": "(s (b y!) (a y))"},
    ),
    "also beside a literal of the parser": (
        "s: '//'* EOF; C: '//' 'c'* ('!' | EOF) -> channel(HIDDEN);",
        {"////": "(s //)"},
    ),
    "the first turn of a lazy loop is greedy": (
        ANY + "A: ('a' | 'ab')+?; B: 'b';",
        {"abab": "(s (a ab) (a ab))"},
    ),
    "sets": (
        ANY + r"A: [-a\]\u{1F600}c-e-] | 'x'..'z'; B: ~([\p{Ll}\-\]] | '0'..'9');",
        {
            "-]d\U0001f600yQ^": "(s (a -) (a ]) (a d) (a \U0001f600) (a y) (b Q) (b ^))",
            "b": None,
        },
    ),
    "EOF and empty matches in tokens": (
        ANY + r"A: '#' ~'\n'* ('\n' | EOF) | 'a' E; B: 'b'*; E: ;",
        {"bba#x": "(s (b bb) (a a) (a #x))"},
    ),
    "a hidden token's type": (
        ANY
        + "A: 'a' -> channel(2); B: 'b' -> channel(DEFAULT_TOKEN_CHANNEL); C: 'c' A -> type(A);",
        {"abca": "(s (b b) (a ca))"},
    ),
    "type(EOF)": (ANY + "A: 'a'; B: 'b'; END: '.' -> type(EOF);", {"a.b": "(s (a a))"}),
    "any case": (
        """options { caseInsensitive = true; } s: ('go' | a | b)* EOF; a: A; b: B;
        A options { caseInsensitive = false; } : [a-c]; B: [a-c] | '_' ~[x];""",
        {"GoaA_y": "(s Go (a a) (b A) (b _y))", "_X": None},
    ),
    "keywords spelled with fragments": (
        ANY
        + "A: I F '_' [xX]; B: [a-zA-Z_]+; fragment I: [iI]; fragment F: 'f' | 'F';"
        + WS,
        {"iF_X if_xy": "(s (a iF_X) (b if_xy))"},
    ),
    "rules and tokens that never match": (
        "tokens { T } s: (ID | T | U | loop) EOF; loop: ID loop;" + ID,
        {"a": "(s a)", "a a": None},
    ),
    "modes": (
        {
            "G": """parser grammar G; options { tokenVocab = L; }
                s: (text | '<' NAME '>' | string)* EOF; text: NAME; string: STRING;""",
            "L": """lexer grammar L; tokens { NAME } channels { NOTES }
                OPEN: '<' -> pushMode(main); QUOTE: '"' -> more, mode(S);
                TEXT: [a-z ]+ -> type(NAME);
                mode main; CLOSE: '>' -> popMode; WORD: [a-z]+ -> type(NAME);
                SPACE: ' ' -> channel(NOTES);
                mode S; STRING: '"' -> mode(DEFAULT_MODE); CHAR: . -> more;""",
        },
        {'a b< c >"<d"': '(s (text a b) < c > (string "<d"))', "<a": None},
    ),
    "imports": (
        {
            "G": "grammar G; import One, Two; s: (x | y | z)* EOF; x: 'x'; IF: 'if';",
            "One": "parser grammar One; import Deep; x: 'no';",
            "Deep": "parser grammar Deep; y: IF;",
            "Two": "grammar Two; y: 'no'; z: ID;" + ID,
        },
        {"x if iffy no": "(s (x x) (y if) (z iffy) (z no))"},
    ),
}


def write(folder, grammar):
    files = grammar if isinstance(grammar, dict) else {"G": "grammar G; " + grammar}
    for name, text in files.items():
        (folder / f"{name}.g4").write_text(text, encoding="utf-8")
    return folder / "G.g4"


def shown(tree):
    if not hasattr(tree, "children"):
        return tree.text
    inside = " ".join([tree.rule, *map(shown, tree.children)])
    return f"({inside})" if tree.children else inside


def trees(parser, texts):
    found = {}
    for text in texts:
        try:
            found[text] = shown(parser.parse(text))
        except parser.ParseError:
            found[text] = None
    return found


@pytest.mark.parametrize("name", CASES)
def test_trees_are_antlrs_also_after_convert(name, tmp_path):
    grammar, expected = CASES[name]
    path = write(tmp_path, grammar)
    assert trees(descant.load(path), expected) == expected
    converted = show_grammar(read_grammar(path))
    assert trees(descant.load(text=converted), expected) == expected


LABELLED = """grammar G;
s: e (x=',')* y=ID y=ID (any=.)? end=EOF;
e: l=e op=('*' | '/') r=e # Product | names+=ID+ # Names | '(' e ')' # Brackets;
NUMBER: [0-9]+;
""" + ID


def test_convert_keeps_labels():
    converted = show_grammar(read_grammar(text=LABELLED, format="antlr"))
    lines = [" ".join(line.split()) for line in converted.splitlines()]
    assert '| l=e op=("*" | "/") r=e %left # Product' in lines
    assert "| (names+=ID)+ # Names" in lines
    assert 's: e (x+=",")* y+=ID y+=ID (any=_any_token)? end=EOF' in lines


def test_labels_name_the_nodes_on_request():
    given = {"text": LABELLED, "format": "antlr", "options": {"labels": True}}
    converted = show_grammar(read_grammar(**given))
    for parser in descant.load(**given), descant.load(text=converted):
        tree = shown(parser.parse("a * (b) c d"))
        assert tree == "(s (Product (Names a) * (Brackets ( (Names b) ))) c d)"


@pytest.mark.parametrize(
    ("file", "grammar", "backtracks"),
    [
        ("G.g4", "grammar G; s: 'a' s | 'b';", False),
        ("G.g4", "grammar G; s: x 'b' | y; x: 'a'*; y: 'a'* 'b' | 'a'*;", True),
        ("g.lark", 'start: "a" start | "b"', False),
    ],
)
def test_convert_writes_no_idle_directive(file, grammar, backtracks, tmp_path, capsys):
    (tmp_path / file).write_text(grammar)
    assert main(["convert", str(tmp_path / file)]) == 0
    converted = capsys.readouterr().out
    assert ("%backtrack" in converted) == backtracks
    (tmp_path / "g.descant").write_text(converted)
    assert main(["check", str(tmp_path / "g.descant")]) == 0
    assert capsys.readouterr().err == ""


EMPTY_TEXT = (
    "C can match the empty string, so ANTLR accepts an empty text, but descant doesn't"
)


@pytest.mark.parametrize(
    ("rules", "messages"),
    [
        ("C: '<' (C | .)*? '>';", []),
        ("C: D | '<' (C | .)*? '>'; fragment D: '<!' (C | .)*? '>';", []),
        (
            "C: '<>' | '<' . (C | .)*? '>';",
            ['of "<>>", C matches "<>>", and in ANTLR "<>"'],
        ),
        (
            "C: F+ 'c' | 'a' F; fragment F: 'bab' [ab]?? | ~[a] 'c'+? . | 'b'*? 'cc';",
            ['of "ccccc", C matches "ccccc", and in ANTLR "cccc"'],
        ),
        (
            "C: '<>' | '<' .*? EOF | '[' C ']';",
            ['of "<> ", C matches "<> ", and in ANTLR "<>"'],
        ),
        ("C: 'c'*;", [EMPTY_TEXT]),
        (
            "D: 'd'* -> skip; M: 'm' -> more; C: 'c';",
            [
                "D can match the empty string, but descant finishes a `more` token only with some text"
            ],
        ),
        ("D: 'd'* -> skip; C: 'c'*;", []),
        ("C: ('c' | EOF) -> popMode;", []),
        (
            "C: 'c'* -> popMode;",
            [
                "C can match the empty string, but descant changes modes only after some text",
                EMPTY_TEXT,
            ],
        ),
    ],
)
def test_a_token_that_matches_otherwise_gets_a_warning(rules, messages):
    grammar = read_grammar(text=f"grammar G; s: C; {rules}", format="antlr")
    assert [warning.message for warning in grammar.warnings] == messages


@pytest.mark.parametrize("rule", ["s: C? EOF;", "s: C ',' C;"])
def test_a_token_that_can_be_empty_is_mostly_harmless(rule):
    grammar = read_grammar(text=f"grammar G; {rule} C: 'c'*;", format="antlr")
    assert grammar.warnings == ()


@pytest.mark.parametrize(
    ("rules", "flags", "remarks"),
    [
        ("s: t EOF; t: 'a';", [], []),
        ("s: t EOF; t: 'a';", ["--start", "t"], ["t can end without EOF"]),
        ("s: 'a' EOF | 'b';", [], ["s can end without EOF"]),
        ("s: 'a';", ["--api", "antlr"], []),
        ("s: A EOF; M: 'm' -> more; A: 'a';", [], ["drops a `more` token"]),
    ],
)
def test_check_names_the_texts_that_only_antlr_takes(
    rules, flags, remarks, tmp_path, capsys
):
    (tmp_path / "G.g4").write_text(f"grammar G; {rules}")
    assert main(["check", str(tmp_path / "G.g4"), *flags]) == 0
    lines = capsys.readouterr().out.partition("doesn't:\n")[2].splitlines()
    assert all(r in line for r, line in zip(remarks, lines, strict=True))


def test_an_importer_can_read_a_prefix(tmp_path):
    (tmp_path / "G.g4").write_text("grammar G; s: 'a'+; B: 'b';")
    (tmp_path / "g.descant").write_text('%import "G.g4"\n%prefix')
    assert descant.load(tmp_path / "g.descant").prefix("aab")[1] == 2


def test_a_tokens_file_is_no_lexer(tmp_path):
    (tmp_path / "P.g4").write_text("parser grammar P; options {tokenVocab=L;} s: A;")
    (tmp_path / "L.tokens").write_text("A=1")
    with pytest.raises(descant.GrammarError, match="tokens file has no patterns"):
        read_grammar(tmp_path / "P.g4")


def test_a_lexer_grammar_finds_its_parser(tmp_path):
    grammar, expected = CASES["modes"]
    write(tmp_path, grammar)
    assert trees(descant.load(tmp_path / "L.g4"), expected) == expected


def test_alternatives_may_have_commands_of_their_own(tmp_path):
    """ANTLR itself wants a rule for each."""
    rules = "A: 'a' | '_' -> skip; B: 'c' -> channel(HIDDEN) | 'b'; C: '<' A '>' -> type(B);"
    parser = descant.load(write(tmp_path, ANY + rules))
    assert shown(parser.parse("a_bc<_>")) == "(s (a a) (b b) (b <_>))"


def test_tokens_keep_their_names():
    text = "grammar G; s: '+' '-' Id Id; Plus: '+'; Id: [a-z]; U: '_' -> type(Id);"
    tree = descant.load(text=text, format="antlr").parse("+-a_")
    assert [token.kind for token in tree.children] == ["Plus", "-", "Id", "Id"]


@pytest.mark.parametrize(
    ("rules", "start"),
    [
        ("a: 'x' a?; b: 'y' EOF;", "a"),
        ("a: 'x'; b: a; c: a EOF;", "c"),
        ("a: 'x'; b: a;", "a"),
    ],
)
def test_default_start(rules, start):
    grammar = read_grammar(text="grammar G; " + rules, format="antlr")
    assert [ref.name for ref in grammar.starts] == [start]
