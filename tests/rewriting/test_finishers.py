import random

import pytest

import descant
from tests import oracle
from tests.helpers import failure, function, parser, shape, source
from tests.test_random_grammars import EVERYTHING, GRAMMARS, ILL_FORMED, compare

BLOCK = '\nb: "(" b* ")"'
TWO = 's: p | q\np: b "x" NAME NUM\nq: b "y" NAME*' + BLOCK


def test_a_rule_and_its_caller_share_one_copy_of_its_rest():
    code = source(TWO)
    for caller in ("parse_s", "parse_p"):
        assert "finish_p(p, " in function(code, caller)
        assert "NUM" not in function(code, caller).split('"""')[-1]
    assert "The rest of p, after b." in function(code, "finish_p")
    order = [code.index(f"def {name}(") for name in ("parse_p", "finish_p", "parse_q")]
    assert order == sorted(order)


def test_both_callers_build_the_same_tree():
    module = parser(TWO)
    assert shape(module.parse("() x a 1")) == "s(p(b(( )) x a 1))"
    assert shape(module.parse("() x a 1", module.parse_p)) == "p(b(( )) x a 1)"


@pytest.mark.parametrize(
    ("rule", "text", "tree"),
    [
        ('p: "[" (b ("," b)*)? "]"', "[(),()]", "p([ b(( )) , b(( )) ])"),
        ('p: "[" (b | "a" "a") ++ "," "]"', "[(),a a]", "p([ b(( )) , a a ])"),
    ],
)
def test_the_rest_may_start_inside_an_option_or_a_list(rule, text, tree):
    rules = f's: p | q\n{rule}\nq: "[" b "!"' + BLOCK
    assert source(rules).count('p.kind == ","') == 1
    module = parser(rules)
    assert shape(module.parse(text)) == f"s({tree})"
    assert shape(module.parse(text, module.parse_p)) == tree


def test_labels_of_the_prefix_are_arguments():
    rules = (
        's: v=p { v } | b "y" { None }\n'
        'p: first=NAME? b "x" last=NUM? "." { (first and first.text, last.text) }'
    )
    assert "first: Token | None" in function(source(rules + BLOCK), "finish_p_at_x")
    assert parser(rules + BLOCK).parse("a () x 1 .") == ("a", "1")


def test_no_action_runs_for_a_rest_that_cannot_start():
    rules = (
        's: p | q\np: b "x" NAME NUM\nq: c "y" NAME NUM\n'
        'c: b { context("c") }' + BLOCK
    )
    assert "def finish_q(" in source(rules)
    # There is no context, so the action would raise a TypeError.
    assert failure(parser(rules), "() (").offset == 3


def test_a_right_recursive_list_keeps_its_loop():
    rules = 's: p | b "!"\np: b "," NAME p?' + BLOCK
    assert "read_chain" not in source(rules)
    assert parser(rules).parse("(), a " * 5000).rule == "s"


def test_copies_stay_where_one_function_could_not_choose():
    # Before "k" "m", the first copy must skip its option and the second must take it.
    rules = 's: "1" (p | b "y") "k" "m" | "2" (p | b "y") "m"\np: b "x" "k"?' + BLOCK
    assert "finish_p" not in source(rules, lookahead=2)
    module = parser(rules, lookahead=2)
    assert shape(module.parse("1 () x k m")) == "s(1 p(b(( )) x) k m)"
    assert shape(module.parse("2 () x k m")) == "s(2 p(b(( )) x k) m)"


def grammar_with_a_shared_prefix(rng, results):
    """`s` chooses between `p` and `q`, which start alike and may be recursive."""

    def token():
        return ("token", rng.choice(oracle.TOKENS))

    def item():
        rule = ("rule", rng.choice("wwwsp"))
        pair = ("seq", (token(), rng.choice([token(), rule])))
        loop = (rng.choice("?*+"), rng.choice([token(), pair]))
        return rng.choice([token(), token(), rule, loop, ("alt", (pair, token()))])

    def alternative(*items):
        result = rng.choice(results)
        marks = ["=", "=", ""] if result in ("class", "action") else ["", "", "~"]
        chosen = tuple(rng.choice(marks) for _ in items)
        return oracle.Alternative(items, result, chosen)

    def rule(*alternatives):
        return oracle.Rule(alternatives, collapse=rng.random() < 0.3)

    w = ("rule", "w")
    start = rng.choice([w, ("token", "c")])
    longer = ("seq", (start, token(), item()))
    opening = rng.choice([start, start, ("?", longer), ("++", longer, token())])
    after = [item() for _ in range(rng.randint(0, 1))]
    return {
        "s": rule(alternative(("rule", "p"), *after), alternative(("rule", "q"))),
        "p": rule(alternative(opening, ("token", "a"), item())),
        "q": rule(alternative(start, ("token", "b"), item())),
        "w": rule(alternative(("token", "c"))),
    }


@pytest.mark.parametrize("results", [("node",), EVERYTHING])
def test_random_grammars_with_finishers_agree_with_the_oracle(results):
    rng = random.Random(len(results))
    compared = 0
    for _ in range(20 * GRAMMARS):
        grammar = grammar_with_a_shared_prefix(rng, results)
        text = oracle.grammar_text(grammar)
        try:
            module = descant.load(text=text, lookahead=1, backtrack=rng.random() < 0.3)
        except descant.GrammarError as refusal:
            codes = {d.code for d in refusal.diagnostics if d.severity == "error"}
            assert codes <= ILL_FORMED | {"conflict"}, text
            continue
        if any(name.startswith("finish_") for name in vars(module)):
            compare(grammar, module)
            compared += 1
        if compared == GRAMMARS:
            break
    assert compared == GRAMMARS
