"""Lark grammars give the trees that Lark gives, and so do their conversions."""

import hashlib
import json
import re

import lark
import pytest
from lark.indenter import Indenter

import descant
from descant.grammar.notation import show_grammar
from descant.readers import read_grammar
from descant.readers.lark.library import LIBRARY

WORDS = '\nW: /[a-z]+/\nN: /[0-9]+/\n%ignore " "\n'

# A grammar, to which WORDS is added, and inputs that Lark's LALR parser accepts.
LALR = {
    "filtered tokens": (
        'start: "(" W _DOT /!/ PLUS "+" "0".."1" k\n!k: "[" _DOT\n_DOT: "."\nPLUS: "+"',
        ["( a . ! + + 1 [ ."],
    ),
    "collapse, splice and alias": (
        'start: e+\n?e: W | "(" _in ")" | N -> num\n_in: e*',
        ["a (b) (b c) () 1"],
    ),
    "layout": (
        'start: a // one\n\n  # two\n  | N \\\n N\n  !?a.2: [W] "."  "x"i?',
        ["a . X", "1 2", "."],
    ),
    "ranges": ("start: W~2 N~1..3 (W N)~0..20", ["a b 1", "a b 1 2 3" + " c 4" * 19]),
    "templates": (
        (
            'start: sep{W, ","} _two{N} sep{sep{N, "."}, ";"}\nsep{x, s}: x (s x)*\n'
            "_two{x}: x x"
        ),
        ["a, b 1 2 3.4; 5"],
    ),
    "collapsing template": (
        'start: few{W} few{_p}\n?few{x}: "<" [x ("," x)*] ">"\n_p: N N? | "-"',
        ["<> <>", "<a> <1>", "<a, b> <1 2>", "<a> <-, 1>", "<a> <-, ->"],
    ),
    "template as an argument": (
        'start: use{all, "-"}\nuse{f, x}: f{x} N\n!all{y}: y "."',
        ["- . 1"],
    ),
    "extend and override": (
        (
            'start: a b T\na: W\nb: W\nT: "+"\n%extend a: N -> n\n%override b: N\n'
            '%extend T: "++"'
        ),
        ["a 1 +", "1 2 ++"],
    ),
    "keywords": ('start: (k | W)+\nk: "if" | "end"i', ["if iffy END end ends"]),
    "a keyword in any case": (
        'start: NAME* "end"i "."\nNAME: /[a-zA-Z]+/',
        ["a end .", "ends END ."],
    ),
    "keywords in any case, as in SQL": (
        (
            'start: "select"i NAME ("as"i? NAME)? "from"i NAME\n'
            "%import common.CNAME -> NAME"
        ),
        ["select a from t", "SELECT a AS b From t", "select a fromage FROM t"],
    ),
    "a keyword at the front of a word": ('start: "if" W | "end" N', ["ifx", "end1"]),
    "extending a part of a library's terminal": (
        'start: CNAME\n%import common (CNAME, LETTER)\n%extend LETTER: "é"',
        ["aé"],
    ),
    "extending a part of a part": (
        'start: NUMBER\n%import common (NUMBER, DIGIT)\n%extend DIGIT: "_"',
        ["1_.2_e_"],
    ),
    "contextual": ('start: W "=" V\nV: /[a-z=]+/', ["a=b=c"]),
    "first match, not longest": (
        'start: (A | B | C)+\nA: /#+/\nB: /#!/\nC: "!"',
        ["#!"],
    ),
    "priority": ('start: (A | B)+\nA.2: "+"\nB: /\\++-?/', ["++"]),
    "tie": ("start: (a | b)+\na: A\nb: B\nA: /[+-]/\nB: /[+*]+/", ["+ - *"]),
    "tie between hosts of a keyword": (
        'start: (a | b | "+-")+\na: A\nb: B\nA: /\\+-?/\nB: /[+-]+/',
        ["+ +-"],
    ),
    "a terminal is one regex": (
        'start: (T | U | "!")+\nT: "+"+ | "+!"\nU: ("-" | "-*") "*!"?',
        ["+!", "-*!"],
    ),
    "two names for a string": (
        'start: A W B\nA: "+"\nB: "+"',
        ["+ a +"],
    ),
    "a letter inside a word": (
        'start: W ":" N "h" N\n%extend W: /h[0-9]+/',
        ["a:1h30"],
    ),
    "escapes": (
        (
            r"start: A B C"
            "\n"
            r'A: "\\" "\x41\t\d\""'
            "\n"
            r"B: /\/\u00e9\n/"
            "\n"
            "C: / [+ ] # sign\n  = /x"
        ),
        ['\\A\t\\d"/é\n+='],
    ),
    "binary operators shift": (
        'start: e\n?e: e "+" e -> add | N | "-" e -> neg | e "*" e | e "!" -> fact',
        ["1+2+3", "1*2+3", "1+2*3", "-1+2!", "1!*-2*3"],
    ),
    "dangling else": (
        'start: s\ns: "if" W s "else" s | "if" W s | N',
        ["if a if b 1 else 2", "if a if b if c 1 else 2 else 3"],
    ),
    "longer alternative": (
        "start: s+\ns: one | two\none: N\ntwo: N N",
        ["1 2 3", "1 2 3 4"],
    ),
    "longer option": ('start: s+\ns: "." (N | N W) | W', [". 1 a b"]),
    "rule priority": ("start: a | b\na: W\nb.2: W", ["x"]),
    "optional empty rule": ('start: W [a] "."\na: N*', ["x .", "x 1 ."]),
    "loop of options": ('start: (W? N?)* "."', [".", "a 1 2 b ."]),
    "loop of an empty rule": ('start: a* "."\n?a: [W N?]', [".", "a 1 b ."]),
    "recursion over an empty rule": ('start: l "."\nl: l a | W\na: N?', ["x 1 2 ."]),
    "broken unused rules": (
        "start: W | dead\ndead: N dead\nx: y | W\ny: x\n%declare UNUSED",
        ["a"],
    ),
    "library": (
        (
            "start: (SIGNED_NUMBER | TEXT | HEX_NUMBER)+\n%import common.SIGNED_NUMBER\n"
            "%import common.ESCAPED_STRING -> TEXT\n%import python (HEX_NUMBER)\n"
            "%import common.C_COMMENT\n%ignore C_COMMENT"
        ),
        [r'-1.5e3 /* x */ "a\"b" 0xff'],
    ),
}

# These have reduce/reduce conflicts, so only Lark's Earley parser takes them.
EARLEY = {
    "keyword as a name": (
        'start: a W "." | b W "!" | "let" W "="\na: W\nb: W\nW: /[a-z]+/\n%ignore " "',
        ["let let .", "x y !", "let let ="],
    ),
    "overlapping characters": (
        (
            'start: a D "." | b (D | H) "!" | "10" L\na: D\nb: D\nD: /[0-9]/\nH: /[0-9a-f]/\n'
            "L: /[a-z]/"
        ),
        ["10.", "1a!", "10!", "10a", "10z"],
    ),
    "priority of a terminal": (
        'start: a | b | c\na: W\nb: K\nc: W\nW: /[a-z]+/\nK.2: "k"',
        ["k"],
    ),
    "many keywords": (
        (
            'start: a W "." | b W "!" | k\na: W\nb: W\n!k: "p" | "q" | "r" | "s"\n'
            'W: /[a-z]+/\n%ignore " "'
        ),
        ["p q .", "r"],
    ),
}


def ours(tree):
    if hasattr(tree, "children"):
        return [tree.rule, *map(ours, tree.children)]
    return None if tree is None else tree.text


def theirs(tree):
    if isinstance(tree, lark.Tree):
        return [str(tree.data), *map(theirs, tree.children)]
    return None if tree is None else str(tree)


def compare(path, inputs, options=None, **settings):
    """`options` are for both tools, and `settings` for Lark alone."""
    settings = {"maybe_placeholders": False, **settings, **(options or {})}
    peer = lark.Lark.open(str(path), **settings)
    converted = show_grammar(read_grammar(path, options=options))
    for module in (descant.load(path, options=options), descant.load(text=converted)):
        for text in inputs:
            assert ours(module.parse(text)) == theirs(peer.parse(text)), converted


def write(folder, **files):
    for name, text in files.items():
        (folder / f"{name}.lark").write_text(text, encoding="utf-8")
    return folder / "main.lark"


@pytest.mark.parametrize("name", LALR)
def test_trees_of_the_lalr_parser(name, tmp_path):
    grammar, inputs = LALR[name]
    compare(write(tmp_path, main=WORDS + grammar), inputs, parser="lalr")


@pytest.mark.parametrize("name", EARLEY)
def test_trees_of_the_earley_parser(name, tmp_path):
    grammar, inputs = EARLEY[name]
    compare(write(tmp_path, main=grammar), inputs)


PLACEHOLDERS = {
    'start: W [":" W] ["=" W]': ["a=b", "a:b", "a"],
    'start: [W N | "." W] ["!"] [_p] [N+ "?"] ";"\n_p: "-" [N]': [
        ";",
        ". a ! - 1 2 ? ;",
    ],
    'start: [W ["," N] N?] "." [N~2..3] "!" [W~60]': [". !", "a . 1 2 !"],
    'start: a b\n?a: "<" [W] ">"\n!b: ["+" W] "."': ["<> .", "<a> + b ."],
    'start: t{W} t{"+"}\n?t{x}: "<" [x] ["," N] ">" | "(" [x] ")"': ["<> ()", "() <+>"],
    'start: ("," [W])* l\nl: l "+" [N] | "."': [", , a . + + 1"],
}


@pytest.mark.parametrize("keeps_tokens", [False, True])
@pytest.mark.parametrize("grammar", PLACEHOLDERS)
def test_placeholders(grammar, keeps_tokens, tmp_path):
    options = {"maybe_placeholders": True, "keep_all_tokens": keeps_tokens}
    path = write(tmp_path, main=WORDS + grammar)
    compare(path, PLACEHOLDERS[grammar], options, parser="lalr")


# What only `parser=earley` reads as Lark's Earley parser does.
DYNAMIC = {
    "priorities of operators": (
        (
            '?start: calc\n?calc: D | total | product\nproduct.2: calc "*" calc\n'
            'total.1: calc "+" calc\nD: /[0-9]/'
        ),
        ["2*3+4", "2+3*4", "1+2+3*4*5"],
    ),
    "order of operators": (
        'start: e\n?e: e "+" e -> add | e "*" e -> mul | "-" e -> neg | /[0-9]/',
        ["2*3+4", "2+3*4", "-1+2+3"],
    ),
    "twin terminals": (
        'start: F "(" ")" | V\nF: /[a-z]+/\nV: /[a-z]+/',
        ["speed", "f()"],
    ),
    "priorities against the order of operators": (
        ('?start: e\n?e: power | both | /[a-z]/\npower.1: e "^" e\nboth.5: e "&" e'),
        ["a^b&c", "a&b^c"],
    ),
    "twin terminals in a row": (
        'start: KEY ":" VALUE | VALUE ":" "!"\nKEY: /\\w+/\nVALUE: /\\w+/',
        ["a:b", "a:!"],
    ),
    "a catch-all between lines": (
        'start: (other | title) "\\n" other\ntitle.2: "# " /\\w+/\nother: /[^\\n]+/',
        ["# a\n# b", "#a\nb"],
    ),
    "a keyword as a name": (
        'start: "let" W "=" W | W "=" W\nW: /[a-z]+/\n%ignore " "',
        ["let = let", "let let = x", "letx = y"],
    ),
    "overlapping terminals": (
        'start: "S" VAR+ MARK VAR\nVAR: /[a-z]\'*/\nMARK: "d" | "\\\\dd"\n%ignore " "',
        ["S x dx", "S d d' dd"],
    ),
    "closing angles": (
        'start: t (">>" t)*\nt: /[a-z]/ ("<" t ">")?',
        ["a<b<c>>", "a<b<c>>>>d"],
    ),
    "a catch-all": (
        'start: (slot | prose)+\nslot.3: "<<" KEY ">>"\nprose: /.+/\nKEY: /[a-z]+/',
        ["<<city>>", "<<city>> and more"],
    ),
    "priorities of terminals": (
        'start: (A | B)+\nA: /a+/\nB.1: "a"',
        ["aaa"],
    ),
    "an ignored terminal in a rule": (
        'start: W WS W "."\nW: /[a-z]+/\nWS: " "\n%ignore WS',
        [" a  b ."],
    ),
    "options prefer to match": ('start: a a\na: X X?\nX: "x"', ["xxx"]),
    "an option or a filtered twin": ('start: "=" /[a-c]/? "b"?', ["=b"]),
    "ranges prefer fewer": (
        'start: a a\na: X~0..3 ( | X X)\nX: "x"',
        ["xxxx", "xxxxxx"],
    ),
}


@pytest.mark.parametrize("name", DYNAMIC)
def test_trees_of_the_dynamic_lexer(name, tmp_path):
    grammar, inputs = DYNAMIC[name]
    compare(write(tmp_path, main=grammar), inputs, {"parser": "earley"})


def test_under_earley_a_token_has_the_kind_that_its_rule_names():
    grammar = 'start: amount | ONE "!"\namount: /[0-9]+/\nONE: /[0-9]/'
    module = descant.load(text=grammar, format="lark", options={"parser": "earley"})
    assert module.parse("7").children[0].children[0].kind == "/[0-9]+/"
    assert module.parse("7!").children[0].kind == "ONE"


def test_under_earley_a_name_that_is_also_a_keyword_keeps_its_kind():
    grammar = 'start: IF W | W "="\nIF: "if"' + WORDS
    module = descant.load(text=grammar, format="lark", options={"parser": "earley"})
    assert [token.kind for token in module.parse("if if").children] == ["IF", "W"]
    assert module.parse("if =").children[0].kind == "W"


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ('"yes" | "no" | "<" W ">"', '"<", "no" or "yes"'),
        ('"on" W | "off"', '"off" or "on"'),
    ],
)
def test_strings_stay_strings_where_nothing_is_ignored(rule, expected):
    module = descant.load(text=f"!start: {rule}\nW: /[a-z]+/", format="lark")
    with pytest.raises(module.ParseError, match=f"expected {expected}, found"):
        module.parse("?")
    word = rule.split('"')[3]
    assert module.parse(word).children[0].kind == word


@pytest.mark.parametrize(
    ("rule", "text"),
    [("H~1000 H~1000", "f" * 2000), ('(H ".")~600', "f." * 600)],
    ids=["tokens", "pairs"],
)
def test_long_ranges(rule, text):
    module = descant.load(text=f"start: {rule}\nH: /[0-9a-f]/", format="lark")
    assert len(module.parse(text).children) == text.count("f")
    with pytest.raises(module.ParseError):
        module.parse(text[:-1])


def test_imports(tmp_path):
    (tmp_path / "lib").mkdir()
    write(
        tmp_path / "lib",
        pairs='pair: _key "=" value -> set | many{value}\n_key: KEY\nKEY: LETTER+\n'
        'many{x}: "[" x* "]"\nunused: "?"\n%import .values.value\n'
        '%import common.LETTER\n%ignore "!"',
        values='value: INT | _NIL\n_NIL: "nil"\n%import common.INT',
    )
    main = (
        'start: (entry | KEY ";")+\n%import .lib.pairs.pair -> entry\n'
        '%import .lib.pairs (KEY)\n%extend entry: "." -> dot\n%ignore " "'
    )
    compare(write(tmp_path, main=main), ["a = 1 b; [2 nil] ."], parser="lalr")


class Blocks(Indenter):
    NL_type, INDENT_type, DEDENT_type = "_NL", "_INDENT", "_DEDENT"
    OPEN_PAREN_types, CLOSE_PAREN_types = ("LPAR",), ("RPAR",)
    tab_len = 8


LINES = "\n_NL: /(\\r?\\n[\\t ]*)+/\n%declare _INDENT _DEDENT" + WORDS


@pytest.mark.parametrize("options", [None, {"parser": "lalr"}, {"parser": "earley"}])
@pytest.mark.parametrize(
    ("node", "inputs"),
    [
        ("W", ["one\ntwo", "one"]),
        (
            'W [":" _NL _INDENT start _NL? _DEDENT]',
            ["a:\n b:\n  c", "a:\n\tb\n        c"],
        ),
    ],
)
def test_no_line_end_is_added_to_the_last_line(node, inputs, options, tmp_path):
    path = write(tmp_path, main=f"start: node (_NL node)*\nnode: {node}" + LINES)
    compare(path, inputs, options, postlex=Blocks())


def test_indentation(tmp_path):
    main = (
        'start: _NL* tree+\ntree: (W | "(" N* ")") _NL [_INDENT tree+ _DEDENT]\n'
        "_NL: /(\\r?\\n[\\t ]*)+/\n%declare _INDENT _DEDENT" + WORDS
    )
    text = "\na\n  b\n    (1\n2)\n\n  c\nd\n"
    compare(write(tmp_path, main=main), [text], parser="lalr", postlex=Blocks())


WORDS_TO_MATCH = r"""
0 00 01 7 1_0 1. .5 1.5e-3 1e5 1e +1 -.5E2 e+3 0xF_f 0o17 0b12 1.5j 3J a Z _a1 é
#x //x --x /*a*/*/ "" "a\"b" "a\\"b" "a rb'x' ''' '''a'b''' '''\'''''
"""
SAMPLES = [
    *WORDS_TO_MATCH.split(),
    *[" \t\xa0\f\n", "\r\n\n x", "\n  #c\n", "/*\n*/", '"a\nb"', "\r"],
]


@pytest.mark.parametrize("module", LIBRARY)
def test_library_matches_what_larks_does(module):
    names = ", ".join(LIBRARY[module])
    text = f'%import {module} ({names})\nstart: "?"'
    peer = lark.Lark(text).grammar.compile(["start"], "*")[0]
    assert set(LIBRARY[module]) <= {terminal.name for terminal in peer}
    for terminal in peer:
        if stock := LIBRARY[module].get(terminal.name):
            assert stock.length == len(terminal.pattern.value)
            assert stock.priority == terminal.priority
            for sample in SAMPLES:
                regexes = (stock.regex, terminal.pattern.to_regexp())
                mine, other = (re.match(regex, sample) for regex in regexes)
                assert (mine and mine[0]) == (other and other[0]), (
                    terminal.name,
                    sample,
                )


def test_conversion_has_priorities_only_where_the_order_matters():
    grammar = read_grammar(
        text='start: "if" NAME (A | B) NUMBER\nA: /#+/\nB: /#!/\nNUMBER.3: ("0".."9")+\n'
        'NAME: ("_" | "a".."z")+\n%ignore " "',
        format="lark",
    )
    assert show_grammar(grammar).splitlines() == [
        "%backtrack",
        "%contextual",
        "%partial_words",
        "",
        'start: ~"if" NAME (A | B) NUMBER',
        "",
        "A: /#+/ %priority 1",
        "B: /#!/",
        "NUMBER: /[0-9]+/",
        "NAME: /[_a-z]+/",
        "",
        '%skip " "',
    ]


@pytest.mark.parametrize(
    ("text", "start"), [('a: "x"\nstart: a', "start"), ('a: b\nb: "x"', "a")]
)
def test_default_start(text, start):
    assert descant.load(text=text, format="lark").parse("x").rule == start


@pytest.mark.parametrize("name", ["commentjson", "dolang", "pep508"])
def test_real_grammars(corpus, name):
    folder = corpus / "lark" / name
    case = json.loads((folder / "case.json").read_text(encoding="utf-8"))
    module = descant.load(folder / "grammar.lark", start=case["start"])
    for example, wanted in case["examples"].items():
        tree = module.parse((folder / "examples" / example).read_bytes().decode())
        text = json.dumps(ours(tree), separators=(",", ":"))
        assert hashlib.sha256(text.encode()).hexdigest() == wanted, example
