"""Without --replace, a step overwrites only the files that GEORGES wrote."""

import json
import os
import shutil

import pytest
from forking import run_command

from georges_hooks import script_step
from georges_plugin import hookimpl, plugin_manager
from material import RELEASED, contents, load

THEIRS = b"another program's file"


class Process:
    def __init__(self, folder, program, masters, into):
        self.folder, self.program, self.folders = (
            folder,
            program,
            script_step.Folders(masters, into),
        )
        self.masters, self.media = folder / masters, folder / into
        self.record = folder / "georges-step.json"
        shutil.copytree(RELEASED / "book", self.masters, ignore=shutil.ignore_patterns("*.sqlite"))

    def step(self, *options, status=0):
        done = run_command(self.program, [self.folder, "-j1", "--triple", ".2,.7,1", *options])
        assert done.returncode == status, done.stderr
        return done

    def put(self, name, data=THEIRS):
        self.media.mkdir(parents=True, exist_ok=True)
        (self.media / name).write_bytes(data)

    def refuses(self, name):
        before = contents(self.media)
        said = self.step(status=2).stderr
        assert (name in said, "--replace" in said, contents(self.media)) == (True, True, before)

    def step_with(self, after_a_page, monkeypatch, replace=False):
        plugin = type("Plugin", (), {"georges_page_done": hookimpl(lambda _: after_a_page())})()
        monkeypatch.setattr(script_step, "plugin_manager", lambda: plugin_manager([plugin]))
        options = {"jobs": 1, "triple": (0.2, 0.7, 1)}
        return script_step.run_step(self.folder, None, *self.folders, None, replace, **options)


@pytest.fixture
def goobi(tmp_path):
    return Process(tmp_path / "17", "georges-goobi", "images/t_master", "images/t_media")


@pytest.fixture
def kitodo(tmp_path):
    return Process(tmp_path / "17", "georges-kitodo", "images/scans", "jpgs/max")


def cut_off():
    raise KeyboardInterrupt


@pytest.mark.parametrize("host", ["goobi", "kitodo"])
def test_a_step_that_wrote_nothing_gives_no_right(request, host):
    process = request.getfixturevalue(host)
    done = run_command(process.program, [process.folder, "--casebase", process.folder / "none"])
    assert done.returncode == 2
    process.put("page-1.jpg")
    process.refuses("page-1.jpg")


@pytest.mark.parametrize(("pages", "status"), [("2", 1), ("123", 2)])
def test_nor_does_a_page_that_failed(goobi, pages, status):
    for number in pages:
        (goobi.masters / f"page-{number}.jpg").write_bytes(b"")
    goobi.step(status=status)
    shutil.copy(RELEASED / "book/page-2.jpg", goobi.masters)
    goobi.put("page-2.tif")
    goobi.refuses("page-2.tif")


def test_a_page_that_fails_later_is_still_ours(goobi):
    goobi.step()
    (goobi.masters / "page-2.jpg").write_bytes(b"")
    goobi.step(status=1)
    shutil.copy(RELEASED / "book/page-2.jpg", goobi.masters)
    goobi.step("--format", "png")
    assert sorted(contents(goobi.media)) == ["page-1.png", "page-2.png", "page-3.png"]


def test_a_file_that_the_host_replaced_is_spared_until_replace(goobi):
    goobi.step()
    goobi.put("page-3.jpg")
    goobi.refuses("(page-3.jpg)")
    goobi.step("--replace")
    goobi.step()


def test_also_one_that_comes_during_the_step(goobi, monkeypatch):
    report = goobi.step_with(lambda: goobi.put("page-3.jpg"), monkeypatch)
    assert [failure.scan.name for failure in report.failed] == ["page-3"]
    assert (goobi.media / "page-3.jpg").read_bytes() == THEIRS


def test_a_step_that_was_cut_off_owns_what_it_wrote_and_no_more(goobi, monkeypatch):
    with pytest.raises(KeyboardInterrupt):
        goobi.step_with(cut_off, monkeypatch)
    goobi.put("page-3.jpg")
    goobi.refuses("(page-3.jpg)")
    (goobi.media / "page-3.jpg").unlink()
    goobi.step("-j2")
    goobi.step()
    assert sorted(path.name for path in goobi.folder.iterdir()) == [
        ".georges-review",
        "georges-step.json",
        "images",
    ]


def test_replace_does_not_outlast_its_step(goobi, monkeypatch):
    goobi.put("page-3.jpg")
    with pytest.raises(KeyboardInterrupt):
        goobi.step_with(cut_off, monkeypatch, replace=True)
    goobi.refuses("(page-3.jpg)")


def test_a_step_into_another_folder_forgets_nothing(goobi):
    goobi.step()
    goobi.step("--into", "images/other", "--format", "png")
    goobi.step()


def test_a_released_record_covers_its_pages_until_they_change(goobi):
    for number in "123":
        goobi.put(f"page-{number}.jpg", number.encode())
    released = load(RELEASED / "site/report.json") | {"folder": "images/t_media"}
    goobi.record.write_text(json.dumps(released))
    ended = goobi.record.stat().st_mtime
    os.utime(goobi.media / "page-2.jpg", (ended + 9, ended + 9))
    goobi.refuses("(page-2.jpg)")
    (goobi.media / "page-2.jpg").unlink()
    goobi.step()


@pytest.mark.parametrize("record", ['{"folder": "images/t_media"}', "[]", '{"written": 1}', ""])
def test_a_record_that_names_no_page_gives_no_right(goobi, record):
    goobi.put("page-1.jpg")
    goobi.record.write_text(record)
    goobi.refuses("page-1.jpg")
