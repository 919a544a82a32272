import pytest

from tests.helpers import accepts, failure, parser, refusal, shape


@pytest.mark.parametrize(
    ("rules", "tree"),
    [
        ('s: "i" s ("e" s)? | "x"', "s(i s(i s(x) e s(x)))"),
        ('s: "i" s | "i" s "e" s | "x"', "s(i s(i s(x) e s(x)))"),
        ('s: "i" s t | "x"\nt: ε | "e" s', "s(i s(i s(x) t(e s(x))) t())"),
        ('s: a | b | "x"\na: "i" s\nb: "i" s "e" s', "s(a(i s(b(i s(x) e s(x)))))"),
    ],
)
@pytest.mark.parametrize("backtrack", [False, True])
def test_the_else_goes_to_the_nearest_if(rules, tree, backtrack):
    module = parser("%greedy s\n" + rules, backtrack=backtrack)
    assert shape(module.parse("i i x e x")) == tree


def test_it_narrows_the_language_and_errors_stay_exact():
    module = parser('%greedy x\ns: x ("b" | "c")\nx: "a" "b"?')
    assert accepts(module, "a b b") and accepts(module, "a c")
    assert failure(module, "a b").expected == ("b", "c")
    module = parser('%greedy x\ns: x ("b" "d" | "c")\nx: "a" ("b" "c")?')
    error = failure(module, "a b d")
    assert (error.offset, error.expected) == (4, ("c",))


@pytest.mark.parametrize(
    "rules",
    ['s: "a"* "a"? "!"', 's: "a" | "a"', 's: x x\nx: "a"+\n%greedy s'],
)
def test_it_settles_nothing_else(rules):
    assert refusal(rules, greedy="%greedy" not in rules).code == "conflict"


@pytest.mark.parametrize("extra", ["", "%recover\n", 'y: "<" y ">" | "<" y ">"\n'])
def test_a_keyword_that_it_takes_is_not_left_over_as_a_name(extra):
    rules = '%greedy x\n%soft "in"\ns: x NAME "!" | "=" y\nx: "(" ("in" "?")?\n'
    if "y:" in extra:
        rules += "%backtrack y\n" + extra.replace("\n", ' | "y"\n')
    else:
        rules += extra + 'y: "y"'
    module = parser(rules)
    error = failure(module, "( in !")
    assert (error.offset, error.expected) == (5, ("?",))
    assert failure(module, "( !").expected == ("NAME", "in")
    assert accepts(module, "( in ? in !") and accepts(module, "( a !")


def test_backtracking_does_not_count_on_a_keyword_that_it_takes():
    module = parser(
        '%greedy x\n%backtrack s\n%soft "in"\n'
        's: x NAME* "!" -> "first" | "(" NAME* "!" -> "second"\nx: "(" ("in" "?")?'
    )
    assert module.parse("( a in !").rule == "first"
    assert module.parse("( in a !").rule == "second"


@pytest.mark.parametrize(
    ("rules", "text", "tree"),
    [
        ('s: "(" t | "(" t "e"\nt: "(" | s | ε', "((e", "s(( t(s(( t() e)))"),
        ('s: t | t "e" | t "f"\nt: "a" | "a" "e" "e"?', "a e", "s(t(a e))"),
    ],
)
def test_it_keeps_the_order_of_backtracking(rules, text, tree):
    for directives in ("%backtrack\n", "%backtrack\n%greedy s\n"):
        follower = 'top: s | "<" s "e"\n'
        module = parser(directives + follower + rules)
        assert shape(module.parse(text)) == f"top({tree})"


def test_it_holds_where_a_prefix_is_left_unfactored():
    module = parser('%backtrack\n%greedy s\ntop: s "e"\ns: t | t "e"\nt: "a" | "a"')
    assert shape(module.parse("a e e")) == "top(s(t(a) e) e)"
    assert failure(module, "a e").expected == ("e",)
