"""The extent of each picture."""

from dataclasses import dataclass

import numpy as np

from georges_plugin.layout.maps import (
    Window,
    averaged,
    frame,
    grown,
    hull,
    opened,
    parts,
    ramp,
    shrunk,
    window_of,
)
from georges_plugin.layout.survey import Survey
from georges_plugin.model.arrays import Floats, Mask

# A free-standing drawing lies on the page's paper, which must come out white inside it too.
DRAWING_WHITE = 0.94
# A framed picture keeps even the grain of highlights that are as light as the paper.
FRAMED_WHITE = 1.04
MIN_STRAIGHT_SHARE = 0.25
MAX_TEXT = 0.15
MIN_EDGE = 0.008


@dataclass(frozen=True)
class Picture:
    """`weight` covers `window` and fades from 1 to 0 where the picture ends."""

    window: Window
    weight: Floats
    white: float


def outline_pictures(survey: Survey, found: Mask, surround: Mask) -> list[Picture]:
    """Complete the dark parts in `found` to whole pictures, skies and highlights included."""
    if not found.any():
        return []
    if (
        found[frame(found.shape, 1)].mean() > 0.6
        and survey.text.mean() < 0.02
        and found.mean() > 0.5
    ):
        rows, columns = found.shape
        everything = slice(0, rows), slice(0, columns)
        return [Picture(everything, np.ones(found.shape, np.float32), FRAMED_WHITE)]
    letter = survey.letter
    obstacles = survey.text | surround
    pictures = []
    for window, group in parts(grown(found, letter) & ~survey.text):
        shape = np.zeros_like(found)
        shape[window] = group & found[window]
        if not shape.any():
            continue
        whole = hull(shape)
        if survey.text[whole].mean() > MAX_TEXT:  # a border around text, not a picture with text in
            whole, area = shape, None
        else:
            area = _framed(opened(shape, letter / 4), survey.tone, obstacles, letter)
        if area is not None:
            weight, white = averaged(area, 3), FRAMED_WHITE
        else:
            area = grown(whole, letter) & ~obstacles
            weight, white = ramp(averaged(area, letter), 0.4, 1), DRAWING_WHITE
        if weight[window := window_of(weight > 0.001)].size:
            pictures.append(Picture(window, weight[window], white))
    return pictures


def _framed(shape: Mask, tone: Floats, obstacles: Mask, letter: float) -> Mask | None:
    """The rectangle of a picture that has at least three straight sides; None for other shapes."""
    window, area = window_of(shape), np.zeros_like(shape)
    if np.count_nonzero(shape) <= 0.4 * shape[window].size:
        return None
    area[window] = True
    # Quarter turns bring each side to the top in turn; they are views, so `area` is edited.
    straight = [_top_is_straight(np.rot90(shape, turns), letter) for turns in range(4)]
    if straight == [False, True, False, True]:
        # Between two straight sides, a pale foreground may leave only the corners of the bottom.
        straight[2] = _top_is_straight(np.rot90(hull(shape), 2), letter)
    if sum(straight) < 3:
        return None
    if all(straight):
        area = hull(shape)
    for turns in range(4):
        turned = np.rot90(area, turns), np.rot90(tone, turns), np.rot90(obstacles, turns)
        _raise_top(*turned, letter, surely_open=not straight[turns])
    return area & ~(obstacles & ~shrunk(area, 2 * letter))


def _top_is_straight(shape: Mask, letter: float) -> bool:
    """Whether a good part of the upper outline lies on one nearly level line at the very top."""
    columns = np.flatnonzero(shape.any(axis=0))
    tops = shape.argmax(axis=0)[columns]
    for slope in np.linspace(-0.03, 0.03, 13):
        levelled = tops - slope * columns
        on_line = levelled < np.percentile(levelled, 3) + letter / 4
        if on_line.mean() > MIN_STRAIGHT_SHARE:
            return True
    return False


def _raise_top(area: Mask, tone: Floats, obstacles: Mask, letter: float, surely_open: bool) -> None:
    """Extend `area` over a sky as pale as paper: up to its faint edge, else up to the text.

    A straight top is the picture's own edge, or else a horizon: then the sky must show, a shade
    darker than the paper beyond it.
    """
    rows, columns = np.flatnonzero(area.any(axis=1)), area.any(axis=0)
    start = max(rows[0] - 2 * len(rows), 0)
    above = tone[start : rows[0], columns]
    printed = (obstacles[start : rows[0], columns] | (above < 0.7)).mean(axis=1) > 0.03
    printed[max(len(printed) - 2, 0) :] = False  # the picture's own blurred edge
    if printed.any():
        start += int(np.flatnonzero(printed)[-1] + letter / 2)
    profile = tone[start : rows[0], columns].mean(axis=1)
    if len(profile) < 2 * letter:
        return
    profile = profile[: -round(letter / 2)]
    darkening = np.maximum(profile[:-3], profile[1:-2]) - np.minimum(profile[2:-1], profile[3:])
    edges = np.flatnonzero(darkening > max(MIN_EDGE, 0.7 * darkening.max()))
    edge = edges[0] + 2 if len(edges) else round(letter / 2)
    shade = np.median(profile[max(edge - 5, 0) : edge]) - np.percentile(profile[edge:], 90)
    if surely_open or (len(edges) and shade > MIN_EDGE):
        area[start + edge : rows[0], columns] = True
