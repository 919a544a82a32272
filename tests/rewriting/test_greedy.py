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
    ['s: "a"* "a" "a" "a" "a"', 's: "a" | "a"', 's: x x\nx: "a"+\n%greedy s'],
)
def test_it_settles_nothing_else(rules):
    assert refusal(rules, greedy="%greedy" not in rules).code == "conflict"
