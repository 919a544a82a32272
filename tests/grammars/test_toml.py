"""The committed TOML parser against toml-test and `tomllib`."""

import json
import sys
from datetime import date, datetime, time
from random import Random

import pytest

from generated.toml_parser import ParseError, parse

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

DOCUMENT = '''\
# Keys may look like values.
true = false
1979-05-27 = 1979-05-27 07:32:00.1234567-08:00
3.14 = [3.14, -inf, 1_000, 0xdead_beef, 0o7, 0b1, +1e-3, [[]], 07:32:00, 1979-05-27]
"a\\tb".'c\\d' = {e.f = "\\u00e9\\U0001F642", e.g = {}}
list = [ # comment
  1979-05-27t07:32:00z

  , 1979-05-27T07:32:00, # comment
]
text = """
one "two" \\
   three\r
four"""""
raw = \'''\r
it's \\n\'''

[a.b.c]
[a]
b.d = 1
[[a.e]]
[a.e.f]
[[ a . e ]]
'''
ERRORS = [
    ("a = 1\na = 2", 2, 1, "a is already defined"),
    ("[a]\n[ 'a' ]", 2, 3, "'a' is already defined"),
    ("a.b = 1\n[a]", 2, 2, "a is already defined"),
    ("[a.b]\n[a]\nb.c = 1", 3, 1, "can't be added to"),
    ("a = {}\n[a.b]", 2, 2, "can't be added to"),
    ("a = {b = {}, b.c = 1}", 1, 14, "can't be added to"),
    ("a = []\n[[a]]", 2, 3, "not as an array of tables"),
    ("a = 2023-02-29", 1, 5, "out of range"),
    ("a = 24:00:00", 1, 5, "out of range"),
    ("a = 2000-01-01T00:00:00+24:00", 1, 5, "out of range"),
    (r'a = "one \q"', 1, 10, r"invalid escape \q"),
    ('a = """\n\n\\ud800"""', 3, 1, r"invalid escape \ud800"),
    ("a = 1\rb = 2", 1, 6, r'found "\r"'),
    ("a = 1 # \x7f", 1, 9, r'found "\x7f"'),
    ("a =\n", 1, 4, "expected a value"),
]
DECODERS = {
    "string": str,
    "integer": int,
    "float": float,
    "bool": {"true": True, "false": False}.get,
    "datetime": lambda text: datetime.fromisoformat(text.replace("Z", "+00:00")),
    "datetime-local": datetime.fromisoformat,
    "date-local": date.fromisoformat,
    "time-local": time.fromisoformat,
}


def untagged(value):
    """The value that one of toml-test's JSON files stands for."""
    if isinstance(value, list):
        return [untagged(item) for item in value]
    if isinstance(value.get("type"), str):
        return DECODERS[value["type"]](value["value"])
    return {key: untagged(item) for key, item in value.items()}


def canonical(value):
    """Tells 1 from 1.0 and True, and makes nan equal to itself."""
    return json.dumps(value, sort_keys=True, default=repr)


def outcome(loads, error, text):
    try:
        return repr(loads(text))
    except error:
        return None


def listed(corpus, folder):
    names = (corpus / "toml/files-toml-1.0.0").read_text().split()
    wanted = [n for n in names if n.startswith(folder) and n.endswith(".toml")]
    return [corpus / "toml" / name for name in wanted]


def test_values():
    assert repr(parse(DOCUMENT)) == repr(tomllib.loads(DOCUMENT))


@pytest.mark.parametrize(("text", "line", "column", "message"), ERRORS)
def test_errors(text, line, column, message):
    with pytest.raises(ParseError) as caught:
        parse(text)
    assert (caught.value.line, caught.value.column) == (line, column)
    assert message in str(caught.value)


@pytest.mark.parametrize("quotes", ['"', "'", '"""', "'''"])
def test_long_strings(quotes):
    body = "word " * 200_000
    assert parse(f"a = {quotes}{body}{quotes}") == {"a": body}
    with pytest.raises(ParseError):
        parse(f"a = {quotes}{body}")


def assert_agreement(texts):
    accepted = 0
    for text in texts:
        expected = outcome(tomllib.loads, tomllib.TOMLDecodeError, text)
        assert outcome(parse, ParseError, text) == expected, text
        accepted += expected is not None
    assert 0.1 < accepted / len(texts) < 0.9


@pytest.mark.skipif(
    not (3, 11) <= sys.version_info < (3, 15), reason="the peer reads TOML 1.1"
)
def test_damaged_documents():
    rng = Random(0)
    pieces = ["", *"\"'\\[]{}=.,#_-+: \t\r\n\0\x7f019eTZé", '"""', "'''"]
    places = [rng.randrange(len(DOCUMENT)) for _ in range(800)]
    assert_agreement(
        [
            DOCUMENT[:at] + rng.choice(pieces) + DOCUMENT[at + rng.randrange(3) :]
            for at in places
        ]
    )


def test_random_redefinitions():
    rng = Random(0)
    forms = ["[%s]", "[[%s]]", "%s = 1", "%s = {a.b = 1}", "%s = [{}]"]

    def line():
        return rng.choice(forms) % ".".join(rng.choices("ab", k=rng.randint(1, 3)))

    assert_agreement(["\n".join(line() for _ in range(4)) for _ in range(3000)])


def test_valid_files(corpus):
    paths = listed(corpus, "valid")
    assert len(paths) == 210
    for path in paths:
        expected = untagged(json.loads(path.with_suffix(".json").read_bytes()))
        found = parse(path.read_bytes().decode())
        assert canonical(found) == canonical(expected), path.name


def test_invalid_files(corpus):
    paths = listed(corpus, "invalid")
    assert len(paths) == 499
    errors = (ParseError, UnicodeDecodeError)
    for path in paths:
        found = outcome(lambda data: parse(data.decode()), errors, path.read_bytes())
        assert found is None, path.name
