"""Real scans with labels for the networks, from regions.txt and what comes with the material."""

import csv
from collections import defaultdict
from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from skimage import data

from georges_plugin.layout.maps import grown, window_of
from georges_plugin.layout.views import PAPER_LEVEL, levelled, working_copy
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.document import Scan
from georges_plugin.model.regions import BARE, DARK, KEPT, PAPER, SURROUND, TONES, UNKNOWN
from georges_plugin.sources.page import Page
from georges_plugin.synthesis.scenes.scene import COLOUR, MARK, REGION, Stock

Corners = tuple[float, ...]
SLACK = 0.012  # of the page: how far off a labelled edge may be
PHOTOGRAPHS = (
    "astronaut",
    "camera",
    "chelsea",
    "coffee",
    "coins",
    "immunohistochemistry",
    "rocket",
)


class Example(NamedTuple):
    pixels: Pixels
    labels: Pixels
    hard_places: tuple[Corners, ...] = ()


def labelled_scans(material: Path) -> Iterator[tuple[str, Example]]:
    """By folder. `material` holds pages/ and mixed/, with mixed/boxes.tsv."""
    checks = defaultdict(list)
    with (material / "mixed/boxes.tsv").open(encoding="utf-8") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            corners = tuple(float(row[side]) for side in ("left", "top", "right", "bottom"))
            checks[f"mixed/{row['file']}"].append((row["kind"].partition(":")[0], corners))
    for line in files(__package__).joinpath("regions.txt").read_text().splitlines():
        name, _, text = line.partition("\t")
        if line.startswith("#"):
            continue
        boxes = defaultdict[str, list[Corners]](list)
        for kind, *numbers in map(str.split, filter(None, text.split("; "))):
            boxes[kind].append(tuple(int(number) / 1000 for number in numbers))
        for kind, corners in checks[name]:
            boxes[kind].append(corners)
        pixels = working_copy(Page(Scan(name, material / name)).pixels)
        yield (
            Path(name).parent.name,
            Example(pixels, _labels(pixels, boxes), tuple(corners for _, corners in checks[name])),
        )


def contest_images(material: Path) -> Iterator[Example]:
    """The images of the DIBCO contests, whose organisers marked the ink."""
    for path in sorted(material.glob("dibco/*/*.gt.png")):
        scan, truth = (
            Page(Scan("", at)) for at in (path.with_name(path.name.replace(".gt", "")), path)
        )
        pixels = working_copy(scan.pixels)
        ink = cv2.resize(truth.grey, pixels.shape[1::-1], interpolation=cv2.INTER_AREA) < 170
        labels = np.full(pixels.shape, UNKNOWN, np.uint8)
        labels[..., MARK] = np.where(ink, DARK, BARE)
        yield Example(pixels, labels)


def _inside(shape: tuple[int, ...], boxes: Sequence[Corners], slack: float = 0) -> Mask:
    mask = np.zeros(shape[:2], bool)
    for left, top, right, bottom in boxes:
        rows, columns = (
            slice(
                max(round((start - slack * (start > 0)) * side), 0),
                round((end + slack * (end < 1)) * side),
            )
            for start, end, side in ((top, bottom, shape[0]), (left, right, shape[1]))
        )
        mask[rows, columns] = True
    return mask


def _labels(pixels: Pixels, boxes: dict[str, list[Corners]]) -> Pixels:
    shape, labels = pixels.shape, np.full(pixels.shape, UNKNOWN, np.uint8)
    region = labels[..., REGION]
    if "as-scanned" in boxes:
        region[:] = KEPT
        return labels
    leaf = boxes["leaf"] or [(0, 0, 1, 1)]
    region[~_inside(shape, leaf, SLACK / 4)] = SURROUND
    inner = [
        (max(a, SLACK / 9), max(b, SLACK / 9), min(c, 1 - SLACK / 9), min(d, 1 - SLACK / 9))
        for a, b, c, d in leaf
    ]
    region[_inside(shape, inner, -1.5 * SLACK)] = PAPER
    region[_inside(shape, boxes["unsure"] + boxes["tones"] + boxes["kept"], SLACK / 2)] = UNKNOWN
    region[_inside(shape, boxes["tones"], -SLACK / 3)] = TONES
    region[_inside(shape, boxes["kept"])] = KEPT
    region[_inside(shape, boxes["white"]) & (region == TONES)] = PAPER
    flat = levelled(pixels).astype(np.float32) / PAPER_LEVEL
    _label_marks(labels, 1 - cv2.cvtColor(flat, cv2.COLOR_RGB2GRAY), boxes)
    _label_colours(labels, 1 - cv2.GaussianBlur(flat, (0, 0), 1), boxes)
    return labels


def _label_marks(labels: Pixels, darkness: Floats, boxes: dict[str, list[Corners]]) -> None:
    """What is as dark as the ink is a mark. What is pale is unknown, unless a label says."""
    shape, region, marks = darkness.shape, labels[..., REGION], labels[..., MARK]
    on_paper, smooth = region == PAPER, cv2.GaussianBlur(darkness, (0, 0), 0.7)
    ink = max(float(np.percentile(np.append(darkness[on_paper], 0), 99)), 0.35)
    written = _inside(shape, boxes["marks"] + boxes["ink"] + boxes["lettering"], SLACK / 2)
    dirt = smooth < (0.4 * ink if "print-only" in boxes else 0.02)
    marks[on_paper & dirt & ~grown(darkness > 0.45 * ink, 2)] = BARE
    marks[(region == SURROUND) & ~written] = BARE
    if "print-only" in boxes:  # nor is there anything but the leaf's edge along its edge
        marks[
            (region == UNKNOWN)
            & ~_inside(shape, boxes["unsure"] + boxes["tones"], SLACK)
            & (smooth < 0.6 * ink)
            & ~grown(darkness > 0.6 * ink, 2)
        ] = BARE
    marks[on_paper & (darkness > 0.6 * ink)] = DARK
    marks[written & (smooth > 0.02) & (marks == BARE)] = UNKNOWN
    marks[_inside(shape, boxes["white"])] = BARE
    for box in boxes["marks"] + boxes["ink"] + boxes["lettering"]:
        within = _inside(shape, [box]) & (region != KEPT) & (region != TONES)
        if within.any() and np.median(smooth[within]) < 0.2:  # else it is light on dark
            marks[within & (smooth > max(0.55 * np.percentile(smooth[within], 99), 0.04))] = DARK


def _label_colours(labels: Pixels, absorbed: Floats, boxes: dict[str, list[Corners]]) -> None:
    colours, known = labels[..., COLOUR], np.isin(labels[..., REGION], (PAPER, SURROUND))
    red, green, blue = cv2.split(absorbed)
    if "colour" not in boxes:
        colours[known] = 0
        return
    span = absorbed.max(axis=2) - absorbed.min(axis=2)
    reddish = (
        (green - red > 0.12) & (green - red > 0.4 * green) & (blue - green < 0.25 * (green - red))
    )
    bluish = (np.minimum(red, green) - blue > 0.1) & (blue < 0.4 * green)
    is_ink = (reddish | bluish) & (labels[..., REGION] == PAPER)
    boxed = _inside(span.shape, boxes["ink"])
    colours[known & ~grown(is_ink | boxed, 4) & ((span < 0.1 * green) | (span < 0.02))] = 0
    colours[_inside(span.shape, boxes["white"])] = 0
    colours[is_ink] = 1
    for within in (_inside(span.shape, [box]) for box in boxes["ink"]):
        apart = np.abs(green - red) + np.maximum(green - blue, 0)
        colours[within & (apart > 0.7 * np.percentile(apart[within], 98))] = 1


def stock_of(scans: list[Example]) -> Stock:
    """With the public-domain and CC0 photographs that scikit-image ships."""
    pictures = [working_copy(getattr(data, name)()) for name in PHOTOGRAPHS]
    covers, leaves = [], []
    for pixels, labels, _ in scans:
        region = labels[..., REGION]
        if (region == KEPT).all():
            covers.append(
                pixels[
                    len(pixels) // 8 : -len(pixels) // 8,
                    pixels.shape[1] // 8 : -pixels.shape[1] // 8,
                ]
            )
            continue
        stats = cv2.connectedComponentsWithStats((region == TONES).view(np.uint8))[2][1:]
        for x, y, width, height, area in stats.tolist():
            is_busy = pixels[y : y + height, x : x + width].std(axis=(0, 1)).mean() > 32
            pictures += [pixels[y : y + height, x : x + width]] * bool(area > 8000 and is_busy)
        window = window_of((region == PAPER) | (region == TONES))
        leaves.append((pixels[window], labels[window]))
    return Stock(pictures, covers, leaves)
