"""Parsers of random grammars with `%contextual`, `%soft`, `%greedy` and brackets."""

import pytest

from tests.random_trials import GRAMMARS, check_grammars

SHAPES = ["free", "places", "callers", "rivals", "dangling", "splits", "brackets"]
# The share of GRAMMARS that each set of directives gets.
SHARES = {
    "contextual": 1,
    "contextual backtrack": 1.5,
    "soft": 0.5,
    "soft backtrack": 0.5,
    "greedy": 0.5,
    "greedy backtrack": 0.5,
    "contextual soft": 0.25,
    "contextual soft backtrack": 0.5,
    "contextual greedy": 0.25,
    "contextual greedy backtrack": 0.25,
    "soft greedy": 0.25,
    "soft greedy backtrack": 0.25,
    "contextual soft greedy": 0.25,
    "contextual soft greedy backtrack": 0.25,
}


@pytest.mark.parametrize("directives", SHARES)
def test_directives_mean_what_the_manual_says(directives):
    names = directives.split()
    # Without backtracking, nearly all grammars of the other shapes have conflicts.
    shapes = SHAPES
    if "backtrack" not in names:
        shapes = ["free", "places", "callers", "dangling"]
    check_grammars(directives, names, shapes, GRAMMARS * SHARES[directives])


@pytest.mark.parametrize("directives", ["backtrack", "contextual backtrack"])
def test_choices_that_differ_past_brackets(directives):
    names = directives.split()
    shapes = ["brackets", "brackets", "rivals"]
    check_grammars("brackets", names, shapes, GRAMMARS * 0.6, longest=14)


@pytest.mark.parametrize("directives", ["greedy", "contextual soft"])
@pytest.mark.usefixtures("terse_conflicts")
def test_loops_with_a_last_round(directives):
    check_grammars("trailing", directives.split(), ["trailing"], GRAMMARS * 0.2)
