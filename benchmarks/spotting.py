"""The table of Ribeiro et al. on the reference scans: `spotting.py MATERIAL [--segment]`.

The words are those of three letters or more that each book repeats most; the example is the first
occurrence, and is not counted. The search sees only boxes: the OCR's text serves as the truth.
With --segment it does not see the OCR's boxes either.
"""

import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np

from georges_plugin import OcrPage
from georges_plugin.imaging.spotting.candidates import cut_out, find_word_boxes, select_candidates
from georges_plugin.imaging.spotting.search import spot
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.sources.ocr.loading import load_ocr
from georges_plugin.sources.opening import open_source

# Books whose OCR is true enough to judge by: transcribed by people, or 1879's.
BOOKS = ("1619", "1720", "1744", "1824", "1840", "1879", "1886", "18xx", "1914", "1921")
material, segment = Path(sys.argv[1]), "--segment" in sys.argv


def load(book):
    for scan in open_source(next(material.glob(f"pages/{book}*"))).scans:
        page = Page.of(scan)
        words = find_word_boxes(page.grey, load_ocr(page.master, scan.ocr_path))
        boxes = [word.box for word in (find_word_boxes(page.grey, OcrPage()) if segment else words)]
        yield scan.name, page.grey, boxes, [(word.text.rstrip(".,"), word.box) for word in words]


def search(pages, word):
    truth = [
        (name, grey, box) for name, grey, _, words in pages for text, box in words if text == word
    ]
    example = cut_out(*truth[0])
    start = time.perf_counter()
    candidates = [found for page in pages for found in select_candidates(example, *page[:3])]
    matches = spot(example, candidates)
    seconds = time.perf_counter() - start

    def which(match):
        x, y = match.tight.x + match.tight.width / 2, match.tight.y + match.tight.height / 2
        hits = (
            n
            for n, (name, _, b) in enumerate(truth)
            if name == match.page and b.x < x < b.right and b.y < y < b.bottom
        )
        return next(hits, None)

    hits = [hit for match, _ in matches if (hit := which(match)) != 0]
    words = sum(len(page[2]) for page in pages)
    top, found = [*hits, None].index(None), len(set(hits) - {None})
    return np.array([len(truth) - 1, words, len(candidates), top, hits.count(None), found, seconds])


def show(title, row):
    total, words, candidates, top, false, found, _ = row
    shares = candidates / words, top / total, false / max(found + false, 1), found / total
    print(f"{title:<18}{total:6.0f}" + "{:12.1%}{:8.1%}{:8.1%}{:8.1%}".format(*shares))


print(f"{'word':<18}{'total':>6}{'candidates':>12}{'top':>8}{'false':>8}{'found':>8}")
books, rows, anchors = {book: list(load(book)) for book in BOOKS}, [], []
for book, pages in books.items():
    counts = Counter(
        text for page in pages for text, _ in page[3] if len(text) > 2 and text.isalpha()
    )
    for word, _ in counts.most_common(2):
        rows.append(search(pages, word))
        show(f"{book} {word}", rows[-1])
    anchors.append(search(pages, "de"))
show("all 20 words", sum(rows))
show('"de" in each book', sum(anchors))
twenty = [(f"{n}", *page[1:]) for n, page in enumerate((books["1840"] * 7)[:20])]
print(f'"de" on 20 pages of 1840: {search(twenty, "de")[-1]:.2f} s')
