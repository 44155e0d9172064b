"""Time and memory at ten times the pages, the pixels and the cases, on A4 pages at 300 dpi."""

import sqlite3
import tempfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from pathlib import Path
from shutil import copy

from measuring import GEORGES, cost
from PIL import Image

from georges_plugin.casebase.schema import STARTER

FIXTURE = Path(__file__).resolve().parent.parent / "fixtures/almanach/page-1"


def book(folder, pages, scale=1):
    folder.mkdir()
    size = round(2480 * scale), round(3508 * scale)
    # The text twice each way, as on a real A4 page; the OCR covers the first quarter.
    scan, quarter = Image.new("RGB", size, (205, 192, 155)), (size[0] // 2, size[0] * 2 // 3)
    text = Image.open(FIXTURE.with_suffix(".jpg")).resize(quarter)
    for corner in (0, 0), (quarter[0], 0), (0, quarter[1]), quarter:
        scan.paste(text, corner)
    scan.save(folder / "0.jpg", quality=90)
    alto = (
        FIXTURE.with_suffix(".xml")
        .read_text()
        .replace('"900" HEIGHT="1200"', '"1800" HEIGHT="2546"')
    )
    for number in range(pages):
        (folder / f"{number}.xml").write_text(alto)
        if number:
            (folder / f"{number}.jpg").hardlink_to(folder / "0.jpg")
    return folder


def casebase(path, count):
    with closing(sqlite3.connect(copy(STARTER, path))) as base, base:
        names = [row[1] for row in base.execute("PRAGMA table_info(cases)")][1:]
        values = ", ".join("hex(randomblob(8))" if n == "fingerprint" else n for n in names)
        while missing := count - base.execute("SELECT count(*) FROM cases").fetchone()[0]:
            base.execute(f"INSERT INTO cases SELECT NULL, {values} FROM cases LIMIT {missing}")
    return path


with tempfile.TemporaryDirectory() as name:
    root = Path(name)
    usual, base = book(root / "usual", 20), casebase(root / "a.sqlite", 11_166)
    # Made in another process: a child's peak memory starts from that of its parent.
    with ProcessPoolExecutor(1) as other:
        large = other.submit(book, root / "large", 20, 10**0.5).result()
    trials = {
        "20 pages, 11,166 cases": (usual, base),
        "10 x pages": (book(root / "long", 200), base),
        "10 x pixels": (large, base),
        "10 x cases": (usual, casebase(root / "b.sqlite", 111_660)),
    }
    first = None
    for number, (title, (source, cases)) in enumerate(trials.items()):
        spent = cost(
            *GEORGES, "run", source, "-o", root / f"out{number}", "--casebase", cases, "-j", 2
        )
        first = first or spent
        print(f"{title:<24}{spent}  {spent.wall / first.wall:4.1f} x the time")
    size = sum(path.stat().st_size for path in (root / "out0").rglob("*") if path.is_file())
    files = sum(path.is_file() for path in (root / "out0").rglob("*"))
    print(f"published: {size / 20e6:.1f} MB and {files / 20:.0f} files a page")
