"""A real Dask scheduler and workers, on loopback."""

import shutil
import subprocess
import sys
import time

import pytest
from distributed import Client

from material import ALMANACH, contents, free_port

DASK = [sys.executable, "-m", "dask"]


@pytest.fixture
def cluster(tmp_path):
    address = f"tcp://127.0.0.1:{free_port()}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    scheduler = ["scheduler", "--port", address.rpartition(":")[2], *local]
    worker = ["worker", address, "--nthreads", "1", "--no-nanny", *local]
    processes = [
        subprocess.Popen([*DASK, *command], cwd=tmp_path, stderr=subprocess.DEVNULL)
        for command in (scheduler, worker, worker)
    ]
    try:
        with Client(address, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes[1]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_worker_is_killed_and_the_output_equals_a_local_runs(cluster, georges, tmp_path, out):
    address, worker = cluster
    for number in range(5):
        shutil.copytree(ALMANACH, tmp_path / "shelf" / str(number))
    georges(
        "cases",
        "add",
        tmp_path / "shelf/0/page-1.jpg",
        "--triple",
        ".3,.6,1",
        "--casebase",
        tmp_path / "b",
    )
    base = (tmp_path / "b").read_bytes()
    options = "batch", "../shelf", "--casebase", "../b", "-o"
    (elsewhere := tmp_path / "elsewhere").mkdir()
    command = [sys.executable, "-m", "georges_plugin", *options, out, "--scheduler", address]
    with subprocess.Popen(command, cwd=elsewhere, stderr=subprocess.PIPE, text=True) as run:
        while len(list(out.glob("*/iiif"))) < 2 and run.poll() is None:
            time.sleep(0.01)
        worker.kill()
        assert not (out / "summary.json").exists()
        assert run.stderr.read() == ""
    assert run.returncode == 0
    georges(*options, tmp_path / "local", cwd=elsewhere)
    assert contents(out) == contents(tmp_path / "local")
    assert (tmp_path / "b").read_bytes() == base


def test_a_wrong_address_is_explained(georges, book, out):
    done = georges("batch", book, "-o", out, "--scheduler", "nonsense://127.0.0.1:1", status=2)
    assert "cannot reach the scheduler" in done.stderr
