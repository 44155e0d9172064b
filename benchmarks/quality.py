"""Clean the reference scans and score them: `quality.py MATERIAL OUT SET [georges options]`.

MATERIAL holds pages/, hocr/, dibco/ and tools/score.py, which needs SciPy. SET is `own` (each
folder's own OCR), `hocr` (Tesseract's word-level hOCR) or `dibco` (no OCR given).
"""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

material, out, which, options = Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3], sys.argv[4:]


def clean(source):
    if which == "dibco":
        target = ["-o", out / source.parent.name / source.name]
    else:
        ocr = ["--ocr", material / "hocr" / source.name] if which == "hocr" else []
        target = ["-o", out / source.name, *ocr]
    command = [
        sys.executable,
        "-m",
        "georges_plugin",
        "clean",
        source,
        "-j",
        "1",
        *target,
        *options,
    ]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


kind = "dibco" if which == "dibco" else "pages"
with ThreadPoolExecutor(2) as pool:
    list(pool.map(clean, material.glob("dibco/*/P??.png" if kind == "dibco" else "pages/*/")))
subprocess.run([sys.executable, "-B", material / "tools/score.py", kind, out], check=True)
