"""Reruns, and runs that are interrupted or meet an accident."""

import errno
import logging
import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image

from georges_plugin import GeorgesError, hookimpl, process_document
from georges_plugin.casebase.schema import STARTER
from georges_plugin.casebase.store import load_cases
from georges_plugin.storage import atomic
from material import NAMES, assert_whole, contents, load, reported

COMMAND = [sys.executable, "-m", "georges_plugin"]


@pytest.fixture
def rewritten(book, out):
    """Run again, and name the pages whose images were written."""

    def stamps():
        return {p.parts[-5]: p.stat().st_mtime_ns for p in out.glob("iiif/*/full/max/0/*.jpg")}

    def run(**settings):
        before = stamps()
        process_document(book, out, jobs=1, **settings)
        assert_whole(out)
        return sorted(name for name, stamp in stamps().items() if before.get(name) != stamp)

    assert run() == NAMES
    return run


def test_only_what_changed_is_done_again(rewritten, book, out):
    first = contents(out)
    (book / "page-1.jpg").touch()
    assert rewritten() == []
    assert contents(out) == first
    with (book / "page-4.xml").open("a") as ocr:
        ocr.write("\n")
    assert rewritten() == ["page-4"]
    Image.open(book / "page-2.jpg").point(lambda v: 0.9 * v).save(book / "page-2.jpg")
    assert rewritten() == ["page-2", "page-3"]  # the second borrows its triple
    (out / "iiif/page-1/full/90,/0/default.jpg").unlink()
    assert rewritten() == ["page-1"]
    assert rewritten(margins=False) == NAMES


def test_a_new_case_redoes_only_the_pages_whose_triple_moves(rewritten, georges, book, caplog):
    caplog.set_level(logging.DEBUG, "georges_plugin")
    shutil.copy(STARTER, book / "georges.sqlite")
    assert rewritten() == []
    georges("cases", "add", book / "page-2.jpg", "--triple", ".5,.7,1")
    redone = rewritten()
    assert ("page-2" in redone, "page-4" in redone) == (True, False)
    assert "analyse took" not in caplog.text


def test_a_new_address_needs_no_new_tiles(rewritten, book, out):
    tile = out / "iiif/page-1/full/max/0/default.jpg"
    stamp = tile.stat().st_mtime_ns
    process_document(book, out, base_url="https://new.example", jobs=1)
    assert load(out / "iiif/page-1/info.json")["id"] == "https://new.example/iiif/page-1"
    assert tile.stat().st_mtime_ns == stamp


def test_tesseract_does_not_read_a_scan_twice(georges, book, out):
    if not shutil.which("tesseract"):
        pytest.skip("no Tesseract")
    (book / "page-1.xml").unlink()
    georges("run", book, "-o", out)
    georges("run", book, "-o", out, "--method", "approx2x3", PATH="")
    assert reported(out)["page-1"]["ocr"] == "tesseract"


@pytest.mark.parametrize("swaps_folders", [True, False])
def test_stale_files_go_and_other_peoples_stay(
    rewritten, book, out, tmp_path, monkeypatch, swaps_folders
):
    if not swaps_folders:
        monkeypatch.setattr(atomic, "RENAME_EXCHANGE", -1)
    theirs = {
        "index.html",
        "iiif/cover/info.json",
        "iiif/page-1/notes.txt",
        "iiif/page-4/notes.txt",
    }
    for name in theirs:
        (out / name).parent.mkdir(exist_ok=True)
        (out / name).touch()
    (book / "page-4.jpg").unlink()
    Image.open(book / "page-1.jpg").resize((750, 1000)).save(book / "page-1.jpg")
    assert rewritten() == ["page-1"]
    process_document(book, tmp_path / "fresh", jobs=1)
    assert contents(out) == contents(tmp_path / "fresh") | dict.fromkeys(theirs, b"")


def test_a_page_that_fails_keeps_its_files(rewritten, book, out):
    (book / "page-4.jpg").write_bytes(b"")
    rewritten()
    assert "page-4" not in reported(out)
    assert (out / "iiif/page-4/info.json").exists()


def test_pages_are_never_skipped_past_a_plugin(rewritten):
    class Negative:
        @hookimpl
        def georges_clean_page(self, page):
            return ~page.grey

    assert (
        rewritten(plugins=[Negative()]) == rewritten(plugins=[Negative()]) == rewritten() == NAMES
    )


def started(book, out, *options, **how):
    """A run that has begun to write."""
    (lock := out / ".georges/lock").unlink(missing_ok=True)
    run = subprocess.Popen(
        [*COMMAND, "run", book, "-o", out, *options], stderr=subprocess.PIPE, text=True, **how
    )
    while not lock.exists() and run.poll() is None:
        time.sleep(0.002)
    return run


def test_killed_at_any_moment_it_stays_whole_and_a_rerun_completes_it(book, tmp_path):
    process_document(book, earlier := tmp_path / "earlier", triple=(0.3, 0.6, 1), jobs=1)
    Image.open(book / "page-1.jpg").resize((750, 1000)).save(book / "page-1.jpg")
    process_document(book, fresh := tmp_path / "fresh", jobs=1)
    for delay in 0.02, 0.15, 0.3, 0.5, 0.8:
        out = shutil.copytree(earlier, tmp_path / f"after {delay} s")
        with started(book, out, "--jobs", "2") as run:
            time.sleep(delay)
            run.kill()
            run.stderr.read()  # ends only once the workers are gone too
        assert_whole(out)
        process_document(book, out, jobs=1)
        assert contents(out) == contents(fresh), delay


def test_ctrl_c(book, out):
    def as_on_a_terminal():  # a job in the background inherits an ignored SIGINT
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with started(
        book, out, "--jobs", "2", start_new_session=True, preexec_fn=as_on_a_terminal
    ) as run:
        while not (out / "iiif").exists():
            time.sleep(0.002)
        os.killpg(run.pid, signal.SIGINT)
        assert run.stderr.read().strip() == "georges: interrupted"
    assert run.returncode == 130
    assert not list(out.rglob(".georges-draft*"))


def test_a_full_disk_stops_the_run_and_leaves_the_old_publication(book, out):
    process_document(book, out, triple=(0.3, 0.6, 1), jobs=1)
    manifest = (out / "manifest.json").read_bytes()

    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    with started(book, out, preexec_fn=no_room) as run:
        assert "cannot write" in run.stderr.read()
    assert run.returncode == 2
    assert (out / "manifest.json").read_bytes() == manifest
    assert not list(out.rglob(".georges-draft*"))
    assert_whole(out)


def test_a_second_run_on_one_output_is_refused(georges, book, out):
    class Meanwhile:
        @hookimpl
        def georges_document_done(self):
            self.message = georges("run", book, "-o", out, status=2).stderr

    process_document(book, out, plugins=[meanwhile := Meanwhile()], jobs=1)
    assert "another run" in meanwhile.message
    assert_whole(out)


def test_concurrent_writers_lose_no_case(georges, book):
    def add(name):
        georges("cases", "add", book / f"{name}.jpg", "--triple", ".2,.6,1")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add, NAMES))
    assert len(load_cases(book / "georges.sqlite")) == 4


def test_a_damaged_case_base_stops_the_run_by_name(georges, book, out):
    (book / "georges.sqlite").write_bytes(STARTER.read_bytes()[:20_000])
    assert "georges.sqlite: cannot use" in georges("run", book, "-o", out, status=2).stderr
    assert not out.exists()


@pytest.mark.parametrize("tear", [lambda data: b"", lambda data: bytes(len(data))])
def test_after_a_power_cut_a_rerun_redoes_the_torn_pages(rewritten, out, tear):
    before = contents(out)
    torn = "iiif/page-1/0,0,512,512/512,512/0/default.jpg", "text/page-2/lines.json"
    for name in (*torn, "iiif/page-4/info.json", "report.json", "manifest.json"):
        (out / name).write_bytes(tear(before[name]))
    assert rewritten() == ["page-1", "page-2", "page-4"]
    assert contents(out) == before


@pytest.mark.parametrize("command", ["run", "batch"])
def test_a_rerun_keeps_the_folders_address(georges, book, out, command):
    options = command, book, "-o", out, "--triple", ".2,.7,1"
    georges(*options, "--base-url", "https://iiif.example.org/a")
    before = contents(out)
    georges(*options)
    assert contents(out) == before
    for path in [*out.rglob("report.json"), *out.glob("summary.json")]:
        path.write_bytes(b"")
    georges(*options)
    assert contents(out) == before
    georges(*options, "--base-url", "http://127.0.0.1:8000")
    assert not [name for name, data in contents(out).items() if b"example.org" in data]


def test_a_decision_costs_the_other_pages_no_work(rewritten, georges, book, caplog):
    def analysed():
        return {record.page for record in caplog.records if "analyse took" in record.message}

    caplog.set_level(logging.DEBUG, "georges_plugin")
    georges("pages", "set", book, "page-4", "--treatment", "picture")
    assert (rewritten(), analysed()) == (["page-4"], {"page-4"})
    georges("pages", "set", book, "page-2", "--triple", ".2,.6,2")
    assert rewritten() == ["page-2", "page-3"]  # the second borrows its triple
    georges("pages", "set", book, "page-3", "--treatment", "as-scanned")
    assert rewritten() == ["page-3"]
    assert "page-1" not in analysed()


def test_a_plugin_that_meets_a_full_disk_stops_the_run(book, out):
    class Full:
        @hookimpl
        def georges_emit_derivatives(self):
            raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(GeorgesError, match="No space left"):
        process_document(book, out, plugins=[Full()], triple=(0.3, 0.7, 1))
