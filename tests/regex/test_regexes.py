"""The regex reader and writer, against `re` itself."""

import random
import re
import warnings

import pytest

from descant.regex import charsets, unicode
from descant.regex.reader import RegexError
from descant.regex.writer import write_regex
from descant.scanning.translation import read_regex

PIECES = [
    r"a",
    r"a",
    r"b",
    r"k",
    r"B",
    r"-",
    r",",
    r"1",
    r".",
    r".",
    r"^",
    r"$",
    r"|",
    r"|",
    r"*",
    r"+",
    r"?",
    r"?",
    r"(",
    r"(",
    r")",
    r")",
    r")",
    r"(?:",
    r"(?=",
    r"(?!",
    r"(?<=",
    r"(?<!",
    r"(?i:",
    r"(?s:",
    r"(?-i:",
    r"(?P<n>",
    r"(?P=n)",
    r"(?(1)",
    r"(?#c)",
    r"\1",
    r"\2",
    r"\01",
    r"\141",
    r"\x61",
    r"\u0062",
    r"\n",
    r"\b",
    r"\B",
    r"\A",
    r"\Z",
    r"\w",
    r"\W",
    r"\d",
    r"\s",
    r"\-",
    r"\q",
    r"[",
    r"[^",
    r"]",
    r"]",
    r"[ab]",
    r"[^a]",
    r"[a-c]",
    r"[\w-]",
    r"[^\W1]",
    r"{",
    r"}",
    r"{2}",
    r"{1,2}",
    r"{,1}",
    r"{2,}",
    r"{2,1}",
    r"#",
    r"\\",
]


def ending(pattern, text):
    match = pattern.match(text)
    return match and match.end()


@pytest.mark.parametrize("flags", ["", "i", "x", "ams", "ai"])
def test_random_regexes_mean_what_they_mean_to_re(flags):
    rng = random.Random(flags)
    compared = 0
    for _ in range(3000):
        source = "".join(rng.choices([*PIECES, " "], k=rng.randint(1, 6)))
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                original = re.compile(f"(?{flags or 'u'}){source}")
        except re.error:
            original = None
        try:
            pattern, _ = read_regex(source, flags)
        except RegexError as fault:
            assert original is None or "3.10" in fault.message, source
            continue
        assert original, source
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            rewritten = re.compile(write_regex(pattern))
        for _ in range(12):
            text = "".join(rng.choices("aaabbAB1-, \nk\u212a{", k=rng.randint(0, 4)))
            assert ending(rewritten, text) == ending(original, text), (source, text)
        compared += 1
    assert compared > 300


@pytest.mark.parametrize(
    "source, written",
    [
        ("0?0?0?0?", "0{0,4}"),
        ("[a-f][a-f][a-f]?", "[a-f]{2,3}"),
        ("[a-f][a-f]*x", "[a-f]+x"),
        ("[a-f][a-f]??[a-f]", "[a-f][a-f]??[a-f]"),
        ("null", "null"),
    ],
)
def test_a_run_of_one_set_is_counted(source, written):
    assert write_regex(read_regex(source, "")[0]) == written


@pytest.mark.parametrize(
    "name, inside, outside",
    [
        ("L", "aß中", "1_"),
        ("Lu", "AΩ", "aω"),
        ("Uppercase_Letter", "A", "a"),
        ("General_Category=Other_Letter", "中", "a"),
        ("Greek", "Ω", "a"),
        ("Script=Cyrillic", "ж", "Ω"),
        ("InBasic_Latin", "a~", "é"),
        ("Block=Latin_1_Supplement", "é", "a"),
        ("XID_Start", "aé", "1_"),
        ("Alphabetic", "aⅣ", "1"),
        ("White_Space", " \u2003", "a"),
        ("Emoji", "🙂", "a"),
        ("Garay", "\U00010d40", "a"),  # newer than the Pythons that run these tests
    ],
)
def test_unicode_properties(name, inside, outside):
    chars = unicode.property_set(name)
    assert all(charsets.contains(chars, ord(char)) for char in inside)
    assert not any(charsets.contains(chars, ord(char)) for char in outside)
