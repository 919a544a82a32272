import shutil
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).parent / "project"


def test_a_project_written_for_the_first_release_still_works(tmp_path):
    folder = shutil.copytree(PROJECT, tmp_path / "project")
    run = subprocess.run(
        [sys.executable, "program.py"],
        cwd=folder,
        capture_output=True,
        text=True,
        check=False,
    )
    assert (run.returncode, run.stdout) == (0, "all checks passed\n"), run.stderr
