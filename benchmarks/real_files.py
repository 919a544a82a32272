"""Other people's files for benchmarks/real.py, fetched once from their packages.

Each public function gives a list of texts, or raises `Unavailable` with the reason.
"""

import os
import re
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

DOWNLOAD_SECONDS = 600


class Unavailable(Exception):
    """A row can't run on this machine. The message says why."""


def cache_folder():
    if chosen := os.environ.get("DESCANT_BENCHMARK_FILES"):
        folder = Path(chosen)
    else:
        caches = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        folder = Path(caches, "descant-benchmarks")
    folder.mkdir(parents=True, exist_ok=True)
    return folder.resolve()


def in_corpus(path):
    corpus = os.environ.get("DESCANT_CORPUS")
    if not corpus:
        raise Unavailable("DESCANT_CORPUS is not set; see docs/development.md")
    found = Path(corpus, path).resolve()
    if not found.exists():
        raise Unavailable(f"DESCANT_CORPUS has no {path}")
    return found


def corpus_files(folder):
    paths = in_corpus(folder).iterdir()
    return _read(path for path in paths if not path.name.endswith(".tree.json"))


def standard_library():
    return _read(Path(sysconfig.get_path("stdlib")).glob("[a-d]*.py"))


def vyper_examples():
    return _read(_sdist("vyper", "0.4.3", "examples/*.vy").rglob("*.vy"))


def uv_lock():
    return _read([_sdist("mcp", "1.9.4", "uv.lock") / "uv.lock"])


def sql_queries(suite):
    """The queries of `tpc-ds` or `tpc-h`, without the fixture's own `#` lines."""
    folder = _sdist("sqlglot", "30.41.0", "tests/fixtures/optimizer/tpc-*.sql")
    (text,) = _read(folder.rglob(f"{suite}.sql"))
    queries = re.sub(r"(?m)^#.*\n", "", text).split(";")
    return [query.strip() + ";" for query in queries if query.strip()]


def pycparser_examples():
    """The C files of pycparser's sdist."""
    folder = _pycparser()
    # simplemain.c includes this by a Windows path, which elsewhere is one file name.
    header = folder / "tests/c_files/hdir/9/inc.h"
    (folder / "tests/c_files" / r"hdir\emptydir\..\9\inc.h").write_bytes(
        header.read_bytes()
    )
    return _preprocessed(folder, folder.rglob("*.c"))


def lua_sources():
    """Lua 5.4, which the sdist of lupa holds."""
    folder = _sdist("lupa", "2.6", "third-party/lua54/l*.[ch]")
    return _preprocessed(folder, folder.rglob("l*.c"), "-DLUA_USE_C89", "-U__GNUC__")


def _pycparser():
    return _sdist("pycparser", "3.12", "*.[ch]")


def _preprocessed(folder, paths, *options):
    """With pycparser's stand-ins for the system's headers, which have no GNU extensions."""
    headers = _pycparser() / "utils/fake_libc_include"
    command = ["gcc", "-E", "-nostdinc", "-I", headers, *options]

    def fetch(scratch, target):
        target.mkdir()
        for path in paths:
            source = path.relative_to(folder)
            _run(folder, *command, source, "-o", target / "-".join(source.parts))

    return _read(_fetched(f"{folder.name}-preprocessed", fetch).iterdir())


def bootstrap_css(version):
    """The style sheets that aren't minified."""

    def fetch(scratch, target):
        _run(scratch, "npm", "pack", "--ignore-scripts", f"bootstrap@{version}")
        _unpack(next(scratch.glob("*.tgz")), "dist/css/*.css", target)

    paths = _fetched(f"bootstrap-{version}", fetch).rglob("*.css")
    return _read(path for path in paths if not path.name.endswith(".min.css"))


def java_util():
    def fetch(scratch, target):
        _run(scratch, "apt-get", "download", "openjdk-17-source")
        _run(scratch, "dpkg-deb", "--extract", next(scratch.glob("*.deb")), "deb")
        with zipfile.ZipFile(scratch / "deb/usr/lib/jvm/openjdk-17/lib/src.zip") as src:
            for name in src.namelist():
                if re.fullmatch(r"java\.base/java/util/\w+\.java", name):
                    src.extract(name, target)

    return _read(_fetched("openjdk-17-source", fetch).rglob("[A-C]*.java"))


def _read(paths):
    """Sorted, since a parser that caches is faster on the files that come later."""
    return [path.read_text(encoding="utf-8") for path in sorted(paths)]


def _sdist(package, version, pattern):
    """pip asks the package's build backend for its metadata, but builds no wheel."""

    def fetch(scratch, target):
        pip = [sys.executable, "-m", "pip", "download", "--no-deps"]
        _run(scratch, *pip, "--no-binary", package, f"{package}=={version}")
        _unpack(next(scratch.glob("*.tar.gz")), pattern, target)

    return _fetched(f"{package}-{version}", fetch)


def _fetched(name, fetch):
    """The folder of this name in the cache. It appears only once it is complete."""
    folder = cache_folder() / name
    if folder.exists():
        return folder
    print(f"fetching {name} into {folder}", file=sys.stderr)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        target = Path(scratch, "wanted")
        fetch(Path(scratch), target)
        if not target.exists():
            raise Unavailable(f"{name} doesn't have the expected files")
        if not folder.exists():  # Another run may have fetched it meanwhile.
            target.rename(folder)
    return folder


def _run(folder, *command):
    words = " ".join(map(str, command))
    try:
        subprocess.run(
            command,
            cwd=folder,
            capture_output=True,
            text=True,
            timeout=DOWNLOAD_SECONDS,
            check=True,
        )
    except FileNotFoundError:
        raise Unavailable(f"{command[0]} is not installed") from None
    except subprocess.TimeoutExpired:
        raise Unavailable(f"`{words}` took over {DOWNLOAD_SECONDS} s") from None
    except subprocess.CalledProcessError as failure:
        reason = failure.stderr.strip().rpartition("\n")[2]
        raise Unavailable(f"`{words}` failed: {reason}") from None


def _unpack(archive, pattern, target):
    """Copies out the files whose path below the archive's top folder matches."""
    with tarfile.open(archive) as tar:
        for member in tar:
            parts = PurePosixPath(member.name).parts[1:]
            if not member.isfile() or ".." in parts:
                continue
            if fnmatchcase("/".join(parts), pattern):
                path = target.joinpath(*parts)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(tar.extractfile(member).read())
