"""Every command, started as the installed executable. Those that have workers use two."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.request import urlopen

import pytest

from georges_plugin import cli
from material import ALMANACH

GEORGES = Path(sys.executable).with_name("georges")
# The arguments; then a file that the command writes, or words that it prints.
CALLS = {
    "run": ("book -o site -j2", "site/iiif/page-2/info.json"),
    "batch": ("book -o site -j2", "site/collection.json"),
    "clean": ("book -o pages -j2", "pages/page-2.png"),
    "binarize": ("book/page-1.jpg -o a.png --method otsu", "a.png"),
    "pages": ("set book page-1 --treatment picture", "book/georges.sqlite"),
    "cases": ("add book/page-1.jpg --triple .3,.7,1 --casebase a.sqlite", "a.sqlite"),
    "inspect": ("book", "page-2.hocr"),
    "words": ("book/page-1.xml --json", '"text": "de"'),
    "spot": ("book --word de --json", '"page": "page-2"'),
    "segment": ("book/page-1.jpg -o a.png --method kmeans", "a.png"),
    "degrade": ("book/page-1.jpg -o a.png", "a.png"),
    "evaluate": ("-o study --sample 20", "study/evaluation.json"),
}
# The last needs PyTorch, so it is in tests/deep.
TESTED_APART = {"manifest", "serve", "provenance", "augment"}


@pytest.fixture
def installed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("book").mkdir()
    for path in ALMANACH.glob("page-[12].*"):
        shutil.copy(path, "book")

    def run(line):
        done = subprocess.run([GEORGES, *line.split()], capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return run


def test_no_command_is_left_out():
    assert {*CALLS, *TESTED_APART} == set(cli.georges.commands)


@pytest.mark.parametrize("command", CALLS)
def test_a_command_does_its_work(installed, command):
    arguments, result = CALLS[command]
    printed = installed(f"{command} {arguments}")
    assert Path(result).is_file() or result in printed


def test_a_folder_is_readdressed_and_served(installed):
    installed("run book -o site -j2")
    installed("manifest site --base-url https://library.example/book")
    assert json.loads(Path("site/manifest.json").read_text())["id"].startswith("https://library.")
    command = [GEORGES, "serve", "site", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
            with urlopen(f"{address}/manifest.json") as reply:
                assert len(json.load(reply)["items"]) == 2
        finally:
            server.terminate()
