"""SymPy's other LaTeX parser: an Earley grammar with overlapping terminals, and imports."""

import json

from tests.migrations.sites import MigrationError, same_outcomes

RUNTIME = ["lark==1.3.1"]
ABSENT = ["lark"]

FOLDER = "sympy/parsing/latex/lark"
TESTS = "sympy/parsing/tests/test_latex_lark.py"

TEXTS = """
from sympy.parsing.latex.lark.latex_parser import _lark_latex_parser as latex
from sympy.parsing.tests import test_latex_lark as tests

texts = [
    text
    for name, pairs in vars(tests).items()
    if name.endswith("_PAIRS")
    for text, _ in pairs
]

def attempt(function, text):
    try:
        return function(text)
    except Exception as error:
        return type(error).__name__
"""

# Lark takes more than a minute for all the texts, so a fifth of them are timed.
WORKLOAD = TEXTS + """
texts = texts[::5]

def parse_all():
    return [attempt(latex.parser.parse, text) for text in texts]

def load_all():
    return [attempt(latex.doparse, text) for text in texts]
"""

# It prints the tree of each text, including those that the tests pass over.
TREES = TEXTS + """
import json
print(json.dumps({text: repr(attempt(latex.parser.parse, text)) for text in texts}))
"""


def install(site):
    site.install("sympy==1.14.0", "pytest", "hypothesis", dependencies=True)


def migrate(site):
    site.generate(
        f"{FOLDER}/grammar/latex.lark",
        f"{FOLDER}/_parser.py",
        api="lark",
        start="latex_string",
        options={
            "parser": "earley",
            "keep_all_tokens": True,
            "maybe_placeholders": False,
        },
    )
    # SymPy imports Lark by name, so that it is optional.
    for file in f"{FOLDER}/latex_parser.py", f"{FOLDER}/transformer.py", TESTS:
        site.edit(
            file,
            r'(_?lark) = import_module\("lark"\)',
            r"import sympy.parsing.latex.lark._parser as \1",
        )
    site.edit(f"{FOLDER}/transformer.py", "from lark import", "from ._parser import")
    site.edit(
        f"{FOLDER}/latex_parser.py", r"_lark\.Lark\([^)]*\)", "_lark.Lark_StandAlone()"
    )


def compare(before, after):
    """SymPy asks Lark for every tree of an ambiguous text, and descant gives one."""
    expected, trees = (
        json.loads(site.python("-c", TREES).stdout) for site in (before, after)
    )
    ambiguous = [text for text, tree in expected.items() if "'_ambig'" in tree]
    changed = [text for text, tree in expected.items() if trees[text] != tree]
    if unexplained := [text for text in changed if text not in ambiguous]:
        raise MigrationError(f"the trees differ for {unexplained}")
    return (
        f"{same_outcomes(before, after, TESTS)}; "
        f"{len(expected) - len(changed)} texts give the same tree or error, "
        f"and these give one tree in place of `_ambig`: {ambiguous}"
    )
