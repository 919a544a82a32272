"""From a grammar's text to a running parser, and from its trees to short strings."""

import importlib.util
import sys

import pytest

import descant

PRELUDE = {
    "%skip": r"%skip /\s+/",
    "NAME": "NAME: /[a-z]+/",
    "NUM": "NUM: /[0-9]+/",
}


def with_prelude(rules):
    """White space is skipped, and NAME and NUM are defined where they are used."""
    lines = [
        line
        for word, line in PRELUDE.items()
        if (word == "%skip" or word in rules) and line.split()[0] not in rules
    ]
    return "\n".join([rules, *lines]) + "\n"


def parser(rules, **options):
    return descant.load(text=with_prelude(rules), **options)


def source(rules, **options):
    return descant.generate(text=with_prelude(rules), **options)


def refusal(rules, **options):
    """The first error."""
    with pytest.raises(descant.GrammarError) as caught:
        parser(rules, **options)
    return caught.value.diagnostics[0]


def shape(tree):
    """`rule(child child)`, with tokens as their text."""
    if hasattr(tree, "children"):
        return f"{tree.rule}({' '.join(map(shape, tree.children))})"
    return tree.text


def failure(module, text, *start):
    with pytest.raises(module.ParseError) as caught:
        module.parse(text, *start)
    return caught.value


def accepts(module, text, *start):
    try:
        module.parse(text, *start)
    except module.ParseError:
        return False
    return True


def function(code, name):
    """The text of one function of a module."""
    return "def " + name + "(" + code.split(f"\ndef {name}(")[1].split("\n\n\n")[0]


def imported(path):
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
