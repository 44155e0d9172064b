"""What a killed run leaves, on disks with locks and without."""

import errno
import fcntl
import os
import subprocess
import sys
import tempfile
from zipfile import ZipFile

import pytest

from georges_plugin.errors import OutputError
from georges_plugin.pipeline.folder.lock import claim
from georges_plugin.sources.downloads import Downloader
from georges_plugin.storage.scratch_cache import open_scratch_cache

pytestmark = pytest.mark.filterwarnings("error")
HOLDER = """
import fcntl, sys
from pathlib import Path

def flock(*_):
    raise OSError(int(sys.argv[2]), "no locks")

if int(sys.argv[2]):
    fcntl.flock = flock
from georges_plugin.pipeline.folder.lock import claim
from georges_plugin.sources.packages.archives import Unpacked
from georges_plugin.storage.scratch import Scratch
from georges_plugin.storage.scratch_cache import open_scratch_cache

home = Path(sys.argv[1])
unpacked = Unpacked(home / "book.zip")
with open_scratch_cache(), claim(home / "out"), Scratch(home / "cache/drafts") as drafts:
    (drafts / "reply").touch()
    print(flush=True)
    sys.stdin.read()
"""


def refuse_locks(monkeypatch, number):
    def flock(*_):
        raise OSError(number, os.strerror(number))

    if number:
        monkeypatch.setattr(fcntl, "flock", flock)


@pytest.mark.parametrize("refusal", [0, errno.ENOSYS, errno.ENOLCK])
def test_a_run_keeps_its_folders_while_it_lives_and_no_longer(tmp_path, out, monkeypatch, refusal):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    refuse_locks(monkeypatch, refusal)
    with ZipFile(tmp_path / "book.zip", "w") as archive:
        archive.writestr("a.jpg", b"scan")

    def left_by_the_next_run():
        with open_scratch_cache() as shelf, shelf.lock("a"):
            Downloader(tmp_path / "cache", 1, 1)
        return len(list(scratch.iterdir())), len(list(tmp_path.glob("cache/**/reply")))

    command = [sys.executable, "-c", HOLDER, tmp_path, str(refusal)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as run:
        assert run.stdout.readline()
        assert left_by_the_next_run() == (2, 1)
        cause = "its disk has no locks" if refusal else "another run"
        with pytest.raises(OutputError, match=cause), claim(out):
            pass
        run.kill()
    assert left_by_the_next_run() == (0, 0)
    with claim(out):
        pass


def test_a_folder_that_moved_to_a_disk_without_locks_can_be_claimed(out, monkeypatch):
    out.mkdir()
    with claim(out):
        pass
    refuse_locks(monkeypatch, errno.ENOSYS)
    with claim(out):
        pass


def test_other_folders_and_those_of_other_machines_stay(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (elsewhere := tmp_path / "georges-scratch-elsewhere-1/content").mkdir(parents=True)
    (notes := tmp_path / "georges-notes").mkdir()
    os.utime(notes, (0, 0))
    with open_scratch_cache():
        assert (elsewhere.exists(), notes.exists()) == (True, True)
