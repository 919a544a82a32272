import pytest

from descant.options import Options
from descant.project.settings import SettingsError, options_for, read_targets

ENTRY = '[[tool.descant.parsers]]\ngrammar = "g.descant"\noutput = "out/g.py"\n'


def targets(folder, text):
    (folder / "pyproject.toml").write_text(text)
    return read_targets(folder / "pyproject.toml")


def test_an_entry_overrides_the_shared_options(tmp_path):
    shared = '[tool.descant]\nheader = "Ours"\nlookahead = 2\nstart = "a"\n'
    second = ENTRY.replace("g.py", "h.py") + 'lookahead = 4\nstart = ["a", "b"]\n'
    first, other = targets(tmp_path, shared + ENTRY + second)
    assert (first.grammar, first.output) == (
        tmp_path / "g.descant",
        tmp_path / "out/g.py",
    )
    assert first.options == Options(header="Ours", lookahead=2, start=("a",))
    assert other.options == Options(header="Ours", lookahead=4, start=("a", "b"))


@pytest.mark.parametrize(
    "text, message",
    [
        (
            "[tool.descant]\nline_length = 9",
            'unknown key "line_length"; did you mean "line-length"',
        ),
        ('[tool.descant]\ngrammar = "g"', 'unknown key "grammar"; it belongs in a [['),
        (ENTRY + "zzz = 1", 'entry 1 of tool.descant.parsers: unknown key "zzz"'),
        (ENTRY + "greedy = 1", '"greedy" must be true or false'),
        (ENTRY + "lookahead = true", '"lookahead" must be a whole number'),
        (ENTRY + "lookahead = 1000", "lookahead must be from 1 to"),
        (ENTRY + "start = [1]", '"start" must be a rule name'),
        (ENTRY + "format = []", '"format" must be one of native'),
        (ENTRY + 'encoding = "rot13"', '"encoding" must be the name of a text'),
        (
            ENTRY + ENTRY,
            'entry 2 of tool.descant.parsers: an earlier entry has the same "output"',
        ),
        ('[[tool.descant.parsers]]\ngrammar = "g"', '"output" is missing'),
        ('[tool.descant.parsers]\ngrammar = "g"', '"parsers" must be a list of tables'),
        ("[tool]\ndescant = 1", "tool.descant must be a table"),
        ("[tool.descant", "not valid TOML"),
    ],
)
def test_bad_settings_are_named(tmp_path, text, message):
    with pytest.raises(SettingsError) as caught:
        targets(tmp_path, text)
    assert "pyproject.toml" in str(caught.value)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    "tables, ruff_file, expected",
    [
        ("", None, 88),
        ("[tool.black]\nline-length = 70\n", None, 70),
        ('[tool.black]\nline_length = "71"\n', None, 71),
        ("[tool.ruff]\nline-length = 72\n", None, 72),
        ("[tool.ruff]\nline-length = 72\n", "line-length = 73", 73),
        ("[tool.black]\nline-length = 70\n", "line-length = 73", 70),
        (
            "[tool.black]\nline-length = 70\n[tool.descant]\nline-length = 74\n",
            None,
            74,
        ),
    ],
)
def test_line_length(tmp_path, tables, ruff_file, expected):
    if ruff_file:
        (tmp_path / "ruff.toml").write_text(ruff_file)
    (listed,) = targets(tmp_path, tables + ENTRY)
    unlisted = options_for(tmp_path / "x.bnf", tmp_path / "deep/down/x.py")
    assert listed.options.line_length == unlisted.line_length == expected
