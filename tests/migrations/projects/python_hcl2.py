"""python-hcl2: an LALR grammar, a post-lexer that joins tokens, and a transformer with meta."""

import json
import os
import shutil
from pathlib import Path

from tests.migrations.sites import MigrationError

RUNTIME = ["lark==1.3.1"]
ABSENT = ["lark"]

TEXTS = """
from pathlib import Path
import hcl2

paths = sorted(Path("examples").iterdir())
texts = [path.read_text("utf-8") for path in paths]
"""

WORKLOAD = TEXTS + """
hcl2.parses_to_tree("")  # builds the parser

def parse_all():
    return [hcl2.parses_to_tree(text) for text in texts]

def load_all():
    return [hcl2.loads(text) for text in texts]
"""

# It prints each example's dictionary, with and without positions, and its text rebuilt.
RESULTS = TEXTS + """
import json
from hcl2.cli.helpers import HCL_SKIPPABLE
from hcl2.utils import SerializationOptions

results = {}
for path, text in zip(paths, texts):
    results[path.name] = [
        hcl2.loads(text),
        hcl2.loads(text, serialization_options=SerializationOptions(with_meta=True)),
        hcl2.reconstruct(hcl2.parses_to_tree(text)),
        hcl2.dumps(hcl2.loads(text)),
    ]
for text in ("a = (1\\n+ )", "a = 1\\nb = ^"):
    try:
        hcl2.loads(text)
    except HCL_SKIPPABLE as error:
        results[text] = [error.line, error.column]
print(json.dumps(results))
"""


def install(site):
    site.install("python-hcl2==8.3.0", "regex")
    examples = site.folder / "examples"
    shutil.copytree(Path(__file__).parents[1] / "hcl2", examples)
    if corpus := os.environ.get("DESCANT_CORPUS"):
        for path in Path(corpus, "lark/hcl2/examples").glob("*.tf"):
            shutil.copy(path, examples)


def migrate(site):
    site.generate("hcl2/hcl2.lark", "hcl2/_parser.py", api="lark")
    for path in sorted(site.folder.glob("hcl2/**/*.py")):
        if "from lark" in path.read_text("utf-8"):
            site.edit(path, r"from lark(\.tree)? import", "from hcl2._parser import")
    site.edit("hcl2/parser.py", "import Lark", "import Lark, Lark_StandAlone")
    site.edit(
        "hcl2/parser.py", r"(?s)Lark\.open\(.*rel_to=__file__,", "Lark_StandAlone("
    )


def compare(before, after):
    expected, results = (
        json.loads(site.python("-c", RESULTS).stdout) for site in (before, after)
    )
    changed = [name for name in expected if results.get(name) != expected[name]]
    if changed:
        raise MigrationError(f"the results differ for {changed}")
    count = len(list((before.folder / "examples").iterdir()))
    return f"{count} files give the same dictionaries and texts as before"
