"""Binary morphology on the small maps that describe a page. All elements are squares."""

from collections.abc import Iterator

import cv2
import numpy as np

from georges_plugin.model.arrays import Mask

Window = tuple[slice, slice]


def square(side: float) -> np.ndarray:
    return np.ones((round(side) | 1,) * 2, np.uint8)


def dilate(mask: Mask, reach: float) -> Mask:
    return np.asarray(cv2.dilate(mask.view(np.uint8), square(2 * reach)).view(bool))


def erode(mask: Mask, reach: float) -> Mask:
    return np.asarray(cv2.erode(mask.view(np.uint8), square(2 * reach)).view(bool))


def opening(mask: Mask, reach: float) -> Mask:
    """Return the mask without the parts that are thinner than twice `reach`."""
    return dilate(erode(mask, reach), reach)


def closing(mask: Mask, reach: float) -> Mask:
    """Return the mask without the gaps that are narrower than twice `reach`."""
    return erode(dilate(mask, reach), reach)


def despeckle(mask: Mask) -> Mask:
    """Return the mask without the parts that are one cell thin."""
    two = np.ones((2, 2), np.uint8)
    core = cv2.erode(mask.view(np.uint8), two, anchor=(0, 0))
    return np.asarray(cv2.dilate(core, two, anchor=(1, 1)).view(bool))


def geodesic_dilate(mask: Mask, within: Mask, steps: int) -> Mask:
    """Return the mask, dilated by so many cells along the parts of `within` that it touches."""
    for _ in range(steps):
        mask, before = dilate(mask, 1) & within, mask
        if np.array_equal(mask, before):
            break
    return mask


def components(mask: Mask, min_area: float = 0) -> Iterator[tuple[Window, Mask]]:
    """Yield the window round each connected component, and its mask in that window."""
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


def bounding_window(mask: Mask) -> Window:
    x, y, width, height = cv2.boundingRect(mask.view(np.uint8))
    return slice(y, y + height), slice(x, x + width)


def keep_connected(mask: Mask, seeds: Mask) -> Mask:
    """Return the connected components of `mask` that hold a seed."""
    if not (seeds := seeds & mask).any():
        return seeds
    count, labels = cv2.connectedComponents(mask.view(np.uint8))
    reached = np.zeros(count, bool)
    reached[labels[seeds]] = True
    return np.asarray(reached.take(labels))


def border_mask(shape: tuple[int, ...], width: int) -> Mask:
    """Return a mask of the outermost `width` cells of a map."""
    mask = np.ones(shape[:2], bool)
    mask[width:-width, width:-width] = False
    return mask
