"""`%lossless`: all the tokens, edits, and the comments of a node."""

import ast
import io
import os
import re
import sysconfig
import tokenize
from collections import Counter
from pathlib import Path

import pytest

import descant
from descant.cli import main
from tests.helpers import failure, imported, parser, with_prelude

ROOT = Path(__file__).parents[2]
LIBRARY = Path(sysconfig.get_path("stdlib"))
# DESCANT_STDLIB=all takes every module at the top of the standard library.
SAMPLE = ["bisect.py", "colorsys.py", "keyword.py", "shlex.py"]
if os.environ.get("DESCANT_STDLIB") == "all":
    SAMPLE = sorted(path.name for path in LIBRARY.glob("*.py"))


@pytest.fixture(scope="module")
def python():
    return descant.load(ROOT / "grammars/python.descant", lossless=True)


def texts(tokens):
    return [token.text for token in tokens]


def renamed_by_tokenize(text, old, new):
    lines = text.split("\n")
    for token in reversed(list(tokenize.generate_tokens(io.StringIO(text).readline))):
        if token.type == tokenize.NAME and token.string == old:
            (row, start), (_, end) = token.start, token.end
            lines[row - 1] = lines[row - 1][:start] + new + lines[row - 1][end:]
    return "\n".join(lines)


def names_in_f_strings(text):
    """From Python 3.12, `tokenize` looks inside them, and the grammar doesn't."""
    strings = (n for n in ast.walk(ast.parse(text)) if isinstance(n, ast.JoinedStr))
    return {word for each in strings for word in re.findall(r"\w+", ast.unparse(each))}


@pytest.mark.parametrize("file", SAMPLE)
def test_renaming_in_the_standard_library_changes_nothing_else(python, file):
    with tokenize.open(LIBRARY / file) as stream:
        plain = stream.read()
    names = Counter(t.text for t in python.tokens(plain) if t.kind == "NAME")
    hidden = names_in_f_strings(plain)
    old = next(name for name, _ in names.most_common() if name not in hidden)
    wanted = renamed_by_tokenize(plain, old, "renamed_")
    assert wanted != plain
    for mark, line_end in [("", "\n"), ("\ufeff", "\r\n")]:
        text = mark + plain.replace("\n", line_end)
        assert "".join(texts(python.tokens(text))) == text
        parts = python.parse(text).walk()
        uses = [part for part in parts if part == python.Token("NAME", old)]
        edited = python.edit(text, [(use, "renamed_") for use in uses])
        assert edited == mark + wanted.replace("\n", line_end)


SCANNERS = {
    "plain": ('s: (NAME | "if")*', " if  iffy\n"),
    "nothing skipped": ("%skip /_/\ns: NAME NUM", "a1"),
    "competing": ('%skip /\\s+/ "-"\ns: ("->" | NAME)*', "a - -> b-"),
    "contextual": ('%contextual\nHEX: /[0-9a-f]+/\ns: NAME "=" HEX', " abc = abc "),
    "modes": (
        (
            '%skip /\\s+/ END\nOPEN: "/*" %more %push note\nIN: /./s %more %in note\n'
            'END: "*/" %in note %pop\nWORD: /[A-Z]+/ %as NAME\nNAME: /[a-z]+/\ns: NAME*'
        ),
        "a /* b */ C",
    ),
    "unicode": ("WORD: /\\p{L}+/\ns: WORD*", "é \u3000ß"),
    "own mark": ('%skip /\\s+/ "\\ufeff"\ns: NAME', " a"),
    "filter": (
        (
            "%filter f\n%python {\ndef f(tokens, context):\n    for token in tokens:\n"
            '        token.kind = token.kind.replace("NUM", "NAME")\n'
            '        yield Token("EOF", "") if token.text == "end" else token\n}\ns: NAME*'
        ),
        "a 1 end $ $",
    ),
}


@pytest.mark.parametrize("name", SCANNERS)
def test_tokens_join_and_the_tree_is_the_same(name):
    grammar, text = SCANNERS[name]
    module = parser(grammar, lossless=True)
    for each in (text, "\ufeff" + text):
        tokens = module.tokens(each)
        assert "".join(texts(tokens)) == each
        assert all(each[slice(*token.span)] == token.text != "" for token in tokens)
        leaves = module.parse(each).children
        if name != "filter":
            by_start = {token.start: token for token in tokens}
            assert [by_start[leaf.start] for leaf in leaves] == leaves
        assert repr(module.parse(each)) == repr(parser(grammar).parse(each))
    with pytest.raises(module.ParseError) as caught:
        module.tokens("a $ b")
    assert str(caught.value) == str(failure(module, "a $ b"))


def test_tokens_of_faulty_and_empty_texts(python):
    assert texts(python.tokens("= (")) == ["=", " ", "("]
    assert python.tokens("") == []
    assert texts(python.tokens("\ufeff")) == ["\ufeff"]
    with pytest.raises(python.ParseError, match="3:2: this line's indentation"):
        python.tokens("if a:\n  b\n c\n")
    with pytest.raises(TypeError, match="decode it first"):
        python.tokens(b"a")


def test_edits(python):
    text = "f(a, b)\n"
    f, a, b = (token for token in python.tokens(text) if token.kind == "NAME")
    changes = [(b, ""), (f, "call"), ((2, 2), "x, "), ((2, 2), "y, "), (a, "z")]
    assert python.edit(text, changes) == "call(x, y, z, )\n"
    assert python.edit(text, []) == text
    tree = python.parse(text)
    with pytest.raises(ValueError, match="edits overlap: 1:1-2:1 and 1:6-1:7"):
        python.edit(text, [(b, "c"), (tree, "")])
    for pair in ([a, a], [(0, 3), (1, 1)]):
        with pytest.raises(ValueError, match="edits overlap"):
            python.edit(text, [(part, "") for part in pair])
    with pytest.raises(ValueError, match="not a span of this text"):
        python.edit("f", [(tree, "")])
    with pytest.raises(ValueError, match="not at offset 2 of this text"):
        python.edit(" " + text, [(a, "")])
    with pytest.raises(TypeError, match="a node, a token or a span, not NoneType"):
        python.edit(text, [(None, "")])
    with pytest.raises(TypeError, match="must be str, not int"):
        python.edit(text, [(a, 1)])


PROGRAM = """\
# head
import a  # why

# about f
def f(x,  # first
      y):
    return \\
        x  # last
# tail
"""


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_the_comments_of_a_node(python, line_end):
    text = "\ufeff" + PROGRAM.replace("\n", line_end)
    tokens = python.tokens(text)
    statement, function = python.parse(text).children
    found = python.comments_of(statement, tokens)
    assert list(map(texts, found)) == [["# head"], [], ["# why"]]
    found = python.comments_of(function, tokens)
    assert list(map(texts, found)) == [["# about f"], ["# first"], ["# last"]]
    changes = [
        (python.code_span(each, tokens), "pass") for each in (statement, function)
    ]
    wanted = "\ufeff# head\npass  # why\n\n# about f\npass  # last\n# tail\n"
    assert python.edit(text, changes) == wanted.replace("\n", line_end)


def test_comments_on_one_line_and_only_those_declared():
    module = parser(
        '%lossless\n%skip /\\s+/ ","\n%comments /<.*?>/\ns: item* end\n'
        "item: name=NAME -> Item\nend: NUM?"
    )
    text = "a <x>, b <y>\n<z> c"
    *items, end = module.parse(text).children
    tokens = module.tokens(text)
    assert [list(map(texts, module.comments_of(i, tokens))) for i in items] == [
        [[], [], ["<x>"]],
        [["<x>"], [], ["<y>"]],
        [["<z>"], [], []],
    ]
    assert module.comments_of(end, tokens) == ([], [], [])
    assert module.code_span(end, tokens) == end.span


def test_the_flag(tmp_path):
    grammar, output = tmp_path / "g.descant", tmp_path / "lossless_parser.py"
    grammar.write_text(with_prelude("s: NAME"))
    assert main(["generate", str(grammar), "--lossless", "-o", str(output)]) == 0
    assert texts(imported(output).tokens(" a")) == [" ", "a"]
    assert not {"tokens", "edit", "collect_tokens"} & set(dir(parser("s: NAME")))
