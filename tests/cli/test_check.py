import sys
import time

import pytest

from descant.cli import main
from descant.cli.common import progress


@pytest.fixture
def check(tmp_path, capsys):
    def run(text, *flags, name="g.bnf"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return main(["check", str(tmp_path / name), *flags]), *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("text", "flags", "written", "rewritten"),
    [
        ("S -> a S | b", [], "right-linear, S-grammar, LL(1)", "LL(1)"),
        ("S -> S a | b", [], "left-linear, left-recursive", "LL(1)"),
        ("S -> ( S ) S | ε", [], "LL(1)", "LL(1)"),
        ("S -> a S b | a c", [], "LL(2)", "LL(1)"),
        ("S -> A a b\nA -> a | ε", [], "left-linear, LL(2)", "LL(2)"),
        ("S -> i S | i S e S | a", ["--greedy"], "not predictive", "LL(1), greedy"),
        ("S -> 0 S 0 | ε", ["--backtrack"], "not predictive", "backtracking"),
    ],
)
def test_classes(check, text, flags, written, rewritten):
    status, out, err = check(text, *flags)
    assert (status, err) == (0, "")
    assert f"as written: {written}\n  after rewriting: {rewritten}\n" in out


@pytest.mark.parametrize(
    ("flags", "reading"), [([], "LALR"), (["--option", "parser=earley"], "Earley")]
)
def test_the_reading_of_a_lark_grammar_is_named(check, flags, reading):
    _, out, err = check('start: start "-" start | "1"', *flags, name="g.lark")
    assert f"read as: Lark's {reading} parser\n" in out
    assert ("which-parser" in err) == (not flags)
    assert "backtracking" not in out


@pytest.mark.parametrize("directive", ["%partial_words", "%raw_indent"])
def test_a_directive_that_needs_another(check, directive):
    _, _, err = check(f'{directive}\ns: "a"', name="g.descant")
    assert f"[idle-directive]: {directive} does nothing without" in err


def test_decisions_that_need_more_than_a_token_are_listed(check):
    assert 'g.bnf:2:6: A: "a" takes 2 tokens' in check("S -> A a b\nA -> a | ε")[1]


def test_choices_left_to_the_general_search_are_listed_apart(check):
    out = check("S -> 0 S 0 | A a b\nS -> 0 0\nA -> a | ε\nS -> ε", "--backtrack")[1]
    by_lookahead, by_search = out.split("choices left to the general search:\n")
    assert 'g.bnf:3:6: A: "a" takes 2 tokens' in by_lookahead
    assert "g.bnf:1:6: S:" in by_search and "A:" not in by_search


def test_a_conflict_is_a_finding(check):
    status, out, err = check("S -> 0 S 0 | ε")
    assert status == 1 and "error[conflict]" in err and "conflicts remain" in out


@pytest.mark.parametrize("word", ["greedy", "backtrack"])
def test_a_directive_that_settles_nothing(check, word):
    status, _, err = check(f'%{word} s\ns: "a"', name="g.descant")
    assert (
        status == 0 and f"warning[idle-directive]: %{word} settles nothing in s" in err
    )


def test_wrong_calls(tmp_path, capsys):
    assert main(["check", str(tmp_path / "absent.bnf")]) == 2
    assert "absent.bnf" in capsys.readouterr().err
    for argv in ([], ["check"], ["check", "g", "--lookahead", "0"], ["frobnicate"]):
        with pytest.raises(SystemExit) as caught:
            main(argv)
        assert caught.value.code == 2


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_on_a_terminal(terminal, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    shown = ""
    with progress("big.g4") as report:
        report("settling decisions")
        for _ in range(300 if terminal else 12):
            time.sleep(0.1)
            if shown := capsys.readouterr().err:
                break
    assert shown == ("\rbig.g4: settling decisions (1 s)" if terminal else "")


def test_a_start_that_is_no_rule(check):
    status, _, err = check("Sum -> a", "--start", "Sun")
    assert status == 1 and "--start names Sun" in err and "did you mean Sum?" in err
