"""Hairlines and small type, beside a rule of three lines: `ink.py MATERIAL OUT`.

MATERIAL holds pages/ and tools/ink.py, which needs SciPy. The rule takes its black and white levels
from each page's 2nd and 60th percentiles of grey.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
from PIL import Image

material, out = map(Path, sys.argv[1:])
TOOL = sys.executable, material / "tools/ink.py"


def by_percentiles(scan):
    grey = np.asarray(Image.open(scan).convert("L"))
    ink, paper = np.percentile(grey, (2, 60))
    shares = (((grey - ink) / (paper - ink) - 0.2) / 0.6).clip(0, 1)
    return Image.fromarray(np.rint(255 * shares**1.5).astype(np.uint8))


subprocess.run([*TOOL, "make", out / "made"], check=True)
for scan in (out / "made/scans").glob("*/p.png"):
    (folder := out / "rule" / scan.parent.name / "iiif/p/full/max/0").mkdir(parents=True)
    by_percentiles(scan).save(folder / "default.jpg", quality=88)
batch = "batch", out / "made/scans", "-o", out / "georges", "--no-tesseract"
subprocess.run([sys.executable, "-m", "georges_plugin", *batch], check=True, capture_output=True)
for cleaner in "georges", "rule":
    print(cleaner, end=" ", flush=True)
    subprocess.run([*TOOL, "score", out / "made", out / cleaner], check=True)
