"""A damaged grammar gives `GrammarError`, or a model that can be checked and printed."""

import random
from pathlib import Path

import pytest

from descant import GrammarError
from descant.checks import check_grammar
from descant.grammar.notation import show_grammar
from descant.readers import read_grammar

NATIVE = r'''
%start program `E'`
%skip /\s+/ NOTE
%token Word
%indent NL IN OUT "(" ")"
%describe expr "an expression"
%greedy program
%python {
    import math
    def f(x): return f"{x!r:>{x}}" + """}
    """
}
NOTE: "/*" (NOTE | /[^\/]/s)*? "*/" %priority -1
Word: /\p{L}+/i %in main inner %push inner %as NL %more
NL: "\n"
?program[list[int]]: xs+=expr ** ~"," EOF { [f(x) for x in xs] }
expr:
    | left=expr op=("*" | '\x2f') right=expr %left -> Binary
    | "-"i expr %same -> "minus"
    | [_tail] Word
_tail: `E'`+ | ε
`E'`: "e"
'''
TEXTBOOK = [
    "%start <a b>\n%skip c\n<a b> ::= E' '|' $\n | ε\nE' → id (E') || λ\nid = /x/\nc = /#/",
    *(
        path.read_text(encoding="utf-8")
        for path in sorted((Path(__file__).parents[1] / "textbook").glob("*.bnf"))
    ),
]
EBNF = "<s> ::= [ - ] t { (+ | -) t } | eps\nt -> '(' <s> ')' | d+ x?\nd -> 0 | 1"
ABNF = [
    'list = item *( "," item ) ; any\nitem = 2DIGIT / "(" [ list ] ")"\nnote = <words>',
    'a = 1*3(b / %x41-5A) [%d13.10] 0<c>\n\nAuthor  [Page 2]\n\f\n  b = %s"x" *a\nb =/ %i"y"',
]
W3C = [
    "[1] a ::= (b - 'x')+ [^#x20a-c] [VC: Note]\nNames\n[2] b ::= [a-z]* | #x9 /* c */",
    "s ::= T ('é' | s)? \"'\"\n@terminals\nT ::= U+ - ('a' U*)\nU ::= [a-c]\n@pass ' '+",
]
JUNK = [*"\"'`/\\|()[]{}<>*+?~=:%#$ \n\r\t\0ε’“\xa0\u2028²E", "->", "EOF", "'''"]


def mutate(text, rng):
    for _ in range(rng.randint(1, 3)):
        start, other = rng.randrange(len(text) + 1), rng.randrange(len(text) + 1)
        new = rng.choice(
            ["", rng.choice(JUNK), text[other : other + rng.randint(1, 12)]]
        )
        text = text[:start] + new + text[start + rng.choice([0, 0, 1, 1, 5]) :]
    return text


def survives(text, **options):
    try:
        grammar = read_grammar(text=text, **options)
    except GrammarError as refusal:
        grammar, found = None, refusal.diagnostics
        assert found
    else:
        found = check_grammar(grammar)
        if all(problem.severity == "warning" for problem in found):
            assert read_grammar(text=show_grammar(grammar)).rules == grammar.rules
    for problem in found:
        assert problem.remedies
        assert 0 <= problem.position.offset <= len(problem.position.source.text)
        assert problem.code in str(problem)
    return grammar is not None


@pytest.mark.parametrize(
    ("seeds", "options"),
    [
        ([NATIVE], {}),
        (TEXTBOOK, {"format": "textbook"}),
        (TEXTBOOK, {"format": "textbook", "compact": True}),
        ([EBNF], {"format": "textbook", "options": {"ebnf": True, "empty": "eps"}}),
        (ABNF, {"format": "abnf"}),
        (W3C, {"format": "ebnf"}),
    ],
    ids=["native", "textbook", "compact", "ebnf", "abnf", "w3c"],
)
def test_mutations(seeds, options):
    rng = random.Random(1)
    read = [survives(mutate(rng.choice(seeds), rng), **options) for _ in range(600)]
    assert 30 < sum(read) < 570  # both outcomes are exercised
