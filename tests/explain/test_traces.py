import re

import pytest

CALC = """\
%drop "(" ")"
e: a=e "^" b=e %right -> Power | e "+" e %left { 1 / 0 } | _atom
_atom: ~"n" | "(" e ")"
"""


def column(out, heading):
    """Columns are where the rule under the headings puts them."""
    headings, rule, *rows = out.splitlines()
    spans = [match.span() for match in re.finditer("─+", rule)]
    start, end = next(s for s in spans if headings[slice(*s)].strip() == heading)
    return [row[start:end].strip() for row in rows]


def trace(run, grammar, view, text, *flags):
    return run("parse", grammar, "--trace", view, "--text", text, *flags)


def test_the_table_trace_of_brackets(run):
    assert trace(run, "brackets.bnf", "table", "( )") == (
        0,
        """\
Stack      Input  Action
─────────  ─────  ───────────────────
S $        ( ) $  expand S -> ( S ) S
( S ) S $  ( ) $  match (
S ) S $    ) $    empty S -> ε
) S $      ) $    match )
S $        $      empty S -> ε
$          $      accept
""",
        "",
    )


@pytest.mark.parametrize(
    ("grammar", "text", "last", "place"),
    [
        ("brackets.bnf", "(", "error: mismatch of ) and $", "1:2"),
        ("brackets.bnf", "( ) )", "error: mismatch of $ and )", "1:5"),
        ("arithmetic.bnf", "int + *", "error: empty cell [T, *]", "1:7"),
        ("arithmetic.bnf", "int ?", """error: empty cell [T', "?"]""", "1:5"),
        ('e: e "<" e %nonassoc | "n"', "n<n<n", "error: ", "1:4"),
    ],
)
def test_the_table_trace_ends_at_the_error(run, grammar, text, last, place):
    status, out, err = trace(run, grammar, "table", text)
    assert status == 1 and f":{place}: expected" in err
    assert column(out, "Action")[-1].startswith(last)


@pytest.mark.parametrize(
    ("grammar", "text"),
    [
        ('s: a | b\na: "x" "y"\nb: "x" "z"', "xz"),
        ('%backtrack\ns: "0" s "0" | "1" s "1" | ε', "0000"),
        ('%contextual\nA: /a/\nB: /a/\ns: A "-" B', "a-a"),
        ('%soft "if"\n%skip " "\nN: /[a-z]+/\ns: "if" N | N "="', "if ="),
        ("micro.bnf", "begin read ( ID ) ; end"),
    ],
)
@pytest.mark.parametrize("view", ["table", "dfs"])
def test_views_accept_what_the_parser_accepts(run, grammar, text, view):
    status, out, _ = trace(run, grammar, view, text)
    assert status == 0 and out.endswith("accept\n")


@pytest.mark.parametrize(
    ("grammar", "view", "text", "forms"),
    [
        (
            "arithmetic.bnf",
            "leftmost",
            "int + int",
            "E, E + T, T + T, F + T, int + T, int + F, int + int",
        ),
        (
            "arithmetic.bnf",
            "rightmost",
            "int + int",
            "E, E + T, E + F, E + int, T + int, F + int, int + int",
        ),
        ("brackets.bnf", "leftmost", "", "S, ε"),
        ('s: a+ EOF\n?a: "x"', "rightmost", "xx", 's, a a $, a "x" $, "x" "x" $'),
        ("palindromes.bnf", "dfs", "1 1", "S, 0 S 0, 1 S 1, 1 0 S 0 1, 1 1 S 1 1"),
        ("palindromes.bnf", "bfs", "1 1", "S, 0 S 0, 1 S 1, ε, 1 0 S 0 1"),
    ],
)
def test_sentential_forms(run, grammar, view, text, forms):
    status, out, _ = trace(run, grammar, view, text)
    assert status == 0
    shown = column(out, "Sentential form")
    assert ", ".join(shown[:5] if view in ("dfs", "bfs") else shown) == forms


def test_the_table_knows_how_far_a_nonassociative_operand_reaches(run):
    grammar = 'e: e "+" e %left | e "<" e %nonassoc | "!" e | "n"'
    texts = ["n<n+n", "n<!n<n", "n<n+n<n"]
    last = [column(trace(run, grammar, "table", t).out, "Action")[-1] for t in texts]
    assert [action.split()[0] for action in last] == ["accept", "accept", "error:"]


def test_shift_reduce(run):
    out = trace(run, "right_sum.bnf", "shift-reduce", "int + int").out
    assert ", ".join(column(out, "Stack")) == (
        "$, $ int, $ T, $ T +, $ T + int, $ T + T, $ T + E, $ E"
    )
    assert column(out, "Action")[-3:] == [
        "reduce E -> T",
        "reduce E -> T + E",
        "accept",
    ]


@pytest.mark.parametrize(
    ("text", "top"), [("n^n+(n)", 'e "+" e'), ("n+n^n", 'e "+" e'), ("(n)", "_atom")]
)
def test_derivations_follow_operators_and_ignore_shaping(run, text, top):
    forms = column(trace(run, CALC, "leftmost", text).out, "Sentential form")
    assert forms[1] == top
    assert forms[-1] == " ".join(f'"{char}"' for char in text)


@pytest.mark.parametrize("flag", ["--greedy", "--backtrack"])
def test_the_dangling_else_goes_to_the_inner_if(run, flag):
    out = trace(run, "dangling_else.bnf", "leftmost", "i b t i b t a e a", flag).out
    assert column(out, "Sentential form")[1] == "i C t S"


@pytest.mark.parametrize(
    ("grammar", "view", "text", "cause"),
    [
        ("arithmetic.bnf", "dfs", "int", "left recursion: E -> E + T"),
        ("arithmetic.bnf", "bfs", "int int", "left recursion"),
        ("indirect.bnf", "dfs", "b", "left recursion: A -> A c"),
        ("polish.bnf", "dfs", "neg " * 200 + "int", "too many forms"),
    ],
)
def test_the_step_limit_names_its_cause(run, grammar, view, text, cause):
    status, out, err = trace(run, grammar, view, text, "--steps", 500)
    assert status == 1 and "step limit of 500" in err and cause in err
    assert out.endswith("... and 475 more\n")


def test_a_search_that_runs_out_of_forms(run):
    status, out, err = trace(run, "brackets.bnf", "bfs", ")")
    assert status == 1 and "limit" not in err and "1:1" in err
    assert column(out, "Result") == ["", "pruned: ( is not )", "pruned: $ is not )"]


@pytest.mark.parametrize("view", ["table", "rightmost", "shift-reduce"])
def test_a_long_input_has_short_rows(run, view):
    status, out, _ = trace(run, "arithmetic.bnf", view, "int" + " + int" * 1100)
    assert status == 0 and max(map(len, out.splitlines())) < 200
