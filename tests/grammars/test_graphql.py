"""The committed GraphQL parser against graphql-core: whole trees, with their spans."""

import re
from random import Random

import graphql
import pytest

from generated import graphql_parser as ours

DOCUMENT = r'''
"An operation" query query("A variable" $on: [type!]! = [1, -2.5e3] @a(b: {c: null})) @d {
  true: fragment(on: $on, a: on, b: false, c: "\u00e9\u{1F642}\uD83D\uDE42\n\"") { id }
  ...type @a, ... on on { a } ... @a { a } ... { null }  # comment
}
{ a } mutation { a } subscription extend { a }
fragment true on input { a(b: [], c: {}, d: [{e: $f}]) }
"""
    Indented \""" and \n
      further

  """
schema @a { query: Q mutation: M }
extend schema @a extend schema { subscription: S }
scalar scalar @a extend scalar S @a
type type implements & implements & B @a { "d" type("""e""" a: Int = 1 @a): [T] @a }
type Bare extend type A implements B extend type A @a extend type A { a: B }
interface I implements J { a: B } extend interface I implements K @a { b: C }
union U @a = | A | B union Bare extend union U = C extend union U @a
enum E @a { "d" A @a on enum } extend enum E { B } extend enum E @a
input I { a: B = {c: D} } extend input I @a { b: C }
directive @a(b: C) repeatable on | FIELD | ENUM_VALUE directive @on on QUERY
'''
INVALID = [
    "",
    "{}",
    "{ a(b: 01) }",
    "{ a(b: [1a]) }",
    "{ a(b: [1.2.3]) }",
    r'{ a(b: "\x") }',
    r'{ a(b: "\ud800") }',
    r'{ a(b: "\u{110000}") }',
    '{ a(b: ["""c"]) }',
    r'{ a(b: """c\""") }',
    '"description" { a }',
    '"description" extend scalar A @b',
    "fragment on on A { b }",
    "query ($a: B = $c) { d }",
    "type A { b }",
    "type A { b: C!! }",
    "extend type A",
    "enum A { true }",
    "directive @a on NOWHERE",
]
# Fields of graphql-core that we don't have: its own bookkeeping, and experiments.
UNUSED = {
    "StringValue": {"block"},
    "FragmentDefinition": {"variable_definitions"},
    "DirectiveDefinition": {"directives"},
}


def from_ours(value):
    if isinstance(value, list):
        return [from_ours(item) for item in value]
    if isinstance(value, ours.Token):
        return value.text
    if not isinstance(value, ours.TypedNode):
        return value
    fields = {name: from_ours(getattr(value, name)) for name in value.__match_args__}
    match value:
        case ours.OperationDefinition(operation=None):
            fields["operation"] = "query"
        case ours.BooleanValue():
            fields["value"] = fields["value"] == "true"
        case ours.DirectiveDefinition():
            fields["repeatable"] = bool(value.repeatable)
    return type(value).__name__, value.span, fields


def from_theirs(value):
    if isinstance(value, list | tuple):
        return [from_theirs(item) for item in value]
    if isinstance(value, graphql.NameNode | graphql.OperationType):
        return value.value
    if not isinstance(value, graphql.Node):
        return value
    kind = type(value).__name__.removesuffix("Node")
    names = set(value.keys) - {"loc"} - UNUSED.get(kind, set())
    fields = {name: from_theirs(getattr(value, name)) for name in names}
    return kind, (value.loc.start, value.loc.end), fields


def our_definitions(text):
    try:
        return from_ours(ours.parse(text).definitions)
    except ours.ParseError:
        return None


def their_definitions(text):
    try:
        return from_theirs(graphql.parse(text).definitions)
    except graphql.GraphQLSyntaxError:
        return None


def test_every_kind_of_node():
    assert from_ours(ours.parse(DOCUMENT).definitions) == their_definitions(DOCUMENT)
    built = {type(node).__name__ for node in ours.parse(DOCUMENT).walk()}
    assert built >= {kind.__name__ for kind in ours.TypedNode.__subclasses__()}


@pytest.mark.parametrize("text", INVALID)
def test_invalid_documents(text):
    assert their_definitions(text) is None
    assert our_definitions(text) is None


def test_damaged_documents():
    rng = Random(0)
    words = re.findall(r"\w+|\.\.\.|\s+|.", DOCUMENT)
    spans = [node.span for node in ours.parse(DOCUMENT).definitions]
    accepted = 0
    for _ in range(1500):
        first = rng.randrange(len(spans) - 1)
        text = DOCUMENT[spans[first][0] : spans[first + 1][1]]
        parts = re.findall(r"\w+|\.\.\.|\s+|.", text)
        at = rng.randrange(len(parts))
        parts[at : at + rng.randrange(3)] = rng.choices(words, k=rng.randrange(3))
        text = "".join(parts)
        expected = their_definitions(text)
        assert our_definitions(text) == expected, text
        accepted += expected is not None
    assert 250 < accepted < 1250


@pytest.mark.parametrize(
    "name", ["github_schema", "kitchen_sink", "schema_kitchen_sink"]
)
def test_real_documents(corpus, name):
    text = (corpus / f"graphql/{name}.graphql").read_bytes().decode()
    assert from_ours(ours.parse(text).definitions) == their_definitions(text)
