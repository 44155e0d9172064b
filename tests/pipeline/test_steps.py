"""Look, decide and draw: the result depends on neither the window, nor the shelf, nor a watcher."""

from dataclasses import FrozenInstanceError

import pytest

from georges_plugin import hookimpl, process_document
from georges_plugin.model.document import Scan
from georges_plugin.pipeline import running
from georges_plugin.pipeline.page import Steps
from georges_plugin.sources import master
from georges_plugin.sources.page import Page
from georges_plugin.storage.shelf import Shelf
from material import ALMANACH, contents


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    process_document(ALMANACH, out := tmp_path_factory.mktemp("usual"), jobs=1)
    return images(out)


def images(out):
    return {name: data for name, data in contents(out).items() if ".georges" not in str(name)}


def test_a_window_of_one_page_gives_the_same_files(usual, out, monkeypatch):
    monkeypatch.setattr(running, "window_size", lambda scans, jobs: (1, 1 << 30))
    process_document(ALMANACH, out, jobs=1)
    assert images(out) == usual


def test_a_shelf_that_loses_everything_gives_the_same_files(usual, out, monkeypatch):
    monkeypatch.setattr(Shelf, "put", lambda *_: None)
    process_document(ALMANACH, out, jobs=1)
    assert images(out) == usual


def test_drawing_over_the_colours_of_a_huge_scan_gives_the_same_files(tmp_path, monkeypatch):
    options = {"jobs": 1, "colour": "colour", "keep_original": True}
    process_document(ALMANACH, tmp_path / "beside", **options)
    spared, spare = [], master.Master.spare_colours
    monkeypatch.setattr(master, "HUGE", 0)
    monkeypatch.setattr(
        master.Master, "spare_colours", lambda self: spared.append(spare(self)) or spared[-1]
    )
    process_document(ALMANACH, tmp_path / "over", **options)
    assert [pixels.ndim for pixels in spared] == [3] * 4
    assert images(tmp_path / "over") == images(tmp_path / "beside")


def test_a_volume_is_seen_before_it_is_drawn_and_plugins_get_full_pages(out):
    calls = []

    class Watcher:
        @hookimpl
        def georges_find_layout(self, page):
            calls.append("look")

        @hookimpl
        def georges_audit_page(self, page, cleaned):
            calls.append("draw" if cleaned.shape[1::-1] == page.size else "too small")

    process_document(ALMANACH, out, jobs=1, plugins=[Watcher()])
    assert calls == ["look"] * 4 + ["draw"] * 4


def test_a_page_cannot_be_changed():
    page = Page.of(Scan("a", ALMANACH / "page-1.jpg"))
    with pytest.raises(FrozenInstanceError):
        page.layout = None
    assert not (page.pixels.flags.writeable or page.grey.flags.writeable)


def test_a_run_that_stopped_between_looking_and_drawing_leaves_no_trace(tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    process_document(ALMANACH, tmp_path / "straight", jobs=1)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Steps, "draw", interrupt)
        process_document(ALMANACH, tmp_path / "resumed", jobs=1)
    process_document(ALMANACH, tmp_path / "resumed", jobs=1)
    straight, resumed = contents(tmp_path / "straight"), contents(tmp_path / "resumed")
    assert [name for name in straight | resumed if straight.get(name) != resumed.get(name)] == []
