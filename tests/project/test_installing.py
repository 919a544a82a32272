"""descant as users install it. These need a package index, as `make test` itself does."""

import os
import shutil
import subprocess
import sys
import tarfile
import venv
import zipfile
from pathlib import Path

import pytest

from descant.project import setuptools as hooks

ROOT = Path(__file__).parents[2]
GRAMMAR = 's: NAME ++ ","\nNAME: /[a-z]+/\n'
PYPROJECT = """
[build-system]
requires = ["{backend}", "descant"]
build-backend = "{module}"

[project]
name = "words"
version = "1"

[[tool.descant.parsers]]
grammar = "grammars/words.descant"
output = "src/words/parser.py"
"""
HATCH = """
[tool.hatch.build.hooks.descant]

[tool.hatch.build.targets.sdist]
only-include = ["src"]
"""
PROJECTS = {
    "hatchling": PYPROJECT.format(backend="hatchling", module="hatchling.build")
    + HATCH,
    "setuptools": PYPROJECT.format(
        backend="setuptools", module="setuptools.build_meta"
    ),
}
USE = """
from importlib.util import find_spec
from words.parser import parse
print(find_spec("descant"), len(parse("a,b").children))
"""


def run(*command, cwd=None):
    # A build starts many processes, and without bytecode each takes seconds longer.
    env = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    done = subprocess.run(
        command, capture_output=True, text=True, cwd=cwd, env=env, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def commit(folder):
    run("git", "init", "-q", cwd=folder)
    run("git", "add", ".", cwd=folder)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    run("git", *identity, "commit", "-q", "--no-gpg-sign", "-m", "Add", cwd=folder)
    return folder


class Environment:
    """A fresh virtual environment that installs from `wheels` alone."""

    def __init__(self, folder, wheels):
        venv.create(folder, symlinks=sys.platform != "win32")
        self.scripts = folder / ("Scripts" if sys.platform == "win32" else "bin")
        self.python = shutil.which("python", path=self.scripts)
        self.wheels = wheels

    def install(self, *arguments):
        pip = [sys.executable, "-m", "pip", "--python", self.python, "install"]
        run(*pip, "--no-compile", "--no-index", "--find-links", self.wheels, *arguments)
        return self


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A copy, so that building leaves nothing in the real one."""
    copy = tmp_path_factory.mktemp("checkout")
    for name in ("generator", "templates"):
        shutil.copytree(
            ROOT / name, copy / name, ignore=shutil.ignore_patterns("*.pyc")
        )
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    return commit(copy)


@pytest.fixture(scope="module")
def wheels(checkout, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheels")
    tools = ["hatchling", "editables", "setuptools>=70.1", "setuptools-scm", "build"]
    run(sys.executable, "-m", "pip", "wheel", "-w", folder, checkout, *tools)
    return folder


@pytest.fixture(scope="module")
def builder(wheels, tmp_path_factory):
    (wheel,) = wheels.glob("descant-*.whl")
    environment = Environment(tmp_path_factory.mktemp("builder"), wheels)
    return environment.install(
        wheel, "hatchling", "editables", "setuptools", "setuptools-scm", "build"
    )


def make_project(folder, settings, others=()):
    files = {
        "pyproject.toml": settings,
        ".gitignore": "parser.py\n",
        "grammars/words.descant": GRAMMAR,
        "src/words/__init__.py": "",
        **dict(others),
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_descant_writes_a_standalone_parser(
    source, builder, checkout, wheels, tmp_path
):
    installed = builder
    if source == "git":
        installed = Environment(tmp_path / "env", wheels).install(
            f"git+{checkout.as_uri()}"
        )
    shutil.copy(ROOT / "grammars/json.descant", tmp_path)
    command = shutil.which("descant", path=installed.scripts)
    run(command, "generate", "json.descant", "-o", "json_parser.py", cwd=tmp_path)
    use = "import sys; sys.path[:0] = ['.']; from json_parser import parse; print(parse('[1, null]'))"
    isolated = [installed.python, "-I", "-S", "-W", "error"]
    assert run(*isolated, "-c", use, cwd=tmp_path) == "[1, None]\n"


@pytest.mark.parametrize("backend", PROJECTS)
def test_a_build_generates_the_parser(backend, builder, wheels, tmp_path):
    def build(hook, folder):
        module = (
            "hatchling.build" if backend == "hatchling" else "setuptools.build_meta"
        )
        code = f"import {module} as b; print(b.build_{hook}({str(tmp_path)!r}))"
        return tmp_path / run(builder.python, "-c", code, cwd=folder).splitlines()[-1]

    project = make_project(tmp_path / "project", PROJECTS[backend])
    with tarfile.open(build("sdist", project)) as sdist:
        packed = {
            member.name.partition("/")[2]: sdist.extractfile(member).read()
            for member in sdist
            if member.isfile()
        }
    # The wheel is built from the sdist, which must hold enough to generate again.
    del packed["src/words/parser.py"]
    for name, content in packed.items():
        (tmp_path / "sdist" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "sdist" / name).write_bytes(content)
    user = Environment(tmp_path / "env", wheels).install(tmp_path / "sdist")
    assert run(user.python, "-I", "-c", USE) == "None 3\n"

    (project / "grammars/words.descant").write_text(GRAMMAR.replace('","', '~","'))
    user.install("--force-reinstall", build("editable", project))
    assert run(user.python, "-I", "-c", USE) == "None 2\n"


# `letters.lark` and `skip.descant` leave no rule or token of their own in the grammar.
SPREAD_OUT = {
    "grammars/words.descant": '%import "lark/list.lark"\n%import "../skip.descant"',
    "grammars/lark/list.lark": "%import .letters.LETTER\nstart: WORD+\nWORD: LETTER+",
    "grammars/lark/letters.lark": 'LETTER: "a".."z"',
    "skip.descant": '%skip ","',
    "ruff.toml": "line-length = 120",
    "src/words/data/schema.json": "{}",
    "src/words/py.typed": "",
}
WITH_SCM = (
    PROJECTS["setuptools"]
    .replace('"descant"]', '"setuptools-scm", "descant"]')
    .replace('version = "1"', 'dynamic = ["version"]\n[tool.setuptools_scm]')
)


@pytest.mark.parametrize(
    "settings", [WITH_SCM, PROJECTS["hatchling"]], ids=["setuptools-scm", "hatchling"]
)
def test_a_wheel_from_the_sdist_lacks_nothing(settings, builder, tmp_path):
    # git lists the package's data. The rest gets into the sdist only through descant.
    ignored = {".gitignore": "parser.py\n*.lark\nskip.descant\nruff.toml"}
    project = commit(make_project(tmp_path, settings, SPREAD_OUT | ignored))
    run(builder.python, "-m", "build", "--no-isolation", cwd=project)
    (wheel,) = project.glob("dist/*.whl")
    with zipfile.ZipFile(wheel) as packed:
        names = {name for name in packed.namelist() if "dist-info" not in name}
        parser = packed.read("words/parser.py")
    expected = ("__init__.py", "parser.py", "data/schema.json", "py.typed")
    assert names == {f"words/{name}" for name in expected}
    assert parser == (project / "src/words/parser.py").read_bytes()
    assert max(map(len, parser.splitlines())) > 100


@pytest.mark.parametrize(
    "settings, action",
    [
        ("", "setuptools.Distribution()"),
        (
            '[project]\nname = "not-descant"\nversion = "1"',
            "setuptools.setup(script_args=['-q', 'sdist'])",
        ),
    ],
)
def test_other_builds_import_next_to_nothing(settings, action, builder, tmp_path):
    (tmp_path / "pyproject.toml").write_text(settings)
    code = f"import sys, setuptools; {action}; print(*sys.modules)"
    modules = run(builder.python, "-c", code, cwd=tmp_path).split()
    ours = {name for name in modules if name.startswith(("descant", "jinja2", "black"))}
    small = ("setuptools", "setuptools_sources", "toml")
    assert "descant.project.setuptools" in ours
    assert ours <= {
        "descant",
        "descant.project",
        *(f"descant.project.{m}" for m in small),
    }


@pytest.mark.parametrize(
    "settings",
    [
        PROJECTS["setuptools"].replace(', "descant"]', ', "descant-extras"]'),
        PROJECTS["setuptools"].replace("tool.descant", "tool.other"),
        "not [TOML",
        "build-system = 1\ntool = 2",
    ],
)
def test_setuptools_hooks_leave_other_projects_alone(settings, tmp_path, monkeypatch):
    monkeypatch.chdir(make_project(tmp_path, settings))
    hooks.finalize_options(None)
    assert not Path("src/words/parser.py").exists()


def test_a_bad_grammar_ends_the_build_with_its_diagnostic(tmp_path, monkeypatch):
    monkeypatch.chdir(make_project(tmp_path, PROJECTS["setuptools"]))
    Path("grammars/words.descant").write_text("s: lost")
    with pytest.raises(
        SystemExit, match=r"words\.descant:1:4: error\[undefined-name\]"
    ):
        hooks.finalize_options(None)
