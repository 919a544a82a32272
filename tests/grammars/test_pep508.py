"""The committed PEP 508 parser against `packaging`, on sampled and damaged strings."""

import ast
import re
from functools import reduce
from pathlib import Path
from random import Random

import pytest
from packaging.markers import Marker
from packaging.requirements import InvalidRequirement, Requirement
from packaging.specifiers import SpecifierSet

from descant import pipeline
from descant.options import Options
from descant.review.sampling import Sampler
from generated import pep508_parser as pep508

GRAMMAR = Path(__file__).parents[2] / "grammars/pep508.descant"
REAL = [
    'requests [security,tests] >= 2.8.1, == 2.8.* ; python_version < "2.7"',
    "pip @ https://example.org/pypa/pip/archive/1.3.1.zip#sha1=da9234ee",
    "a.b-c_d[x] @ git+ssh://git@example.org:22/a/b.git@v1 ; os_name != 'nt'",
    "name@file:///tmp/a%20b.whl",
    "name @ http://[::1]:8080/a?b=c;d",
    "name (>=1!2.0rc1.post3.dev4, !=2.1+ubuntu.1, ~=2.0,)",
    "name===1.0-final",
    "in[not,and];'a' not in extras or(os_name=='a' and 'b'in sys_platform)",
    "python_version;python_version>='3' and extra=='x' and os_name<'b' or extra=='y'",
]
DAMAGE = [
    *" \t\n,;@()[]<>=!~*.+-_'\"\\%#:/019avé",
    "and",
    " in ",
    "not",
    "extra",
    "===",
]

# Where `packaging` accepts more than the specification, and an edit that removes just that.
DEPARTURES = {
    "a URL is any text without white space": (
        "a @ <b>", r"^([^@;]*@[ \t]*)\S+", r"\1u"
    ),
    "a name may end in an underscore": (
        "a_", r"(?<=[A-Za-z0-9._-])_(?=[ \t\[\],(<>=!~@;]|\Z)", "_0"
    ),
    "the brackets around versions may be empty": (
        "a ( )", r"^([^;@(]*)\([ \t]*\)", r"\1(<1)"
    ),
    "after ===, a version is any text, or none": (
        "a === 1/2", r"===[ \t]*[^\s;),]*", "===1"
    ),
    "any white space may follow a version's operator": (
        "a ==\n1", r"(?<=[<>=])\s+", ""
    ),
    "a string may hold any character, and Python's escapes": (
        r"a ; extra == 'é\n'", r""""[^"]*"|'[^']*'""", "''"
    ),
    "the dotted variables of PEP 345 remain": (
        "a ; os.name == 'b'", r"\b(os|sys|platform)\.", r"\1_"
    ),
    "so does setuptools' python_implementation": (
        "a ; python_implementation == 'b'", r"\bpython_implementation", "os_name"
    ),
}  # fmt: skip


def ours(text):
    try:
        return pep508.parse(text)
    except pep508.ParseError:
        return None


def theirs(text):
    try:
        return Requirement(text)
    except InvalidRequirement:
        return None


def show(marker):
    """With brackets around every operation, so that a wrong grouping shows."""
    match marker:
        case pep508.And(left, right):
            return f"({show(left)} and {show(right)})"
        case pep508.Or(left, right):
            return f"({show(left)} or {show(right)})"
        case pep508.Comparison(left, op, right):
            return f"{show(left)} {op} {show(right)}"
        case pep508.Variable(token) | pep508.String(token):
            return token.text


def grouping(marker):
    """The tree that Python's own parser gives to `packaging`'s spelling of a marker."""
    strings = re.compile(r""""[^"]*"|'[^']*'""")
    text = strings.sub(lambda found: repr(found[0][1:-1]), str(marker))
    return ast.dump(LeftNested().visit(ast.parse(re.sub("===|~=", "is", text))))


class LeftNested(ast.NodeTransformer):
    def visit_BoolOp(self, node):
        values = [self.visit(value) for value in node.values]
        return reduce(lambda left, right: ast.BoolOp(node.op, [left, right]), values)


def assert_same(text, mine, other):
    specifiers = ",".join(s.op.text + s.version.text for s in mine.specifiers)
    assert mine.name.text == other.name, text
    assert {extra.text for extra in mine.extras} == other.extras, text
    assert (mine.url and mine.url.text) == other.url, text
    assert SpecifierSet(specifiers) == other.specifier, text
    marker = mine.marker and Marker(show(mine.marker))
    assert grouping(marker) == grouping(other.marker), text


@pytest.fixture(scope="module")
def sentences():
    analysis = pipeline.analyse(pipeline.read(GRAMMAR, Options()), Options())
    return REAL * 20 + list(Sampler(analysis, Options(), seed=0).sentences(500))


def test_valid_strings(sentences):
    for text in sentences:
        assert_same(text, pep508.parse(text), Requirement(text))


def test_damaged_strings(sentences):
    rng = Random(0)
    agreed = {True: 0, False: 0}
    for text in sentences * 10:
        at = rng.randrange(len(text) + 1)
        text = (
            text[:at]
            + rng.choice(["", rng.choice(DAMAGE)])
            + text[at + rng.randrange(3) :]
        )
        mine, other = ours(text), theirs(text)
        if mine:
            assert other, text
            assert_same(text, mine, other)
        elif other:
            repairs = (re.sub(old, new, text) for _, old, new in DEPARTURES.values())
            assert any(map(ours, repairs)), text
        agreed[bool(mine)] += bool(mine) == bool(other)
    assert min(agreed.values()) > 1000


@pytest.mark.parametrize("departure", DEPARTURES)
def test_departures_are_real(departure):
    text, old, new = DEPARTURES[departure]
    assert theirs(text) and not ours(text)
    assert ours(re.sub(old, new, text))
