"""The three ways to answer `viable`: looking ahead, the automaton, and the search."""

import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import descant
from tests.helpers import accepts, parser
from tests.random_trials import GRAMMARS, check_grammars

STATEMENTS = """
file: statement+
statement: "(" names ")" "=" value ";" | value ";"
names: NAME ++ ","
value: NAME | "(" value ++ "," ")"
NAME: /[a-z]/
"""

# An element may be closed or not, so each end tag could belong to any open one.
MARKUP = 'page: element*\nelement: "<" (element* ">")?'


def look_ahead_always(module):
    verdict = module.Lookahead.verdict

    def patient(self, name, here):
        self.patience = self.looked_at + len(self.kinds)
        return verdict(self, name, here)

    module.Lookahead.verdict = patient


def never_look_ahead(module):
    module.Lookahead.verdict = lambda *_: None


def prune_always(module):
    never_look_ahead(module)
    module.WORTH_PRUNING = 0


def search_always(module):
    def give_up(*_):
        raise module.TooMuchWork

    module.Automaton.spend = give_up


def forget_always(module):
    module.ReadingsCache.LIMIT = 0


@pytest.mark.parametrize("directives", [[], ["soft"]], ids=str)
@pytest.mark.parametrize(
    "force",
    [look_ahead_always, never_look_ahead, prune_always, search_always, forget_always],
)
def test_each_way_gives_the_first_derivation(force, directives, monkeypatch):
    load = descant.load
    forced = []

    def load_and_force(**options):
        module = load(**options)
        if hasattr(module, "Automaton"):
            force(module)
            forced.append(module)
        return module

    monkeypatch.setattr(descant, "load", load_and_force)
    seed = f"{force.__name__} {directives}"
    shapes = ["splits", "rivals", "dangling"]
    check_grammars(seed, ["backtrack", *directives], shapes, GRAMMARS / 3, 6, 14)
    assert forced


def test_a_rare_choice_costs_only_the_text_that_it_covers():
    rules = """
file: statement+
statement: "with" ("(" names ")" | values) ":" statement | "pass"
names: NAME ++ ","
values: value ++ ","
value: NAME | "(" values ")"
NAME: /[A-Z]/
"""
    module = parser(rules, backtrack=True)
    del module.first_parse
    tree = module.parse("pass " * 100 + "with (A, B): with (A, (B)): pass")
    outer = tree.children[-1]
    assert outer.children[2].rule == "names"
    assert outer.children[-1].children[1].rule == "values"


def test_the_states_do_not_depend_on_nesting():
    sizes = []
    for depth in (5, 200):
        module = parser(STATEMENTS, backtrack=True)
        never_look_ahead(module)
        assert accepts(module, "(" * depth + "a" + ",b)" * depth + ";")
        sizes.append(len(module.shared_cache().by_branches))
    assert sizes[0] == sizes[1]


def test_a_text_like_an_earlier_one_builds_nothing():
    module = parser(STATEMENTS, backtrack=True)
    never_look_ahead(module)
    assert accepts(module, "(a,b)=(c);(a,(b));" * 3)
    size = module.shared_cache().size
    assert accepts(module, "(x,y)=(z);(x,(y));" * 50)
    assert module.shared_cache().size == size > 0


def test_readings_that_come_to_the_same_thing_need_no_search():
    module = parser(MARKUP, backtrack=True)
    del module.search
    tree = module.parse("<<><" * 10 + ">")
    assert tree.children[0].span == (0, 41)


def test_reading_soft_keywords_again_does_not_fill_the_cache():
    module = parser(STATEMENTS + '%soft "k"\nother: "k"', backtrack=True)
    never_look_ahead(module)
    assert accepts(module, "(k,b)=(k);" * 3)
    size = module.shared_cache().size
    assert accepts(module, "(k,b)=(k);" * 50)
    assert module.shared_cache().size == size


def test_the_cache_is_bounded_and_safe_under_threads():
    module = parser(MARKUP, backtrack=True)
    texts = ["<" * n + "><" * (n % 7) + ">" * (n % 3) for n in range(8, 40)]
    wanted = [module.parse(text).pretty() for text in texts]
    assert module.shared_cache().size > 2000

    module = parser(MARKUP, backtrack=True)  # in which nothing is linked yet
    module.ReadingsCache.LIMIT = 2000
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert [tree.pretty() for tree in pool.map(module.parse, texts)] == wanted
    finally:
        sys.setswitchinterval(interval)
    assert module.shared_cache().size <= 2000
