"""The fixes that a conflict report offers, and the sentences that `%greedy` loses."""

import random
import re

import pytest

import descant
from descant.cli import main
from tests import oracle
from tests.helpers import accepts, parser, refusal, shape, with_prelude
from tests.random_trials import GRAMMARS

WORDS = '%skip "\\t"\nline: words gap\nwords: words gap "," gap NAME | NAME\ngap: " "*'
OWN_RULE = 'calc: binary | NAME\nbinary: calc "*" calc | calc "-" calc'


@pytest.mark.parametrize(
    ("rules", "lost"),
    [(WORDS, '"a "'), ('s: x "b"* "!"\nx: "a" ("b"+ "?")?', '"ab!"')],
)
def test_what_keeps_the_language_comes_first(rules, lost):
    first, second, _ = refusal(rules).remedies
    assert "%backtrack" in first and "%greedy" in second
    assert second.replace("a b !", "ab!").endswith(f"then rejects {lost}")


def test_greedy_comes_first_where_it_loses_nothing():
    first, *_ = refusal('s: "if" s | "if" s "else" s | "x"').remedies
    assert first == "add %greedy s (or pass --greedy), to go on when it can"


def test_greedy_is_not_offered_where_it_leaves_the_conflict():
    rules = 's: x "b"*\nx: "a" "b"+ "b"?'
    assert not [fix for fix in refusal(rules).remedies if "%greedy" in fix]
    assert refusal("%greedy x\n" + rules).code == "conflict"


@pytest.mark.parametrize(
    ("rules", "lost"),
    [
        ("%greedy words\n" + WORDS, ["words", "a "]),
        (
            '%greedy x\ns: "(" x "b" "c" ")"\nx: "a" ("b" "c" | "b" "d")?',
            ["x", "( a b c )"],
        ),
        ('%greedy\ns: "if" s | "if" s "else" s | "x"', []),
    ],
)
def test_check_shows_a_sentence_that_greedy_loses(rules, lost, tmp_path, capsys):
    path = tmp_path / "g.descant"
    path.write_text(with_prelude(rules), "utf-8")
    assert main(["check", str(path)]) == 0
    shown = re.findall(r'g.descant:\d+:1: (\w+): "(.*)"', capsys.readouterr().out)
    assert [rule for rule, _ in shown] == lost[:1]
    for _, text in shown:
        assert text.split() == lost[1].split() or text == lost[1].replace(" ", "")
        assert not accepts(parser(rules), text)
        assert accepts(parser(rules.replace("%greedy", "%backtrack")), text)


@pytest.mark.parametrize(
    ("rules", "moved"),
    [
        (OWN_RULE, "binary"),
        ('e: two | NAME\ntwo: add | "!"\nadd: l=e "+" r=e -> Add', "two, add"),
    ],
)
def test_operators_in_other_rules_are_to_move_up(rules, moved):
    first, *others = refusal(rules).remedies
    assert first.startswith(f"move the alternatives of {moved} up into ")
    assert "%" not in "".join(others)


def test_the_advice_on_operators_leads_to_the_right_tree():
    marked = OWN_RULE.replace('"*" calc', '"*" calc %left')
    assert refusal(marked).remedies[0] == "move this alternative up into 'calc'"
    moved = '?calc: calc "*" calc %left | calc "-" calc %left | NAME'
    assert shape(parser(moved).parse("a*b-c")) == "calc(calc(a * b) - c)"


def test_rules_with_one_operator_each_can_be_marked_where_they_are_chosen():
    rules = '?e: mul | add | NAME\nadd: e "+" e\nmul: e "*" e'
    assert refusal(rules).remedies[0].startswith("mark the alternatives mul, add of e ")
    marked = rules.replace("mul | add", "mul %left | add %left")
    assert shape(parser(marked).parse("a*b+c")) == "add(mul(a * b) + c)"


def test_textbook_notation_has_no_annotations_to_advise():
    with pytest.raises(descant.GrammarError) as caught:
        descant.load(text="E -> E + E | id\n", format="textbook")
    remedies = caught.value.diagnostics[0].remedies
    assert "level of precedence" in remedies[0] and "%left" not in "".join(remedies)


def conflicts(text, lookahead):
    try:
        descant.load(text=text, lookahead=lookahead)
    except descant.GrammarError as refused:
        return [d for d in refused.diagnostics if d.severity == "error"]
    return []


def test_every_printed_fix_resolves_a_random_conflict():
    rng = random.Random("fixes")
    applied = 0
    while applied < GRAMMARS * 0.4:
        grammar = oracle.random_grammar(rng)
        text, lookahead = oracle.grammar_text(grammar), rng.randint(1, 2)
        if len(text) > 160:
            continue  # it would take long, and most likely have several conflicts
        found = conflicts(text, lookahead)
        if [d.code for d in found] != ["conflict"]:
            continue
        for fix in found[0].remedies:
            if directive := re.match(r"add (%.*?) \(", fix):
                module = descant.load(
                    text=f"{text}{directive[1]}\n", lookahead=lookahead
                )
            elif flag := re.match(r"pass --lookahead (\d+)", fix):
                module = descant.load(text=text, lookahead=int(flag[1]))
            else:
                continue
            applied += 1
            if lost := re.search('rejects "(.*)"', fix):
                language = oracle.Language(grammar, len(lost[1]), within=lost[1])
                assert lost[1] in language.sentences[next(iter(grammar))], text
                assert not accepts(module, lost[1]), text
