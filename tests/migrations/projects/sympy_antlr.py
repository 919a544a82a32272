"""SymPy's LaTeX parser: accessors, element labels, and a start rule without EOF."""

import shutil

from tests.migrations.sites import same_outcomes

RUNTIME = ["antlr4-python3-runtime==4.11.1"]
ABSENT = ["antlr4"]

LATEX = "sympy/parsing/latex"
TESTS = "sympy/parsing/tests/test_latex.py"

# It defines `parse_all`, which parses the texts of the project's tests.
WORKLOAD = """
from sympy.parsing.latex._parse_latex_antlr import LaTeXLexer, LaTeXParser
from sympy.parsing.tests.test_latex import FAILING_BAD_STRINGS, GOOD_PAIRS, antlr4

def parse_all():
    return [
        LaTeXParser(antlr4.CommonTokenStream(LaTeXLexer(antlr4.InputStream(text)))).math()
        for text in [*(text for text, _ in GOOD_PAIRS), *FAILING_BAD_STRINGS]
    ]
"""


def install(site):
    site.install("sympy==1.14.0", "pytest", "hypothesis", dependencies=True)


def migrate(site):
    shutil.rmtree(site.folder / LATEX / "_antlr")
    site.generate(f"{LATEX}/LaTeX.g4", f"{LATEX}/_parser.py", api="antlr")
    # SymPy imports by name, so that the runtime is optional, and checks its version.
    file = f"{LATEX}/_parse_latex_antlr.py"
    imports = (
        "from . import _parser as ErrorListener, _parser as antlr4\n"
        "from ._parser import LaTeXLexer, LaTeXParser\n\n"
    )
    site.edit(file, r"(?s)LaTeXParser = LaTeXLexer = .*?(?=if ErrorListener:)", imports)
    site.edit(file, r"(?s)    antlr4 = import_module.*?(?=    sympy = sympy.strip)", "")
    # Without this, the tests would all be skipped.
    site.edit(
        TESTS,
        r'antlr4 = import_module\("antlr4"\)',
        "from sympy.parsing.latex import _parser as antlr4",
    )


def compare(before, after):
    return same_outcomes(before, after, TESTS)
