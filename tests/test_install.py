"""The library, installed into an empty environment and run away from the checkout: make test-install."""

import json
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]

# The cracks that another finite-element code put into the two example recordings.
TRUTH = {"beam": {"x_mm": 900, "depth_mm": 20}, "axle": {"x_mm": 172.8, "depth_mm": 13.8, "angle_deg": 60}}

pytestmark = pytest.mark.install


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def copy_of_the_sources(folder):
    for package in ("hotr_core", "hotr_field", "book/hotr_book"):
        shutil.copytree(ROOT / package, folder / package, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    return folder


def wheel(source):
    run(sys.executable, "-m", "build", source)  # by way of the source distribution
    return next((source / "dist").glob("*.whl"))


def git_url(source):
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Sources"]):
        run(*git, *step)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_an_installed_copy_finds_the_cracks_without_the_book(package, tmp_path):
    venv.create(tmp_path / "env", with_pip=True)
    programs = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    away = {"cwd": tmp_path, "env": environment | {"HOTR_CACHE_DIR": str(tmp_path / "cache")}}
    source = copy_of_the_sources(tmp_path / "source")
    run(programs / "pip", "install", "-c", ROOT / "requirements.txt", package(source), **away)
    source.rename(tmp_path / "out-of-reach")

    installed = run(programs / "pip", "freeze", **away).lower()
    assert not [name for name in ("jupyter", "ipython", "sphinx", "dask") if name in installed]

    for model, truth in TRUTH.items():
        recording = shutil.copy(ROOT / "examples" / f"{model}-recording.csv", tmp_path)
        report = tmp_path / f"{model}.html"
        found = json.loads(
            run(programs / "hotr", "identify", model, recording, "--json", "--report", report, **away)
        )
        assert found["cracked"] and {key: found["crack"][key] for key in truth} == pytest.approx(
            truth, abs=0.1
        )
        assert "<html" in report.read_text("utf-8")

    refused = subprocess.run([programs / "hotr", "sweep", "grid.yml"], capture_output=True, text=True, **away)
    assert refused.returncode == 2 and "[book]" in refused.stderr
