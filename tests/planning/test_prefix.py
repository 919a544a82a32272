"""`prefix` reads the longest run of tokens that is a sentence."""

from itertools import product

import pytest

from tests.helpers import accepts, failure, parser, refusal, shape

GRAMMARS = {
    "plain": 's: "a" ("+" "a" | "(" s ")")*',
    "nullable": 's: ("a" "+" | "(" s ")")*',
    "lookahead": 's: t | "a" "+" "("\nt: "a" ("+" "a")?',
    "contextual": '%contextual\ns: "a" ("+" "a" | "(" s ")")*',
    "backtracking": '%backtrack\ns: p "+" | q\np: "(" p ")" | "a"\nq: "(" q ")" | "a"',
    "greedy": '%greedy\ns: "(" s (")" s)? | "a" "+"?',
    "eof": 's: "a" ("+" s | EOF) | "(" ")"',
}
GRAMMARS["both"] = "%contextual\n" + GRAMMARS["backtracking"]


@pytest.mark.parametrize("name", GRAMMARS)
def test_the_prefix_is_the_longest_that_parse_accepts(name):
    module = parser("%prefix\n" + GRAMMARS[name])
    texts = ["".join(chars) for n in range(5) for chars in product("a+()$", repeat=n)]
    sentences = {text for text in texts if accepts(module, text)}
    for text in texts:
        ends = [end for end in range(len(text) + 1) if text[:end] in sentences]
        if ends:
            assert module.prefix(text) == (module.parse(text[: ends[-1]]), ends[-1])
        else:
            with pytest.raises(module.ParseError) as caught:
                module.prefix(text)
            assert str(caught.value) == str(failure(module, text))


def test_offsets_and_positions():
    module = parser('%prefix\npair: NAME "=" NUM')
    text = "\ufeffa = 1\n b = 22  c ="
    first, end = module.prefix(text)
    second, end = module.prefix(text, offset=end)
    assert (shape(first), shape(second), end) == ("pair(a = 1)", "pair(b = 22)", 14)
    assert (second.children[0].line, second.children[0].column) == (2, 2)
    with pytest.raises(module.ParseError, match="2:13: expected NUM"):
        module.prefix(text, offset=end)
    for offset in (-1, len(text) + 1):
        with pytest.raises(ValueError, match="is outside the text"):
            module.prefix(text, offset=offset)


def test_an_empty_prefix_is_at_its_offset():
    tree, end = parser("%prefix\ns: NUM*").prefix("ab $", offset=2)
    assert (tree.span, end) == ((2, 2), 2)


def test_actions_run_only_for_the_prefix():
    module = parser(
        '%prefix\ns: (item ";")+\n'
        'item: n=NUM { context.append(n.text) if int(n.text) else reject(n, "zero") }'
    )
    seen = []
    assert module.prefix("1; 2; 0 !", context=seen)[1] == 5
    assert seen == ["1", "2"]
    with pytest.raises(module.ParseError, match="1:4: zero"):
        module.prefix("1; 0; !", context=seen)


def test_indentation():
    module = parser(
        "%prefix\n%skip / +/\n%indent NL IN OUT\nNL: /\\n/\n"
        's: NAME NL | NAME ":" NL IN s+ OUT'
    )
    text = "a:\n  b\nc:\n  d\n$"
    assert module.prefix(text)[1] == 7
    assert module.prefix(text, offset=7)[1] == 14


@pytest.mark.parametrize("name", ["plain", "contextual"])
def test_deep_nesting_is_a_parse_error(name):
    module = parser("%prefix\n" + GRAMMARS[name])
    with pytest.raises(module.ParseError, match="nested more deeply"):
        module.prefix("a(" * 3000 + "a" + ")" * 3000)


def test_it_is_opt_in():
    own = "%python { prefix = 1 }\ns: NAME"
    assert parser(own).prefix == 1
    assert refusal("%prefix\n" + own).code == "name-clash"
