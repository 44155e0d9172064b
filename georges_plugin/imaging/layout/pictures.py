"""The outlines of pictures and keepsakes, in the cells of the layout."""

from collections.abc import Iterator

import cv2
import numpy as np

from georges_plugin.imaging.layout.bed import FRINGE
from georges_plugin.imaging.layout.leaves import SMALLEST_LEAF
from georges_plugin.imaging.layout.lettering import find_text_lines
from georges_plugin.imaging.layout.panels import find_panels
from georges_plugin.imaging.layout.predictions import MAYBE, SURE, VISIBLE, Predictions
from georges_plugin.imaging.layout.views import BROADEST_STROKE
from georges_plugin.imaging.measures import LUMA, luma, quantile, sample_values
from georges_plugin.imaging.morphology import (
    border_mask,
    bounding_window,
    closing,
    components,
    dilate,
    keep_connected,
    opening,
    square,
)
from georges_plugin.imaging.polygons import (
    OBLONG,
    REACH,
    area,
    fill_polygons,
    find_level_edge,
    fit_rectangle,
    trace_outlines,
)
from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.model.labels import KEPT, PAPER, SURROUND, TONES

SMALLEST_REGION = 0.0002  # of the scan
CERTAIN = 0.85  # the probability that a tall keepsake needs
TINTED = 0.85  # of the paper's grey
FRINGE_OF_PICTURE, SOME_COLOUR = 0.125, 0.05  # probabilities
TONED, TONED_BY_MARKS = 0.096, 0.25  # by this share a ground differs from paper: bare, and written


def find_pictures(predictions: Predictions) -> Iterator[Floats]:
    """Yield the outline of each picture. On a leaf, a chart or light lettering is one too."""
    on_leaf = ~_find_beside_leaf(predictions)
    probability = predictions.probability[TONES] + predictions.probability[KEPT] * on_leaf
    shaded = fill_polygons(panels := list(find_panels(predictions)), probability.shape)
    for outline in _trace_likely(probability):
        inside = fill_polygons([outline], probability.shape)
        if shaded[inside].mean() < 0.5 and not _is_bare(predictions, probability, inside):
            yield from _outline_picture(predictions, probability, outline)
    yield from _find_light_lines(predictions, on_leaf)
    yield from panels


def _outline_picture(
    predictions: Predictions, probability: Floats, outline: Floats
) -> list[Floats]:
    """Return one rectangle, several that have run together, or else a generous free shape."""
    inside, room = fill_polygons([outline], probability.shape), REACH * max(probability.shape)
    paper = float(_measure_paper(predictions, inside) @ LUMA)
    cores = trace_outlines(opening(inside & (probability > SURE), 3 * room), 0.5)
    for pieces in [cores, [outline]] if len(cores) > 1 else [[outline], cores]:
        found = [
            box for piece in pieces if (box := _fit_oblong(predictions, piece, paper)) is not None
        ]
        left_out = (
            inside & (probability > SURE) & ~dilate(fill_polygons(found, probability.shape), room)
        )
        if len(found) == len(pieces) > 0 and left_out.sum() < 0.03 * inside.sum():
            return found
    likely = inside | ((probability > FRINGE_OF_PICTURE) & dilate(inside, room))
    likely = keep_connected(likely, inside) | _find_rest_of_tint(predictions, inside, paper)
    return trace_outlines(dilate(closing(likely, 2 * room), 2), 1)


def _find_rest_of_tint(predictions: Predictions, inside: Mask, paper: float) -> Mask:
    """Return all of the dark ground that a picture lies on, since it is kept whole or not at all.

    A shadow runs on to the leaf's edge, and is no part of it.
    """
    tinted = opening(luma(predictions.ground) < TINTED * paper, 2)
    edge = (predictions.leaf < 0.5) & ~dilate(inside, 2) & _find_beside_leaf(
        predictions
    ) | border_mask(inside.shape, 1)
    return keep_connected(tinted & ~keep_connected(tinted, edge), inside)


def _fit_oblong(predictions: Predictions, outline: Floats, paper: float) -> Floats | None:
    corners, plain_sides = fit_rectangle(predictions.grey, 2 * outline, paper)
    share = area(outline) / max(area(corners / 2), 1)
    return corners / 2 if share > OBLONG or (plain_sides >= 3 and share > 0.5) else None


def _measure_paper(predictions: Predictions, inside: Mask) -> Floats:
    """Return the colour of the bare paper round a place, or black if there is none."""
    room = REACH * max(inside.shape)
    around = dilate(inside, 8 * room) & ~dilate(inside, 2 * room)
    around &= (predictions.probability[PAPER] > SURE) & (predictions.writing < MAYBE)
    return quantile(sample_values(predictions.cells, around), 0.6) if around.any() else np.zeros(3)


def _is_bare(predictions: Predictions, probability: Floats, inside: Mask) -> bool:
    """Return whether a place is only paper, or black strokes on it as in a woodcut."""
    dark, _, coloured = (plane[inside].mean() for plane in predictions.marks)
    is_weak = not is_sure(probability[inside])
    if coloured >= SOME_COLOUR or not (dark > MAYBE or is_weak):
        return False
    # A weak one may be just the densest spot of a woodcut, so what lies round it counts too.
    around = dilate(inside, REACH * max(probability.shape))
    return not has_tones(predictions, inside) or (is_weak and not has_tones(predictions, around))


def is_sure(probability: Floats, least: float = SURE) -> bool:
    """Return whether the network is sure of more than a spot of a region."""
    return bool(np.percentile(probability, 80) > least)


def has_tones(predictions: Predictions, inside: Mask) -> bool:
    """Return whether a place differs from the paper round it, its fine strokes aside."""
    rows, columns = window = bounding_window(inside)
    fine = predictions.copy[2 * rows.start : 2 * rows.stop, 2 * columns.start : 2 * columns.stop]
    ground = cv2.morphologyEx(cv2.blur(fine, (2, 2)), cv2.MORPH_CLOSE, square(BROADEST_STROKE))
    relative = ground[::2, ::2][inside[window]] / np.maximum(_measure_paper(predictions, inside), 1)
    allowed = np.where(predictions.marks[0][inside] > MAYBE, TONED_BY_MARKS, TONED)
    return bool(np.mean(np.abs(relative - 1).max(axis=1) > allowed) > 0.12)


def find_keepsakes(predictions: Predictions) -> Iterator[Floats]:
    """Yield the outlines of bands, charts and labels, and of lines of light words on the bed."""
    probability, grey = (
        predictions.probability[KEPT] * _find_beside_leaf(predictions),
        predictions.grey,
    )
    size, near = np.array(probability.shape[::-1]), REACH * max(probability.shape)
    for (rows, _), _ in components(np.mean(probability > 0.5, axis=1, keepdims=True) > 0.5):
        if rows.start < 2 * near or rows.stop > size[1] - 2 * near:  # a library's band
            top, bottom = (find_level_edge(grey, 2 * row) / 2 for row in (rows.start, rows.stop))
            yield _snap_to_edges(
                np.array([(0, top), (size[0], top), (size[0], bottom), (0, bottom)]), size
            )
            probability[max(round(rows.start - near), 0) : round(rows.stop + near)] = 0
    for outline in _trace_likely(probability):
        inside, (width, height) = (
            fill_polygons([outline], probability.shape),
            np.ptp(outline, axis=0),
        )
        if height > width and not is_sure(
            probability[inside], CERTAIN
        ):  # a sliver of the facing page
            continue
        # A small one with no lettering is a clip or a corner of the bed.
        marks = predictions.marks[:2].max(axis=0) * inside
        if area(outline) > SMALLEST_LEAF * probability.size or any(
            find_text_lines(predictions, marks)
        ):
            yield _snap_to_edges(fit_rectangle(grey, 2 * outline)[0] / 2, size)
    yield from _find_light_lines(predictions, predictions.probability[SURROUND] > 0.5)


def _snap_to_edges(corners: Floats, size: Floats) -> Floats:
    """Return the corners, with those that are close to the scan's edge moved onto it."""
    near = REACH * size.max()
    return np.where(corners < near, 0, np.where(corners > size - near, size, corners))


def _find_beside_leaf(predictions: Predictions) -> Mask:
    leaf = predictions.leaf > 0.5
    return keep_connected(~leaf, border_mask(leaf.shape, max(round(FRINGE * max(leaf.shape)), 1)))


def _trace_likely(probability: Floats) -> Iterator[Floats]:
    likely = keep_connected(probability > 0.4, probability > SURE)
    return (
        line
        for line in trace_outlines(likely, 0.5)
        if area(line) > SMALLEST_REGION * probability.size
    )


def _find_light_lines(predictions: Predictions, within: Mask) -> Iterator[Floats]:
    """Yield a box round each line of light letters on a dark ground."""
    for window in find_text_lines(predictions, predictions.marks[1] * within):
        grey, letters = luma(predictions.cells[window]), predictions.marks[1][window] > SURE
        # The gaps in bold print look like light letters too, but have paper above and below.
        is_light = np.percentile(grey[[0, -1]], 75) < VISIBLE * np.percentile(grey[letters], 75)
        if is_light and grey.shape[1] > 2 * len(grey):
            yield from trace_outlines(np.ones_like(letters), 0, window)
