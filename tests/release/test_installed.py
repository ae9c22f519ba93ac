"""What readers take away runs outside the checkout, against an installed package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from site_pages import EXECUTED, ROOT
from sitebuild import needs

# Fewest extra packages first, so that most pages run before any extra is installed.
BY_NEEDS = sorted(EXECUTED, key=lambda name: len(needs.packages(EXECUTED[name])))


def run(*command, cwd, **variables):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"} | variables
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def fresh_python(folder, requirement):
    run(sys.executable, "-m", "venv", "venv", cwd=folder)
    python = folder / "venv" / "bin" / "python"
    run(python, "-m", "pip", "install", requirement, cwd=folder)
    return python


def run_page(python, name, folder):
    """Run the page's script under its own name, and see that it leaves no file behind."""
    downloads, temporary = folder / "downloads", folder / "temporary"
    downloads.mkdir()
    temporary.mkdir()
    script = Path(shutil.copy((ROOT / "site" / name).with_suffix(".py"), downloads))
    printed = run(python, script.name, cwd=downloads, TMPDIR=str(temporary))
    assert printed.endswith(f"OK: every result agrees with {name}\n")
    assert [*downloads.iterdir(), *temporary.iterdir()] == [script]


@pytest.fixture(scope="module")
def with_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, cwd=folder)
    return fresh_python(folder, next(folder.glob("*.whl")))


def test_the_wheel_alone_runs_the_readme(with_wheel, tmp_path):
    run(with_wheel, "-m", "doctest", ROOT / "README.md", cwd=tmp_path)
    assert list(with_wheel.parents[1].glob("lib/*/site-packages/phasedoc/py.typed"))
    assert not list(with_wheel.parents[1].glob("lib/*/site-packages/mkdocs"))


@pytest.mark.parametrize("name", BY_NEEDS)
def test_a_downloaded_script_runs_with_what_it_says_to_install(with_wheel, tmp_path, name):
    if extra := needs.packages(EXECUTED[name]):
        run(with_wheel, "-m", "pip", "install", *extra, cwd=tmp_path)
    run_page(with_wheel, name, tmp_path)


def test_an_install_from_git_runs_the_readme_and_a_page(tmp_path):
    python = fresh_python(tmp_path, f"git+{ROOT.as_uri()}")
    run(python, "-m", "doctest", ROOT / "README.md", cwd=tmp_path)
    run_page(python, "papers/alford/flat-line.md", tmp_path)


@pytest.mark.parametrize("name", EXECUTED)
def test_the_downloaded_notebook_runs(tmp_path, name):
    notebook = tmp_path / "page.ipynb"
    notebook.write_bytes((ROOT / "site" / name).with_suffix(".ipynb").read_bytes())
    run(sys.executable, "-m", "nbconvert", "--execute", "--inplace", notebook, cwd=tmp_path)
    assert b'"execution_count": 1' in notebook.read_bytes()
