"""Plant faults in cleaned pages, and count those that the audit finds: `audit.py OUT DOC...`.

Each page that is not doubtful gets one fault of every sort that it has room for. A fault is found
if the audit names a box that touches it. It is audited twice: with the page's own layout, and with
one whose networks saw only the faulty page, and so were deceived as the cleaning was.
"""

import multiprocessing
import sys
import zlib
from collections import Counter
from pathlib import Path

import cv2
import numpy as np

from georges_plugin import Box, Settings, hookimpl, plugin_manager
from georges_plugin.imaging.audit.checks import audit
from georges_plugin.imaging.layout.predictions import Predictions
from georges_plugin.imaging.morphology import dilate, erode, opening
from georges_plugin.imaging.resampling import downsample
from georges_plugin.pipeline.commands.clean import clean_to_images
from georges_plugin.research.synthesis.defects import random_field


def patch(rng, places, width, height):
    """A ragged patch round one of the places, whose sides are shares of the page's long side."""
    if not places.any():
        return None
    y, x = rng.choice(np.argwhere(places))
    rows, columns = np.indices(places.shape) / max(places.shape)
    y, x = np.divide((y, x), max(places.shape))
    distance = np.hypot(2 * (rows - y) / height, 2 * (columns - x) / width)
    return distance + 0.15 * random_field(places.shape, 12, rng) < 1


def torn_picture(rng, scan, page, things):
    toned = erode(things["picture"] & (page.mean(axis=2) < 230), 3)
    hole = patch(rng, toned & dilate(~things["picture"], 12), *rng.uniform(0.04, 0.12, 2))
    return hole is not None and (hole & things["picture"], 255)


def lost_strokes(rng, scan, page, things):
    inked = cv2.blur(np.float32((page.mean(axis=2) < 200) & things["paper"]), (41, 15)) > 0.1
    hole = patch(rng, inked & things["paper"], rng.uniform(0.04, 0.15), rng.uniform(0.02, 0.04))
    return hole is not None and (hole & things["paper"], 255)


def lost_colour(rng, scan, page, things):
    coloured = cv2.blur(np.float32(np.ptp(page, axis=2) > 50), (21, 21)) > 0.2
    hole = patch(rng, coloured & ~things["keepsake"], *rng.uniform(0.06, 0.3, 2))
    return hole is not None and (hole, cv2.merge([cv2.cvtColor(page, cv2.COLOR_RGB2GRAY)] * 3))


def blotch(rng, scan, page, things):
    """The scan's own paper, at least a tenth darker than white."""
    hole = patch(rng, erode(things["paper"], 15), *rng.uniform(0.03, 0.1, 2))
    return hole is not None and (hole & things["paper"], np.minimum(scan, 0.9 * page))


def rag(rng, scan, page, things):
    """A strip of the scan's own surround."""
    dark = ~(things["leaf"] | dilate(things["picture"] | things["keepsake"], 8))
    dark &= scan.mean(axis=2) < 170
    sides = rng.uniform(0.06, 0.25), rng.uniform(0.01, 0.03)
    hole = patch(rng, opening(dark, 2), *(sides if rng.random() < 0.3 else sides[::-1]))
    return hole is not None and (hole & dark, scan)


FAULTS = torn_picture, lost_strokes, lost_colour, blotch, rag


class Planter:
    def __init__(self):
        self.last = {}

    @hookimpl(wrapper=True)
    def georges_audit_page(self, page, cleaned):
        losses = yield
        if page.treatment.kind != "as-scanned":
            self.last[page.name] = Counter(() if losses else planted(page, cleaned))
        return losses


def planted(page, cleaned):
    layout = page.layout.with_regions(page.treatment.things)
    scan, rng = layout.copy, np.random.default_rng(zlib.crc32(page.name.encode()))
    cleaned = np.atleast_3d(downsample(cleaned, scan.shape)) * np.ones(3, np.uint8)
    things = {
        s: layout.cover(layout.of_type(s), scan.shape) for s in ("leaf", "picture", "keepsake")
    }
    things["paper"] = things["leaf"] & ~dilate(things["picture"] | things["keepsake"], 8)
    for fault in FAULTS:
        if not (found := fault(rng, scan, cleaned, things)) or np.count_nonzero(found[0]) < 300:
            continue
        where, instead = found[0][..., None], found[1]
        faulty = np.where(where, instead, cleaned).astype(np.uint8)
        yield fault.__name__, "planted"
        for column, seen in ("found", layout), ("deceived", deceived(layout, fault, where, faulty)):
            losses = audit(seen, faulty, page.treatment.additions)
            scale = len(scan) / layout.size[1]
            boxes = (Box(*np.multiply(box, scale)) for loss in losses for box in loss.boxes)
            if any(where[box.slices()].any() for box in boxes):
                yield fault.__name__, column


def deceived(layout, fault, where, faulty):
    """What went was never seen, and a blotch or a rag was left by a network that saw paper."""
    paper = np.percentile(layout.predictions.cells[layout.paper | ~layout.paper.any()], 75, axis=0)
    shown = faulty * paper / 255 if fault is lost_colour else paper
    misled, predictions = (
        Predictions(np.where(where, shown, layout.copy).astype(np.uint8)),
        Predictions(layout.copy),
    )
    predictions.probability, predictions.marks = misled.regions, misled.marks
    return type(layout)(predictions, layout.size)


def count(document):
    (out := Path(sys.argv[1], document.name)).mkdir(parents=True, exist_ok=True)
    manager = plugin_manager([planter := Planter()])
    report = clean_to_images(manager, document, out, Settings(jobs=1, tesseract=False))
    good = (page.scan.name for page in report.pages if not page.doubtful)
    return sum((planter.last.get(name, Counter()) for name in good), Counter())


if __name__ == "__main__":
    with multiprocessing.get_context("fork").Pool(2) as pool:
        counts = sum(pool.map(count, filter(Path.is_dir, map(Path, sys.argv[2:])), 1), Counter())
    columns = "planted", "found", "deceived"
    print("fault", *columns, sep="\t")
    for name in (fault.__name__ for fault in FAULTS):
        print(name, *(counts[name, column] for column in columns), sep="\t")
    print("all", *(sum(n for (_, c), n in counts.items() if c == k) for k in columns), sep="\t")
