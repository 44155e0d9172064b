"""The docs' snippets run, their links lead somewhere, and the messages that they quote exist."""

import re
import runpy
import shlex
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner
from PIL import Image
from werkzeug.serving import BaseWSGIServer

from georges_plugin import cli, load_settings, process_document
from material import ALMANACH, RELEASED, ROOT, manifest_v2, mets, saved

PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/**/*.md")])
# These need another machine, PyTorch or minutes, so only their options are checked.
TOO_MUCH = re.compile(r"--scheduler|--allow-downloads|deep-prior|georges (augment|evaluate)| gan")


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def make_what_the_docs_name():
    for folder, numbers in ("my-book", (1, 2, 3, 1)), ("other-book", [2]):
        Path(folder).mkdir()
        for place, number in enumerate(numbers, 1):
            Image.open(RELEASED / f"book/page-{number}.jpg").save(f"{folder}/{place:04}.tif")
            shutil.copy(RELEASED / f"book/page-{number}.xml", f"{folder}/{place:04}.xml")
    names = [f"{place:04}.tif" for place in range(1, 5)]
    for name in "old.json", "corrected.json":
        saved(Path(name), manifest_v2(names))
    mets(Path("my-book/mets.xml"), {"MASTER": names})
    shutil.copytree(ALMANACH, "fixtures/almanach")


def run_line(line):
    program, *arguments = shlex.split(line, comments=True) or [""]
    if program in ("mkdir", "cp"):
        subprocess.run([program, *arguments], check=True)
    elif program == "georges" and TOO_MUCH.search(line):
        cli.georges.commands[arguments[0]].make_context(line, arguments[1:])
    elif program == "georges":
        if arguments[0] == "serve":
            arguments += ["--port", "0"]
        if arguments[:2] == ["serve", "site"] and not Path("site").exists():
            process_document("my-book", "site", jobs=1)
        if arguments[:2] == ["batch", "scans"]:
            shutil.copytree("other-book", "scans/other-book")
        done = CliRunner().invoke(cli.georges, arguments, standalone_mode=False)
        assert (done.exception, done.return_value or 0) == (None, 0), f"{line}\n{done.output}"


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=name_of)
def test_the_snippets_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(BaseWSGIServer, "serve_forever", BaseWSGIServer.server_close)
    make_what_the_docs_name()
    Path("georges.toml").write_text("jobs = 1")
    for language, text in blocks(page):
        if language == "sh":
            for line in text.replace("\\\n", "").splitlines():
                run_line(line)
        elif language == "python":
            Path("snippet.py").write_text(text)
            if hook := runpy.run_path("snippet.py").get("georges_predict_triple"):
                plugin = type("Plugin", (), {hook.__name__: staticmethod(hook)})
                assert process_document("other-book", "styled", plugins=[plugin]).exit_code == 0
        elif language == "csv":
            Path("past.csv").write_text(text)
        elif language == "toml" and "project" not in tomllib.loads(text):
            Path("georges.toml").write_text(text)
            assert load_settings("my-book").base_url.endswith("/my-book")


def test_every_link_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings}

    broken = []
    for page in PAGES:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((name_of(page), file, anchor))
    assert broken == []


def test_troubleshooting_quotes_real_messages():
    source = "".join(path.read_text() for path in ROOT.glob("georges_plugin/**/*.py"))
    text = (ROOT / "docs/troubleshooting.md").read_text()
    quoted = re.findall(r"^\| `([^`]+)`", text, re.MULTILINE)
    assert len(quoted) > 10
    assert [message for message in quoted if message not in source] == []
