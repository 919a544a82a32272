"""`%filter`: Python between the scanner and the parser."""

import pickle
import re
from functools import cache

import pytest

import descant
from descant.cli import main
from tests.helpers import failure, parser, refusal, shape, with_prelude

# Each test brings its own filter, as the context.
DELEGATE = """
%filter delegate
%python {
def delegate(tokens, context):
    return context(tokens, Token, make_token, reject)
}
"""
STATEMENTS = r"""
%skip / +/
%comments NOTE
%token TYPE
NOTE: /#.*/
NL: /\n/
STRING: /"[^"\n]*"/
program: statement*
statement: TYPE? NAME "=" value ";"
value: NAME | NUM | STRING | "(" value ")"
"""
VARIANTS = {
    "plain": "%recover",
    "contextual": "%contextual",
    "backtracking": '%recover\n%backtrack\n%start program odd\nodd: p "!" | q "?"\n'
    'p: "(" p ")" | NUM\nq: "(" q ")" | NUM',
}
VARIANTS["both"] = VARIANTS["backtracking"].replace("%recover", "%contextual")


@cache
def module_for(variant):
    return parser(f"%prefix\n{STATEMENTS}{DELEGATE}{VARIANTS[variant]}")


@pytest.fixture(params=VARIANTS)
def module(request):
    return module_for(request.param)


def error_of(module, text, token_filter):
    with pytest.raises(module.ParseError) as caught:
        module.parse(text, context=token_filter)
    return caught.value


def semicolons(tokens, Token, make_token, reject):
    may_end = False
    for token in tokens:
        if token.kind in ("NL", "EOF") and may_end:
            yield Token(";", ";")
        if token.kind != "NL":
            yield token
        may_end = token.kind in ("NAME", "NUM", "STRING", ")")


def test_tokens_are_dropped_and_inserted(module):
    tree = module.parse("a =\n 1 # one\n\nb = (c)", context=semicolons)
    assert shape(tree) == (
        "program(statement(a = value(1) ;) statement(b = value(( value(c) )) ;))"
    )
    assert [statement.span for statement in tree.children] == [(0, 6), (14, 21)]
    inserted = tree.children[0].children[-1]
    assert (inserted.span, inserted.line, inserted.column) == ((12, 12), 2, 9)


def test_the_filter_sees_no_skipped_tokens_and_one_eof(module):
    seen = []

    def watch(tokens, *_):
        for token in tokens:
            seen.append(token.kind)
            yield token

    module.parse("a = 1; # note", context=watch)
    assert seen == ["NAME", "=", "NUM", ";", "EOF"]


@pytest.mark.parametrize("how", ["assign", "make", "construct"])
def test_a_replacement_keeps_its_position(module, how):
    def types(tokens, Token, make_token, reject):
        for token in tokens:
            if token.text != "int":
                yield token
            elif how == "assign":
                token.kind = "TYPE"
                yield token
            elif how == "make":
                yield make_token("TYPE", "integer", token)
            else:
                yield Token("TYPE", token.text)

    tree = module.parse("  int a = 1;", context=types)
    for each in (tree, pickle.loads(pickle.dumps(tree))):
        token = each.children[0].children[0]
        assert (token.kind, token.span, token.column) == ("TYPE", (2, 5), 3)
    error = error_of(module, "a = int;", types)
    assert error.offset == 4 and "NAME" in error.expected


def test_tokens_are_joined_by_a_filter_that_reads_ahead():
    def join(tokens, Token, make_token, reject):
        held = next(tokens)
        for token in tokens:
            if held.kind == token.kind == "STRING":
                span = held.span[0], token.span[1]
                held = make_token("STRING", held.text[:-1] + token.text[1:], span)
            else:
                yield held
                held = token

    value = module_for("plain").parse('a = "x"  "y";', context=join)
    value = value.children[0].children[2]
    assert (value.children[0].text, value.span) == ('"xy"', (4, 12))


def buffered(tokens, *tools):
    return iter([token for token in tokens if token.kind not in ("", "NL")])


@pytest.mark.parametrize("token_filter", [semicolons, buffered])
@pytest.mark.parametrize(
    ("text", "offset", "message"),
    [
        ("a = 1;\nb = $ 2;", 11, r'expected "\(", .*, found "\$"'),
        ("a = 1;\nb = 2; $", 14, r'expected .*, found "\$"'),
        ("a = = 1;\n$", 4, r'expected "\(", .*, found "="'),
        ('a = 1;\nb = "x;', 11, "found an unterminated string"),
    ],
)
def test_errors_keep_their_positions(token_filter, text, offset, message):
    error = error_of(module_for("plain"), text, token_filter)
    assert error.offset == offset
    assert re.search(message, str(error))


def test_an_error_at_an_inserted_token(module):
    error = error_of(module, "a = 1\nb\nc = 2", semicolons)
    assert (error.line, error.column, error.expected) == (2, 2, ("=",))
    assert error_of(module, "a = 1\nb = $", semicolons).offset == 10


def no_zeros(tokens, Token, make_token, reject):
    for token in tokens:
        if token.text == "0":
            reject(token, "no zeros")
        yield token


def test_reject_is_a_syntax_error_in_its_place(module):
    error = error_of(module, "a = 1; b = 0;", no_zeros)
    assert str(error).startswith("<input>:1:12: no zeros\n")
    assert error_of(module, "a = ; b = 0;", no_zeros).offset == 4
    assert module.prefix("a = 1; b = 0;", context=no_zeros)[1] == 6


def test_faulty_filters(module):
    def raises(tokens, *_):
        yield next(tokens)
        raise KeyError("mine")

    def stops(tokens, *_):
        yield next(tokens)
        yield next(tokens)

    with pytest.raises(KeyError, match="mine"):
        module.parse("a = 1;", context=raises)
    with pytest.raises(
        RuntimeError, match="the filter returned at 1:3, before the end"
    ):
        module.parse("a = 1;", context=stops)
    with pytest.raises(TypeError, match="must yield tokens, but yielded 'a'"):
        module.parse("a = 1;", context=lambda tokens, *_: (t.text for t in tokens))
    with pytest.raises(TypeError, match="must yield tokens, but returned None"):
        module.parse("a = 1;", context=lambda *_: None)


def test_the_filter_may_end_the_text_or_leave_out_eof(module):
    def ends(tokens, Token, *_):
        for token in tokens:
            if token.text == "end":
                yield Token("EOF", "")
                return
            if token.kind != "EOF":
                yield token

    for text in ("a = 1; end $ (", "a = 1;"):
        assert shape(module.parse(text, context=ends)).count("statement") == 1
    assert error_of(module, "a = 1; $", ends).offset == 7
    assert error_of(module, "a = end", ends).offset == 4


def test_comments_and_prefix(module):
    notes = module.comments("a = 1 #x\nb = 2 #y", context=semicolons)
    assert [note.text for note in notes] == ["#x", "#y"]
    tree, end = module.prefix("a = 1\nb = 2\n) $", context=semicolons)
    assert (len(tree.children), end) == (2, 11)


@pytest.mark.parametrize("variant", ["backtracking", "both"])
def test_backtracking_runs_the_filter_once(variant):
    module, calls = module_for(variant), []

    def no_lines(tokens, *_):
        calls.append(1)
        return (token for token in tokens if token.kind != "NL")

    tree = module.parse("(\n(1)\n)?", module.parse_odd, context=no_lines)
    assert (tree.children[0].rule, calls) == ("q", [1])


@pytest.mark.parametrize("variant", ["plain", "backtracking"])
def test_recover_repairs_the_filters_tokens(variant):
    module, calls = module_for(variant), []

    def counted(*arguments):
        calls.append(1)
        return semicolons(*arguments)

    text = 'a = 1\nb 2\nc = 3\nd = $$ 4\ne = 5\nf = "x y\n;g = 6\nh = (7'
    tree, errors = module.recover(text, context=counted)
    assert [(e.line, e.column) for e in errors] == [(2, 3), (4, 5), (6, 5), (8, 7)]
    names = [s.children[0].text for s in tree.children if s.rule == "statement"]
    assert names == list("abcdefgh")
    assert module.recover("a = 1", context=counted)[1] == []
    assert calls == [1, 1]
    tree, (error,) = module.recover("a = 0; b = 1;", context=no_zeros)
    assert tree is None and "no zeros" in str(error)


def test_the_context_follows_the_filtered_tokens():
    module = parser(
        r"""
%contextual
%token HEX_MODE
%filter switch
%python {
def switch(tokens, context):
    for token in tokens:
        yield make_token("HEX_MODE", "", token) if token.text == "hex" else token
}
HEX: /[0-9a-f]+/
s: NAME NAME | HEX_MODE HEX
""",
    )
    assert module.parse("dec abc").children[1].kind == "NAME"
    assert module.parse("hex abc").children[1].kind == "HEX"


def test_indentation_comes_first():
    module = parser(
        r"""
%recover
%skip / +/
%indent NL IN OUT
%token BEGIN END
%filter braces
%python {
def braces(tokens, context):
    for token in tokens:
        token.kind = {"IN": "BEGIN", "OUT": "END"}.get(token.kind, token.kind)
        yield token
}
NL: /\n/
block: (NAME NL | NAME ":" NL BEGIN block END)+
""",
    )
    assert module.parse("a:\n  b\nc").children[4].span == (5, 7)
    text = "a:\n    b\n  c\nd\n"
    assert "matches no enclosing block" in str(failure(module, text))
    tree, errors = module.recover(text)
    assert [error.line for error in errors] == [3]
    words = [part.text for part in tree.walk() if getattr(part, "kind", "") == "NAME"]
    assert words == list("abcd")


def test_refusals():
    found = refusal("%filter mine\n%python { def mien(a, b): pass }\ns: NAME")
    assert (found.code, found.line, found.column) == ("unknown-name", 1, 9)
    assert "given twice" in refusal("%filter a\n%filter b\ns: NAME").message
    with pytest.raises(descant.GrammarError, match="%filter, %contextual and %recover"):
        parser(f"%contextual\ns: NAME{DELEGATE}", recover=True)


def test_the_tools_that_run_no_python(tmp_path, capsys):
    old, new = tmp_path / "old.descant", tmp_path / "new.descant"
    old.write_text(with_prelude("s: NAME"))
    new.write_text(with_prelude(f"s: NAME{DELEGATE}"))
    for command in (["sample"], ["parse", "--text", "a", "--trace", "leftmost"]):
        assert main([*command, str(new)]) == 1
        assert "runs none of the grammar's Python" in capsys.readouterr().err
    assert main(["diff", str(old), str(new)]) == 1
    report = capsys.readouterr().out
    assert "%filter added" in report and "No sentences were tried" in report
    assert main(["explain", str(new)]) == main(["convert", str(new)]) == 0
    assert "%filter delegate" in capsys.readouterr().out
