"""Finding the words of a line that the OCR boxed only as a whole.

The line is straightened, its blank columns are listed, and dynamic programming picks the gaps
that are widest and cut it into pieces of the lengths that the words should have.
"""

import unicodedata

import cv2
import numpy as np

from georges_plugin.imaging.dirtiness.ink import find_core_band, find_runs, ink_threshold
from georges_plugin.model.arrays import Floats, Integers, Mask, Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.ocr import Line

NARROW, WIDE = "iíìîïljtfrsſI1", "mwMW&œæ"
GAP_REWARD = 6.0
MIN_GAP = 0.22  # of the mean letter width; narrower gaps also occur inside words
MAX_GAPS = 400


def snap_words(grey: Pixels, line: Line) -> list[Box | None]:
    """Return a box for each word of the line, or None where the ink does not show it clearly."""
    unknown: list[Box | None] = [None] * len(line.words)
    order = np.argsort([word.box.x for word in line.words], kind="stable")
    texts = [line.words[position].text for position in order]
    span = Box.around(word.box for word in line.words)
    pitch = span.width / len(" ".join(texts))
    columns = np.arange(max(int(span.x - pitch / 2), 0), min(span.right + pitch / 2, grey.shape[1]))
    if not 3 <= pitch <= grey.shape[0] / 3 or len(columns) < pitch:
        return unknown

    guide = _trace_midline(grey, line, columns, pitch)
    strip = _straighten(grey, columns, guide, pitch)
    middle = len(strip) // 2
    threshold = ink_threshold(strip[middle // 2 : middle + middle // 2])
    if threshold is None:
        return unknown
    top, bottom = find_core_band(strip <= threshold, middle, 0.7 * pitch)
    starts, ends = _find_blobs(strip[top:bottom] <= threshold)
    if not len(texts) <= len(starts) <= MAX_GAPS:
        return unknown

    _, cuts = min(_align(texts, starts, ends, monospaced) for monospaced in (False, True))
    gaps = np.concatenate([[np.inf], starts[1:] - ends[:-1], [np.inf]])
    body, boxes = bottom - top, unknown
    for position, first, after in zip(order, cuts, cuts[1:], strict=False):
        if min(gaps[first], gaps[after]) >= MIN_GAP * pitch:
            left, right = starts[first], ends[after - 1]
            y = float(guide[(left + right) // 2]) - middle + top
            boxes[position] = Box(
                float(columns[left]), y - 0.8 * body, float(right - left), 2.1 * body
            )
    return boxes


def _trace_midline(grey: Pixels, line: Line, columns: Floats, pitch: float) -> Floats:
    """Return, for each column, roughly the y of the middle of the small letters."""
    if line.baseline:
        xs, ys = np.array(sorted(line.baseline)).T
        return np.asarray(np.interp(columns, xs, ys) - pitch / 2)
    # A sloping line crosses its box from corner to corner; the right slope gives sharp rows.
    rise = max(line.box.height - 1.5 * pitch, 0)
    across = np.linspace(-0.5, 0.5, len(columns))
    centre = line.box.y + line.box.height / 2
    guides: list[Floats] = [centre + across * rise * share for share in np.linspace(-1, 1, 9)]
    return max(guides, key=lambda y: _straighten(grey, columns, y, pitch).mean(axis=1).var())


def _straighten(grey: Pixels, columns: Floats, guide: Floats, pitch: float) -> Pixels:
    reach = round(1.5 * pitch)
    rows = np.rint(guide).astype(int) + np.arange(-reach, reach + 1)[:, None]
    return np.asarray(grey[rows.clip(0, len(grey) - 1), columns.astype(int)])


def _find_blobs(ink: Mask) -> tuple[Integers, Integers]:
    """Return the runs of inked columns, without specks."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink.view(np.uint8))
    solid = stats[:, cv2.CC_STAT_AREA] >= 0.02 * len(ink) ** 2
    solid[0] = False
    return find_runs(solid[labels].any(axis=0))


def _letter_width(letter: str) -> float:
    if unicodedata.combining(letter):
        return 0
    if letter in WIDE:
        return 1.5
    if letter in NARROW:
        return 0.65
    if not letter.isalnum():
        return 0.6
    return 1.4 if letter.isupper() else 1


def _align(
    texts: list[str], starts: Integers, ends: Integers, monospaced: bool
) -> tuple[float, list[int]]:
    """Return the cost of the best cut, and each word's first blob followed by the blob count."""
    lengths = np.array(
        [len(text) if monospaced else max(sum(map(_letter_width, text)), 0.5) for text in texts]
    )
    gaps = starts[1:] - ends[:-1]
    spaces = np.sort(gaps)[len(gaps) - len(texts) + 1 :]
    letter = (ends[-1] - starts[0] - spaces.sum()) / lengths.sum()
    space = max(float(np.median(spaces)), 1) if len(spaces) else 1
    reward = GAP_REWARD * np.append(np.minimum(gaps / space, 1.2), [0])

    widths = (ends[None, :] - starts[:, None]) / letter  # of a word from blob i to blob j
    widths[np.tril_indices(len(starts), -1)] = np.inf
    cost = np.full(len(starts) + 1, np.inf)
    cost[0] = 0
    choices = []
    for length in lengths:
        misfit = (widths - length) ** 2 / (0.15 + 0.12 * length)
        total = cost[:-1, None] + 2 * np.log1p(misfit) - reward
        choices.append(total.argmin(axis=0))
        cost = np.append([np.inf], total.min(axis=0))
    cuts = [len(starts)]
    for first_blob in reversed(choices):
        cuts.append(int(first_blob[cuts[-1] - 1]))
    return float(cost[-1]), cuts[::-1]
