"""Finding where one faint pattern lies in another, block by block. Lengths are in their pixels."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.model.arrays import Floats, Integers

BLOCK, FARTHEST = 80, 64
TURNS, SCALES = np.radians(np.linspace(-3.6, 3.6, 13)), np.linspace(-0.04, 0.04, 9)
UNIT = 32  # a standard deviation of a block's scores, which are summed as short integers
LIKELIEST = 10
SMALL_BLOCK, BLANK = 46, 0.005  # a block that varies less has nothing to match
CHANCE = 0.12  # a correlation that any small block reaches


class Fit(NamedTuple):
    """A place moves by `shift`, plus `change` times its offset from the middle.

    `sharpness` is how many standard deviations this shift scores above the others.
    """

    sharpness: float
    change: Floats
    shift: Floats


def find_best_fit(pattern: Floats, other: Floats, corner: Integers) -> Fit:
    """Return the shift, turn and scale that suit all blocks. `other` starts at `corner`."""
    rows, columns = pattern.shape
    slack = int(np.hypot(TURNS[-1], SCALES[-1]) * np.hypot(rows, columns) / 2) + 1
    margin = FARTHEST + slack
    moved = np.column_stack([np.eye(2), corner + margin])
    padded = cv2.warpAffine(other, moved, (columns + 2 * margin, rows + 2 * margin))
    centres, scores = [], []
    for y, x in product(*(range(n % BLOCK // 2, n - BLOCK + 1, BLOCK) for n in pattern.shape)):
        around = padded[y : y + BLOCK + 2 * margin, x : x + BLOCK + 2 * margin]
        score = cv2.matchTemplate(around, pattern[y : y + BLOCK, x : x + BLOCK], cv2.TM_CCORR)
        score *= UNIT / (cv2.meanStdDev(score)[1].item() + 1e-6)
        score = cv2.GaussianBlur(score, (3, 3), 0.7).clip(-32 * UNIT, 32 * UNIT)
        scores.append(score.astype(np.int16))
        centres.append((x + (BLOCK - columns) / 2, y + (BLOCK - rows) / 2))
    if not scores:
        return Fit(0, np.zeros((2, 2)), np.zeros(2))
    changes = np.array([[[scale, -turn], [turn, scale]] for turn, scale in product(TURNS, SCALES)])
    moves = centres @ changes.transpose(0, 2, 1) + slack
    # Every change is tried on halved scores, and the likeliest few on the scores themselves.
    halves = [cv2.dilate(score, np.ones((2, 2), np.uint8))[1::2, 1::2] for score in scores]
    peaks = [total.max() for total in _sum_scores(halves, moves / 2, FARTHEST)]
    likeliest = np.argsort(peaks, kind="stable")[::-1][:LIKELIEST]
    totals = map(np.copy, _sum_scores(scores, moves[likeliest], 2 * FARTHEST + 1))
    total, change = max(zip(totals, changes[likeliest], strict=True), key=lambda t: t[0].max())
    _, peak, _, where = cv2.minMaxLoc(total)
    deviation = cv2.meanStdDev(total)[1].item()
    return Fit(peak / max(deviation, 1), change, np.subtract(where, FARTHEST))


def _sum_scores(scores: list[Integers], moves: Floats, side: int) -> Iterator[Integers]:
    """Yield the sum of the moved scores for each row of moves, each time in the same array."""
    # With the ends of its rows left in, a window is one run of memory, and is added much faster.
    stride = scores[0].shape[1]
    sums, length = np.zeros(side * stride, np.int16), (side - 1) * stride + side
    total, run = sums.reshape(side, stride)[:, :side], sums[:length]
    runs = [score.ravel() for score in scores]
    for starts in (np.rint(moves).astype(int).clip(0, stride - side) @ (1, stride)).tolist():
        run[:] = 0
        for score, start in zip(runs, starts, strict=True):
            run += score[start : start + length]
        yield total


def find_bends(pattern: Floats, other: Floats, reach: int) -> Floats:
    """Return the x and y by which each small block should move, if its neighbours agree."""
    padded = cv2.copyMakeBorder(other, reach, reach, reach, reach, cv2.BORDER_CONSTANT)
    rows, columns = (
        np.linspace(0, n, max(n // SMALL_BLOCK, 1) + 1).astype(int).tolist() for n in pattern.shape
    )
    moves = np.zeros((len(rows) - 1, len(columns) - 1, 2), np.float32)
    weights = np.zeros(moves.shape[:2], np.float32)
    for row, column in np.ndindex(weights.shape):
        (top, bottom), (left, right) = rows[row : row + 2], columns[column : column + 2]
        around = padded[top : bottom + 2 * reach, left : right + 2 * reach]
        if cv2.meanStdDev(around)[1].item() < BLANK:
            continue
        score = cv2.matchTemplate(around, pattern[top:bottom, left:right], cv2.TM_CCORR_NORMED)
        _, peak, _, (x, y) = cv2.minMaxLoc(score)
        if min(x, y) > 0 and max(x, y) < 2 * reach:
            across, down = (
                _interpolate_peak(score[y, x - 1 : x + 2]),
                _interpolate_peak(score[y - 1 : y + 2, x]),
            )
            moves[row, column] = x + across - reach, y + down - reach
            weights[row, column] = max(peak - CHANCE, 0) ** 2
    return _smooth_moves(moves, weights)


def _interpolate_peak(three: Floats) -> float:
    """Return how far from the middle value a parabola through these three peaks."""
    before, at, after = three.tolist()
    return float((after - before) / max(2 * (2 * at - before - after), 1e-6))


def _smooth_moves(moves: Floats, weights: Floats) -> Floats:
    """Return the moves smoothed. A block that strays from those round it loses its say."""
    trusted = weights
    for reach in 1.5, 1.0, 0.6:
        sums = cv2.GaussianBlur(np.dstack([moves * trusted[..., None], trusted]), (0, 0), reach)
        sums += 0.02 * cv2.GaussianBlur(sums, (0, 0), 2)  # for the blocks without ink
        smooth = sums[..., :2] / (sums[..., 2:] + 1e-5)
        trusted = weights / (1 + ((moves - smooth) ** 2).sum(axis=2)) ** 2
    return np.asarray(smooth)
