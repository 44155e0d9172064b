"""Clean whole, mixed volumes and count the pages harmed: `harm.py MATERIAL OUT [options]`.

MATERIAL holds mixed/ and tools/harm.py, which needs SciPy. The folders are copied to OUT/input, so
that files can be left out.
"""

import argparse
import json
import multiprocessing
import shutil
import subprocess
import sys
from pathlib import Path

from georges_plugin import Settings, plugin_manager
from georges_plugin.pipeline.commands.clean import clean_to_images

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("material", type=Path)
parser.add_argument("out", type=Path)
parser.add_argument("--no-ocr", action="store_true", help="no OCR files, and no Tesseract")
parser.add_argument("--alone", action="store_true", help="each page as a document of its own")
given = parser.parse_args()
folders = sorted(given.material.glob("mixed/*/"))
rows = (given.material / "mixed/boxes.tsv").read_text().splitlines()
data = given.out / "input"


def clean(folder):
    left_out = shutil.ignore_patterns(*["*.hocr", "*.xml"] * given.no_ocr)
    source = shutil.copytree(folder, data / folder.name, ignore=left_out, dirs_exist_ok=True)
    (target := given.out / folder.name).mkdir(exist_ok=True)
    names = {Path(row.split("\t")[0]) for row in rows if row.startswith(f"{folder.name}/")}
    alone = [(data / name, target / f"{name.stem}.png") for name in names]
    settings = Settings(jobs=1, tesseract=not given.no_ocr)
    reports = [
        clean_to_images(plugin_manager(), *paths, settings).to_json()
        for paths in (alone if given.alone else [(source, target)])
    ]
    pages = [page for report in reports for page in report["pages"]]
    (target / "report.json").write_text(json.dumps({"pages": pages}))


with multiprocessing.get_context("fork").Pool(2) as pool:
    pool.map(clean, folders, 1)
(data / "boxes.tsv").write_text("\n".join(rows))
judge = [sys.executable, "-B", given.material / "tools/harm.py", given.out, "--data", data]
subprocess.run([*judge, "--sheet", given.out / "failures.jpg"], check=True)
