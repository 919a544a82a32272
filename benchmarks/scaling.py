"""What ten times the input, or ten times the rules, costs. Here the peer is the larger run."""

import contextlib
import itertools
import pickle
from functools import partial

import descant
from benchmarks.measure import Row, growth, peak_megabytes, race
from generated import json_parser, python_parser, toml_parser

# A declaration and an expression can look alike for any distance, and `else` dangles.
STATEMENTS = r"""
%skip /\s+/
%backtrack
NAME: /[a-z]+/
program: statement*
statement: type NAME ("=" e)? ";" | e ";" | "{" statement* "}"
    | "if" "(" e ")" statement ("else" statement)? ACTION
type: NAME ("." NAME)* ("<" type ++ "," ">")? "*"*
?e: e "(" e ** "," ")" | e "." NAME | "(" type ")" e | e "*" e %left
    | e ("<" | ">") e %left | e "=" e %right | "(" e ")" | NAME
"""
STATEMENT = (
    "a.b<c, d<e>> f = (g) h; a.b < c; x * y; if (a) if (b) { f(x, (y) * z); } else g;\n"
)


COMMENTS = r"""
%skip /\s+/ COMMENT
s: (/[a-z]+/ | "/" | "*")*
COMMENT: """
NUMBERS = itertools.count()


def failing(module, text):
    with contextlib.suppress(module.ParseError):
        module.parse(text)
        raise AssertionError("the text was meant to be wrong")


def input_jobs():
    without_actions = descant.load(text=STATEMENTS.replace("ACTION", ""))
    with_actions = descant.load(text=STATEMENTS.replace("ACTION", "{ None }"))
    cases = {
        "JSON": (json_parser, lambda n: "[" + '{"a": [1, 2.5, null]},' * n * 10 + "0]"),
        "TOML": (toml_parser, lambda n: '[[a]]\nb = [1, "c"]\n' * n * 5),
        "Python": (
            python_parser,
            lambda n: "with (a, b):\n    match (x)[1] = 2\n" * n * 3,
        ),
        "Backtracking": (without_actions, lambda n: STATEMENT * n),
        "Backtracking with actions": (with_actions, lambda n: STATEMENT * n),
    }
    for name, (module, make) in cases.items():
        texts = make(200), make(2000)
        yield name, [partial(module.parse, text) for text in texts]
        yield f"{name}, error at the end", [
            partial(failing, module, t + " )") for t in texts
        ]


def comment_jobs():
    """No text here has a closer for each of its openers."""
    nested = '"/*" (COMMENT | /./s)*? "*/"'
    plain = r"/\/\*[\s\S]*?\*\//"
    for name, token, line, lines in [
        ("Nested comments", nested, "/* src/*.c */ a\n", 1000),
        ("Unterminated nested comments", nested, "/* a\n", 1000),
        ("Unterminated comments", plain, "/* a\n", 3000),
    ]:
        module = descant.load(text=COMMENTS + token)
        yield name, [partial(parse_copy, module, line * n) for n in (lines, 10 * lines)]


def parse_copy(module, text):
    """A module remembers where tokens failed in recent texts, so each run gets a new one."""
    return module.parse(text + "a" * next(NUMBERS))


def lines_of_many_texts(module, lines):
    trees = [module.parse(f"{name}\n" * lines) for name in "abcde"]
    in_turn = zip(*(tree.children for tree in trees), strict=True)
    return [token.line for tokens in in_turn for token in tokens]


def position_rows():
    module = descant.load(text="%skip /\\s+/\ns: /[a-z]+/*")
    jobs = [partial(lines_of_many_texts, module, lines) for lines in (3000, 30_000)]
    yield race("Lines of five texts in turn: time", "10× the input", *jobs, 3)
    tokens = [module.parse("\n" * size + "a").children[0] for size in (10**6, 10**7)]
    sizes = [len(pickle.dumps(token)) for token in tokens]
    yield Row("One token of a 1 MB text, pickled", "10× the input", *sizes, "bytes")


def chain_jobs():
    """Flat texts that the grammar describes by recursion."""

    def native(rules):
        return descant.load(text=rules + "\nD: /[0-9]/")

    def lark(rules):
        return descant.load(text=f"start: e\n{rules}\nD: /[0-9]/\n", format="lark")

    table = native('e: e "^" e %right | "-" e | e "+" e %left | D')
    cases = {
        "An operator in its own rule": (lark('e: total | D\ntotal: e "+" e'), "1+"),
        "A chain of `e: e e`": (lark("e: e e | D"), "1"),
        "A chain of `%greedy` operators": (native('%greedy\ne: e "|" e | D'), "1|"),
        "A chain of `%right` operators": (table, "1^"),
        "A chain of prefix operators": (table, "-"),
        "A spliced list": (native('s: _a\n_a: D _b\n_b: "," _a | ε'), "1,"),
        "A left-recursive spliced list": (
            native('s: _a\n_a: _b D | D\n_b: _a ","'),
            "1,",
        ),
    }
    for name, (module, link) in cases.items():
        yield name, [partial(module.parse, link * n + "1") for n in (2000, 20_000)]


def error_among_options(length):
    options = " ".join(f'"k{n};"?' for n in range(length))
    module = descant.load(text=f's: {options} "!"')
    return partial(failing, module, "k5;k1;")


def grammar(rules):
    lines = [
        f"top: ({' | '.join(f'r{n}' for n in range(0, rules, 5))})*",
        "NAME: /[a-z]+/",
    ]
    for n in range(rules):
        inner = f"r{n + 1}" if n % 5 < 4 else "NAME"
        lines.append(
            f'r{n}: "k{n}" {inner} ("," {inner})* | "k{n}" "(" NAME? ")" | r{n} "!{n}"'
        )
    return "\n".join(lines).replace('("," ', '"[" ("," ').replace(")* |", ')* "]" |')


def scaling():
    for name, jobs in itertools.chain(input_jobs(), comment_jobs(), chain_jobs()):
        yield from growth(name, *jobs)
        yield Row(f"{name}: memory", "10× the input", *map(peak_megabytes, jobs), "MB")
    yield from position_rows()
    for rule in "H~100 H~100", '(H ".")~100':
        jobs = [
            partial(
                descant.generate, text=f"start: {each}\nH: /[0-9a-f]/", format="lark"
            )
            for each in (rule, rule.replace("100", "1000"))
        ]
        yield race(f"Generating Lark's `{rule}`", "10× the counts", *jobs, 1)
    jobs = [error_among_options(length) for length in (120, 1200)]
    yield race("An error among 120 options in a row", "10× the options", *jobs, 3)
    jobs = [partial(descant.generate, text=grammar(rules)) for rules in (100, 1000)]
    yield race("Generating 100 rules", "10× the rules", *jobs, 1)
