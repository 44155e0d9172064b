"""Operations on the small maps that describe a page."""

from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.model.box import Box

Window = tuple[slice, slice]
GAIN_UNIT = 64  # in a map of gains, a gain of one
SAMPLE = 5000  # cells


def square(side: float) -> np.ndarray:
    return np.ones((round(side) | 1,) * 2, np.uint8)


def grown(mask: Mask, reach: float) -> Mask:
    return np.asarray(cv2.dilate(mask.view(np.uint8), square(2 * reach)).view(bool))


def shrunk(mask: Mask, reach: float) -> Mask:
    return np.asarray(cv2.erode(mask.view(np.uint8), square(2 * reach)).view(bool))


def opened(mask: Mask, reach: float) -> Mask:
    """Without the parts thinner than twice `reach`."""
    return grown(shrunk(mask, reach), reach)


def closed(mask: Mask, reach: float) -> Mask:
    """Without the gaps narrower than twice `reach`."""
    return shrunk(grown(mask, reach), reach)


def unspeckled(mask: Mask) -> Mask:
    """Without the parts that are one cell thin."""
    two = np.ones((2, 2), np.uint8)
    core = cv2.erode(mask.view(np.uint8), two, anchor=(0, 0))
    return np.asarray(cv2.dilate(core, two, anchor=(1, 1)).view(bool))


def spread(mask: Mask, within: Mask, steps: int) -> Mask:
    """The mask, grown by so many cells along the parts of `within` that it touches."""
    for _ in range(steps):
        mask, before = grown(mask, 1) & within, mask
        if np.array_equal(mask, before):
            break
    return mask


def averaged(values: np.ndarray, side: float) -> Floats:
    return np.asarray(cv2.blur(values.astype(np.float32, copy=False), (round(side) | 1,) * 2))


def ramp(values: Floats, start: float, end: float) -> Floats:
    """0 at `start` and before, 1 at `end` and after."""
    shares = (values - start) * (1 / (end - start))
    return np.asarray(shares.clip(0, 1, out=shares))


def parts(mask: Mask, min_area: float = 0) -> Iterator[tuple[Window, Mask]]:
    """Each connected part: the window around it, and its mask in that window."""
    # Tracing outlines is several times faster than OpenCV's component statistics.
    outlines, nesting = cv2.findContours(
        mask.view(np.uint8), cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE
    )
    labels = None
    for outline, (*_, parent) in zip(
        outlines, nesting[0].tolist() if outlines else (), strict=True
    ):
        x, y, width, height = cv2.boundingRect(outline)
        if parent < 0 and width * height >= min_area:
            labels = cv2.connectedComponents(mask.view(np.uint8))[1] if labels is None else labels
            window = slice(y, y + height), slice(x, x + width)
            part = labels[window] == labels[outline[0, 0, 1], outline[0, 0, 0]]
            if np.count_nonzero(part) >= min_area:
                yield window, part


def variety(grey: np.ndarray, where: Mask) -> float:
    """From 0 where all edges run one way, as those of a book do, to 1 where they run all ways."""
    slopes = np.stack([cv2.Sobel(grey, cv2.CV_32F, *axis)[where] for axis in ((1, 0), (0, 1))])
    least, most = np.linalg.eigvalsh(slopes @ slopes.T)
    return float(least / max(most, 1e-6))


def window_of(mask: Mask) -> Window:
    x, y, width, height = cv2.boundingRect(mask.view(np.uint8))
    return slice(y, y + height), slice(x, x + width)


def connected_to(mask: Mask, seeds: Mask) -> Mask:
    """The parts of `mask` that hold a seed."""
    if not (seeds := seeds & mask).any():
        return seeds
    count, labels = cv2.connectedComponents(mask.view(np.uint8))
    reached = np.zeros(count, bool)
    reached[labels[seeds]] = True
    return np.asarray(reached.take(labels))


def fitted(values: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """A map or a mask of the page, on another grid."""
    if values.shape[:2] == shape[:2]:
        return values.copy()
    if values.dtype == bool:
        return np.asarray(cv2.resize(values.view(np.uint8) * 255, shape[1::-1]) > 127)
    return np.asarray(cv2.resize(values, shape[1::-1]))


def enlarged(
    values: np.ndarray,
    shape: tuple[int, ...],
    window: Window | None = None,
    grid: tuple[int, ...] | None = None,
    corner: tuple[int, int] = (0, 0),
) -> np.ndarray:
    """A map at the size of a scan of this shape, or a window of the scan's pixels from it.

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
    way = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP  # twice as fast as `resize`
    return np.asarray(
        cv2.warpAffine(values, np.array(matrix), size, flags=way, borderMode=cv2.BORDER_REPLICATE)
    )


def among(values: np.ndarray, where: Mask) -> np.ndarray:
    """Enough of the values in these cells to take statistics of."""
    step = max(int((np.count_nonzero(where) / SAMPLE) ** 0.5), 1)
    found = values[::step, ::step][where[::step, ::step]]
    return np.asarray(found if len(found) else values[where])


def quantile(values: np.ndarray, share: float) -> np.ndarray:
    """Along the first axis, and of the nearest value: many times quicker than numpy's own."""
    ordered = np.sort(values, axis=0, kind="stable" if values.dtype == np.uint8 else None)
    return np.asarray(ordered[round(share * (len(values) - 1))], np.float32)


def boxed(boxes: Sequence[Box], shape: tuple[int, ...], cells: tuple[int, ...]) -> Mask:
    """The cells under boxes that are in the pixels of a scan of this shape."""
    mask, scales = np.zeros(cells, bool), (cells[1] / shape[1], cells[0] / shape[0]) * 2
    corners = np.reshape(boxes, (-1, 2, 2)).cumsum(axis=1).reshape(-1, 4) * scales
    for left, top, right, bottom in np.rint(corners).clip(0, max(cells)).astype(int).tolist():
        mask[top:bottom, left:right] = True
    return mask


def frame(shape: tuple[int, ...], width: int) -> Mask:
    """The outermost `width` cells of a map."""
    mask = np.ones(shape[:2], bool)
    mask[width:-width, width:-width] = False
    return mask


def inpaint(values: Floats, known: Mask, default: float) -> Floats:
    """Fill the unknown cells smoothly from the known ones, by averaging at ever coarser scales."""
    if known.all():
        return values
    if not known.any():
        return np.full_like(values, default)
    weights = known.astype(np.float32)
    if values.ndim == 3:
        weights = cv2.merge([weights] * values.shape[2])
    return _fill(values * weights, weights)


def _fill(sums: Floats, weights: Floats) -> Floats:
    if max(sums.shape[:2]) == 1:
        return sums / np.maximum(weights, 1e-12)
    coarse = _fill(cv2.pyrDown(sums), cv2.pyrDown(weights))
    return np.asarray(sums + (1 - weights) * cv2.pyrUp(coarse, dstsize=sums.shape[1::-1]))
