"""The words of a page as images: from the OCR's boxes, or segmented from the scan."""

from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.imaging.dirtiness.ink import find_runs, ink_threshold
from georges_plugin.imaging.dirtiness.recalibration import tighten
from georges_plugin.imaging.dirtiness.shapes import find_letters
from georges_plugin.imaging.dirtiness.snapping import snap_words
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.ocr import OcrPage, Word

MAX_DIFFERENCE = 0.5  # for equations 1 and 2
MAX_WIDTH_RATIO = 1.7
MAX_GAP = 0.4  # of the height of a small letter


class Candidate(NamedTuple):
    """`box` is as the OCR gave it; `crop` is tight around the letters."""

    page: str
    box: Box
    tight: Box
    crop: Pixels


def find_word_boxes(grey: Pixels, ocr: OcrPage) -> list[Word]:
    """Return the OCR's words, or else words found in the image, which have the text ""."""
    words = []
    for line in ocr.lines:
        snapped = snap_words(grey, line) if any(word.estimated for word in line.words) else []
        for position, word in enumerate(line.words):
            if box := snapped[position] if word.estimated else word.box:
                words.append(Word(word.text, box))
    return words or [Word("", box) for box in _segment_words(grey)]


def _segment_words(grey: Pixels) -> list[Box]:
    """Return boxes of letters that are joined across gaps narrower than a space."""
    ink, size = find_letters(grey)
    if not size:
        return []
    bridge = np.ones((max(round(size / 8), 1), round(MAX_GAP * size) | 1), np.uint8)
    _, _, stats, _ = cv2.connectedComponentsWithStats(cv2.dilate(ink.view(np.uint8), bridge))
    boxes = (Box(*stat[:4]).grown(-(bridge.shape[1] // 2), 0) for stat in stats[1:].tolist())
    return [box for box in boxes if 0.6 * size < box.height < 4 * size]


def cut_out(page: str, grey: Pixels, box: Box) -> Candidate | None:
    """Return the word in a box, or None if it holds no letters."""
    tight = tighten(grey, box) if not box.is_empty else None
    if tight is None:
        return None
    tight = _without_punctuation(grey, tight)
    return Candidate(page, box, tight, grey[tight.slices()].copy())


def _without_punctuation(grey: Pixels, box: Box) -> Box:
    """Return the box without a last narrow mark in its lower half, as a comma is."""
    crop = grey[box.slices()]
    ink = crop <= (ink_threshold(crop) or -1)
    starts, ends = find_runs(np.asarray(ink.any(axis=0)))
    if len(starts) < 2:
        return box
    mark, rest = (
        np.flatnonzero(part.any(axis=1)) for part in (ink[:, starts[-1] :], ink[:, : ends[-2]])
    )
    if ends[-1] - starts[-1] > 0.35 * box.height or mark[-1] - mark[0] > 0.5 * box.height:
        return box
    if mark[0] < 0.45 * box.height:
        return box
    return Box(box.x, box.y + int(rest[0]), int(ends[-2]), int(rest[-1] - rest[0]) + 1)


def select_candidates(
    example: Candidate, page: str, grey: Pixels, boxes: list[Box]
) -> list[Candidate]:
    """Return the words that pass the paper's filters on aspect ratio and area."""
    target = example.tight
    near = (b for b in boxes if 1 / MAX_WIDTH_RATIO < b.width / target.width < MAX_WIDTH_RATIO)
    found = []
    for word in filter(None, (cut_out(page, grey, box) for box in near)):
        across, down = word.tight.width / target.width, word.tight.height / target.height
        if max(abs(across / down - 1), abs(across * down - 1)) <= MAX_DIFFERENCE:
            found.append(word)
    return found
