"""Choosing a reader, files as people save them, and the limits."""

import pytest

from descant import GrammarError
from descant.limits import MAX_CHARACTERS, MAX_DEFINITIONS, MAX_DEPTH
from descant.readers import read_grammar

CLEAN = {
    "g.descant": '# é\n%python {\n  x = """a\nb"""\n}\ns: "é" t\n  | t { x }\nt: /b/\n',
    "g.bnf": "# é\nS → é T\n  | ε\nT -> id\nid = /b/\n",
}


def codes(**arguments):
    with pytest.raises(GrammarError) as caught:
        read_grammar(**arguments)
    return [found.code for found in caught.value.diagnostics]


@pytest.mark.parametrize("name", CLEAN)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"])
def test_saved_forms_read_alike(tmp_path, name, line_end, encoding):
    path = tmp_path / name
    text = "\ufeff" + CLEAN[name].rstrip().replace("\n", line_end)
    path.write_bytes(text.encode(encoding))
    clean = read_grammar(name, text=CLEAN[name])
    assert read_grammar(path) == read_grammar(name, text=text) == clean
    assert read_grammar(path).rules[1].position.line == clean.rules[1].position.line


def test_encoding_argument(tmp_path):
    path = tmp_path / "g.descant"
    path.write_bytes('s: "é"'.encode("cp1252"))
    assert codes(path=path) == ["encoding"]
    assert read_grammar(path, encoding="cp1252") == read_grammar(text='s: "é"')


def test_lone_surrogate():
    assert codes(text='s: "\udce9"') == ["encoding"]


def test_the_format_comes_from_the_extension_unless_given():
    assert read_grammar("a/G.BNF", text="S -> a").position.source.name == "a/G.BNF"
    assert read_grammar("g.txt", text="s: a").rules[0].name == "s"
    assert read_grammar("g.bnf", text="s: a", format="native").rules[0].name == "s"


def test_wrong_calls(tmp_path):
    with pytest.raises(ValueError, match="unknown format 'yacc'; choose from native"):
        read_grammar(text="", format="yacc")
    with pytest.raises(FileNotFoundError):
        read_grammar(tmp_path / "missing.descant")
    with pytest.raises(TypeError, match="text="):
        read_grammar()
    with pytest.raises(TypeError, match="not bytes"):
        read_grammar(text=b"s: a")


@pytest.mark.parametrize(
    ("before", "after"),
    [("(", ")"), ("[", "]"), ("", " ?"), ("~", ""), ("x=", ""), ("", " ++ a")],
)
def test_nesting(before, after):
    def nested(depth):
        return f"s: {before * depth}a{after * depth}"

    if "++" not in after:
        assert read_grammar(text=nested(MAX_DEPTH)).rules
        assert codes(text=nested(MAX_DEPTH + 1)) == ["too-deep"]
    assert len(codes(text=nested(10_000))) == 1


def test_the_depth_of_the_model_counts():
    assert codes(text="A: " + '("a" | "b" ' * 15 + '"c"' + ")*" * 15) == ["too-deep"]


def test_size(tmp_path):
    assert codes(text="#" * (MAX_CHARACTERS + 1)) == ["too-large"]
    path = tmp_path / "big.descant"
    path.write_bytes(b"#" * (5 * MAX_CHARACTERS))
    assert codes(path=path) == ["too-large"]
    assert codes(text="r:\n" * (MAX_DEFINITIONS + 1)) == ["too-large"]


@pytest.mark.parametrize("format", ["native", "textbook"])
def test_a_file_that_is_no_grammar(format):
    found = codes(text="some words\n" * 1000, format=format)
    assert found == ["syntax"] * 50 + ["too-many-errors"]
