"""`georges spot`: one word sought by its image over a document."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from unicodedata import normalize

from georges_plugin.errors import GeorgesError, InputError
from georges_plugin.imaging.dirtiness.anchors import pick_median_box
from georges_plugin.imaging.spotting.candidates import (
    Candidate,
    cut_out,
    find_word_boxes,
    select_candidates,
)
from georges_plugin.imaging.spotting.search import spot
from georges_plugin.model.box import Box
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.page_result import PageFailure
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.workers.pool import usable_cores
from georges_plugin.sources.ocr.loading import read_own_ocr


@dataclass(frozen=True)
class Search:
    """`sizes` has every page that was searched."""

    matches: list[tuple[Candidate, float]]
    sizes: dict[str, tuple[int, int]]
    failed: list[PageFailure]


def example_at(document: Document, name: str, box: Box) -> Candidate:
    scan = next((scan for scan in document.scans if scan.name == name), None)
    if scan is None:
        first = document.scans[0].name
        raise InputError(document.folder, f"has no page {name!r}; its first is {first!r}")
    example = cut_out(name, Page.of(scan).grey, box)
    if example is None:
        raise InputError(scan.path, "the example's box holds no letters, or lies off the page")
    return example


def find_example(document: Document, word: str) -> Candidate:
    """Return an example from the first page on which the OCR read the word."""
    for scan in document.scans:
        try:
            page = Page.of(scan)
            ocr = read_own_ocr(page.master)
            if not any(_bare(read.text) == _bare(word) for read in ocr.words()):
                continue
            boxes = [w.box for w in find_word_boxes(page.grey, ocr) if _bare(w.text) == _bare(word)]
        except GeorgesError:
            continue  # the search itself reports this page
        crops = (cut_out(scan.name, page.grey, box) for box in boxes)
        if found := {crop.tight: crop for crop in crops if crop}:
            return found[pick_median_box(list(found))]
    cause = f"its OCR never reads {word!r}; give --example STEM:X,Y,W,H"
    raise InputError(document.folder, cause)


def search(document: Document, example: Candidate) -> Search:
    """Return the matches. Only the candidates' crops are kept, so it needs little memory."""
    candidates, sizes, failed = [], {}, []
    with ThreadPoolExecutor(min(usable_cores(), 4)) as pool:
        outcomes = pool.map(partial(_candidates, example), document.scans)
        for scan, outcome in zip(document.scans, outcomes, strict=True):
            if isinstance(outcome, PageFailure):
                failed.append(outcome)
            else:
                candidates += outcome[0]
                sizes[scan.name] = outcome[1]
    return Search(spot(example, candidates), sizes, failed)


def _candidates(
    example: Candidate, scan: Scan
) -> tuple[list[Candidate], tuple[int, int]] | PageFailure:
    if scan.problem:
        return PageFailure(scan, scan.problem)
    try:
        page = Page.of(scan)
        boxes = [word.box for word in find_word_boxes(page.grey, read_own_ocr(page.master))]
        return select_candidates(example, scan.name, page.grey, boxes), page.size
    except GeorgesError as error:
        return PageFailure.of(scan, error)


def _bare(text: str) -> str:
    return normalize("NFC", text).rstrip(".,")
