"""The `api` option, and the names that a layer takes from descant."""

import pytest

import descant
from descant.cli import main

GRAMMAR = "start: WORD\nWORD: /[a-z]+/\n"


def test_the_layer_takes_a_name_that_descant_has():
    module = descant.load(text=GRAMMAR, format="lark", api="lark")
    assert issubclass(module.Token, str)
    assert module.Token.__name__ == "Token"
    assert module.parse("abc").children == [module._Token("WORD", "abc")]


def test_a_module_without_the_option_has_no_layer():
    assert "Lark" not in descant.generate(text=GRAMMAR, format="lark")


@pytest.mark.parametrize("api", ["lark", "antlr"])
def test_a_grammar_of_another_format_is_refused(api):
    with pytest.raises(descant.GrammarError) as caught:
        descant.generate(text='s: "a"', api=api)
    [diagnostic] = caught.value.diagnostics
    assert diagnostic.code == "bad-option"
    assert f"--api {api} needs a grammar in the {api} format" in diagnostic.message


def test_an_unknown_api_is_refused():
    with pytest.raises(ValueError, match="choose from lark, antlr"):
        descant.generate(text=GRAMMAR, api="yacc")


def test_the_flag_the_key_and_the_keyword_agree(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.lark").write_text(GRAMMAR)
    (tmp_path / "pyproject.toml").write_text(
        '[[tool.descant.parsers]]\ngrammar = "g.lark"\noutput = "g.py"\napi = "lark"\n'
    )
    assert main(["generate", "g.lark", "--api", "lark"]) == 0
    assert main(["generate"]) == 0
    expected = descant.generate("g.lark", api="lark")
    assert capsys.readouterr().out == (tmp_path / "g.py").read_text() == expected
