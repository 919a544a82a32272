"""A module gets the support code that it reaches, which gives way to the author's names."""

import builtins
import re
from pathlib import Path

import pytest

import descant
from descant.codegen.linker import Needs, link, text_of
from descant.codegen.support import support_file
from tests.helpers import failure, parser, source, with_prelude

TEMPLATES = Path(__file__).parents[2] / "templates"
FILES = [
    path.relative_to(TEMPLATES / "support").with_suffix("").as_posix()
    for path in sorted((TEMPLATES / "support").rglob("*.py"))
]
INTERFACE = {"parse", "recover", "comments", "locate", "ParseError", "Token", "Node"}


def linked(files, name, *attributes):
    roots = Needs(frozenset([name]), frozenset(attributes))
    found = link(files, roots, lambda table: Needs(frozenset()))
    return {each.name: text_of(each, {}) for each in found.definitions}


def test_only_what_is_reached_is_linked():
    found = linked(["errors/source", "errors/display"], "excerpt_at")
    assert list(found) == ["CONTROL_CODES", "excerpt_at", "blank_for"]


def test_a_method_is_linked_only_if_something_names_it():
    assert "def locate" not in linked(["errors/source"], "Source")["Source"]
    assert "def locate" in linked(["errors/source"], "Source", "locate")["Source"]


def test_a_later_definition_can_keep_the_one_that_it_replaces():
    found = linked(["running/whole", "running/not_starts"], "check_arguments")
    assert list(found) == ["NOT_STARTS", "check_text", "check_arguments"]
    assert found["check_text"].startswith("def check_text(text")
    assert "TypeError" in found["check_text"]


def test_a_class_that_extends_its_namesake_is_merged_into_it():
    files = ["reading/listed", "reading/soft_keywords"]
    text = linked(files, "TokenReader", "skip", "peek")["TokenReader"]
    assert text.startswith("class TokenReader:")
    assert text.count("def skip") == text.count("def peek") == 1
    assert "SOFT_KEYWORDS" in text


def test_support_code_keeps_clear_of_builtins_and_rule_functions():
    """The author's code counts on the first, and can't rename the second."""
    names = {each.name for file in FILES for each in support_file(file).definitions}
    assert len(names) > 100
    assert not names & set(dir(builtins))
    assert not [name for name in names if name.startswith("parse_")]


def test_the_templates_decide_little():
    texts = [path.read_text("utf-8") for path in TEMPLATES.glob("*.jinja")]
    assert 0 < len(re.findall(r"\{%-? *(?:el)?if\b", "".join(texts))) <= 100


EVERYTHING = """
%backtrack
%recover
%contextual
%soft "let"
%skip /[ ]+/
%indent NL IN OUT "(" ")"
%comments COMMENT
%describe item "an item"
COMMENT: "{" (COMMENT | /[a-z]/)* "}"
NL: /\\n/
OPEN: '"' %push string
TEXT: /[^"]+/ %in string
CLOSE: '"' %in string %pop
s: (item NL)*
?item: "(" item ")" "!" | "(" item ")" | "let" NAME | OPEN TEXT CLOSE | pair | chain
pair: "<" left=NUM right=NUM? ">" -> Pair
chain: n=NUM "," rest=chain { [n.text, *rest] } | n=NUM ";" rest=chain { rest } | "." { [] }
"""
GOOD = '((let let))\n"a" {b{c}}\n<1>\n1, 2; .\n'
BAD = "(let x\n<1 2 3>\n"


def behaviour(module):
    tree, errors = module.recover(BAD)
    messages = [str(error) for error in (failure(module, BAD), *errors)]
    return repr(module.parse(GOOD)), module.comments(GOOD)[0].text, repr(tree), messages


def test_the_author_may_take_every_name_of_the_support_code():
    plain = parser(EVERYTHING)
    used = set(re.findall(r"\w+", source(EVERYTHING)))
    names = used & {*vars(plain), *dir(builtins)}
    names -= {*INTERFACE, "Pair", "None", "True", "False", "annotations"}
    names = sorted(name for name in names if not name.startswith(("parse_", "__")))
    assert {"Parser", "Mismatch", "len", "re", "PATTERNS", "dataclass"} < set(names)
    block = "".join(f"{name} = 'mine'\n" for name in names)
    module = parser(f"{EVERYTHING}%python {{\n{block}}}")
    assert behaviour(module) == behaviour(plain)
    assert {getattr(module, name) for name in names} == {"mine"}


@pytest.mark.parametrize("name", ["Parser", "Mismatch", "Source", "Any", "Exception"])
def test_a_class_may_have_the_name_of_a_support_class(name):
    module = parser(f'%recover\ns: x=NAME ("," NAME)* -> {name}')
    assert type(module.parse("a, b")) is getattr(module, name)
    assert module.parse("a").x.text == "a"
    assert failure(module, "a b").column == 3


def test_the_author_may_import_the_same_name_from_elsewhere():
    block = "%python {\nfrom operator import add as cache\nimport re\n}"
    code = source(f"{block}\ns: x=NAME {{ cache(x.text, re.escape('.')) }}")
    assert "import cache as _cache" in code and "_re" not in re.findall(r"\w+", code)
    module = parser(f"{block}\ns: x=NAME {{ cache(x.text, re.escape('.')) }}")
    assert module.parse("a") == "a\\."


def test_a_star_import_is_not_hidden_by_support_code(tmp_path, monkeypatch):
    (tmp_path / "author_words.py").write_text("def quoted(text): return f'<{text}>'")
    monkeypatch.syspath_prepend(tmp_path)
    module = parser(
        "%python {\nfrom author_words import *\n}\ns: x=NAME { quoted(x.text) }"
    )
    assert module.parse("a") == "<a>"
    assert 'found "b"' in str(failure(module, "a b"))


def test_python_blocks_can_still_use_common_imports_that_they_lack():
    block = "%python {\ndef limit():\n    return sys.maxsize\n}"
    assert (
        descant.load(text=with_prelude(block + "\ns: NAME { limit() }")).parse("a") > 0
    )
