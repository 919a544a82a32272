"""The scanner's stages, imported as they are and given tokens directly."""

import pytest

from descant.templates.support import tables
from descant.templates.support.errors.source import Source
from descant.templates.support.scanning import indentation, modes, programs, stages
from descant.templates.support.scanning.scanner import Scanner
from descant.templates.support.trees.tokens import Token


@pytest.mark.parametrize(
    ("skipped", "widths"),
    [
        ("", (0, 0)),
        ("  \t", (8, 3)),
        ("    \f ", (1, 1)),
        ("  /* c */ ", (2, 2)),
        ("      \n  ", (2, 2)),
        ("    \\\n ", (4, 4)),
    ],
)
def test_the_width_of_an_indentation(skipped, widths):
    assert indentation.indent_of(skipped) == widths


@pytest.mark.parametrize(
    ("indent", "error"),
    [
        ((12, 12), None),
        ((4, 4), None),
        ((2, 2), "<dedent>"),
        ((8, 1), "<tabs>"),
        ((16, 2), "<tabs>"),
    ],
)
def test_an_indentation_must_match_a_block(indent, error):
    assert indentation.indentation_error(indent, ((0, 0), (4, 4), (8, 8))) == error


def test_blank_lines_give_no_line_end_and_the_last_line_gets_one():
    scanner = Scanner(Source("a\n\n"))
    scanner.line_start, scanner.indents = None, ((0, 0), (2, 2))
    line_ends = [Token("NEWLINE", "\n", 1), Token("NEWLINE", "\n", 2)]
    tokens = iter([Token("A", "a"), *line_ends, Token("EOF", "", 3)])
    kinds = [token.kind for token in indentation.end_lines(tokens, scanner)]
    assert kinds == ["A", "NEWLINE", "DEDENT", "EOF"]

    scanner = Scanner(Source("a"))
    scanner.line_start = None
    tokens = iter([Token("A", "a"), Token("EOF", "", 1)])
    kinds = [token.kind for token in indentation.end_lines(tokens, scanner)]
    assert kinds == ["A", "NEWLINE", "EOF"]


def test_mode_changes_apply_in_order(monkeypatch):
    changes = [("push", "a"), ("switch", "b"), ("push", "c")]
    monkeypatch.setitem(tables.MODE_CHANGES, "OPEN", changes)
    monkeypatch.setitem(tables.MODE_CHANGES, "CLOSE", [("pop", "")])
    stack = ["main"]
    assert modes.apply_mode_changes("OPEN", stack) and stack == ["main", "b", "c"]
    outcomes = [modes.apply_mode_changes("CLOSE", stack) for _ in range(3)]
    assert (outcomes, stack) == ([True, True, False], ["main"])


def one_character_each(scanner, *kinds):
    for index, kind in enumerate(kinds):
        scanner.end = index + 1
        yield Token(kind, scanner.source.text[index : index + 1], index)


@pytest.mark.parametrize(
    ("last", "wanted"), [("END", Token("END", "<ab")), ("EOF", Token("", "<"))]
)
def test_pieces_are_joined_or_else_an_error(last, wanted, monkeypatch):
    monkeypatch.setattr(stages, "JOINED", {"PIECE"})
    scanner = Scanner(Source("<ab"))
    tokens = one_character_each(scanner, "PIECE", "PIECE", last)
    assert list(stages.join_pieces(tokens, scanner)) == [wanted]


@pytest.mark.parametrize(
    ("text", "end"), [("()", 2), ("(()())x", 6), ("(()", -1), ("(" * 3000, -1)]
)
def test_a_program_matches_nested_brackets(text, end):
    program = [
        ("match", r"\(", 1, 0),
        ("first", "", 2, 3),
        ("call", "", 0, 1),
        ("return", r"\)", 0, 0),
    ]
    assert programs.TokenMatcher(program, text, {}).longest_match(0) == end
