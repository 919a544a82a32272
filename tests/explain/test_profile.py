"""`descant parse --profile`"""

import pytest

import descant

GRAMMAR = """%skip /\\s+/
%backtrack
file: statement+
statement: names "=" values ";" | values ";" | "if" statement ("else" statement)?
names: NAME ++ ","
values: value ++ ","
value: NAME | "(" values ")"
NAME: /[A-Z]/
"""


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(*texts):
        for number, text in enumerate(texts):
            (tmp_path / f"{number}.txt").write_text(text)
        return [f"{number}.txt" for number in range(len(texts))]

    return write


@pytest.mark.parametrize("directive", ["", "%contextual", '%soft "if"'])
def test_costs_add_up_over_the_files(run, files, directive):
    grammar = GRAMMAR.replace("[A-Z]", "[A-Za-z]+") + directive
    names = files("A = B;", "(A);\nA, B, C = D;")
    status, out, _ = run("parse", grammar, "--profile", *names)
    assert status == 0
    assert (
        'g.descant:4:12: statement: names "=" values ";"\n'
        "  times asked: 2; tokens looked at: 8\n"
        "  longest look ahead: 6, at 1.txt:2:1\n"
        "  to make it cheap: write the start that its alternatives share once"
    ) in out


def test_a_choice_that_takes_the_whole_text_comes_first(run, files):
    names = files("A, B, C, D, E = F;\nif A; else B;")
    lines = run("parse", GRAMMAR, "--profile", *names).out.splitlines()
    assert lines[0].endswith('4:63: statement: ("else" statement)?')
    assert lines[2] == "  times that took the whole text: 1, first at 0.txt:2:7"
    assert lines[3].endswith("add %greedy statement")


def test_a_file_with_an_error_is_reported_and_the_others_count(run, files):
    status, out, err = run("parse", GRAMMAR, "--profile", *files(";", "A;"))
    assert status == 1 and err.startswith("0.txt:1:1: expected")
    assert "times asked: 1;" in out


def test_a_grammar_that_needs_no_search(run):
    result = run("parse", 's: "a"', "--profile", "--text", "a")
    assert result == (0, "no choice was left to the general search\n", "")


def test_only_a_profile_takes_several_files(run, files):
    status, _, err = run("parse", GRAMMAR, *files("A;", "B;"))
    assert status == 2 and "only --profile takes several" in err


def test_a_module_has_no_code_for_profiling():
    assert "profil" not in descant.generate(text=GRAMMAR).lower()
