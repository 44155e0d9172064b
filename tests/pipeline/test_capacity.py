import subprocess
import sys

import loky
from PIL import Image

from georges_plugin.model.document import Scan
from georges_plugin.pipeline.workers import capacity


def test_the_default_jobs_fit_the_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(loky, "cpu_count", lambda: 64)
    monkeypatch.setattr(capacity, "CONTAINER_LIMITS", [limit := tmp_path / "memory.max"])
    limit.write_text("2000000000\n")
    scans = [Scan(name, tmp_path / f"{name}.tif") for name in ("small", "large", "gone")]
    for scan, side in zip(scans, (1000, 9000), strict=False):
        Image.new("1", (side, side)).save(scan.path)
    assert [capacity.default_jobs(some) for some in (scans[:1], scans)] == [5, 1]
    limit.write_text("max\n")
    assert capacity.default_jobs(scans[:1]) > 5


def test_the_command_can_still_fork_its_workers():
    """It cannot once numpy is imported."""
    code = "import sys, georges_plugin.cli; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
