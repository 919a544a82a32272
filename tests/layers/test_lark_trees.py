"""Through `--api lark`, trees, token types and positions are those of Lark itself."""

import random

import pytest

from tests.layers.beside_lark import agreed, both, described

WORDS = "W: /[a-z]/\nN: /[0-9]/\n%ignore /[ \\n]/\n"

CASES = {
    "brackets": (
        """
        ?start: sum
        ?sum: atom | sum "+" atom -> add
        ?atom: N | "(" sum ")" | "[" items "]" | "<" W* ">" | atom "!" | _braced
        _braced: "{" sum "}"
        items: W*
        """,
        ["(1)", "((1))+(\n2)", "((1)+2)\n+[]", "<a>+<>+<a b>", "1!+2!!", "{1}+{2+3}"],
    ),
    "empty trees": (
        'start: a W a "." b\na: N*\nb: a a',
        ["x .", " 1\nx\n. 2"],
    ),
    "placeholders": (
        'start: pair+\npair: [N] W [":" W] ["=" W] ";"',
        ["a=b;", "1 a:b;\nc;"],
    ),
    "an option that can be empty": (
        'start: W [numbers] "." [numbers W?] ";"\nnumbers: N*',
        ["a . ;", "a 1 . 2 3 ;"],
    ),
    "anonymous terminals": (
        """
        unused: "%%" t{"^^"}
        !start: "==" ("!=" | ["<="] ">=")* /#+/ t{"&&"} "IF" "If" "W" "(" "A".."C" -> s
              | "=>" "::"? "É1" "_" "12" more
        !t{x}: x "||"
        !more: "@@" ("$$" | "++")
        %extend more: "~~" | "**"?  "--"
        never{x}: x "??"
        LPAR: "{{"
        """,
        ["== != <= >= ## && || IF If W ( B", "=> :: É1 _ 12 @@ $$", "=>É1 _ 12 ** --"],
    ),
    "line breaks in tokens": (
        "start: (LINE | W)+\nLINE: /#[^\\n]*\\n/",
        ["#a\rb\nx #\r\n", "#\x0c\u2028\ny"],
    ),
}
EARLEY = """
start: (sum | LINE | HEX "h")+
?sum: sum "+" sum | N | "(" sum ")"
LINE: /#.*\\n/
HEX: /[0-9a-f]/
"""


def compare(sides, texts):
    parsers = [side.Lark_StandAlone(propagate_positions=True) for side in sides]
    for text in texts:
        ours, theirs = (parser.parse(text) for parser in parsers)
        assert described(ours) == described(theirs), text
        assert repr(ours) == repr(theirs)


@pytest.mark.parametrize("name", CASES)
def test_trees(name):
    grammar, texts = CASES[name]
    compare(both(WORDS + grammar), texts)


def test_an_earley_grammar():
    compare(both(WORDS + EARLEY, parser="earley"), ["(1)+2+(3+4)", "#a\n7h 7 #\n"])


def test_a_grammar_that_lalr_refuses_needs_no_option():
    grammar = WORDS + "start: a | b HEX?\na: W N?\nb: W\nHEX: /[0-9a-f]/"
    ours, _ = both(grammar)
    _, theirs = both(grammar, parser="earley")
    compare((ours, theirs), ["x", "x a", "x 1"])


def test_random_expressions():
    chance = random.Random(1)

    def atom(depth):
        forms = ["1", "[]", "[a]", "<>", "< a >", "<a\nb>"]
        if depth:
            forms += [f"( {sum_(depth - 1)})", f"{{{sum_(depth - 1)}\n}}"] * 3
        return chance.choice(forms) + chance.choice(["", "", " !"])

    def sum_(depth):
        return " +".join(atom(depth) for _ in range(chance.randint(1, 2)))

    compare(both(WORDS + CASES["brackets"][0]), [sum_(2) for _ in range(150)])


def test_meta_is_empty_unless_positions_are_propagated():
    sides = both(WORDS + CASES["brackets"][0])
    assert agreed(sides, lambda side: side.Lark_StandAlone().parse("1+2")).meta.empty


def test_options_override_the_defaults():
    grammar, texts = CASES["placeholders"]
    sides = both(WORDS + grammar, maybe_placeholders=False, keep_all_tokens=True)
    compare(sides, texts)


def test_imported_names(tmp_path):
    (tmp_path / "lib.lark").write_text(
        '!call: inner "::"\ninner: NAME _SEP\nNAME: /[a-z]+/\n_SEP: ","'
    )
    (tmp_path / "main.lark").write_text(
        '!start: "=>" call NUM\n%import .lib.call\n%import common.INT -> NUM'
    )
    compare(both(path=tmp_path / "main.lark"), ["=>a,::1"])


def test_several_starts():
    sides = both(WORDS + "one: W N\ntwo: N+\nthree: W", start=("one", "two"))
    agreed(sides, lambda side: side.Lark_StandAlone().parse("a 1", start="one"))
    agreed(sides, lambda side: side.Lark_StandAlone().parse("1 2", "two"))
    for side in sides:
        for start in (None, "three"):
            with pytest.raises(side.ConfigurationError):
                side.Lark_StandAlone().parse("a", start=start)


def test_a_deep_tree_needs_no_recursion():
    module, _ = both(WORDS + CASES["brackets"][0])
    tree = module.Lark_StandAlone(propagate_positions=True).parse("1" + "+1" * 3000)
    assert tree.meta.end_pos == 6001

    class Sum(module.Transformer):
        N = int
        add = sum

    assert Sum().transform(tree) == 3001


def test_the_layer_leaves_the_modules_own_parse_as_it_was():
    module, _ = both(WORDS + CASES["brackets"][0])
    tree = module.parse("(1)+2")
    assert (tree.rule, tree.span) == ("add", (0, 5))
    assert [(t.kind, t.span) for t in tree.children] == [("N", (1, 2)), ("N", (4, 5))]
    with pytest.raises(module.ParseError, match="<input>:1:3: expected"):
        module.parse("1+")
