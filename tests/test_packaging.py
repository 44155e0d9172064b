"""The package, installed outside the checkout. Its dependencies come from this environment."""

import runpy
import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

import georges_plugin
from georges_plugin.outputs.pdf.font import PROGRAM
from material import NAMES, ROOT, reported

IGNORED = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist", "out")


def run(*command, cwd):
    return subprocess.run(command, cwd=cwd, check=True, capture_output=True, text=True).stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_runs(source, tmp_path, book, out):
    project = shutil.copytree(ROOT, tmp_path / "project", ignore=IGNORED)
    if source == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", cwd=project)  # through the sdist
        (requirement,) = project.glob("dist/*.whl")
    else:
        identity = "-c user.name=test -c user.email=test@localhost"
        for step in ("init", "add .", f"{identity} commit -m test"):
            run("git", *step.split(), cwd=project)
        requirement = f"git+{project.as_uri()}"
    home = tmp_path / "venv"
    venv.create(home)
    # A path file adds the libraries, but not the editable install, which needs its own path file.
    (site,) = home.glob("lib/*/site-packages")
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    install = "-m pip install --no-index --no-deps --no-build-isolation --ignore-installed"
    run(home / "bin/python", *install.split(), requirement, cwd=tmp_path)
    shutil.rmtree(project)

    code = "import georges_hooks, georges_plugin.review.server as s; print(s.__file__)"
    assert run(home / "bin/python", "-c", code, cwd=tmp_path).startswith(str(site))
    run(home / "bin/georges", "run", book, "-o", out, cwd=tmp_path)
    assert list(reported(out)) == NAMES
    wanted = {p.relative_to(ROOT) for p in ROOT.glob("georges_plugin/**/*.*") if p.suffix != ".pyc"}
    assert {path for path in wanted if not (site / path).exists()} == set()


def test_the_public_names_are_those_in_the_docs():
    text = (ROOT / "docs/plugins.md").read_text()
    assert [name for name in georges_plugin.__all__ if f"`{name}" not in text] == []


def test_the_shipped_font_is_what_its_generator_makes():
    assert runpy.run_path(ROOT / "scripts/make_font.py")["build_font"]() == PROGRAM.read_bytes()
