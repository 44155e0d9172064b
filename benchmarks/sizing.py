"""What one real page costs in each form, in time, bytes, files and folders: `sizing.py MATERIAL`.

One document has the plain print that came as JPEG. The other has the largest of those scans,
as uncompressed TIFF. The last row of each has no OCR, so that Tesseract reads every page.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from measuring import GEORGES, cost
from PIL import Image
from speed import WRITERS, chosen

SERVER = "--image-service", "https://images.example/"
FORMS = {
    "Static tiles": ("run", "out"),
    "TIFF pyramids": ("run", "out", "--image-format", "tiff", *SERVER),
    "JPEG 2000 pyramids": ("run", "out", "--image-format", "jp2", *SERVER),
    "PDF alone": ("clean", "out/book.pdf"),
    "Bag of PNG files": ("clean", "out", "--bag"),
}


def make_book(material, scans, suffix, book):
    book.mkdir()
    for scan in scans:
        folder = scan.relative_to(material).parts[1]
        name = book / f"{folder}-{scan.stem}"
        WRITERS[suffix](scan, f"{name}.{suffix}")
        shutil.copyfile(material / "hocr" / folder / f"{scan.stem}.hocr", f"{name}.hocr")


def measure(title, book, count, command, output, *options):
    spent = cost(*GEORGES, command, book, "-o", book.parent / output, "-j", 2, *options)
    paths = list((book.parent / "out").rglob("*"))
    files = [path for path in paths if path.is_file()]
    megabytes = sum(path.stat().st_size for path in files) / 1e6
    on_disk = sum(path.stat().st_blocks for path in paths) * 512 / 1e6
    row = spent.cpu, megabytes, on_disk, len(files), len(paths) - len(files)
    print(
        title,
        *(f"{value / count:.3g}" for value in row),
        f"{spent.megabytes:.0f}",
        sep=" | ",
        flush=True,
    )
    shutil.rmtree(book.parent / "out")


if __name__ == "__main__":
    material = Path(sys.argv[1])
    sets = {"jpg": sorted(material.glob("pages/**/*.jpg")), "tif": chosen(material, "tif")}
    with tempfile.TemporaryDirectory() as scratch:
        for suffix, scans in sets.items():
            make_book(material, scans, suffix, book := Path(scratch, suffix))
            megapixels = sum(w * h for w, h in (Image.open(s).size for s in scans)) / 1e6
            print(
                f"{len(scans)} {suffix} scans of {megapixels / len(scans):.1f} megapixels; a page:"
            )
            print("form | CPU s | MB | MB on disk | files | folders | peak MB of a process")
            for title, form in FORMS.items():
                measure(title, book, len(scans), *form)
            for path in book.glob("*.hocr"):
                path.unlink()
            measure("Static tiles, without OCR", book, len(scans), "run", "out")
