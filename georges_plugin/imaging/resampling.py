"""Resizing images and maps, and laying boxes on a map."""

from collections.abc import Sequence

import cv2
import numpy as np

from georges_plugin.imaging.morphology import Window
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.box import Box

GAIN_UNIT = 64  # in a map of gains, a gain of one


def resize(values: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Return a map or a mask of the page on a grid of another shape."""
    if values.shape[:2] == shape[:2]:
        return values.copy()
    if values.dtype == bool:
        return np.asarray(cv2.resize(values.view(np.uint8) * 255, shape[1::-1]) > 127)
    return np.asarray(cv2.resize(values, shape[1::-1]))


def upsample(
    values: np.ndarray,
    shape: tuple[int, ...],
    window: Window | None = None,
    grid: tuple[int, ...] | None = None,
    corner: tuple[int, int] = (0, 0),
) -> np.ndarray:
    """Return a map at the size of a scan of this shape, or only a window of that.

    It may be only the part of a `grid` that starts at this row and column.
    """
    rows, columns = window or (slice(0, shape[0]), slice(0, shape[1]))
    grid = grid or values.shape
    down, across = grid[0] / shape[0], grid[1] / shape[1]
    matrix = [
        [across, 0, (columns.start + 0.5) * across - 0.5 - corner[1]],
        [0, down, (rows.start + 0.5) * down - 0.5 - corner[0]],
    ]
    size = columns.stop - columns.start, rows.stop - rows.start
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP  # twice as fast as `resize`
    return np.asarray(
        cv2.warpAffine(values, np.array(matrix), size, flags=flags, borderMode=cv2.BORDER_REPLICATE)
    )


def rasterise_boxes(boxes: Sequence[Box], shape: tuple[int, ...], cells: tuple[int, ...]) -> Mask:
    """Return the cells under some boxes, which are in the pixels of a scan of this shape."""
    mask, scales = np.zeros(cells, bool), (cells[1] / shape[1], cells[0] / shape[0]) * 2
    corners = np.reshape(boxes, (-1, 2, 2)).cumsum(axis=1).reshape(-1, 4) * scales
    for left, top, right, bottom in np.rint(corners).clip(0, max(cells)).astype(int).tolist():
        mask[top:bottom, left:right] = True
    return mask


def downsample(pixels: Pixels, shape: tuple[int, ...]) -> Pixels:
    size = shape[1::-1]
    while pixels.shape[1] >= 2 * size[0] and len(pixels) >= 2 * size[1]:  # halving is fast
        pixels = halve(pixels)
    if pixels.shape[:2] == shape[:2]:
        return pixels
    if pixels.shape[1] > 1.3 * size[0]:  # as smooth as averaging, and several times faster
        return halve(cv2.resize(pixels, (2 * size[0], 2 * size[1])))
    return np.asarray(cv2.resize(pixels, size))


def halve(pixels: np.ndarray) -> np.ndarray:
    rows, columns = (max(side // 2, 1) for side in pixels.shape[:2])
    even = pixels[: 2 * rows, : 2 * columns]
    return np.asarray(cv2.resize(even, (columns, rows), interpolation=cv2.INTER_AREA))


def subsample(pixels: Pixels, shape: tuple[int, ...]) -> Pixels:
    """Return a smaller image without averaging, so that a hairline keeps its darkness."""
    if len(pixels) <= shape[0]:
        return pixels
    return np.asarray(cv2.resize(pixels, shape[1::-1], interpolation=cv2.INTER_NEAREST_EXACT))
