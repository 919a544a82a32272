import os
import pickle
import random
import re
from pathlib import Path

import pytest

import descant
from tests import oracle
from tests.helpers import failure, imported, parser

ROOT = Path(__file__).parent.parent
STATEMENTS = """
program: statement*
statement: NAME "=" sum ";" | "{" statement* "}" | "print" sum ++ "," ";"
?sum: sum "+" atom | atom
?atom: NAME | NUM | STRING | "(" sum ")"
STRING: /"[^"\\n]*"/
"""
BLOCKS = r"""
%indent NEWLINE INDENT DEDENT "(" ")"
%skip /[ \t]+/ /#[^\n]*/
NEWLINE: /\n/
program: statement*
statement: NAME "=" value NEWLINE | "if" NAME ":" NEWLINE INDENT statement+ DEDENT
value: NAME | NUM | "(" value ** "," ")"
"""
MODES = """
OPEN: '"' %push string
RIGHT: "}" %pop
TEXT: /[^"{]+/ %in string
LEFT: "{" %in string %push main
CLOSE: '"' %in string %pop
program: (NAME "=" value ";")*
value: NUM | OPEN (TEXT | LEFT value RIGHT)* CLOSE
"""
JOINED = r"""
OPEN: "'" %more %push string
PIECE: /[^'\n]/ %in string %more
STRING: "'" %in string %pop
OTHER: /#[0-9]+/ %as NUM
program: (NAME "=" (STRING | NUM) ";")*
"""
GENERICS = """
%contextual
program: statement*
statement: "var" NAME ":" type ";" | "do" NAME (">>" NUM)* ";"
type: NAME ("<" type ++ "," ">")?
"""
COMMENTS = r"""
%skip /\s+/ COMMENT
COMMENT: "/*" (COMMENT | /./s)*? "*/"
program: (NAME "=" NUM (("/" | "*") NUM)* ";")*
"""
RESTRICTIONS = """
%greedy
s: t+ EOF
t: "if" e t ("else" t)? | ";"
e: e "+" e %left | e "<" e %nonassoc | NUM
"""
PROGRAM = 'a = (1 + b) + "s";\n{ print a, 2; { c = 3; } }\nd = 4;'
INDENTED = "a = (1,\n  b)\nif a:\n  b = 2 # c\n\n  if b:\n    c = ()\n  d = 3\ne = 4"
QUOTED = 'a = "x {"y {1}"} z"; b = 2; c = "";'
TYPES = "var a: b<c<d, e>>; do var >> 1 >> 2; var do: x;"
# A grammar for each shape of scanner and parser, and a sentence of it.
SHAPES = {
    "on demand": (STATEMENTS, PROGRAM),
    "indentation": (BLOCKS, INDENTED),
    "contextual indentation": ("%contextual" + BLOCKS, INDENTED),
    "modes": (MODES, QUOTED),
    "contextual modes": ("%contextual" + MODES, QUOTED),
    "joined": (JOINED, "a = 'x y'; b = #1;\nc = ''; d = 2;"),
    "contextual": (GENERICS, TYPES),
    "contextual list": ("%comments /#.*/" + GENERICS, TYPES),
    "comments": (COMMENTS, "a = 1 / 2; /* x /* y */ */ b = 3 * 4; c = 5;"),
    "soft": ('%soft "print"' + STATEMENTS, "print = print; print print, 1; a = 2;"),
    "lookahead": ('s: (a | b)*\na: (NAME ":")+ NUM\nb: NAME "," ', "a: b: 1 c, d: 2"),
    "backtracking": (
        '%backtrack\ns: e "!" s? | e "?" s?\ne: "(" e ")" | "(" e "," ")" | NAME | e e',
        "((a) b,) ! (c (d,)) ? e !",
    ),
    "restrictions": (
        RESTRICTIONS,
        "if 1 < 2 + 3 if 4 ; else ; ; if 5 ;",
    ),
}


def marked(tree):
    """The tree's text, with «missing» kinds and ‹skipped› text."""
    if not hasattr(tree, "children"):
        return f"«{tree.kind}»" if tree.missing else tree.text.strip() or tree.kind
    inside = " ".join(filter(None, map(marked, tree.children)))
    return f"‹{inside}›" if tree.rule == "<skipped>" else inside


def facts(error):
    return str(error), error.offset, error.expected, error.found


@pytest.fixture(scope="module")
def statements():
    return parser(STATEMENTS, recover=True)


@pytest.mark.parametrize(
    ("text", "repaired", "count"),
    [
        ("a = 1 b = 2;", "a = 1 «;» b = 2 ;", 1),
        ("a = 1; ) b = 2;", "a = 1 ; ‹)› b = 2 ;", 1),
        ("a + 1; b = 2;", "a ‹+› «=» 1 ; b = 2 ;", 1),
        ("a = ; b = 2;", "a = «NAME» ; b = 2 ;", 1),
        ("a = 1 ?!? + 2;", "a = 1 ‹?!?› + 2 ;", 1),
        ("a = ? b ? ; c = 2;", "a = ‹?› b ‹?› ; c = 2 ;", 2),
        ("a = ? = 1 ? ;", "a = ‹? =› 1 ‹?› ;", 2),
        ("a = ) ) 1 ) ;", "a = ‹) )› «(» 1 ) ;", 1),
        ("{ a = ? b ?", "{ a = ‹?› b ‹?› «;» «}»", 2),
        ("a = ((1; b = 2;", "a = ( ( 1 «)» «)» ; b = 2 ;", 1),
        ("a = 1; ) , ) = + ) b = 2;", "a = 1 ; ‹) , ) = + )› b = 2 ;", 1),
        ("{ { a = (1 +", "{ { a = ( 1 + «NAME» «)» «;» «}» «}»", 1),
        ('a = "b;\nc = 1;', 'a = ‹"b;› «NAME» «;» c = 1 ;', 1),
        ("print 1 print 2 print 3", "print 1 «;» print 2 «;» print 3 «;»", 3),
        ("a = ;\nb 2;\nc = 3 );", "a = «NAME» ;\nb «=» 2 ;\nc = 3 ‹)› ;", 3),
        ("a = = 1", "a = ‹=› 1 «;»", 2),
        (") )", "‹) )›", 1),
    ],
)
def test_repairs(statements, text, repaired, count):
    tree, errors = statements.recover(text)
    assert (marked(tree).split(), len(errors)) == (repaired.split(), count)


@pytest.mark.parametrize(
    ("rules", "text", "missing", "skipped"),
    [
        (BLOCKS, "a = (1\nb = 2\nif c:\n  d = 3\n", [")"], []),
        (BLOCKS, "a = 1\n  b = 2\n  c = 3\nd = 4\n", [], ["INDENT"]),
        (BLOCKS, "if a:\n    b = 1\n  c = 2\n  d = 3\ne = 4\n", [], []),
        (BLOCKS, "if a\n  b = 1\n", [":"], []),
        (MODES, 'a = "x {1 y"; b = 2;', ["RIGHT"], []),
        (MODES, "a = 1 }; b = 2;", [], ["RIGHT"]),
        (JOINED, "a = 'x;\nb = 'y';", ["STRING", ";"], [""]),
        (GENERICS, "var a b<c<d>>; do a >> 1;", [":"], []),
        (COMMENTS, "a = 1 /* b = 2; c d e", [";"], [""]),
    ],
)
def test_scanning_goes_on_from_the_repair(rules, text, missing, skipped):
    tree, (error,) = parser(rules, recover=True).recover(text)
    assert tree is not None
    assert [token.kind for token in error.missing] == missing
    assert [token.kind for token in error.skipped] == skipped


@pytest.mark.parametrize("name", SHAPES)
def test_damaged_texts(name):
    rules, sentence = SHAPES[name]
    module = parser(rules, recover=True)
    assert module.recover(sentence) == (module.parse(sentence), [])
    pieces = re.findall(r"\w+|\s+|.", sentence)
    chance = random.Random(name)
    for _ in range(80):
        damaged = list(pieces)
        for _ in range(chance.choice([1, 1, 2, 4, 20])):
            at = chance.randrange(len(damaged) + 1)
            new = chance.choices([*pieces, "\0", "\ufeff"], k=chance.randrange(2))
            damaged[at : at + chance.randrange(2)] = new
        text = "".join(damaged)
        tree, errors = module.recover(text)
        if not errors:
            assert tree == module.parse(text), text
            continue
        assert facts(errors[0]) == facts(failure(module, text)), text
        offsets = [error.offset for error in errors]
        assert offsets == sorted(set(offsets)), text
        tokens = [part for part in tree.walk() if isinstance(part, module.Token)]
        missing = [token for error in errors for token in error.missing]
        assert [token for token in tokens if token.missing] == missing, text
        assert all(text[slice(*token.span)] == token.text for token in tokens), text
        assert [t.start for t in tokens] == sorted(t.start for t in tokens), text
        if not re.search(r"#|/\*", text):
            kept = "".join(token.text for token in tokens)
            assert re.sub(r"[\s\ufeff]", "", kept) == re.sub(r"[\s\ufeff]", "", text)


@pytest.mark.parametrize("backtrack", [False, True])
def test_random_grammars_give_a_tree_for_every_text(backtrack):
    chance = random.Random(backtrack)
    results = ("node", "node", "class", "action")
    left = int(os.environ.get("DESCANT_RANDOM_GRAMMARS", "10"))
    while left:
        grammar = oracle.random_grammar(chance, results=results, shaping=True)
        rules = oracle.grammar_text(grammar)
        try:
            module = descant.load(text=rules, backtrack=backtrack, recover=True)
        except descant.GrammarError:
            continue
        left -= 1
        for _ in range(15):
            text = "".join(chance.choices("abc?", k=chance.randrange(12)))
            tree, errors = module.recover(text, context=lambda *values: values)
            assert tree is not None, (rules, text)
            try:
                assert tree == module.parse(text, context=lambda *values: values)
                assert not errors, (rules, text)
            except module.ParseError as error:
                assert facts(errors[0]) == facts(error), (rules, text)


def test_skipped_text_stands_between_the_nodes_around_it(statements):
    tree, _ = statements.recover(") a = 1; ) ) b = 2 ); c = 3; )")
    rules = [child.rule for child in tree.children]
    assert " ".join(rules) == (
        "<skipped> statement <skipped> statement statement <skipped>"
    )
    assert tree.children[3].children[3].rule == "<skipped>"
    assert tree.span == (0, 30)


def test_marks_are_printed_and_pickled(statements):
    tree, errors = pickle.loads(pickle.dumps(statements.recover("a = 1")))
    assert tree.pretty().endswith("<missing ;>")
    assert "MissingToken(';', '')" in repr(tree)
    assert errors[0].missing[0].missing and errors[0].missing[0].span == (5, 5)


def test_mistakes_close_together_are_each_repaired():
    module = descant.load(ROOT / "grammars/json.descant", recover=True)
    value, errors = module.recover("[[1, 2 3, 4, 5, 6, 7, 8 9], 10]")
    assert value == [[1, 2, 3, 4, 5, 6, 7, 8, 9], 10] and len(errors) == 2


def test_start_and_filename(statements):
    tree, (error,) = statements.recover("(1", statements.parse_atom, filename="f")
    assert marked(tree) == "( 1 «)»" and str(error).startswith("f:1:3: ")
    with pytest.raises(TypeError, match="decode"):
        statements.recover(b"")


def test_typed_trees():
    module = parser('s: (ps+=p)* -> All\np: k=NAME "=" v=NUM ";" -> Pair', recover=True)
    tree, errors = module.recover("a = ; b = 1 2; c = 3;")
    assert [pair.v.missing for pair in tree.ps] == [True, False, False]
    assert [[token.text for token in error.skipped] for error in errors] == [[], ["2"]]
    assert [pair.span for pair in tree.ps] == [(0, 5), (6, 14), (15, 21)]


ACTIONS = """
s: xs=item ** "," { xs }
item:
    | "#" n=NUM { context.append(n.text) or 12 // int(n.text) }
    | "(" op=("+" | "-") ")" { {"+": 1, "-": -1}[op.text] }
    | "!" n=NAME { reject(n, "no names") }
"""


def test_actions():
    module, seen = parser(ACTIONS, recover=True), []
    value, errors = module.recover("#1, #2 #3, (), #4", context=seen)
    assert (value, len(errors), seen) == ([12, 6, 4, 1, 3], 2, ["1", "2", "3", "4"])
    value, errors = module.recover("#", context=[])
    assert value is None and len(errors) == 1
    with pytest.raises(ZeroDivisionError):
        module.recover("#0", context=[])


@pytest.mark.parametrize(
    ("text", "rejected"),
    [("!a", [True]), ("!a, #1 #2", [True, False]), ("!", [False])],
)
def test_a_rejection_is_one_of_the_errors(text, rejected):
    value, errors = parser(ACTIONS, recover=True).recover(text, context=[])
    assert value is None
    assert ["no names" in str(error) for error in errors] == rejected


@pytest.mark.parametrize("directive", ["", "%contextual", "%backtrack"])
@pytest.mark.parametrize("depth", [700, 100_000])
def test_deep_nesting(directive, depth):
    rules = 's: e ** ","\ne: "(" s ")" | NUM'
    rules += ' | "(" s ")" "!"' * (directive == "%backtrack")
    module = parser(f"{directive}\n{rules}", recover=True)
    tree, (error,) = module.recover("(" * depth)
    assert tree is None and "nested" in str(error)
    tree, (first, second) = module.recover("1 2, 3, 4, " + "(" * depth)
    assert tree is None and first.offset == 2 and "nested" in str(second)


def test_a_sentence_too_long_to_make_up_gives_no_tree():
    rules = "\n".join(f"r{n}: r{n + 1} r{n + 1}" for n in range(30)) + '\nr30: "x"'
    tree, (error,) = parser(rules, recover=True).recover("x")
    assert tree is None and error.expected == ("x",)


@pytest.mark.parametrize(
    "piece", [") ", "a = 1 ", '"\n', '"\\', "? ", "{ a = 1 + ; } "]
)
def test_work_is_linear(statements, monkeypatch, piece):
    scanned = []
    token_after = statements.token_after

    def counting(*args):
        token, place = token_after(*args)
        scanned.append(1 + len(token.text))
        return token, place

    monkeypatch.setattr(statements, "token_after", counting)
    statements.recover(piece * 50)
    small = sum(scanned)
    statements.recover(piece * 200)
    assert sum(scanned) - small < 4.5 * small


def test_only_grammars_that_ask_get_it():
    plain = parser(STATEMENTS)
    assert not hasattr(plain, "recover") and not hasattr(plain.Token, "missing")
    assert hasattr(parser("%recover" + STATEMENTS), "recover")


def test_json_values_need_no_invented_text():
    module = descant.load(ROOT / "grammars/json.descant", recover=True)
    assert module.recover("[1, 2,]")[0] == [1, 2]
    value, (error,) = module.recover('["a", "b\\q \\" c", "d"]')
    assert error.skipped[0].text == '"b\\q \\" c"' and value == ["a", "d"]
    assert module.recover('{"a": 1, 2, 3]}')[0] == {"a": [1, 2, 3]}
    assert module.recover('{"a": [1, {"b":')[0].keys() == {"a"}


@pytest.mark.parametrize("language", ["JSON", "GraphQL", "statements"])
def test_nine_mistakes_in_ten_give_one_error_and_a_tree(language):
    benchmark = imported(ROOT / "benchmarks/recovery.py")
    assert benchmark.measure(language, 20, seed=2).total() >= 0.9 * 60


@pytest.mark.parametrize("rules", ['"[" pick "]"', '"[" pick* "]" | "!"'])
def test_a_good_token_between_two_mistakes_is_kept(rules):
    module = parser(f'cell: {rules}\npick: "x" | "y"', recover=True)
    tree, errors = module.recover("[ ! y ! ]")
    assert marked(tree) == "[ ‹!› y ‹!› ]"
    assert [error.column for error in errors] == [3, 7]
