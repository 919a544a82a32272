"""Guards: what they see and decide, how they meet the rewrites, and what is refused."""

import itertools

import pytest

import descant
from descant.cli import main
from tests.helpers import (
    accepts,
    failure,
    function,
    parser,
    refusal,
    shape,
    source,
    with_prelude,
)

TYPES = """
%context Types
%python {
class Types(set):
    asked = ()

    def has(self, token):
        self.asked += (token.start,)
        return token.text in self
}
program: statement*
?statement: definition | declaration | product
definition: "type" name=NAME ";" { context.add(name.text) or name }
declaration: type "*" NAME ";"
type: "int" | type_name
type_name: &{ context.has(token) } NAME
product: NAME "*" NAME ("*" NAME)* ";"
"""


@pytest.fixture(scope="module")
def types():
    return parser(TYPES)


def test_a_guard_in_a_rule_decides_its_callers_choice(types):
    tree = types.parse("t * x; type t; t * x; int * y;")
    assert [getattr(child, "rule", "") for child in tree.children] == [
        "product",
        "",
        "declaration",
        "declaration",
    ]


def test_each_parse_gets_a_new_context(types):
    types.parse("type t;")
    assert types.parse("t * x;").children[0].rule == "product"


@pytest.mark.parametrize("text", ["type t; t * x; u * x;", "type t; t * x; u * ;"])
def test_a_guard_runs_once_even_if_asked_ahead_or_before_an_error(types, text):
    context = types.Types()
    try:
        types.parse(text, context=context)
    except types.ParseError as error:
        assert error.offset == 19
    assert context.asked == (8, 15)


@pytest.mark.parametrize("item", ["NUM", '(NUM ("+" NUM)? ("-" NUM)? ("*" NUM)?)'])
@pytest.mark.parametrize("operator", ["++", "**"])
def test_a_guard_in_a_separator_decides_ahead_of_lookahead(item, operator):
    module = parser(f's: {item} {operator} (&{{ context }} ",") "," NAME')
    assert module.parse("1, x", context=False)
    with pytest.raises(module.ParseError, match='expected NUM, found "x"'):
        module.parse("1, x", context=True)
    with pytest.raises(module.ParseError, match='expected NAME, found "2"'):
        module.parse("1, 2, x", context=False)


def test_an_empty_alternatives_guard_decides_a_token_that_follows_every_use():
    module = parser('s: NUM end ";"\nend: &{ context } | ";"')
    assert shape(module.parse("1;", context=True)) == "s(1 end() ;)"
    assert shape(module.parse("1;;", context=False)) == "s(1 end(;) ;)"
    with pytest.raises(module.ParseError, match='expected end of input, found ";"'):
        module.parse("1;;", context=True)


def test_an_error_is_on_the_way_that_the_guard_chose(types):
    assert accepts(types, "t * x * y;")
    error = failure(types, "type t; t * x * y;")
    assert (error.offset, error.expected) == (14, (";",))


def test_what_a_failed_guard_bars_is_not_expected():
    module = parser('s: "int" | &{ token.text == "t" } (NAME | NUM) "!"')
    assert failure(module, "u!").expected == ("int",)
    assert failure(module, "!").expected == ("NAME", "NUM", "int")


def test_a_guard_may_leave_nothing_to_expect():
    module = parser('s: a=NAME "/" b=NAME &{ a == b } ";"')
    assert shape(module.parse("x / x;")) == "s(x / x ;)"
    error = failure(module, "x / y;")
    assert (error.offset, error.expected) == (5, ())
    assert 'a guard doesn\'t allow ";"' in str(error)
    assert failure(module, "x / y z").expected == (";",)


def test_a_guard_is_a_plain_if():
    code = source('s: &{ token.text == "x" } NAME "!" | NAME')
    test = 'if p.kind == "NAME" and p.holds("s", p.token.text == "x"):'
    assert test in function(code, "parse_s")


def test_a_module_without_guards_has_none_of_their_code():
    assert "verdict" not in source('s: NAME "!" | NAME')


def test_a_guard_is_asked_only_if_the_next_token_fits():
    module = parser('s: "#" &{ int(token.text) < 256 } NUM | NAME')
    assert accepts(module, "# 255") and not accepts(module, "# 256")
    assert failure(module, "# x").expected == ("NUM",)


def test_previous_and_an_empty_guarded_alternative():
    module = parser("""
        s: (&{ previous is None } "!")? (NAME NUM* end)*
        end: ";" | &{ token.kind == "EOF" or token.line > previous.line }
    """.replace("\n        ", "\n"))
    assert accepts(module, "! a 1\nb; c")
    assert failure(module, "a 1 b").expected == (";", "NUM")


@pytest.mark.parametrize(
    ("rules", "good", "bad"),
    [
        ("s: n=NUM (&{ len(xs) < int(n.text) } xs+=NAME)* NAME", "2 a b c", "2 a b"),
        ('s: x=(NAME ~"," NUM?) &{ x[1] } ";"', "a, 1;", "a,;"),
        ('s: x=NAME? &{ x } ";" -> S', "a;", ";"),
        ('?s: ~"(" p=NAME &{ p.text == "a" } ~")"', "(a)", "(b)"),
        ('s: token=NAME &{ f"{token.text}" == "a" } ";"', "a;", "b;"),
        ('s: x=NAME &{ any(c == "a" for c in x.text) } ";" { 1 }', "ba;", "b;"),
        ('s: x=NAME (&{ x.text == "a" } NUM "!" | "?")? NUM', "b 1", "a 1"),
        ("s: &{ (n := len(token.text)) > 1 and n < 3 # short\n    } NAME", "ab", "abc"),
    ],
)
def test_a_guard_sees_the_labels_before_it(rules, good, bad):
    module = parser(rules)
    assert accepts(module, good) and not accepts(module, bad)


def test_labels_for_guards_leave_the_tree_as_it_is():
    module = parser('%drop ";"\ns: x=(NAME ~"," (NUM | ";")* t) &{ x } "!"\nt: "?"')
    assert shape(module.parse("a, 1; 2 ? !")) == "s(a 1 2 t(?) !)"


def test_after_a_shared_prefix_a_guard_decides_only_what_lookahead_cannot():
    same = parser('s: x=NAME &{ x.text == "a" } NUM { 1 } | NAME NUM { 2 }')
    assert (same.parse("a 0"), same.parse("b 0")) == (1, 2)
    differ = parser('s: x=NAME &{ x.text == "a" } NUM "!" { 1 } | NAME NUM { 2 }')
    assert (differ.parse("a 0 !"), differ.parse("a 0")) == (1, 2)


def test_factoring_moves_no_alternative_ahead_of_a_guard():
    module = parser('s: NAME "!" | &{ token.text == "a" } NAME "?" | NAME ";"')
    assert accepts(module, "a !") and accepts(module, "b ;")
    assert not accepts(module, "a ;")


def test_a_guard_that_both_choices_start_with_does_not_decide():
    rules = 's: t NAME "!" { 1 } | u { 2 } | NAME NUM { 3 }\nu: t NAME "?"\n'
    module = parser(rules + 't: "int" | &{ token.text == "t" } NAME')
    assert [module.parse(text) for text in ("t x !", "t x ?", "x 1")] == [1, 2, 3]


def test_a_guard_is_asked_again_after_an_action():
    rules = 's: a=first b=(t | u) { b }\nfirst: "!" t? { context.add("x") }\n'
    rules += 't: &{ token.text in context } NAME { "t" }\nu: NAME { "u" }\n'
    module = parser(rules + "%greedy first\n%context set")
    assert module.parse("! x") == "t"


def test_a_guard_on_a_left_recursive_alternative_sees_the_value_so_far():
    rules = 's: a=sum ("+" NUM)* { a }\nsum: a=sum &{ a < 5 } "+" b=n { a + b } | a=n { a }\n'
    module = parser(rules + "n: x=NUM { int(x.text) }")
    assert module.parse("2 + 2 + 2 + 2") == 6


def test_an_empty_guarded_alternative_needs_the_next_token_to_fit():
    module = parser('s: t NUM\nt: &{ context } | NUM | "!"')
    assert shape(module.parse("! 1", context=True)) == "s(t(!) 1)"
    assert shape(module.parse("1", context=True)) == "s(t() 1)"
    assert shape(module.parse("1 2", context=False)) == "s(t(1) 2)"


def test_find_knows_a_label_that_a_guard_uses():
    module = parser('%visitor\ns: xs=NAME ++ "," &{ len(xs) == 2 } ";"')
    assert [name.text for name in module.parse("a, b;").find_all("xs")] == ["a", "b"]


def test_a_guard_on_an_operator():
    rules = 's: e+\ne: e &{ token.line == previous.line } "!" | "!" e | e "+" e %left | NAME'
    module = parser(rules)
    assert shape(module.parse("a + b !")) == "s(e(e(a) + e(e(b) !)))"
    assert shape(module.parse("a + b\n! c")) == "s(e(e(a) + e(b)) e(! e(c)))"
    assert failure(module, "a + b\n! c +").offset == 11


def test_greedy_lets_a_rule_stop_where_the_guard_fails():
    module = parser('%greedy\ns: t NAME?\nt: "!" (&{ token.text == "a" } NAME)? NUM?')
    assert shape(module.parse("! b")) == "s(t(!) b)"
    assert failure(module, "! b b").offset == 4


@pytest.mark.parametrize("directive", ["%contextual", '%soft "let"'])
def test_guards_with_other_scanners(directive):
    rules = 's: (&{ token.text == "a" } NAME "!" | NAME "?" | "let" NUM)*\n'
    module = parser(rules + directive)
    assert accepts(module, "a! b? let 1")
    assert failure(module, "b? a?").expected == ("!",)


def test_guards_beside_backtracking():
    rules = '%backtrack t\ns: (&{ token.text == "a" } NAME "!" | NAME "?" | t)*\n'
    module = parser(rules + 't: (NUM NUM)+ ";" | NUM+ "."')
    assert accepts(module, "a! 1 2 3 4 5. b? 1 2; a!")
    assert failure(module, "1 2 3 4. a?").offset == 10


def test_recover_repairs_by_the_tokens_and_then_runs_the_guards():
    module = parser(TYPES, recover=True)
    tree, (error,) = module.recover("type t; t * x u * y;")
    assert error.offset == 14 and tree.children[1].rule == "declaration"
    tree, errors = module.recover("type t; t * x * y; u * y")
    assert tree is None and [error.offset for error in errors] == [14, 24]
    tree, errors = module.recover("type t; t * x * y;")
    assert tree is None and [error.offset for error in errors] == [14]


@pytest.mark.parametrize(
    ("rules", "code", "words"),
    [
        (
            "s: m &{ context } NAME | NAME\nm: { 1 }",
            "unsafe-guard",
            "an action before it",
        ),
        ("s: x=m &{ x } NUM | NUM\nm: ε", "unsafe-guard", "a label"),
        ('s: g s "+" | NUM\ng: &{ context }', "unsafe-guard", "left-recursive"),
        ('s: m s "+" | &{ context } NUM\nm: { 1 }', "unsafe-guard", "held back"),
        (
            '%backtrack\ns: (NUM NUM)+ &{ context } ";" | NUM+ ";"',
            "unsafe-guard",
            "backtracks",
        ),
        ("%backtrack\ns: t &{ context } NUM*\nt: NUM+", "unsafe-guard", "backtracks"),
        (
            "%backtrack\ns: &{ context } NUM+ | t\nt: NUM* NUM*",
            "unsafe-guard",
            "backtracks",
        ),
        ("s: NAME | &{ context } NAME", "conflict", "starts with a guard first"),
        ('s: u t*\nu: "!" t?\nt: &{ context } NAME', "conflict", "%greedy u"),
        ('s: t NUM* | "?" t "!"\nt: &{ context } | NUM+', "conflict", "on NUM"),
        ("%ambiguous\ns: &{ context } NAME", "unsupported-mix", "guards"),
        ("s: &{ x } x=NAME", "unknown-name", "not set before it"),
        ("s: (x=NUM | &{ x } x=NAME)", "unknown-name", "not set before it"),
        ("s: &{ tokn } NAME", "unknown-name", "did you mean 'token'?"),
        ("s: NAME { token }", "unknown-name", "'token'"),
        ("%context Scopes\ns: NAME", "unknown-name", "%context names 'Scopes'"),
        ("s: &{ 1 + } NAME", "bad-python", "a guard of 's'"),
        ("s: & NAME", "syntax", "&{ expression }"),
        ('s: A\nA: &{ context } "a"', "bad-token", "a guard"),
        ("s: (&{ context })* NAME", "nullable-loop", "&{ context }"),
        (
            "s: " + "(&{ 1 } | &{ 2 }) " * 9 + "NAME | NAME",
            "too-complex",
            "ways to start",
        ),
    ],
)
def test_refusals(rules, code, words):
    found = refusal(rules)
    assert found.code == code and words in str(found)


@pytest.fixture
def command(tmp_path, capsys):
    """Runs a command on a grammar whose Python must not run."""
    path = tmp_path / "types.descant"
    path.write_text(with_prelude(TYPES + "%python { raise SystemExit }"))

    def run(name, *arguments):
        return main([name, str(path), *map(str, arguments)]), *capsys.readouterr()

    return run


def test_sample_says_that_it_ran_no_guard(command):
    status, out, err = command("sample", "-n", "5")
    assert (status, out.count("\n") >= 5) == (0, True) and "guards may refuse" in err


def test_diff_shows_a_changed_guard(command, tmp_path):
    other = tmp_path / "other.descant"
    other.write_text((tmp_path / "types.descant").read_text().replace("&{ ", "&{ not "))
    _, out, _ = command("diff", other)
    assert "&{ not context.has(token) }" in out and "Guards were not run" in out


def test_explain_and_convert_show_guards(command, tmp_path):
    assert "type_name -> &{ context.has(token) } NAME" in command("explain")[1]
    assert '"holds": "context.has(token)"' in command("explain", "--json")[1]
    converted = command("convert")[1].replace("raise SystemExit", "pass")
    assert (
        descant.load(text=converted).parse("type t; t * x;").children[1].rule
        == "declaration"
    )


def test_trace_is_refused(command, tmp_path):
    (tmp_path / "input").write_text("t * x;")
    status, _, err = command("parse", tmp_path / "input", "--trace", "table")
    assert status and "guard-unsupported" in err


def test_the_first_error_of_recover_is_that_of_parse():
    module = parser(
        '%recover\n%context set\ns: ("type" named ";" | declaration | NAME ++ "*" ";")*\n'
        "named: n=NAME { context.add(n.text) }\n"
        'declaration: &{ token.text in context } NAME "*" NAME ";"'
    )
    words = [
        "type",
        "t",
        ";",
        "t",
        "*",
        "x",
        ";",
        "a",
        "*",
        "b",
        "*",
        "c",
        ";",
        "type",
        "u",
        ";",
        "u",
        "*",
        "y",
        ";",
        "a",
        ";",
        "t",
        "*",
        "z",
        ";",
    ]
    for index, word in itertools.product(range(len(words)), ["", "*", ";", "t", "u u"]):
        for rest in words[index:], words[index + 1 :]:
            text = " ".join([*words[:index], word, *rest])
            if not accepts(module, text):
                assert str(module.recover(text)[1][0]) == str(
                    failure(module, text)
                ), text
    # The repair is `type u ; u ;`, which the guard refuses. That is no second mistake.
    assert len(module.recover("type u u ; a ;")[1]) == 1
    assert len(module.recover("type u ; a * * b ; a ; a ; a ; u ;")[1]) == 2
