"""Prints generator/regex/unicode.txt. Needs Python 3.11 and `regex==2024.11.6`.

Properties are those of Unicode 16.0, through `regex`. Case and the classes `\\d`, `\\s`
and `\\w` are those of this Python's `re`. The last two rows come from `python3.10`,
which must be on the PATH.
"""

import re
import subprocess
import sys
from itertools import pairwise

import regex
from regex._regex import get_properties

ALL = "".join(map(chr, range(sys.maxunicode + 1)))


def row(names, pattern, text=ALL):
    edges = [edge for match in pattern.finditer(text) for edge in match.span()]
    gaps = (f"{high - low:x}" for low, high in pairwise([0, *edges]))
    return " ".join(names).lower() + ";" + " ".join(gaps)


def old_row(name, test):
    """The characters that pass a test on Python 3.10."""
    chars = f"map(chr, range({len(ALL)}))"
    code = f"import unicodedata; print(''.join(str(int({test})) for char in {chars}))"
    bits = subprocess.check_output(["python3.10", "-c", code], text=True)
    return row([name], re.compile("1+"), bits)


def synonyms(numbers):
    groups = {}
    for name, number in numbers.items():
        groups.setdefault(number, []).append(name)
    return groups.values()


def rows():
    yield "# Made by tests/regex/make_unicode_table.py from Unicode 16.0 data."
    properties = get_properties()
    for key in ("GC", "SC", "BLK", "GCB", "EA"):
        for names in synonyms(properties[key][1]):
            pattern = regex.compile(rf"\p{{{key}={names[0]}}}+")
            yield row([f"{key}={name}" for name in names if "&" not in name], pattern)
    binary = {
        name: number
        for name, (number, values) in properties.items()
        if "TRUE" in values and not name.startswith(("OTHER", "CHANGES", "CW"))
    }
    for names in synonyms(binary):
        if not names[0].startswith(("OALPHA", "ODI", "OGR", "OID", "OLO", "OM", "OU")):
            pattern = regex.compile(rf"\p{{{names[0]}=TRUE}}+")
            yield row([f"is={name}" for name in names], pattern)
    for letter in "dsw":
        yield row([f"re={letter}"], re.compile(rf"\{letter}+"))
    cased = "".join(char for char in ALL if char.lower() != char.upper())
    groups = {tuple(re.findall(char, cased, re.IGNORECASE)) for char in cased}
    spelled = (",".join(f"{ord(c):x}" for c in g) for g in sorted(groups) if len(g) > 1)
    yield "cases;" + " ".join(spelled)
    yield old_row("assigned-3.10", "unicodedata.category(char) != 'Cn'")
    yield old_row("identifier-3.10", "f'_{char}'.isidentifier()")


if __name__ == "__main__":
    print(*rows(), sep="\n")
