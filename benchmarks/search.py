"""What search finds, how fast, and what it costs a run: `search.py MATERIAL OUT`.

The volume of 2,000 pages repeats the real pages' words. Its queries go through the application.
"""

import json
import shutil
import sys
import time
from dataclasses import replace
from itertools import cycle
from pathlib import Path
from statistics import median

from measuring import GEORGES, cost

from georges_plugin.model.box import Box
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.page_result import Derivatives
from georges_plugin.outputs.iiif.report_file import load_report
from georges_plugin.outputs.search.finding import find_hits
from georges_plugin.outputs.search.index import open_index, update_index
from georges_plugin.outputs.search.words import read_words
from georges_plugin.wsgi import create_app

PAGES = 2000
QUERIES = "de", "de la", "bibliothèque", "e", "roi", "nowhere", "les de", "et"
material, out = Path(sys.argv[1]), Path(sys.argv[2])


def count_found(site):
    """Return how many of the OCR's words are found at their places, and how many there are."""
    found = total = 0
    with open_index(site / "search/index.sqlite") as index:
        for page in load_report(site)[1].pages:
            lines = read_words(site, page.derivatives.text) if page.derivatives.text else []
            for word in (w for line in lines for w in line.words if any(map(str.isalnum, w.text))):
                hits = (h for h in find_hits(index, word.text) if h.canvas.endswith(page.scan.name))
                middle = Box(*word.box.middle, 0, 0)
                found += any(box.grown(1, 1).touches(middle) for h in hits for _, box in h.parts)
                total += 1
    return found, total


def make_long_volume(sites, folder):
    """Index the sites' pages again and again, as the pages of one document."""
    folder.mkdir()
    pages, canvases = [], []
    real = [(site, p) for site in sites for p in load_report(site)[1].pages if p.derivatives.text]
    for number, (site, page) in zip(range(PAGES), cycle(real)):
        shutil.copytree((site / page.derivatives.text).parent, folder / f"text/{number}")
        size = page.derivatives.width, page.derivatives.height
        files = Derivatives(*size, f"iiif/{number}", (size,), text=f"text/{number}/lines.json")
        pages.append(replace(page, scan=Scan(str(number), Path()), derivatives=files))
        image = {"id": f"http://x/iiif/{number}", "type": "Image"}
        sides = dict(zip(("width", "height"), size, strict=True))
        canvases.append(
            {"id": f"http://x/{number}", **sides, "items": [{"items": [{"body": image}]}]}
        )
    report = load_report(sites[0])[1]
    document = Document("long", folder, tuple(page.scan for page in pages))
    settings = replace(report.settings, base_url="http://x")
    report = replace(report, document=document, pages=tuple(pages), settings=settings)
    update_index(folder, {"items": canvases}, report)


def time_queries(folder):
    client = create_app(folder).test_client()
    for route in "1", "2", "1/autocomplete":
        times = {}
        for query in QUERIES:
            starts = []
            for _ in range(5):
                starts.append(time.perf_counter())
                json.loads(client.get(f"/search/{route}", query_string={"q": query}).data)
            times[query] = round(1000 * (time.perf_counter() - starts[0]) / len(starts), 1)
        print(route, "ms:", times)


shutil.rmtree(out, ignore_errors=True)
seconds = {False: [], True: []}
for searches in (False, True) * 2:
    shutil.rmtree(out / "site", ignore_errors=True)
    options = "--no-tesseract", "--search" if searches else "--no-search"
    seconds[searches].append(
        cost(*GEORGES, "batch", material / "pages", "-o", out / "site", *options).cpu
    )
print("processor time with --search over without:", median(seconds[True]) / median(seconds[False]))
sites = sorted(path.parents[1] for path in out.glob("site/*/search/index.sqlite"))
print("words found at their places:", list(map(sum, zip(*map(count_found, sites), strict=True))))
make_long_volume(sites, out / "long")
time_queries(out / "long")
