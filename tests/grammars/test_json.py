"""The committed JSON parser against JSONTestSuite and `json.loads`."""

import json

import pytest

from generated.json_parser import ParseError, parse


def accepts(data):
    try:
        parse(data.decode())
    except (ParseError, UnicodeDecodeError):
        return False
    return True


@pytest.mark.parametrize(
    "text",
    [
        '{"a": [1, -0, 1.0, 2e3, -1E-2, true, false, null], "b": {}, "a": []}',
        r'"\"\\\/\b\f\n\r\t \u00e9 \uD83D\ude42 \ud800 \\u0041"',
        " [ ]\r\n",
    ],
)
def test_values(text):
    assert repr(parse(text)) == repr(json.loads(text))


def test_valid_files(corpus):
    paths = sorted(corpus.glob("json/test_parsing/y_*"))
    assert len(paths) == 95
    for path in paths:
        text = path.read_bytes().decode()
        assert repr(parse(text)) == repr(json.loads(text)), path.name


def test_invalid_files(corpus):
    paths = sorted(corpus.glob("json/test_parsing/n_*"))
    assert len(paths) == 188
    assert [path.name for path in paths if accepts(path.read_bytes())] == []


@pytest.mark.parametrize("name", ["citm_catalog", "twitter"])
def test_real_documents(corpus, name):
    text = (corpus / f"json/bench/{name}.json").read_bytes().decode()
    assert parse(text) == json.loads(text)
