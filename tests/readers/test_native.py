import pytest

from descant import GrammarError
from descant.grammar.model import (
    Alias,
    Alternative,
    Choice,
    Class,
    Description,
    Drop,
    End,
    Indentation,
    Label,
    Literal,
    ModeChange,
    Option,
    Python,
    Regex,
    Repeat,
    RuleRef,
    Scope,
    Sequence,
    TokenDef,
    TokenRef,
)
from descant.readers import read_grammar

a, b, comma = RuleRef("a"), RuleRef("b"), Literal(",")


def read(text):
    return read_grammar(text=text)


def problems(text):
    with pytest.raises(GrammarError) as caught:
        read(text)
    return caught.value.diagnostics


@pytest.mark.parametrize(
    ("text", "item"),
    [
        ("A1", TokenRef("A1")),
        ("_NL", TokenRef("_NL")),
        ("_list", RuleRef("_list")),
        ("Größe", RuleRef("Größe")),
        ("`E`", RuleRef("E")),
        ("`EOF`", RuleRef("EOF")),
        ("`a``b c'`", RuleRef("a`b c'")),
        ("EOF", End()),
        ("'a\"#'", Literal('a"#')),
        ('"if"i', Literal("if", True)),
        (r'"\\\n\x41b\u00e9a\101\N{BULLET}\""', Literal('\\\nAbéaA•"')),
        ('"“\xa0"', Literal("“\xa0")),
        (r"/a\/b\\/im", Regex(r"a/b\\", "im")),
        ("/[^/#]+/", Regex("[^/#]+")),
        ("/a  # one\n  [/ ]\n\n  b/x", Regex("a [/ ] b", "x")),
        ("/(?x)\n  a/", Regex("(?x) a")),
        ("/[a/", Regex("[a")),
        ("(a)", a),
        ("(a ε b)", Sequence((a, b))),
        ("(a | )", Choice((a, Sequence(())))),
        ("( | a)", Choice((Sequence(()), a))),
        ("[a b]", Option(Sequence((a, b)))),
        ("a??", Option(a, lazy=True)),
        ("a*?", Repeat(a, lazy=True)),
        ("a+?", Repeat(a, True, lazy=True)),
        ("(a+)?", Option(Repeat(a, True))),
        ('a ++ ","', Repeat(a, True, comma)),
        ('a **? ~","', Repeat(a, False, Drop(comma), lazy=True)),
        ("a ++ ops+=(a | b)", Repeat(a, True, Label("ops", Choice((a, b)), True))),
        ("xs+=a*", Label("xs", Repeat(a), True)),
        ('x = a ++ ","', Label("x", Repeat(a, True, comma))),
        ("~a?", Drop(Option(a))),
    ],
)
def test_items(text, item):
    assert read(f"s: {text}").rules[0].alternatives == (Alternative((item,)),)


@pytest.mark.parametrize(
    ("text", "alternatives"),
    [
        ("", [Alternative(())]),
        ("| a | ε |", [Alternative((a,)), Alternative(()), Alternative(())]),
        ("a # b\n\n# c\n\tb", [Alternative((a, b))]),
        ('a -> "x y"', [Alternative((a,), Alias("x y"))]),
        ("a %left -> ADD", [Alternative((a,), Class("ADD"), "left")]),
        ("a -> Add %same %right", [Alternative((a,), Class("Add"), "right", True)]),
        ("a {0} %nonassoc", [Alternative((a,), Python("0"), "nonassoc")]),
    ],
)
def test_alternatives(text, alternatives):
    assert list(read(f"s: {text}").rules[0].alternatives) == alternatives


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("{{1: {2}}}", "{1: {2}}"),
        ("""{ "}" + '\\'}' + '''}'}''' }""", """"}" + '\\'}' + '''}'}'''"""),
        ("{ 1 # it's }\n}", "1 # it's }"),
        ("{\n    f(\n      1)\n}", "f(\n  1)"),
        ("{ f(1,\n      2,\n    3) }", "f(1,\n  2,\n3)"),
        ("{\nimport a\n\ndef f():\n    pass\n}", "import a\n\ndef f():\n    pass"),
        ("{\n\tif a:\n\t\tb\n\tc\n}", "if a:\n\tb\nc"),
        ("{\n  a\n# note\n  b\n}", "a\n# note\nb"),
        ("{\n# note\n  a\n  b\n}", "# note\na\nb"),
        ("{ def f():\n    pass\n}", "def f():\n    pass"),
        ("{\n  a = '''\n  x\ny'''\n  b\n}", "a = '''\n  x\ny'''\nb"),
    ],
)
def test_python_is_delimited_and_dedented(text, code):
    grammar = read(f"s: a {text}\n%python {text}\nt: b")
    assert grammar.rules[0].alternatives[0].result == Python(code)
    assert grammar.python == (Python(code),)
    assert [rule.name for rule in grammar.rules] == ["s", "t"]


def test_heads():
    rules = read("?a: b\n_b[dict[str, 'a]']]: [c]\n`_c`: a\n?`E'`[int]: a").rules
    assert [(r.name, r.collapse, r.splice, r.type) for r in rules] == [
        ("a", True, False, None),
        ("_b", False, True, Python("dict[str, 'a]']")),
        ("_c", False, False, None),
        ("E'", True, False, Python("int")),
    ]


def test_directives():
    grammar = read("""
        %start b
        %start a b
        %skip / +/
        %skip WS "-"
        %comments NOTE
        %drop "(" ")"
        %soft "match"
        %greedy
        %backtrack a
            b
        %contextual
        %recover
        %indent NL IN OUT "(" ")"
        %describe a "an a"
        %describe "," "a comma"
        a: b
    """)
    brackets = (Literal("("), Literal(")"))
    assert grammar.starts == (b, a)
    assert grammar.skip == (Regex(" +"), TokenRef("WS"), Literal("-"))
    assert grammar.comments == (TokenRef("NOTE"),)
    assert (grammar.drop, grammar.soft) == (brackets, (Literal("match"),))
    assert (grammar.greedy, grammar.backtrack) == ((Scope(),), (Scope((a, b)),))
    assert grammar.contextual and grammar.recover
    names = map(TokenRef, ["NL", "IN", "OUT"])
    assert grammar.indentation == Indentation(*names, (brackets,))
    assert grammar.tokens == (TokenDef("IN", None), TokenDef("OUT", None))
    assert grammar.descriptions == (
        Description(a, "an a"),
        Description(comma, "a comma"),
    )


def test_token_marks():
    (token,) = read('A: "a" %in x y %pop %push z %priority -2 %as B %more').tokens
    assert token == TokenDef(
        "A",
        Literal("a"),
        priority=-2,
        modes=("x", "y"),
        mode_changes=(ModeChange("pop"), ModeChange("push", "z")),
        emits=TokenRef("B"),
        more=True,
    )


def test_declared_tokens():
    grammar = read("s: id `id` `a b`\nid: /x/\n`id`: id\n%token `a b` id")
    items = (TokenRef("id"), RuleRef("id"), TokenRef("a b"))
    assert grammar.rules[0].alternatives[0].items == items
    assert grammar.tokens == (
        TokenDef("id", Regex("x"), declared=True),
        TokenDef("a b", None, declared=True),
    )


def test_positions():
    items = read('s: "a"\n  /b/ c').rules[0].alternatives[0].items
    assert [str(item.position) for item in items] == [
        "<grammar>:1:4",
        "<grammar>:2:3",
        "<grammar>:2:7",
    ]


@pytest.mark.parametrize(
    ("text", "code", "place", "words"),
    [
        ('s: "a', "syntax", "1:4", "never closed"),
        ("s: /a\n  | /b/", "syntax", "1:4", "flag x"),
        ("s: /a", "syntax", "1:4", "never closed"),
        ("s: (a\nt: b", "syntax", "1:4", "never closed"),
        ("s: (a]", "syntax", "1:6", "the group starts here"),
        ("s: a)", "syntax", "1:5", "bracket that it closes"),
        ("s: a { f(\nt: b { 1 }", "syntax", "1:6", "never closed"),
        ("s: a { 1 # one }", "syntax", "1:6", "after a #"),
        ("%python {\nif a:\n    pass\nelse:\n    b = 1", "syntax", "1:9", "never"),
        ("s: a\n| b", "syntax", "2:1", "indent the line"),
        ("s: a\n  t: b", "syntax", "2:4", "column 1"),
        ("s: a;", "syntax", "1:5", "leave it out"),
        ("s: a // note", "syntax", "1:6", "comment with #"),
        ("S -> a", "syntax", "1:3", "--format textbook"),
        ("e: e' a", "syntax", "1:5", "backquotes"),
        ("s: x=", "syntax", "1:6", "a label needs an item"),
        ("s: a ++", "syntax", "1:8", "separator"),
        ('s: a ++ ","?', "syntax", "1:12", "add brackets"),
        ("s: (a -> B)", "syntax", "1:7", "make the group a rule"),
        ("s: a -> B { 1 }", "syntax", "1:11", "one result"),
        ("s: a -> B b", "syntax", "1:11", "missing '|'"),
        ("s: a %left %right", "syntax", "1:12", "already %left"),
        ("s: a %pop", "syntax", "1:6", "pattern of a token"),
        ("s: a\n  %skip A", "syntax", "2:3", "column 1"),
        ('E: E "+" E %left', "syntax", "1:12", "write e or `E`"),
        ("A:", "syntax", "1:3", "%token A"),
        ("A: /a/ %priority x", "syntax", "1:18", "a number"),
        ("A: /a/ %in x %in y", "syntax", "1:14", "twice"),
        ("EOF: /a/", "syntax", "1:1", "end of input"),
        ("%skip", "syntax", "1:6", "expected a token"),
        ('%indent A B C "("', "syntax", "1:18", "pairs"),
        ("%contextual s", "syntax", "1:13", "the end of %contextual"),
        ("%strat s", "unknown-directive", "1:1", "did you mean %start?"),
        ("%ignore A", "unknown-directive", "1:1", "did you mean %skip?"),
        (r's: "a\d"', "bad-escape", "1:6", "between slashes"),
        (r's: "\x4"', "bad-escape", "1:5", "backslash"),
        (r's: "\ud800"', "bad-escape", "1:5", "not the escape of a character"),
        (r's: "\UFFFFFFFF"', "bad-escape", "1:5", "not the escape of a character"),
        ("s: “a”", "odd-character", "1:4", "typographic quote"),
        ('s: "a” b', "odd-character", "1:6", "typographic quote"),
        ("s:\xa0a\xa0b", "odd-character", "1:3", "no-break space"),
        ("s: a\n\xa0\xa0| b", "odd-character", "2:1", "no-break space"),
        ("s: a\u200b", "odd-character", "1:5", "ZERO WIDTH SPACE"),
    ],
)
def test_syntax_errors(text, code, place, words):
    (found,) = problems(text)
    assert (found.code, f"{found.line}:{found.column}") == (code, place)
    assert words in str(found)
    assert found.remedies


def test_every_bad_definition_is_reported_once():
    found = problems('a: (b\nb: "x\n  | ) )\nc: "ok"\n%nope\nd: { (\ne: ] ]\n')
    assert [problem.line for problem in found] == [1, 2, 5, 6, 7]
