"""`make` takes an interpreter on which dbt runs."""

import shutil
import subprocess
import sys

from tests.support import ROOT


def found(folder, versions):
    """What the script picks among stand-ins that report these versions."""
    for name, version in versions.items():
        code = f"import sys; sys.version_info = {version}; exec(sys.argv[2])"
        (folder / name).write_text(f'#!/bin/sh\nexec "{sys.executable}" -S -c "{code}" "$@"\n')
        (folder / name).chmod(0o755)
    command = [shutil.which("sh"), ROOT / "scripts/find_python.sh"]
    return subprocess.run(command, env={"PATH": str(folder)}, capture_output=True, text=True)


def test_a_newer_default_gives_way_to_one_that_works(tmp_path):
    assert found(tmp_path, {"python3": (3, 14, 0), "python3.12": (3, 12, 4)}).stdout == "python3.12\n"


def test_with_none_that_works_it_says_what_to_install(tmp_path):
    finished = found(tmp_path, {"python3": (3, 14, 0), "python": (3, 10, 9)})
    assert (finished.returncode, "3.11, 3.12 or 3.13" in finished.stderr) == (1, True)
