"""A script stands in for a Tesseract that fails."""

import errno
import os
import shutil
from pathlib import Path

import pytest

from georges_plugin import Settings
from georges_plugin.errors import DiskFullError
from georges_plugin.model.document import Scan
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.recognition import read_best_ocr
from georges_plugin.sources.ocr import tesseract
from material import ALMANACH

START = "<html><body><div class='ocr_page' title='bbox 0 0 900 1200'></div>"
WHOLE = f'echo "{START}</body></html>" > "$2.hocr"'
LISTING = 'if [ "$1" = --list-langs ]; then echo Models; echo eng; exit; fi\n'


@pytest.fixture
def read(tmp_path, monkeypatch):
    def read(script):
        (tmp_path / "tesseract").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "tesseract").chmod(0o755)
        return read_best_ocr(Page.of(Scan("p", ALMANACH / "page-1.jpg")), Settings())

    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    return read


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("echo oops >&2; exit 1", "status 1 (oops)"),
        ("kill -9 $$", "signal 9"),
        ("exit 0", "wrote nothing"),
        (': > "$2.hocr"', "wrote nothing"),
        (f'echo "{START}" > "$2.hocr"', "cut short"),
        ('echo "<html></html>" > "$2.hocr"', "holds no page"),
        ("exec sleep 60", "timeout"),
    ],
)
def test_a_failed_reading_is_provisional(read, monkeypatch, script, cause):
    if cause == "timeout":
        monkeypatch.setattr(tesseract, "TIMEOUT_SECONDS", 1)
    ocr = read(LISTING + script)
    assert (ocr.provisional, ocr.generated) == (True, None)
    assert cause in ocr.warnings[0]


def test_a_failed_list_of_models_is_not_remembered(read):
    assert read("exit 1").provisional
    ocr = read(LISTING + WHOLE)
    assert (ocr.provisional, ocr.format) == (False, "hocr")


@pytest.mark.parametrize("script", ["kill -XFSZ $$", "echo No space left on device >&2; exit 1"])
def test_no_room_for_the_output_stops_the_run(read, script):
    with pytest.raises(DiskFullError, match="TMPDIR"):
        read(LISTING + script)


def test_an_ocr_file_is_provisional_if_the_disk_failed_and_not_if_it_is_bad(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.EIO, os.strerror(errno.EIO))

    shutil.copy(ALMANACH / "page-1.jpg", tmp_path / "p.jpg")
    (tmp_path / "p.xml").write_text("<alto")
    page = Page.of(Scan("p", tmp_path / "p.jpg", ocr_path=tmp_path / "p.xml"))
    assert not read_best_ocr(page, Settings()).provisional
    monkeypatch.setattr(Path, "read_bytes", fail)
    assert read_best_ocr(page, Settings()).provisional
