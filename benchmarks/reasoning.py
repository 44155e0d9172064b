"""Time and memory of each method on a base the size of the paper's.

The peer, timed in the same run, is one plain Python pass over the cases.
"""

import resource
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from georges_plugin.casebase.schema import STARTER
from georges_plugin.casebase.store import add_cases, load_cases, load_whole_cases
from georges_plugin.model.settings import METHODS
from georges_plugin.reasoning.methods import predict

COUNT = int(sys.argv[1]) if len(sys.argv) > 1 else 11166
rng = np.random.default_rng(0)
originals = load_whole_cases(STARTER, load_cases(STARTER).of_curve("clip").ids)


def jittered(number):
    case = originals[number % len(originals)]
    crop = case.index.mean_crop + rng.normal(0, 0.01) + rng.normal(0, 0.05, (20, 24))
    histogram = case.index.histogram * rng.uniform(0.5, 1.5, 256)
    return replace(
        case,
        index=replace(case.index, mean_crop=crop.clip(0, 1), histogram=histogram),
        provenance=replace(case.provenance, fingerprint=str(number)),
    )


def milliseconds(function, *arguments):
    start = time.perf_counter()
    function(*arguments)
    return 1000 * (time.perf_counter() - start)


def plain_scan(rows, target):
    return min(sum(abs(a - b) for a, b in zip(row, target, strict=True)) for row in rows)


with tempfile.TemporaryDirectory() as folder:
    path = Path(folder) / "cases.sqlite"
    add_cases(path, map(jittered, range(COUNT)))
    print(f"{COUNT} cases load in {milliseconds(load_cases, path):.0f} ms")
    cases = load_cases(path)

targets = [jittered(n).index for n in range(200)]
rows = cases.index_2x3.tolist()
peer = np.median([milliseconds(plain_scan, rows, row) for row in rows[:20]])
print(f"{'plain scan':<10} median {peer:5.2f} ms")
for method in METHODS:
    times = [milliseconds(predict, method, target, cases) for target in targets]
    median, slow = np.percentile(times, [50, 99])
    print(
        f"{method:<10} median {median:5.2f} ms, 99% {slow:5.2f} ms, {median / peer:.2f} x the scan"
    )
print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
