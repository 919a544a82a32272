"""Imports between the parts of the generator run one way."""

import ast
from importlib.util import resolve_name
from pathlib import Path

GENERATOR = Path(__file__).parents[1] / "generator"

# A part may import only those on earlier lines.
LAYERS = [
    {"source", "graphs", "git"},
    {"diagnostics", "regex"},
    {"grammar", "files"},
    {"limits"},
    {"options", "checks", "scanning", "ir"},
    {"readers", "sentences"},
    {"analysis", "scannerless"},
    {"rewriting"},
    {"planning"},
    {"codegen"},
    {"pipeline"},
    {"api", "trial"},
    {"explain", "review", "project"},
    {"cli"},
    {"__init__", "__main__"},
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts}


def part_of(path):
    return path.relative_to(GENERATOR).parts[0].removesuffix(".py")


def imported_parts(path):
    package = ".".join(["descant", *path.relative_to(GENERATOR).parent.parts])
    names = []
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
    return {name.split(".")[1] for name in names if name.startswith("descant.")}


def test_every_part_has_a_layer():
    assert {part_of(path) for path in GENERATOR.rglob("*.py")} == LEVEL.keys()


def test_imports_run_one_way():
    backward = [
        f"{path.relative_to(GENERATOR).as_posix()} imports {other}"
        for path in GENERATOR.rglob("*.py")
        for other in imported_parts(path) - {part_of(path)}
        if LEVEL[other] >= LEVEL[part_of(path)]
    ]
    assert backward == []


def test_the_top_holds_at_most_a_dozen_modules():
    assert len(list(GENERATOR.glob("*.py"))) <= 12
