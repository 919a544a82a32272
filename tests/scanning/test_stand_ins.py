"""Scanners that read a folded copy of the text, against those that read the text."""

import math
import random
import re

import pytest

import descant
from descant.regex import charsets, unicode
from descant.scanning import stand_ins

TOKENS = r"""
%skip /[\s\p{Cf}]+/
NAME: /\p{L}[\p{L}\p{M}\p{Nd}]*/
UPPER: /\p{Lu}+!/
OTHER: /[^\p{L}\p{N}\s"«→(!](?!\p{Ll})/
STRING: /"[^"]*"/
NESTED: "«" (NESTED | /[\p{Greek} ]/)* "»"
"""
RULE = 's: (NAME | UPPER | OTHER | STRING | NESTED | "если" | "é1" | "→" NAME | "(")*\n'
PIECES = [*'aZ1 !"(é→«»Ωж中٣\u0301\u2003\ufeff\ud800\U0001d49c\U0010ffff', "если"]
GRAMMARS = {
    "listed": TOKENS + RULE,
    "on demand": "NAME: /\\p{L}\\p{L}*/\ns: xs=(NAME | /\\P{L}/)* { [x.text for x in xs] }",
    "contextual": "%contextual\n" + TOKENS + RULE,
    "contextual and listed": "%contextual\n%comments C\nC: /1.*/\n" + TOKENS + RULE,
    "recovering": "%recover\n" + TOKENS + RULE,
    "modes": "A: /\\p{L}+/ %switch b\nB: /\\P{Ll}+/ %in b %switch main\ns: (A B)* A?",
}


def outcome(module, text):
    if hasattr(module, "recover"):
        tree, errors = module.recover(text)
        return repr(tree), [str(error) for error in errors]
    try:
        return repr(module.parse(text))
    except module.ParseError as error:
        return str(error), error.found


@pytest.mark.parametrize("name", GRAMMARS)
def test_folding_changes_no_outcome(name, monkeypatch):
    folding = descant.load(text=GRAMMARS[name])
    monkeypatch.setattr(stand_ins, "_COSTLY_SCANNER", math.inf)
    plain = descant.load(text=GRAMMARS[name])
    assert hasattr(folding, "with_stand_ins") and not hasattr(plain, "with_stand_ins")
    assert len(str(folding.PATTERNS)) * 10 < len(str(plain.PATTERNS))
    rng = random.Random(name)
    for _ in range(600):
        pieces = [*PIECES, *(chr(rng.randrange(0x3000)) for _ in range(6))]
        text = "".join(rng.choices(pieces, k=rng.randint(1, 6)))
        assert outcome(folding, text) == outcome(plain, text), ascii(text)


def test_every_character_stays_in_its_sets():
    module = descant.load(text="A: /\\p{L}/\nB: /[\\p{N}\\p{So}]/\ns: A B")
    everything = "".join(map(chr, range(0x110000)))[::7]
    folded = module.with_stand_ins(everything)
    for kind, names in (("A", ["L"]), ("B", ["N", "So"])):
        sets = map(unicode.property_set, names)
        chars = charsets.union(*sets)
        found = re.finditer(module.PATTERNS[kind], folded)
        assert {everything[match.start()] for match in found} == {
            char for char in everything if charsets.contains(chars, ord(char))
        }


@pytest.mark.parametrize(
    "regex, good, bad",
    [
        (r"(\p{L})\p{L}\1", "жяж", "жяю"),
        (r"\p{L}\p{L}\d", "жя٣", "жя²"),
        (r"\p{L}\P{L}\b\P{L}", "ж²€", "ж€€"),
    ],
)
def test_what_needs_the_text_itself_gets_it(regex, good, bad):
    module = descant.load(text=f"A: /{regex}/\ns: A")
    assert not hasattr(module, "with_stand_ins")
    assert module.parse(good).children[0].text == good
    with pytest.raises(module.ParseError):
        module.parse(bad)
