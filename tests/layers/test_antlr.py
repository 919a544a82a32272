"""`--api antlr`. test_beside_antlr.py runs the same grammars through ANTLR itself."""

import difflib
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

import descant
from descant import pipeline
from descant.codegen.support import support_file
from descant.options import Options

STATEMENTS = r"""grammar G;
tokens { DECLARED }
prog: stat+ EOF;
stat: lhs=ID '=' e ';'                         # Assign
    | 'print' args+=e (',' args+=e)* ';'       # Print
    | 'put' e ';'                              # Print
    | ';'                                      # empty
    | 'take' any=. other=~(';' | INT) rest+=(ID | INT)* ('.' | end=EOF)  # Take
    ;
e: <assoc=right> left=e '^' right=e  # Power
 | e '!'                             # Factorial
 | '-' e                             # Negate
 | e op=('*' | '/') e                # Product
 | e '+' e                           # Sum
 | ID                                # Name
 | INT                               # Number
 | '(' e ')'                         # Brackets
 | type                              # Typed
 ;
type returns [int size] locals [List<a, b> seen]
    : from=ID ':' first=ID?? (last=ID)* DECLARED? '+' | ;
list: list ',' ID | in=ID;
PLUS: '+';
ID: [a-z]+;
fragment DIGIT: [0-9];
INT: DIGIT+;
HEX: '0x' DIGIT+ -> type(INT);
DOC: '##' -> channel(2);
COMMENT: '# ' ~'\n'* -> channel(HIDDEN);
None: '%';
WS: [ \n]+ -> skip;
"""
GRAMMARS = {
    "statements": {"G.g4": STATEMENTS},
    "modes": {
        "G.g4": """parser grammar G; options { tokenVocab = L; }
            s: (text | '<' NAME+ '>' | string)* EOF; text: NAME; string: STRING;""",
        "L.g4": """lexer grammar L; tokens { NAME } channels { NOTES }
            OPEN: '<' -> pushMode(TAG); QUOTE: '"' -> more, mode(S);
            TEXT: [a-z ]+ -> type(NAME);
            mode TAG; CLOSE: '>' -> popMode; WORD: [a-z]+ -> type(NAME);
            SPACE: ' ' -> channel(NOTES); SPACES: '  ' -> type(SPACE), channel(HIDDEN);
            mode S; STRING: '"' -> mode(DEFAULT_MODE); CHAR: . -> more;""",
    },
}
WORDS = "ID: [a-z]+; WS: ' '+ -> skip;"


@cache
def layer(grammar):
    return descant.load(text=grammar, format="antlr", api="antlr")


@pytest.fixture
def g():
    return layer(STATEMENTS)


@pytest.fixture(scope="module")
def modes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("modes")
    for name, text in GRAMMARS["modes"].items():
        (folder / name).write_text(text, "utf-8")
    return descant.load(folder / "G.g4", api="antlr")


def parser(g, text, errors=None):
    """With `errors`, a list that collects them."""
    lexer = g.GLexer(g.InputStream(text))
    made = g.GParser(g.CommonTokenStream(lexer))

    class Collector(g.ErrorListener):
        def syntaxError(self, recognizer, offendingSymbol, line, column, msg, e):
            errors.append(f"{line}:{column} {msg}")

    if errors is not None:
        for recognizer in lexer, made:
            recognizer.removeErrorListeners()
            recognizer.addErrorListener(Collector())
    return made


def texts(tokens):
    return [token.text for token in tokens]


def test_a_visitor_evaluates(g):
    class Calculator(g.GVisitor):
        def visitNumber(self, ctx):
            return int(ctx.INT().getText())

        def visitSum(self, ctx):
            return sum(map(self.visit, ctx.e()))

        def visitProduct(self, ctx):
            left, right = self.visit(ctx.e(0)), self.visit(ctx.e(1))
            return left * right if ctx.op.text == "*" else left // right

        def visitPower(self, ctx):
            return self.visit(ctx.left) ** self.visit(ctx.right)

        def visitBrackets(self, ctx):
            return self.visit(ctx.e())

    assert parser(g, "(1 + 2) * 2 ^ 3 ^ 2 / 4").e().accept(Calculator()) == 384


def test_a_listener_sees_labels_terminals_and_the_end(g):
    calls = []

    class Listener(g.GListener):
        def enterEveryRule(self, ctx):
            calls.append(type(ctx).__name__)

        def exitEmpty(self, ctx):
            calls.append("exitEmpty")

        def visitTerminal(self, node):
            calls.append(str(node))

    g.ParseTreeWalker().walk(Listener(), parser(g, "; put 1;").prog())
    expected = (
        "ProgContext EmptyContext ; exitEmpty PrintContext put NumberContext 1 ; <EOF>"
    )
    assert calls == expected.split()


def test_contexts(g):
    tree = parser(g, "print a,\n  b + 1; put 2;").prog()
    first, second = tree.stat()
    assert isinstance(first, g.GParser.PrintContext)
    assert isinstance(first, g.GParser.StatContext)
    assert [arg.getText() for arg in first.args] == ["a", "b+1"]
    assert (second.args, tree.stat(2), first.e(1).parentCtx) == ([], None, first)
    assert str(first.args[1].start) == "[@3,11:11='b',<17>,2:2]"
    assert first.args[1].getSourceInterval() == (3, 5)
    assert (tree.stop.text, tree.EOF().symbol.type) == (";", g.Token.EOF)
    assert second.toStringTree(recog=second.parser) == "(stat put (e 2) ;)"
    assert g.GParser.ruleNames[second.getRuleIndex()] == "stat"


def test_labels_follow_the_way_that_the_parser_took(g):
    typed = parser(g, "a: b c d +").type_()
    assert (typed.from_.text, typed.first, typed.last.text) == ("a", None, "d")
    assert (typed.size, typed.seen) == (None, None)
    ended, stopped = (parser(g, text).stat() for text in ("take ; + a 1", "take a b ."))
    assert texts([ended.any_, ended.other, *ended.rest, ended.end]) == [
        *";+a1",
        "<EOF>",
    ]
    assert (stopped.rest, stopped.end, stopped.EOF()) == ([], None, None)


def test_an_empty_context_lies_between_two_tokens(g):
    empty = parser(g, "a = ;").stat().e().type_()
    assert (empty.children, empty.start.text, empty.stop.text) == (None, ";", "=")


def test_token_types_have_antlrs_numbers(g):
    assert (g.GLexer.T__0, g.GLexer.PLUS, g.GParser.None_) == (1, 16, 21)
    assert g.GParser.symbolicNames[g.GParser.DECLARED] == "DECLARED"
    assert g.GParser.literalNames[g.GParser.PLUS] == "'+'"
    assert not hasattr(g.GLexer, "HEX")


def test_literal_names_have_antlrs_escapes():
    g = layer(r"grammar G; s: '\\' '\'' '\t' 'é' '\u{1f601}';")
    expected = ["'\\'", "'''", r"'\t'", r"'\u00E9'", r"'\U0001F601'"]
    assert g.GParser.literalNames[1:] == expected


def test_hidden_tokens_are_in_the_stream_but_not_the_tree(g):
    made = parser(g, "# one\n## a = 1; # two")
    tree, stream = made.prog(), made.getTokenStream()
    assert tree.getText() == "a=1;<EOF>"
    assert texts(stream.getHiddenTokensToLeft(tree.start.tokenIndex)) == ["# one", "##"]
    assert texts(stream.getHiddenTokensToLeft(2, g.GLexer.HIDDEN)) == ["# one"]
    assert texts(stream.getHiddenTokensToRight(tree.stop.tokenIndex)) == ["# two"]
    assert stream.getHiddenTokensToRight(2) is None
    assert stream.getText(0, tree.start) == "# one##a"


def test_parse_gives_the_same_trees_as_without_the_layer(g):
    plain = descant.load(text=STATEMENTS, format="antlr")
    text = "# one\nprint a + 1, 0x2; take a b"
    assert g.parse(text).pretty() == plain.parse(text).pretty()


def test_a_lexer_starts_in_a_mode_and_is_used_again(modes):
    lexer = modes.L(modes.InputStream("a b"))
    lexer.pushMode(modes.L.TAG)
    assert [(t.text, t.channel) for t in lexer.getAllTokens()] == [
        ("a", 0),
        (" ", modes.L.NOTES),
        ("b", 0),
    ]
    lexer.inputStream = modes.InputStream('c d"e"')
    assert texts(lexer.getAllTokens()) == ["c d", '"e"']
    lexer.inputStream = modes.InputStream("a>")
    lexer.mode(modes.L.TAG)
    with pytest.raises(Exception, match=r"^Empty Stack$") as caught:
        modes.G(modes.CommonTokenStream(lexer)).s()
    assert type(caught.value) is Exception


def test_a_subclass_can_add_tokens(g):
    class Lexer(g.GLexer):
        def nextToken(self):
            token = super().nextToken()
            if token.text == "%":
                token = g.CommonToken(type=g.GParser.DECLARED)
                token.text = "declared"
            return token

    typed = g.GParser(g.CommonTokenStream(Lexer(g.InputStream("a: % +")))).type_()
    assert typed.DECLARED().getText() == "declared"


@pytest.mark.parametrize(
    ("rules", "text", "read"),
    [
        ("s: ID (',' ID)*;", "a, b c", "a,b"),
        ("s: ID (',' ID)*;", "a, b c $", "a,b"),  # the lexer never gets that far
        ("s: ID (',' ID)*;", "a, b,", None),
        ("s: ID (',' ID)*; t: s ',' ';';", "a, b,", "a,b"),
        ("s: s '+' s | ID;", "a + b +", None),
        ("s: ID EOF;", "a b", None),
        ("s: ID EOF # Whole | ID # Part;", "a b", "a"),
    ],
)
def test_a_rule_without_eof_stops_early(rules, text, read):
    errors = []
    tree = parser(layer(f"grammar G; {rules} {WORDS}"), text, errors).s()
    assert (None if errors else tree.getText()) == read


def test_one_rule_goes_on_where_another_stopped(g):
    made = parser(g, "a = 1; put b; c, d")
    trees = made.stat(), made.stat(), made.list_()
    assert [tree.getText() for tree in trees] == ["a=1;", "putb;", "c,d"]
    made.reset()
    assert made.stat().getText() == "a=1;"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a = 1", ["1:5 missing ';' at '<EOF>'"]),
        ("a a = 1;", ["1:2 extraneous input 'a' expecting '='"]),
        ("a ) )", ["1:2 mismatched input ')' expecting '='"]),
        ("a =\n $1;", ["2:1 token recognition error at: '$'"]),
        ("a 1; $", ["1:2 missing '=' at '1'", "1:5 token recognition error at: '$'"]),
    ],
)
def test_errors_reach_the_listeners_in_order(g, text, expected):
    errors = []
    parser(g, text, errors).prog()
    assert errors == expected


def test_after_an_error_the_tree_has_error_nodes(g, capsys):
    made = parser(g, "a ) )")
    tree = made.prog()
    assert capsys.readouterr().err == "line 1:2 mismatched input ')' expecting '='\n"
    assert made.getNumberOfSyntaxErrors() == 1
    assert [isinstance(child, g.ErrorNode) for child in tree.children] == [True] * 3
    assert list(tree.exception.getExpectedTokens()) == [g.GParser.T__0]


def test_the_usual_two_stages_bail_out(g):
    made = parser(g, "a ) )")
    made._interp.predictionMode = g.PredictionMode.SLL
    made._errHandler = g.BailErrorStrategy()
    with pytest.raises(g.ParseCancellationException) as caught:
        made.prog()
    assert caught.value.args[0].offendingToken.column == 2


def test_long_chains_work_and_deep_nesting_is_an_error(g):
    tree = parser(g, "+".join("1" * 3000)).e()
    g.ParseTreeWalker.DEFAULT.walk(g.GListener(), tree)
    assert tree.toStringTree().count("(") == len(tree.getText()) == 5999
    errors = []
    parser(g, "(" * 5000, errors).e()
    assert "nested more deeply" in errors[0]


def test_a_file_keeps_its_line_ends(g, tmp_path):
    (tmp_path / "input").write_bytes("é\r\n".encode())
    assert str(g.FileStream(str(tmp_path / "input"), "utf-8")) == "é\r\n"


@pytest.mark.parametrize(
    "use",
    [
        lambda g: parser(g, "").addParseListener(g.GListener()),
        lambda g: g.TokenStreamRewriter(None),
        lambda g: type("Mine", (g.GLexer,), {"emit": print}),
        lambda g: type("Mine", (g.GParser,), {"stat": print}),
        lambda g: type("Mine", (g.BailErrorStrategy,), {}),
    ],
)
def test_what_is_not_supported_says_so(g, use):
    with pytest.raises(NotImplementedError, match="ANTLR interface doesn't support"):
        use(g)


@pytest.mark.parametrize(
    ("grammar", "code"),
    [
        ("grammar G; s[int n]: 'a';", "embedded-code"),
        ("grammar G; s locals [int n = 0]: 'a';", "embedded-code"),
        ("grammar G; options { contextSuperClass = C; } s: 'a';", "embedded-code"),
        ("grammar G; s: t # T; t: 'a';", "bad-name"),
        ("grammar G; s: A; A: 'a'; B: 'b' -> channel(NOTES);", "undefined-name"),
    ],
)
def test_grammars_that_only_the_layer_refuses(grammar, code):
    descant.load(text=grammar, format="antlr")
    with pytest.raises(descant.GrammarError) as caught:
        layer(grammar)
    assert [diagnostic.code for diagnostic in caught.value.diagnostics] == [code]


AWKWARD = """grammar G;
start: rule parserRule (depth | match | terminal | children | everyRule) Token? Any* EOF;
rule: start=Token stop=Token? class+=Any; parserRule: start?? ';'; depth: 'd'; match: 'm';
terminal: 't'; children: 'c'; everyRule: 'e'; Token: 'T'; Any: 'A';
"""


def test_names_that_the_classes_have_already():
    g = layer(AWKWARD)
    tree = parser(g, "TA;dTA").start()
    assert (tree.depth().getText(), tree.Token().getText()) == ("d", "T")
    assert texts(tree.rule_().class_) == ["A"]
    assert g.GVisitor().visit(parser(g, "TA;c").start()) is None


def test_modules_pass_the_linters(tmp_path):
    paths = []
    for name, grammar in {"statements": STATEMENTS, "awkward": AWKWARD}.items():
        paths.append(tmp_path / f"{name}.py")
        code = descant.generate(text=grammar, format="antlr", api="antlr")
        paths[-1].write_text(code, "utf-8")
    ruff = "ruff check --no-cache --isolated --target-version py310 --extend-select I,B,UP,E4,E7,F"
    for command in ruff, "mypy --strict --python-version 3.10":
        arguments = [sys.executable, "-m", *command.split(), *paths]
        done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, check=False)
        assert done.returncode == 0, done.stdout.decode()


def test_a_new_token_renumbers_no_other_line():
    def code(grammar):
        options = Options(format="antlr", api="antlr")
        analysis = pipeline.analyse(pipeline.read(None, options, grammar), options)
        return analysis.code.splitlines()

    edited = STATEMENTS.replace("list: list", "list: '?' STAR | list")
    edited = edited.replace("PLUS:", "STAR: '**';\nPLUS:")
    diff = difflib.unified_diff(code(STATEMENTS), code(edited), n=0)
    constants = [line for line in diff if "next(_numbers)" in line or "RULE_" in line]
    assert constants == ["+    T__15 = next(_numbers)", "+    STAR = next(_numbers)"]


def test_the_layer_replaces_no_support_code_by_accident():
    root = Path(descant.__file__).parents[1] / "templates" / "support"
    names = {"antlr": set(), "others": set()}
    for path in root.glob("*/*.py"):
        if path.parent.name != "lark":
            file = support_file(f"{path.parent.name}/{path.stem}")
            owner = "antlr" if path.parent.name == "antlr" else "others"
            names[owner].update(definition.name for definition in file.definitions)
    assert names["antlr"] & names["others"] == {"drop_skipped"}
