"""From a plan to the cleaned page, in one pass over the scan, strip by strip."""

from collections.abc import Callable

import cv2
import numpy as np

from georges_plugin.imaging.cleaning.fading import strengthen
from georges_plugin.imaging.cleaning.paper import PAPER_GREY, flatten
from georges_plugin.imaging.cleaning.plan import Plan, Writing
from georges_plugin.imaging.cleaning.scan_pixels import ScanPixels
from georges_plugin.imaging.cleaning.sparse_map import relative_window
from georges_plugin.imaging.morphology import Window
from georges_plugin.imaging.resampling import GAIN_UNIT, upsample
from georges_plugin.model.arrays import Pixels

STRIP_PIXELS = 300_000  # few enough to stay in the processor's cache


def render_plan(
    plan: Plan, source: ScanPixels, spare: Callable[[], Pixels | None] | None = None
) -> Pixels:
    """Return the cleaned page. It is RGB if it has real colour or that was asked for.

    If the source can `spare` its colours, the page is drawn over them.
    """
    height, width = shape = source.grey.shape
    is_rgb = plan.is_rgb or any(layer.in_colour for layer in plan.layers)
    page = spare() if spare and is_rgb and source.colours else None
    if page is None:
        page = np.empty((*shape, 3) if is_rgb else shape, np.uint8)
    else:
        source = source._replace(colours=page.view)
    step = max(STRIP_PIXELS // width, 16)
    for top in range(0, height, step):
        strip = slice(top, min(top + step, height)), slice(0, width)
        if plan.writing:
            darkness = _render_writing(plan.writing, source.grey, strip)
        else:
            darkness = np.zeros((strip[0].stop - top, width), np.uint8)
        drawn = cv2.cvtColor(~darkness, cv2.COLOR_GRAY2RGB) if is_rgb else ~darkness
        for layer in plan.layers:
            if window := layer.weights.within(strip, shape):
                layer.paint(drawn[relative_window(window, strip)], source, window)
        page[strip] = drawn
    return page if plan.is_rgb or not _is_grey(page) else np.ascontiguousarray(page[..., 0])


def _render_writing(writing: Writing, grey: Pixels, strip: Window) -> Pixels:
    """Return the darkness of a strip. The floor looks at some rows above and below it too."""
    shape, extent, floor, (rows, columns) = grey.shape, writing.extent, writing.floor, strip
    reach = floor.reach if floor else 0
    wider = slice(max(rows.start - reach, 0), min(rows.stop + reach, shape[0])), columns
    flat = flatten(grey, writing.paper, wider)
    darkness = np.zeros_like(flat)
    if window := wider if extent is None else extent.within(wider, shape):
        at = relative_window(window, wider)
        darkness[at] = _apply_triple(writing, flat[at], window, shape)
    least = np.zeros_like(flat)
    if floor and (window := floor.leaf.within(wider, shape)):
        at, words = relative_window(window, wider), floor.words
        found = floor.darkness(flat[at], darkness[at], words.over(window, shape) if words else None)
        least[at] = cv2.multiply(found, floor.leaf.over(window, shape), scale=1 / 255)
    for pale in writing.pale:
        if window := pale.gains.within(strip, shape):
            depth, at = upsample(pale.white_levels, shape, window), relative_window(window, wider)
            cv2.subtract(depth, flat[at], dst=depth)
            cv2.multiply(depth, pale.gains.over(window, shape), dst=depth, scale=1 / GAIN_UNIT)
            np.maximum(darkness[at], depth, out=darkness[at])
    return np.maximum(darkness, least)[relative_window(strip, wider)]


def _apply_triple(writing: Writing, flat: Pixels, window: Window, shape: tuple[int, ...]) -> Pixels:
    """Return the darkness of the `flat` pixels, which are that window of a scan of this shape."""
    even = flat
    if writing.faded and (part := writing.faded.within(window, shape)):
        even, at = flat.copy(), relative_window(part, window)
        even[at] = strengthen(flat[at], writing.faded.over(part, shape))
    darkness = cv2.LUT(even, ~writing.table)
    if writing.sure is not None:
        allowed = ~cv2.convertScaleAbs(flat, alpha=255 / PAPER_GREY)
        cv2.max(allowed, upsample(writing.sure, shape, window), dst=allowed)
        cv2.min(darkness, allowed, dst=darkness)
    if writing.kept is not None:
        cv2.multiply(darkness, upsample(writing.kept, shape, window), dst=darkness, scale=1 / 255)
    return np.asarray(darkness)


def _is_grey(page: Pixels) -> bool:
    return page.ndim == 3 and all(
        np.array_equal(part[..., 0], part[..., n]) for part in (page[::16], page) for n in (1, 2)
    )
