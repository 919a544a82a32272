"""OmegaConf's interpolations: lexer modes, a visitor, and a vendored copy of the runtime."""

import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from tests.migrations.sites import same_outcomes

VERSION = "2.4.0"
RUNTIME = []
ABSENT = ["antlr4", "omegaconf.vendor.antlr4"]

# It defines `parse_all`, which parses the texts of the project's tests.
WORKLOAD = """
from omegaconf.errors import GrammarParseError
from omegaconf.grammar_parser import parse
from tests import test_grammar

cases = [(text, "configValue", "DEFAULT_MODE") for _, text, _ in test_grammar.PARAMS_CONFIG_VALUE]
cases += [
    (text, "singleElement", "VALUE_MODE")
    for _, text, _ in test_grammar.PARAMS_SINGLE_ELEMENT_NO_INTERPOLATION
    + test_grammar.PARAMS_SINGLE_ELEMENT_WITH_INTERPOLATION
]

def parse_all():
    trees = []
    for case in cases:
        try:
            trees.append(parse(*case))
        except GrammarParseError:
            trees.append(None)
    return trees
"""


def install(site):
    site.install(f"omegaconf=={VERSION}")
    site.install("PyYAML", "attrs", "pytest", dependencies=True)
    # Only the sdist has the grammar and the tests.
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps"]
        command += ["--no-binary", "omegaconf", "--dest", folder]
        subprocess.run([*command, f"omegaconf=={VERSION}"], check=True)
        with tarfile.open(next(Path(folder).glob("*.tar.gz"))) as archive:
            archive.extractall(folder, filter="data")
        source = Path(folder, f"omegaconf-{VERSION}")
        shutil.copytree(source / "tests", site.folder / "tests")
        for grammar in source.glob("omegaconf/grammar/*.g4"):
            shutil.copy(grammar, site.folder / "omegaconf/grammar")


def migrate(site):
    shutil.rmtree(site.folder / "omegaconf/vendor")
    shutil.rmtree(site.folder / "omegaconf/grammar/gen")
    grammar = "omegaconf/grammar/OmegaConfGrammarParser.g4"
    site.generate(grammar, "omegaconf/grammar/parser.py", api="antlr")
    modules = r"from (\.vendor\.antlr4|omegaconf\.grammar\.gen)[\w.]* import"
    for file in "grammar_parser.py", "grammar_visitor.py", "typing.py":
        site.edit(f"omegaconf/{file}", modules, "from .grammar.parser import")


def compare(before, after):
    return same_outcomes(before, after, "tests/test_grammar.py")
