"""A limit on the size of files stands in for a full disk."""

import errno
import os
import resource
import shutil
import sqlite3
import subprocess
import sys
from contextlib import contextmanager
from zipfile import ZipFile

import pytest
from PIL import Image

from georges_plugin import OcrPage, Settings, process_document
from georges_plugin.casebase.schema import writing
from georges_plugin.errors import DiskFullError
from georges_plugin.pipeline.commands.embedded import clean_image
from georges_plugin.sources.packages.archives import Unpacked
from georges_plugin.storage.atomic import write_together
from material import ALMANACH, contents


@contextmanager
def room(size):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def test_files_that_must_match_change_together_or_not_at_all(tmp_path):
    write_together({tmp_path / "a": 1, tmp_path / "b": 1})
    for large in "ab":
        with pytest.raises(DiskFullError, match=f"/{large}: "), room(1000):
            write_together({tmp_path / n: "x" * (2000 if n == large else 1) for n in "ab"})
        assert contents(tmp_path) == {"a": b"1\n", "b": b"1\n"}


@pytest.mark.parametrize("documents", [2, 4])
def test_a_batch_stops_and_keeps_its_summary(georges, tmp_path, out, documents):
    for number in range(documents):
        (folder := tmp_path / f"shelf/{number}").mkdir(parents=True)
        for suffix in "jpg", "xml":
            shutil.copy(ALMANACH / f"page-1.{suffix}", folder)
    command = ["batch", tmp_path / "shelf", "-o", out, "-j2", "--triple"]
    georges(*command, ".3,.6,1")
    before = {path: path.read_bytes() for path in [*out.glob("*.json"), *out.glob("*/*.json")]}
    done = subprocess.run(
        [sys.executable, "-m", "georges_plugin", *command, ".2,.6,1"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)),
    )
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "File too large" in done.stderr
    assert before == {path: path.read_bytes() for path in before}


def test_unpacking(tmp_path):
    with ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.jpg", bytes(50_000))
    with pytest.raises(DiskFullError, match="TMPDIR"), room(20_000):
        Unpacked(tmp_path / "a.zip")


@pytest.mark.skipif(not shutil.which("tesseract"), reason="no Tesseract")
def test_tesseracts_copy_of_the_page(tmp_path, out):
    shutil.copy(ALMANACH / "page-1.jpg", tmp_path)
    with pytest.raises(DiskFullError, match="Tesseract"), room(900_000):
        process_document(tmp_path / "page-1.jpg", out)


def test_a_hosts_image(tmp_path):
    with pytest.raises(DiskFullError), room(20_000):
        clean_image(Image.new("L", (200, 200)), "p", OcrPage(), tmp_path, Settings())


def test_the_case_base(tmp_path):
    with pytest.raises(DiskFullError, match="case base"), room(5000), writing(tmp_path / "base"):
        pass


@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EDQUOT])
def test_the_case_base_cannot_be_made(tmp_path, monkeypatch, number):
    def connect(*_, **__):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(sqlite3, "connect", connect)
    with pytest.raises(DiskFullError), writing(tmp_path / "base"):
        pass
