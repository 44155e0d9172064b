"""Faults on a Dask cluster of one worker, on loopback."""

import os
import shutil
import subprocess
import sys

import pytest

from material import ALMANACH, load

CLUSTER = """
import sys
from distributed import LocalCluster

if __name__ == "__main__":
    with LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        print(cluster.scheduler_address, flush=True)
        sys.stdin.read()
"""
PLUGIN = """
import os
from georges_plugin import hookimpl
from georges_plugin.errors import DiskFullError

@hookimpl
def georges_clean_page(page):
    if page.name == "fatal":
        os._exit(1)
    if page.name == "large":
        raise DiskFullError(page.name, "cannot write: No space left on device")
"""


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    home = tmp_path_factory.mktemp("cluster")
    (info := home / "faults-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: faults\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[georges]\nfaults = faults\n")
    (home / "faults.py").write_text(PLUGIN)
    (home / "start.py").write_text(CLUSTER)
    with subprocess.Popen(
        [sys.executable, "start.py"],
        cwd=home,
        env=os.environ | {"PYTHONPATH": os.pathsep.join([str(home), *sys.path])},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as cluster:
        yield cluster.stdout.readline().strip()


@pytest.fixture
def batch(georges, scheduler, tmp_path, out):
    def batch(names, status):
        (book := tmp_path / "shelf/book").mkdir(parents=True, exist_ok=True)
        for name in names:
            shutil.copy(ALMANACH / "page-1.jpg", book / f"{name}.jpg")
        options = "--scheduler", scheduler, "--triple", ".3,.6,1", "--no-tesseract"
        return georges("batch", book.parent, "-o", out, *options, status=status).stderr

    return batch


def test_a_page_that_kills_its_worker_fails_alone(batch, out):
    assert "fatal.jpg: the worker died" in batch(["a", "fatal", "z"], 1)
    assert load(out / "summary.json")["pages"] == 2


def test_a_full_disk_stops_the_batch(batch, out):
    batch(["a"], 0)
    before = load(out / "summary.json")
    assert batch(["large"], 2) == "georges: large: cannot write: No space left on device\n"
    assert load(out / "summary.json") == before
