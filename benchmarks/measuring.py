"""Timing a command and everything that it starts."""

import compileall
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

GEORGES = [sys.executable, "-m", "georges_plugin"]
# As `pip install` does. Else every start would compile the checkout, if Python may not keep that.
for package in "georges_plugin", "hooks":
    compileall.compile_dir(Path(__file__).resolve().parent.parent / package, quiet=1)


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float  # of the largest process

    def __str__(self):
        return f"{self.wall:6.2f} s wall {self.cpu:6.2f} s CPU {self.megabytes:5.0f} MB"


def cost(*command):
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{command} failed")
    return Cost(
        time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
    )
