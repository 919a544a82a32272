import pytest

from tests.helpers import failure, parser

LIST = 's: "[" NUM ** "," "]"'


def test_the_message():
    module = parser(LIST)
    with pytest.raises(ValueError) as caught:
        module.parse("\n\n[1, 2 }", filename="file")
    assert str(caught.value) == (
        'file:3:7: expected "," or "]", found "}"\n[1, 2 }\n      ^'
    )
    assert caught.value.filename == "file"


def test_the_caret_stands_under_tabs_and_wide_characters():
    error = failure(parser("s: /\\w+/*"), "\t漢字 a ?")
    assert str(error).splitlines()[1:] == ["\t漢字 a ?", "\t       ^"]


def test_long_lines_and_lists_are_shortened_in_the_text_only():
    words = [f"k{n}" for n in range(40)]
    module = parser("s: (" + " | ".join(f'"{word}"' for word in words) + ")*")
    error = failure(module, "k1 " * 5000 + "?" + " k1" * 5000)
    assert len(error.expected) == 41 and error.column == 15001
    _, line, caret = str(error).splitlines()
    assert len(str(error)) < 400 and line[len(caret) - 1] == "?"


def test_a_byte_order_mark_changes_nothing():
    module = parser(LIST)
    assert module.parse("\ufeff[1]") == module.parse("[1]")
    assert str(failure(module, "\ufeff[1 2")) == str(failure(module, "[1 2"))


def test_bytes_are_refused():
    with pytest.raises(TypeError, match="decode"):
        parser(LIST).parse(b"[]")


def test_kinds_of_literals():
    module = parser('s: "EOF" "NUM" NUM "+"\nPLUS: "+"')
    kinds = [token.kind for token in module.parse("EOF NUM 1 +").children]
    assert kinds == ['"EOF"', '"NUM"', "NUM", "PLUS"]
    assert 'expected "+", found end of input' in str(failure(module, "EOF NUM 1"))


def test_locate():
    module = parser(LIST)
    places = [module.locate("a\r\nb\rc\n", offset) for offset in (0, 1, 3, 5, 7)]
    assert places == [(1, 1), (1, 2), (2, 1), (3, 1), (4, 1)]
