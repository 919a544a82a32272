"""Reader options, as a flag, a key and a keyword."""

import pytest

import descant
from descant.cli import main
from tests.helpers import shape

GRAMMAR = 'start: "(" A ")"\nA: "a"\n'


def refusal(format, **options):
    with pytest.raises(descant.GrammarError) as caught:
        descant.load(text=GRAMMAR, format=format, options=options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("value", "tree"),
    [(True, "start(( a ))"), ("true", "start(( a ))"), (False, "start(a)")],
)
def test_the_keyword(value, tree):
    options = {"keep_all_tokens": value}
    module = descant.load(text=GRAMMAR, format="lark", options=options)
    assert shape(module.parse("(a)")) == tree


def test_the_flag_and_the_key_give_one_module(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.lark").write_text(GRAMMAR)
    assert main(["generate", "g.lark", "--option", "keep_all_tokens=true"]) == 0
    by_flag = capsys.readouterr().out
    (tmp_path / "pyproject.toml").write_text(
        '[[tool.descant.parsers]]\ngrammar = "g.lark"\noutput = "g.py"\n'
        "options = { keep_all_tokens = true }\n"
    )
    assert main(["generate"]) == 0
    assert (tmp_path / "g.py").read_text() == by_flag != descant.generate("g.lark")


def test_an_unknown_name_lists_the_known_ones():
    assert "keep_all_tokens" in refusal("lark", keep_tokens=True)
    assert "has no options" in refusal("native", keep_all_tokens=True)


def test_a_bad_value_lists_the_good_ones():
    wanted = "keep_all_tokens=true or keep_all_tokens=false"
    assert wanted in refusal("lark", keep_all_tokens="yes")


def test_a_flag_without_a_value_is_a_usage_error(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["check", "g.lark", "--option", "earley"])
    assert "NAME=VALUE" in capsys.readouterr().err
