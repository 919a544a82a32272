import os

import pytest

from descant import GrammarError
from descant.files import decode, write_atomically

WIDE = ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs modes and links")


def refusal(data, encoding=None):
    with pytest.raises(GrammarError) as caught:
        decode(data, "in.txt", encoding)
    return str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8", *WIDE])
@pytest.mark.parametrize("flag", [None, "cp1252"])
def test_a_mark_decides(encoding, flag):
    assert decode("\ufeffé\r\n🙂".encode(encoding), "in.txt", flag) == "é\r\n🙂"


@pytest.mark.parametrize("encoding", WIDE)
@pytest.mark.parametrize("text", ["1", "[1]", "S → a é\n"])
def test_wide_text_without_a_mark(encoding, text):
    assert f"--encoding {encoding}" in refusal(text.encode(encoding))
    assert decode(text.encode(encoding), "in.txt", encoding) == text


@pytest.mark.parametrize("text", ["", "\0", "[\0]", "123\0", '["a\0a"]'])
def test_a_stray_zero_byte_is_text(text):
    assert decode(text.encode(), "in.txt") == text


def test_legacy_code_page():
    message = refusal("a\r\nb\rcé".encode("cp1252"))
    assert message.startswith("in.txt:3:2: error[encoding]: the file is not UTF-8")
    assert "--encoding" in message


def test_truncated_file():
    assert "in.txt:1:2" in refusal("ab".encode("utf-16")[:-1])


@pytest.mark.parametrize("encoding", ["klingon", "hex", ""])
def test_unknown_encoding(encoding):
    with pytest.raises(ValueError, match="unknown encoding"):
        decode(b"", "in.txt", encoding)


def test_an_unchanged_file_is_left_alone(tmp_path):
    path = tmp_path / "out.py"
    assert write_atomically(path, "é\r\n")
    assert path.read_bytes() == "é\n".encode()
    os.utime(path, (1, 1))
    assert not write_atomically(path, "é\n")
    assert path.stat().st_mtime == 1


@posix
def test_modes_and_links_are_kept(tmp_path):
    path, link, plain = tmp_path / "out.py", tmp_path / "link.py", tmp_path / "plain"
    link.symlink_to(path)
    plain.touch()
    write_atomically(link, "a")
    assert path.stat().st_mode == plain.stat().st_mode
    path.chmod(0o750)
    write_atomically(link, "b")
    assert link.is_symlink()
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("b", 0o750)


@pytest.mark.parametrize("failure", [OSError(28, "No space"), KeyboardInterrupt()])
def test_a_failure_leaves_nothing_behind(tmp_path, monkeypatch, failure):
    def fail(_):
        raise failure

    path = tmp_path / "out.py"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(failure)):
        write_atomically(path, "new")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_an_error_names_the_output(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"out\.py"):
        write_atomically(tmp_path / "missing" / "out.py", "a")
