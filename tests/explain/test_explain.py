import json
from pathlib import Path

import pytest

TEXTBOOK = Path(__file__).parents[1] / "textbook"
SAMPLES = sorted(path.stem for path in TEXTBOOK.glob("*.json"))


def comparable(sets):
    return {
        "ll1": sets["ll1"],
        "first": {name: sorted(found) for name, found in sets["first"].items()},
        "follow": {name: sorted(found) for name, found in sets["follow"].items()},
        "predict": sorted(
            (p["rule"], p["symbols"], sorted(p["tokens"])) for p in sets["predict"]
        ),
    }


def productions(entries):
    return "; ".join(" ".join([p["rule"], "->", *p["symbols"]]) for p in entries)


@pytest.mark.parametrize("name", SAMPLES)
def test_sets_equal_the_textbook(run, name):
    status, out, _ = run("explain", f"{name}.bnf", "--json")
    expected = json.loads((TEXTBOOK / f"{name}.json").read_text("utf-8"))
    assert status == 0
    assert comparable(json.loads(out)["original"]) == comparable(expected)


def test_rewritten_arithmetic_has_the_sets_of_the_textbook_rewrite(run):
    found = json.loads(run("explain", "arithmetic.bnf", "--json").out)["rewritten"]
    text = (TEXTBOOK / "arithmetic_ll1.json").read_text("utf-8")
    assert comparable(found) == comparable(json.loads(text.replace('"id"', '"int"')))


def test_arithmetic_on_a_terminal(run):
    out = run("explain", "arithmetic.bnf", "--rule", "E").out
    assert out == """\
AS WRITTEN: left-recursive

Rule  Nullable  FIRST  FOLLOW
────  ────────  ─────  ──────
E     no        ( int  + ) $

#  Production  PREDICT
─  ──────────  ───────
1  E -> E + T  ( int
2  E -> T      ( int

LL(1) table  (     int
───────────  ────  ────
E            1,2!  1,2!

! marks a conflict: 2 cells hold more than one production.

REWRITES

E: left-recursion removal
  before  E -> E + T | T
  after   E -> T E'
          E' -> + T E' | ε

AS REWRITTEN: LL(1)

Rule  Nullable  FIRST  FOLLOW
────  ────────  ─────  ──────
E     no        ( int  ) $
E'    yes       + ε    ) $

#  Production    PREDICT
─  ────────────  ───────
1  E -> T E'     ( int
2  E' -> + T E'  +
3  E' -> ε       ) $

LL(1) table  +  (  )  int  $
───────────  ─  ─  ─  ───  ─
E               1     1
E'           2     3       3
"""


@pytest.mark.parametrize(
    ("grammar", "rewrites", "result"),
    [
        ("signed_number.bnf", [], None),
        ("micro.bnf", [], None),
        (
            's: s "x" | "a" | "b"',
            ["left-recursion removal"],
            "s -> a s'; s -> b s'; s' -> x s'; s' ->",
        ),
        (
            's: "a" "b" "x" | "a" "c" "x"',
            ["left factoring"],
            "s -> a s'; s' -> b x; s' -> c x",
        ),
        (
            's: s `s\'` | "a"\n`s\'`: "b"',
            ["left-recursion removal"],
            "s -> a s''; s'' -> s' s''; s'' ->; s' -> b",
        ),
        (
            'e: e "+" e %left | "n"',
            ["operator table"],
            "e -> e operand e'; e' -> + e operand e'; e' ->; e operand -> n",
        ),
        (
            's: a | b\na: p "="\nb: p "("\np: "n" ++ "."',
            ["factoring through calls"],
            "s -> p s'; s' -> =; s' -> (; p -> n p'; p' -> . n p'; p' ->",
        ),
        (
            '%greedy\ns: "i" s | "i" s "e" s | "a"',
            ["left factoring", "greedy choice"],
            "s -> i s s'; s -> a; s' ->; s' -> e s",
        ),
    ],
)
def test_rewrites(run, grammar, rewrites, result):
    data = json.loads(run("explain", grammar, "--json").out)
    assert [rewrite["rewrite"] for rewrite in data["rewrites"]] == rewrites
    unchanged = productions(data["original"]["predict"])
    assert productions(data["rewritten"]["predict"]) == (result or unchanged)
    assert data["rewritten"]["ll1"]


def test_a_conflict_is_marked_and_has_its_example(run):
    status, out, _ = run("explain", "dangling_else.bnf")
    assert status == 0
    assert "3,4!" in out and "i b t i b t a e a" in out
    assert "CONFLICTS" not in run("explain", "dangling_else.bnf", "--rule", "C").out
    data = json.loads(run("explain", "dangling_else.bnf", "--json").out)
    assert data["rewritten"]["table"]["S'"] == {"e": [2, 3], "$": [2]}
    assert [conflict["line"] for conflict in data["conflicts"]] == [2]


def test_greed_shows_as_a_restriction(run):
    assert "ε [not before e]" in run("explain", "dangling_else.bnf", "--greedy").out


def test_tokens_are_told_from_rules_and_from_the_end(run):
    data = json.loads(run("explain", 's: "s" s | "$" EOF | "ε"', "--json").out)
    assert (
        productions(data["original"]["predict"]) == 's -> "s" s; s -> "$" $; s -> "ε"'
    )


def test_a_wide_table_lists_its_entries(run):
    words = " | ".join(f'"word{n}"' for n in range(60))
    out = run("explain", f"s: w w\nw: {words}").out
    assert max(map(len, out.splitlines())) <= 100
    assert '61     "word59"' in out


def test_no_python_runs(run, tmp_path):
    grammar = 's: "a" { 1 }\n%python {\nraise SystemExit(7)\n}'
    assert run("explain", grammar, "--json", "--html", tmp_path / "p.html").status == 0


def test_wrong_calls(run, tmp_path):
    status, _, err = run("explain", "micro.bnf", "--rule", "statment")
    assert status == 2 and "did you mean statement?" in err
    assert run("explain", "micro.bnf", "--rule", "<id list>").status == 0
    assert run("explain", 's: "a"', "--html", tmp_path / "g.descant").status == 2
    assert (tmp_path / "g.descant").read_text() == 's: "a"'
