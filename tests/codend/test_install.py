"""codend works when installed outside the checkout."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT, pdf_text

pytestmark = pytest.mark.slow
UV = Path(sys.executable).with_name("uv")


def run(*command, cwd):
    finished = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


@pytest.fixture
def source(tmp_path):
    """A copy of the working tree, without the files that git ignores."""
    for name in run("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).exists():
            (tmp_path / "source" / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, tmp_path / "source" / name)
    return tmp_path / "source"


def wheel(source):
    run(UV, "build", "--wheel", "--python", sys.executable, "--out-dir", source.parent / "dist", cwd=source)
    return str(next(source.parent.glob("dist/*.whl")))


def git_url(source):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "Copy"]):
        run("git", *arguments, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_the_demo_runs_from_an_installed_package(source, tmp_path, package):
    venv = tmp_path / "venv"
    run(UV, "venv", "--python", sys.executable, venv, cwd=tmp_path)
    run(
        UV,
        "pip",
        "install",
        "--python",
        venv,
        "--constraint",
        ROOT / "constraints.txt",
        package(source),
        cwd=tmp_path,
    )
    shutil.rmtree(source)
    for name in ("analysis", "reports", "warehouse", "codend"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('a script of the user was imported')")

    run(venv / "bin/codend", "init", "my demo", "--example", "demo", cwd=tmp_path)
    if package is wheel:  # both hold the same files, so one run is enough
        shutil.rmtree(tmp_path / "my demo/data/simulated")
        (tmp_path / "my demo/stocks/simulated_hake.yml").unlink()
        run(venv / "bin/codend", "-C", "my demo", "run", "red_hake_north", cwd=tmp_path)
        assert "2.42 kg/tow" in pdf_text(tmp_path / "my demo/build/reports/red_hake_north.pdf")
    installed = next(venv.glob("lib/*/site-packages/codend"))
    for folder in ("analysis", "dbt_project", "examples", "reports", "warehouse"):
        needed = [name for name in run("git", "ls-files", folder, cwd=ROOT).splitlines() if "/." not in name]
        assert [name for name in needed if (ROOT / name).exists() and not (installed / name).exists()] == []
