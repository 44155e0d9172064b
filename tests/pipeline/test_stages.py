"""The four stages. The result depends on neither the jobs, nor the caches, nor an idle plugin."""

import re
from dataclasses import FrozenInstanceError

import pytest
from PIL import Image, ImageDraw

from georges_plugin import hookimpl, hookspecs, process_document
from georges_plugin.model.document import Scan
from georges_plugin.pipeline import volume
from georges_plugin.pipeline.stages import open_scan
from georges_plugin.pipeline.stages.open_scan import OpenScan
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.storage.scratch_cache import ScratchCache
from material import ALMANACH, NAMES, contents


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    process_document(ALMANACH, out := tmp_path_factory.mktemp("usual"), jobs=1)
    return images(out)


def images(out):
    return {name: data for name, data in contents(out).items() if ".georges" not in str(name)}


def test_the_number_of_jobs_changes_no_file(usual, georges, out):
    georges("run", ALMANACH, "-o", out, "--jobs", 3)
    assert images(out) == usual


def idle_plugin():
    """It wraps every hook of a page, and hands on the result as it is."""

    def wrapper():
        return (yield)

    hooks = dict.fromkeys(hookspecs.PAGE_HOOKS, staticmethod(hookimpl(wrapper=True)(wrapper)))
    return type("Idle", (), hooks)()


@pytest.mark.parametrize("options", [{}, {"reframe": True, "colour": "colour"}], ids=str)
def test_a_plugin_that_changes_nothing_changes_no_pixel_and_no_doubt(book, tmp_path, options):
    with Image.open(book / "page-4.jpg") as page:
        ImageDraw.Draw(page).rectangle((0, 600, 60, 760), "black")
        page.save(book / "page-4.jpg")
    process_document(book, tmp_path / "alone", **options)
    process_document(book, tmp_path / "wrapped", plugins=[idle_plugin()], **options)
    wrapped, alone = (images(tmp_path / name) for name in ("wrapped", "alone"))
    named = rb'"plugins": \[\s*{\s*"name": "Idle",[^]]*]'
    wrapped["report.json"], count = re.subn(named, b'"plugins": []', wrapped["report.json"])
    assert count == 5  # the report names it, and so does each page
    assert [name for name in wrapped | alone if wrapped.get(name) != alone.get(name)] == []


def test_a_scratch_cache_that_loses_everything_gives_the_same_files(usual, out, monkeypatch):
    monkeypatch.setattr(ScratchCache, "put", lambda *_: None)
    process_document(ALMANACH, out, jobs=1)
    assert images(out) == usual


def test_drawing_over_the_colours_of_a_huge_scan_gives_the_same_files(tmp_path, monkeypatch):
    options = {"jobs": 1, "colour": "colour", "keep_original": True}
    process_document(ALMANACH, tmp_path / "beside", **options)
    spared, spare = [], OpenScan.spare_colours
    monkeypatch.setattr(open_scan, "HUGE_PIXELS", 0)
    monkeypatch.setattr(
        OpenScan, "spare_colours", lambda self: spared.append(spare(self)) or spared[-1]
    )
    process_document(ALMANACH, tmp_path / "over", **options)
    assert [pixels.ndim for pixels in spared] == [3] * 4
    assert images(tmp_path / "over") == images(tmp_path / "beside")


def test_each_page_is_analysed_and_rendered_once_and_at_full_size(out):
    calls = {name: [] for name in NAMES}

    class Watcher:
        @hookimpl
        def georges_find_layout(self, page):
            calls[page.name].append("analyse")

        @hookimpl
        def georges_audit_page(self, page, cleaned):
            calls[page.name].append("render" if cleaned.shape[1::-1] == page.size else "too small")

    process_document(ALMANACH, out, jobs=1, plugins=[Watcher()])
    assert list(calls.values()) == [["analyse", "render"]] * 4


def test_a_page_cannot_be_changed():
    page = Page.of(Scan("a", ALMANACH / "page-1.jpg"))
    with pytest.raises(FrozenInstanceError):
        page.layout = None
    assert not (page.pixels.flags.writeable or page.grey.flags.writeable)


def test_a_run_that_stopped_between_analysing_and_rendering_leaves_no_trace(tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    process_document(ALMANACH, tmp_path / "straight", jobs=1)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(volume, "render", interrupt)
        process_document(ALMANACH, tmp_path / "resumed", jobs=1)
    process_document(ALMANACH, tmp_path / "resumed", jobs=1)
    straight, resumed = contents(tmp_path / "straight"), contents(tmp_path / "resumed")
    assert [name for name in straight | resumed if straight.get(name) != resumed.get(name)] == []
