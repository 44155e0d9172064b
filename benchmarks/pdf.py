"""The PDF's size, strokes, words, harm and time: `pdf.py MATERIAL OUT [pages|mixed|peer]...`.

MATERIAL holds pages/, mixed/ and tools/harm.py. It needs poppler, and for `peer` OCRmyPDF.
A page is plain print if the layout found no picture on it, and it came out without colour.
"""

import json
import re
import runpy
import shutil
import subprocess
import sys
import time
import unicodedata
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pikepdf
import pypdfium2
from PIL import Image

from georges_plugin import Settings, plugin_manager
from georges_plugin.pipeline.commands.clean import clean_to_images, clean_to_pdf
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.sources.ocr.loading import read_own_ocr

Image.MAX_IMAGE_PIXELS = None
material, out, parts = Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:]
BOOKS = "1619-lipse-epistres", "1840-nubis-1msc", "1879-favre-parabole", "1921-nubis-m35r"


def rendered(folder, kind):
    """Cleans it both ways, and renders each page of the PDF at the size of its scan."""
    plain, path = out / kind / "png" / folder.name, out / kind / f"{folder.name}.pdf"
    if not plain.exists():
        clean_to_images(plugin_manager(), folder, plain, Settings(jobs=1))
    report = clean_to_pdf(plugin_manager(), folder, path, Settings(jobs=1))
    (shown := out / kind / "shown" / folder.name).mkdir(parents=True, exist_ok=True)
    for page, view in zip(report.pages, pypdfium2.PdfDocument(path), strict=True):
        cleaned = Image.open(plain / f"{page.scan.name}.png")
        image = view.render(min(np.subtract(cleaned.size, 0.01) / view.get_size())).to_pil()
        image.resize(cleaned.size).save(shown / f"{page.scan.name}.png", compress_level=1)
        yield page, path, cleaned, image.resize(cleaned.size)


def words_of(text):
    return Counter(unicodedata.normalize("NFC", text).split())


def rows(folder):
    found = []
    for number, (page, path, cleaned, shown) in enumerate(rendered(folder, "pages")):
        with pikepdf.open(path) as pdf:
            own, shared = pdf.pages[number], path.stat().st_size
            streams = [stream_bytes(other) for other in pdf.pages]
            size = stream_bytes(own) + (shared - sum(streams)) / len(streams)
        strokes = np.asarray(cleaned.convert("L")) < 170
        command = ["pdftotext", "-f", str(number + 1), "-l", str(number + 1), path, "-"]
        text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        wanted = words_of(
            " ".join(line.text for line in read_own_ocr(Page.of(page.scan).master).lines)
        )
        missed = wanted - words_of(re.sub("[\u202a-\u202e]", "", text))
        is_plain = cleaned.mode == "L" and all(t.sort == "leaf" for t in page.treatment.things)
        found.append(
            {
                "page": f"{folder.name}/{page.scan.name}",
                "plain": is_plain and page.treatment.kind == "text",
                "kB": size / 1000,
                "megapixels": strokes.size / 1e6,
                "strokes": int(strokes.sum()),
                "kept": int((np.asarray(shown.convert("L"))[strokes] < 200).sum()),
                "words": wanted.total(),
                "found": wanted.total() - missed.total(),
            }
        )
    return found


def stream_bytes(page):
    streams = [page.Contents, *page.Resources.XObject.values()]
    return sum(len(stream.read_raw_bytes()) for stream in streams)


def summary(name, found):
    total = {key: sum(row[key] for row in found) for key in list(found[0])[2:]}
    print(
        f"{name:58} {total['kB'] / total['megapixels']:6.2f} kB/MP"
        f"  strokes {total['kept'] / max(total['strokes'], 1):.3f}"
        f"  words {total['found'] / max(total['words'], 1):.3f}"
    )


def render_mixed(folder):
    list(rendered(folder, "mixed"))


def timed(*command):
    start = time.perf_counter()
    subprocess.run(list(map(str, command)), check=True, capture_output=True)
    return time.perf_counter() - start


def beside_peer():
    """OCRmyPDF cannot take the OCR that there is, so both also run without any."""
    totals = Counter()
    for book in BOOKS:
        source, place = material / "pages" / book, out / "peer" / book
        shutil.rmtree(place, ignore_errors=True)
        shutil.copytree(source, place / "scans", ignore=shutil.ignore_patterns("*.xml", "*.hocr"))
        georges = sys.executable, "-m", "georges_plugin"
        totals["run, s"] += timed(*georges, "run", source, "-o", place / "a")
        totals["run --pdf, s"] += timed(*georges, "run", source, "-o", place / "b", "--pdf")
        ours, scans, theirs = (place / f"{name}.pdf" for name in ("ours", "scans", "theirs"))
        totals["clean, s"] += timed(*georges, "clean", place / "scans", "-o", ours, "--lang", "fr")
        images = sorted((place / "scans").iterdir())
        timed(sys.executable, "-m", "img2pdf", "--imgsize", "300dpi", *images, "-o", scans)
        totals["OCRmyPDF, s"] += timed(sys.executable, "-m", "ocrmypdf", "-l", "fra", scans, theirs)
        totals["clean, kB"] += ours.stat().st_size / 1000
        totals["OCRmyPDF, kB"] += theirs.stat().st_size / 1000
    print(json.dumps({key: round(value, 1) for key, value in totals.items()}))


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        if "pages" in parts or not parts:
            every = [r for book in pool.map(rows, sorted(material.glob("pages/*/"))) for r in book]
            for row in every:
                summary(row["page"] + " (plain)" * row["plain"], [row])
            summary(f"{len(plain := [r for r in every if r['plain']])} plain pages", plain)
            summary(f"all {len(every)} pages", every)
        if "mixed" in parts or not parts:
            list(pool.map(render_mixed, sorted(material.glob("mixed/*/"))))
            judge = runpy.run_path(str(material / "tools/harm.py"))["judge"]
            both = [judge(material / "mixed", out / "mixed" / side) for side in ("png", "shown")]
            lost = [(a, b) for a, b in zip(*both, strict=True) if a.holds and not b.holds]
            for a, b in lost:
                print(b.page, b.kind, b.note, f"{a.value:.2f} -> {b.value:.2f}")
            print(f"{len(lost)} of {sum(box.holds for box in both[0])} boxes fail on the PDF alone")
    if "peer" in parts or not parts:
        beside_peer()
