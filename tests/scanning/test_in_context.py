"""Under `%contextual %backtrack`, the automaton tells the scanner what may come next."""

import pytest

from tests.helpers import failure, parser

GRAMMAR = """
%skip / +/
%comments COMMENT
%contextual
%backtrack
COMMENT: /#[a-z]*/
NAME: /[a-z]+/
s: ("new" type ";" | type NAME ";" | shift ";")*
type: NAME ("<" type ">")?
shift: operand (("<" | ">>" | "in") operand)*
operand: NAME | "(" shift ")"
"""
TEXT = "new a<b<c>>; #one a<b> in; a<b>>in in in; #two"
KINDS = (
    "new NAME < NAME < NAME > > ; NAME < NAME > NAME ; NAME < NAME >> NAME in NAME ;"
)


def kinds_in(tree):
    if not hasattr(tree, "children"):
        return [tree.kind]
    return [kind for child in tree.children for kind in kinds_in(child)]


def test_a_valid_text_is_read_by_the_automaton_alone(monkeypatch):
    module = parser(GRAMMAR)
    monkeypatch.delattr(module, "state_after")
    monkeypatch.delattr(module.Lookahead, "verdict")
    assert " ".join(kinds_in(module.parse(TEXT))) == KINDS


def test_the_recogniser_takes_over_wherever_the_budget_ends(monkeypatch):
    module = parser(GRAMMAR)
    automaton = module.Automaton
    taken_over = 0
    for budget in range(5, 600, 7):
        module.shared_cache.cache_clear()
        monkeypatch.setattr(module, "Automaton", lambda b=budget, **_: automaton(b))
        tokens, path = module.scan_on_path(
            module.new_scanner(module.Source(TEXT), module.parse_s)
        )
        taken_over += path is None
        assert " ".join(token.kind for token in tokens) == KINDS + " EOF"
        assert " ".join(kinds_in(module.parse(TEXT))) == KINDS
    assert 10 < taken_over < 80


def test_states_do_not_depend_on_nesting():
    module = parser(GRAMMAR)
    module.parse("(((a >> b)));")
    known = len(module.shared_cache().by_branches)
    module.parse("(" * 40 + "a >> b" + ")" * 40 + ";")
    assert len(module.shared_cache().by_branches) == known


def test_comments_are_listed():
    assert [token.text for token in parser(GRAMMAR).comments(TEXT)] == ["#one", "#two"]


@pytest.mark.parametrize(
    "text, found, expected",
    [("a<b> >> c;", ">>", ("NAME",)), ("a in", "", ("(", "NAME"))],
)
def test_errors(text, found, expected):
    error = failure(parser(GRAMMAR), text)
    assert (error.found, error.expected) == (found, expected)
