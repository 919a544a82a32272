"""GraphQL, TOML and Python, beside the parsers that people wrote for them."""

import os
import random
from functools import partial
from pathlib import Path

import graphql
import parso
import tomllib

from benchmarks.measure import corpus, race, same
from generated import graphql_parser, python_parser, toml_parser

# None has a match statement, which parso doesn't read.
PYTHON_FILES = ("argparse", "difflib", "inspect", "pathlib", "tarfile", "typing")


def graphql_schema():
    text = (corpus() / "graphql/github_schema.graphql").read_text(encoding="utf-8")
    ours = partial(graphql_parser.parse, text)
    peer = partial(graphql.parse, text, no_location=True)

    def summary(document, name):
        return [
            (
                type(d).__name__.removesuffix("Node"),
                [name(f) for f in getattr(d, "fields", ())],
            )
            for d in document.definitions
        ]

    same(
        "GraphQL",
        summary(ours(), lambda field: field.name.text),
        summary(peer(), lambda field: field.name.value),
    )
    yield race("GitHub's GraphQL schema, typed tree", "graphql-core", ours, peer)


def lock_file(packages, with_files):
    """In the layout of Cargo's lock files, or `with_files`, of Poetry's."""
    rng = random.Random(0)
    lines = []
    for number in range(packages):
        digest = f"{rng.getrandbits(256):064x}"
        lines += [
            "[[package]]",
            f'name = "package-{number}"',
            f'version = "1.{number}.0"',
        ]
        if with_files:
            lines += [
                'description = "Some words about it"',
                "optional = false",
                "files = [",
            ]
            lines += [
                f'    {{file = "package-{number}-cp3{n}-x86_64.whl", hash = "sha256:{digest}"}},'
                for n in range(rng.randrange(2, 20))
            ]
            lines += [
                "]",
                "",
                "[package.dependencies]",
                'other = {version = "*", optional = true}',
            ]
        else:
            lines += [
                'source = "registry+https://example.org/index"',
                f'checksum = "{digest}"',
            ]
            needs = (
                f' "package-{rng.randrange(packages)}",'
                for _ in range(rng.randrange(9))
            )
            lines += ["dependencies = [", *needs, "]"]
        lines.append("")
    return "\n".join(lines)


def toml():
    for layout, text in (
        ("Cargo", lock_file(2000, False)),
        ("Poetry", lock_file(500, True)),
    ):
        ours, peer = partial(toml_parser.parse, text), partial(tomllib.loads, text)
        same("TOML", ours(), peer())
        yield race(f"TOML lock file, {layout} layout", "`tomllib`", ours, peer, 15)


def python():
    """The trees differ by design, so what is compared is where the names stand."""
    library = Path(os.__file__).parent
    paths = (library / f"{name}.py" for name in PYTHON_FILES)
    texts = [path.read_text(encoding="utf-8") for path in paths if path.exists()]
    peer = parso.load_grammar(version="3.11").parse
    for text in texts:
        tokens = (t for t in python_parser.parse(text).walk() if hasattr(t, "kind"))
        ours = {(t.line, t.column - 1) for t in tokens if t.kind == "NAME"}
        names = [n for uses in peer(text).get_used_names().values() for n in uses]
        theirs = {n.start_pos for n in names if not n.search_ancestor("fstring")}
        same("Python", ours, theirs)

    def each(parse):
        for text in texts:
            parse(text)

    jobs = partial(each, python_parser.parse), partial(each, peer)
    yield race("Python standard library files", "parso", *jobs)
