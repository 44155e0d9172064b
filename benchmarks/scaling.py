"""Whether anything grows faster than the job: `scaling.py [WORD]` runs the trials named so.

Each trial is run at one size and at ten times that size. Start-up is in both.
"""

import json
import sqlite3
import sys
import tempfile
import zipfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from pathlib import Path
from shutil import copy, rmtree

from measuring import GEORGES, cost
from PIL import Image

from georges_plugin.casebase.schema import STARTER, writing

FIXTURE = Path(__file__).resolve().parent.parent / "fixtures/almanach/page-1"
TRIPLE = "--triple", "0.3,0.7,1"
WORD = '<String CONTENT="de" HPOS="9" VPOS="9" WIDTH="30" HEIGHT="20"/>'
HOCR = "<span class='ocr_line'><span class='ocrx_word' title='bbox 9 9 39 29'>de</span></span>"


def a4(root, pages=20, scale=1):
    """At 300 dpi. The text stands twice each way, and the OCR covers the first quarter."""
    size = round(2480 * scale), round(3508 * scale)
    scan, quarter = Image.new("RGB", size, (205, 192, 155)), (size[0] // 2, size[0] * 2 // 3)
    text = Image.open(FIXTURE.with_suffix(".jpg")).resize(quarter)
    for corner in (0, 0), (quarter[0], 0), (0, quarter[1]), quarter:
        scan.paste(text, corner)
    scan.save(root / "0.jpg", quality=90)
    alto = FIXTURE.with_suffix(".xml").read_text()
    for number in range(pages):
        (root / f"{number}.xml").write_text(
            alto.replace('"900" HEIGHT="1200"', '"1800" HEIGHT="2546"')
        )
        if number:
            (root / f"{number}.jpg").hardlink_to(root / "0.jpg")
    return ["run", root]


def with_cases(root, count):
    with closing(sqlite3.connect(copy(STARTER, root / "georges.sqlite"))) as base, base:
        names = [row[1] for row in base.execute("PRAGMA table_info(cases)")][1:]
        values = ", ".join("hex(randomblob(8))" if n == "fingerprint" else n for n in names)
        while missing := count - base.execute("SELECT count(*) FROM cases").fetchone()[0]:
            base.execute(f"INSERT INTO cases SELECT NULL, {values} FROM cases LIMIT {missing}")
    return a4(root)


def tiny(count, mode="L"):
    scan = Image.open(FIXTURE.with_suffix(".jpg")).convert(mode)
    return [
        scan.crop((n % 700, 150 + n // 700, n % 700 + 120, 230 + n // 700)) for n in range(count)
    ]


def alto(pages):
    body = f'<Page WIDTH="120" HEIGHT="80"><TextLine>{WORD}</TextLine></Page>' * pages
    return f"<alto><Layout>{body}</Layout></alto>"


def folder(root, count, own_ocr=True):
    for number, page in enumerate(tiny(count)):
        page.save(root / f"{number:04}.png")
        if own_ocr:
            (root / f"{number:04}.xml").write_text(alto(1))
    return ["run", root, *TRIPLE]


def one_file(name, mode, **options):
    def make(root, count):
        first, *others = tiny(count, mode)
        first.save(root / name, save_all=True, append_images=others, **options)
        return ["run", root / name, *TRIPLE]

    return make


def one_ocr(name, text):
    def make(root, count):
        (root / name).write_text(text(count))
        return folder(root, count, own_ocr=False)

    return make


def zipped(root, count):
    folder(root, count)
    members = sorted(root.iterdir())
    with zipfile.ZipFile(root / "book.zip", "w") as archive:
        for path in members:
            archive.write(path, path.name)
    return ["run", root / "book.zip", *TRIPLE]


def mets(root, count):
    folder(root, count)
    pages = [f"{number:04}" for number in range(count)]
    files = "".join(f'<file ID="f{n}"><FLocat x:href="{n}.png"/></file>' for n in pages)
    divs = "".join(f'<div ID="p{n}" TYPE="page"><fptr FILEID="f{n}"/></div>' for n in pages)
    parts = "".join(f'<div ID="c{n}" LABEL="{n}"/>' for n in pages)
    links = "".join(f'<smLink x:from="c{n}" x:to="p{n}"/>' for n in pages)
    (root / "mets.xml").write_text(
        '<mets xmlns="http://www.loc.gov/METS/" xmlns:x="http://www.w3.org/1999/xlink">'
        f'<fileSec><fileGrp USE="MASTER">{files}</fileGrp></fileSec>'
        f'<structMap TYPE="LOGICAL"><div>{parts}</div></structMap>'
        f'<structMap TYPE="PHYSICAL"><div>{divs}</div></structMap>'
        f"<structLink>{links}</structLink></mets>"
    )
    return ["run", root / "mets.xml", *TRIPLE]


def manifest(root, count):
    def canvas(number):
        address = f"https://library.example/{number:04}"
        body = {"id": f"{address}.png", "type": "Image"}
        painting = {"type": "Annotation", "motivation": "painting", "body": body, "target": address}
        items = [{"type": "AnnotationPage", "items": [painting]}]
        return {"id": address, "type": "Canvas", "width": 120, "height": 80, "items": items}

    content = {"id": "https://library.example/m", "type": "Manifest", "label": {"en": ["Book"]}}
    content["@context"] = "http://iiif.io/api/presentation/3/context.json"
    (root / "m.json").write_text(json.dumps(content | {"items": list(map(canvas, range(count)))}))
    return [*folder(root, count), "--manifest", root / "m.json"]


def decided(root, count):
    for number, page in enumerate(tiny(20)):
        (root / str(number)).mkdir()
        page.save(root / f"{number}/1.png")
    rows = ((f"{n:064x}", "other", str(n), "2026", '{"colour": "grey"}') for n in range(count))
    with writing(root / "georges.sqlite") as base:
        base.executemany("INSERT INTO decisions VALUES (?, ?, ?, ?, ?)", rows)
    return ["batch", root, "--no-tesseract", "--method", "interp2x3"]


def documents(root, count):
    for number, page in enumerate(tiny(count)):
        (root / str(number)).mkdir()
        page.save(root / f"{number}/1.png")
    return ["batch", root, *TRIPLE]


def hocr(pages):
    return "<html>" + f"<div class='ocr_page' title='bbox 0 0 120 80'>{HOCR}</div>" * pages


TRIALS = {
    "A4 pages": (a4, 20),
    "A4 pixels, in percent": (lambda root, share: a4(root, 4, (share / 100) ** 0.5), 100),
    "cases": (with_cases, 11_166),
    "decisions about other books": (decided, 30_000),
    "documents of a batch": (documents, 30),
    "pages in a folder": (folder, 300),
    "pages, measured": (lambda *given: [*folder(*given)[:2], "--method", "interp2x3"], 300),
    "pages in a ZIP file": (zipped, 300),
    "pages in a PDF": (one_file("book.pdf", "L"), 300),
    "pages in a TIFF": (one_file("book.tif", "L"), 300),
    "pages in a Group 4 TIFF": (one_file("book.tif", "1", compression="group4"), 300),
    "pages in one ALTO file": (one_ocr("book.xml", alto), 300),
    "pages in one hOCR file": (one_ocr("book.hocr", hocr), 300),
    "pages in a METS file": (mets, 300),
    "pages in a manifest": (manifest, 300),
}


def prepared(title, root, factor):
    make, count = TRIALS[title]
    root.mkdir()
    return make(root, count * factor)


def measure(title, scratch):
    costs = []
    for factor in 1, 10:
        # Made in another process: a child's peak memory starts from that of its parent.
        with ProcessPoolExecutor(1) as other:
            command = other.submit(prepared, title, scratch / "in", factor).result()
        costs.append(cost(*GEORGES, *command, "-o", scratch / "out", "-j", 2))
        sizes = [path.stat().st_size for path in (scratch / "out").rglob("*") if path.is_file()]
        rmtree(scratch / "in"), rmtree(scratch / "out")
    small, large = costs
    print(
        f"{TRIALS[title][1]:>6} {title:<28}{small.cpu:5.1f} s CPU {small.megabytes:4.0f} MB; "
        f"ten times: {large.cpu / small.cpu:4.1f} x, {large.megabytes:4.0f} MB, "
        f"and publishes {sum(sizes) / 1e6:.0f} MB in {len(sizes)} files",
        flush=True,
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        for title in TRIALS:
            if all(word in title for word in sys.argv[1:]):
                measure(title, Path(name))
