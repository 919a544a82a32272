"""A bad Lark grammar gives a diagnostic at the right place, and nothing worse."""

import random
import re

import pytest

import descant
from descant.checks import check_grammar
from descant.grammar.notation import show_grammar
from descant.readers import read_grammar

DOUBLING = "".join(f"T{n}: T{n + 1} T{n + 1}\n" for n in range(60))

# The code, line and column, and the grammar.
REFUSED = [
    ("syntax", 1, 8, "start: 'a'"),
    ("syntax", 2, 1, 'start: "a"\n%skip " "'),
    ("syntax", 1, 12, 'start: ("a"\n"b")'),
    ("syntax", 1, 12, 'start: "a"~3..2'),
    ("syntax", 1, 12, 'start: "a"~' + "9" * 5000),
    ("syntax", 1, 8, 'start: "z".."a"'),
    ("syntax", 1, 8, 'start: "ab".."c"'),
    ("syntax", 1, 8, "start: /a\nb/"),
    ("syntax", 1, 16, 'start: ("a" -> b)'),
    ("syntax", 1, 12, '_a: "a" -> b'),
    ("syntax", 1, 11, 'A: "a" -> b'),
    ("syntax", 1, 1, "t{x, x}: x"),
    ("syntax", 2, 9, '%declare A\n%extend A: "a"'),
    ("syntax", 2, 9, "t{x}: x\n%extend t{y}: y"),
    ("bad-escape", 1, 8, r'start: "\xZ"'),
    ("bad-escape", 1, 8, r'start: "\Uffffffff"'),
    ("bad-regex", 1, 9, "start: /(a/"),
    ("empty-literal", 1, 8, 'start: ""'),
    ("empty-token", 2, 1, "start: A\nA:"),
    ("no-rules", 1, 1, 'A: "a"'),
    ("undefined-name", 1, 8, "start: INT"),
    ("undefined-name", 1, 4, "A: B"),
    ("undefined-name", 1, 9, "%ignore WS"),
    ("undefined-name", 1, 11, '%override a: "a"'),
    ("duplicate-rule", 2, 1, 'a: "a"\na: "b"'),
    ("duplicate-token", 1, 1, 'INT: "a"\n%import common.INT'),
    ("bad-token", 1, 4, 'A: b\nb: "b"'),
    ("bad-token", 1, 1, 'A: "a" A?'),
    ("bad-token", 1, 4, "A: B\n%declare B"),
    ("bad-template", 1, 8, "start: t\nt{x}: x"),
    ("bad-template", 1, 8, 'start: a{"x"}\na: "a"'),
    ("bad-template", 2, 7, 'start: t{"a"}\nt{f}: f{"b"}'),
    ("bad-template", 2, 7, "start: t{t}\nt{f}: f"),
    ("bad-import", 1, 9, "%import common"),
    ("bad-import", 1, 16, "%import common.INTEGER"),
    ("bad-import", 1, 23, "%import common.INT -> int"),
    ("bad-import", 1, 18, "%import .nowhere.A"),
    ("unproductive-rule", 1, 1, 'start: "a" start'),
    ("cycle", 1, 1, 'start: a | "x"\na: start'),
    ("too-deep", 1, 49, "start: " + "(" * 60 + '"a"' + ")" * 60),
    ("too-large", 2, 11, 'start: t{"a"}\nt{x}: x | t{t{x}}'),
    ("too-large", 1, 8, 'start: "a"~999999999'),
    ("too-large", 1, 8, 'start: ("a"~1000)~1000'),
    ("token-too-large", 43, 6, DOUBLING + 'T60: "a"'),
]


def first_error(*path, **options):
    with pytest.raises(descant.GrammarError) as caught:
        descant.generate(*path, format="lark", **options)
    return caught.value.diagnostics[0]


@pytest.mark.parametrize(
    ("code", "line", "column", "text"), REFUSED, ids=[r[3][:30] for r in REFUSED]
)
def test_refused(code, line, column, text):
    found = first_error(text=text)
    assert (found.code, found.line, found.column) == (code, line, column)


@pytest.mark.parametrize("opening", ["(", "[", "t{"])
def test_nesting_beyond_the_stack(opening):
    assert first_error(text="start: " + opening * 5_000).code == "too-deep"


def test_long_chain_of_terminals():
    chain = "".join(f"T{n}: T{n + 1}\n" for n in range(3000))
    module = descant.load(text=f'start: T0\n{chain}T3000: "a"', format="lark")
    assert module.parse("a").children[0].kind == "T0"


@pytest.mark.parametrize(
    ("other", "code", "line"),
    [
        ('a: "a"\n%import .main.start', "bad-import", 2),
        ("\n\na: missing", "undefined-name", 3),
        ("\na: )", "syntax", 2),
    ],
)
def test_position_in_an_imported_file(tmp_path, other, code, line):
    (tmp_path / "main.lark").write_text("start: a\n%import .other.a")
    (tmp_path / "other.lark").write_text(other)
    found = first_error(tmp_path / "main.lark")
    assert (found.code, found.line) == (code, line)
    assert found.position.source.name.endswith("other.lark")


def test_imports_that_multiply(tmp_path):
    for level in range(30):
        imports = f"%import .a{level + 1}.X -> A\n%import .b{level + 1}.X -> B\n"
        for side in "ab":
            text = 'X: "x"\n' + imports * (level < 29)
            (tmp_path / f"{side}{level}.lark").write_text(text)
    assert first_error(tmp_path / "a0.lark").code == "too-large"


SEED = r"""
?start: (item | _NL)* list{NAME, ","}
!item.2: NAME ["=" e~1..2] -> set | "if"i _block
_block: ":" _NL _INDENT item+ _DEDENT
e: e "+" e | /\d+/ | "a".."f" |
?list{x, s}: x (s x)*
NAME.1: (LETTER | "_")+ /[0-9]/~2
_NL: /\n */
%extend e: "(" e ")"
%import common (LETTER, WS_INLINE)
%ignore WS_INLINE
%declare _INDENT _DEDENT
"""


def test_mutations_give_a_grammar_or_a_diagnostic():
    pieces = re.findall(r'"[^"]*"|/[^/]*/|%?\w+|->|\.\.|\s+|.', SEED)
    chance = random.Random(1)
    read = 0
    for _ in range(250):
        mutant = list(pieces)
        for _ in range(chance.randint(1, 2)):
            index = chance.randrange(len(mutant))
            mutant[index : index + chance.randint(0, 1)] = chance.choices(
                [*pieces, "\\", '"', "\0", "é"], k=chance.randint(0, 1)
            )
        try:
            grammar = read_grammar(text="".join(mutant), format="lark")
        except descant.GrammarError:
            continue
        read += 1
        if not any(found.severity == "error" for found in check_grammar(grammar)):
            assert read_grammar(text=show_grammar(grammar)).rules == grammar.rules
    assert read > 25
