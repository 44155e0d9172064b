"""Real scans with labels for the networks, from our label files and the material's own."""

import csv
from collections import defaultdict
from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from skimage import data

from georges_plugin.imaging.layout.views import PAPER_LEVEL, level_ground, make_working_copy
from georges_plugin.imaging.morphology import bounding_window, dilate
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.document import Scan
from georges_plugin.model.labels import BARE, COVER, DARK, KEPT, PAPER, SURROUND, TONES, UNKNOWN
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.research.synthesis.scenes.scene import COLOUR, MARK, REGION, Stock
from georges_plugin.research.training.labels import SLACK, Corners, Shapes, inside, region_labels

CLEAR_LEAF = 0.95  # so much of a leaf's box must be its paper, for it to be composed with
PHOTOGRAPHS = (
    "astronaut",
    "camera",
    "chelsea",
    "coffee",
    "coins",
    "immunohistochemistry",
    "rocket",
)


class LabelledScan(NamedTuple):
    pixels: Pixels
    labels: Pixels
    hard_places: tuple[Corners, ...] = ()
    name: str = ""
    kinds: frozenset[str] = frozenset()

    @property
    def folder(self) -> str:
        return Path(self.name).parent.name


def read_labels(name: str) -> Iterator[tuple[str, Shapes]]:
    """Yield each scan's path with its shapes, by kind, from one of the files beside this one."""
    for line in files(__package__).joinpath(name).read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            path, _, text = line.partition("\t")
            shapes = Shapes(list)
            for kind, *numbers in map(str.split, filter(None, text.split("; "))):
                shapes[kind].append(tuple(int(number) / 1000 for number in numbers))
            yield path, shapes


def labelled_scans(material: Path) -> Iterator[LabelledScan]:
    """Yield the scans of pages/ and mixed/, whose marks are labelled too."""
    checks = defaultdict(list)
    with (material / "mixed/boxes.tsv").open(encoding="utf-8") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            corners = tuple(float(row[side]) for side in ("left", "top", "right", "bottom"))
            checks[f"mixed/{row['file']}"].append((row["kind"].partition(":")[0], corners))
    for name, shapes in read_labels("regions.txt"):
        for kind, corners in checks[name]:
            shapes[kind].append(corners)
        pixels = make_working_copy(Page.of(Scan(name, material / name)).pixels)
        labels = region_labels(pixels, shapes)
        if not (labels[..., REGION] == COVER).all():
            flat = level_ground(pixels).astype(np.float32) / PAPER_LEVEL
            _label_marks(labels, 1 - cv2.cvtColor(flat, cv2.COLOR_RGB2GRAY), shapes)
            _label_colours(labels, 1 - cv2.GaussianBlur(flat, (0, 0), 1), shapes)
        hard_places = tuple(corners for _, corners in checks[name])
        yield LabelledScan(
            pixels, labels, hard_places, name, frozenset(k for k in shapes if shapes[k])
        )


def corpus_scans(material: Path) -> tuple[list[LabelledScan], list[LabelledScan]]:
    """Return the scans to train on, and those of every fifth folder, which are held back."""
    held_back = sorted(path.name for path in material.glob("corpus/*/"))[4::5]
    parts: tuple[list[LabelledScan], list[LabelledScan]] = [], []
    for name, shapes in read_labels("corpus.txt"):
        pixels = cv2.cvtColor(cv2.imread(str(material / name)), cv2.COLOR_BGR2RGB)
        scan = LabelledScan(pixels, region_labels(pixels, shapes), (), name, frozenset(shapes))
        parts[scan.folder in held_back].append(scan)
    return parts


def contest_images(material: Path) -> Iterator[LabelledScan]:
    """Yield the images of the DIBCO contests, whose organisers marked the ink."""
    for path in sorted(material.glob("dibco/*/*.gt.png")):
        scan, truth = (
            Page.of(Scan("", at)) for at in (path.with_name(path.name.replace(".gt", "")), path)
        )
        pixels = make_working_copy(scan.pixels)
        ink = cv2.resize(truth.grey, pixels.shape[1::-1], interpolation=cv2.INTER_AREA) < 170
        labels = np.full(pixels.shape, UNKNOWN, np.uint8)
        labels[..., MARK] = np.where(ink, DARK, BARE)
        labels[..., REGION][dilate(ink, 0.03 * max(ink.shape))] = PAPER
        absorbed = 1 - cv2.GaussianBlur(level_ground(pixels) / np.float32(PAPER_LEVEL), (0, 0), 1)
        if _is_red_or_blue(absorbed)[ink].mean() < 0.03:
            labels[..., COLOUR] = 0
        yield LabelledScan(pixels, labels)


def _label_marks(labels: Pixels, darkness: Floats, boxes: Shapes) -> None:
    """Label what is as dark as ink as a mark. What is pale is unknown, unless a box says."""
    shape, region, marks = darkness.shape, labels[..., REGION], labels[..., MARK]
    on_paper, smooth = region == PAPER, cv2.GaussianBlur(darkness, (0, 0), 0.7)
    ink = max(float(np.percentile(np.append(darkness[on_paper], [0]), 99)), 0.35)
    written = inside(shape, boxes["marks"] + boxes["ink"] + boxes["lettering"], SLACK / 2)
    dirt = smooth < (0.4 * ink if "print-only" in boxes else 0.02)
    marks[on_paper & dirt & ~dilate(darkness > 0.45 * ink, 2)] = BARE
    marks[(region == SURROUND) & ~written] = BARE
    if "print-only" in boxes:  # nor is there anything but the leaf's edge along its edge
        marks[
            (region == UNKNOWN)
            & ~inside(shape, boxes["unsure"] + boxes["tones"], SLACK)
            & (smooth < 0.6 * ink)
            & ~dilate(darkness > 0.6 * ink, 2)
        ] = BARE
    marks[on_paper & (darkness > 0.6 * ink)] = DARK
    marks[written & (smooth > 0.02) & (marks == BARE)] = UNKNOWN
    marks[inside(shape, boxes["white"])] = BARE
    for box in boxes["marks"] + boxes["ink"] + boxes["lettering"]:
        within = inside(shape, [box]) & (region != KEPT) & (region != TONES)
        if within.any() and np.median(smooth[within]) < 0.2:  # else it is light on dark
            marks[within & (smooth > max(0.55 * np.percentile(smooth[within], 99), 0.04))] = DARK


def _is_red_or_blue(absorbed: Floats) -> Mask:
    red, green, blue = cv2.split(absorbed)
    reddish = (
        (green - red > 0.12) & (green - red > 0.4 * green) & (blue - green < 0.25 * (green - red))
    )
    return np.asarray(reddish | (np.minimum(red, green) - blue > 0.1) & (blue < 0.4 * green))


def _label_colours(labels: Pixels, absorbed: Floats, boxes: Shapes) -> None:
    colours, known = labels[..., COLOUR], np.isin(labels[..., REGION], (PAPER, SURROUND))
    red, green, blue = cv2.split(absorbed)
    if "colour" not in boxes:
        colours[known] = 0
        return
    span = absorbed.max(axis=2) - absorbed.min(axis=2)
    is_ink = _is_red_or_blue(absorbed) & (labels[..., REGION] == PAPER)
    boxed = inside(span.shape, boxes["ink"])
    colours[known & ~dilate(is_ink | boxed, 4) & ((span < 0.1 * green) | (span < 0.02))] = 0
    colours[inside(span.shape, boxes["white"])] = 0
    colours[is_ink] = 1
    for within in (inside(span.shape, [box]) for box in boxes["ink"]):
        apart = np.abs(green - red) + np.maximum(green - blue, 0)
        colours[within & (apart > 0.7 * np.percentile(apart[within], 98))] = 1


def make_stock(scans: Sequence[LabelledScan]) -> Stock:
    """Return the stock, with the public-domain and CC0 photographs that scikit-image ships."""
    pictures = [make_working_copy(getattr(data, name)()) for name in PHOTOGRAPHS]
    covers, leaves = list[Pixels](), []
    for scan in scans:
        pixels, region = scan.pixels, scan.labels[..., REGION]
        if scan.kinds & {"cover", "photograph"}:
            rows, columns = (slice(side // 10, -side // 10) for side in region.shape)
            (covers if "cover" in scan.kinds else pictures).append(pixels[rows, columns])
        elif "leaf" in scan.kinds or "print-only" in scan.kinds:
            window = bounding_window((region == PAPER) | (region == TONES))
            if (region[window] == PAPER).mean() > CLEAR_LEAF and pixels[window].size > 3e5:
                leaves.append((pixels[window], scan.labels[window]))
    return Stock(pictures, covers, leaves)
