"""Taking a frame's pixels out of a cleaned page, and making sure first that it cuts nothing off."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from georges_plugin.imaging.reframing.planning import move_to_hold
from georges_plugin.model.affine import Affine
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.frames import Frame

WHITE = 255, 255, 255
VISIBLE = 225  # the grey under which a pixel of a cleaned page counts
ROUNDING = 1.5  # pixels


def cut(pixels: Pixels, frame: Frame) -> Pixels:
    """Return the pixels in a frame. A level one copies them, and a turned one resamples them."""
    if replace(frame, turn=None).is_whole:  # a turned scan is read turned
        return pixels
    page = _warp(pixels, frame.matrix, frame.size)
    if frame.half:
        beyond = frame.half.other.outline(frame.scan_size)
        outline = np.array([frame.matrix.point(point) for point in beyond]) - 0.5
        cv2.fillConvexPoly(page, np.rint(outline).astype(np.int32), WHITE)
    return page


def put_back(pages: Sequence[Pixels], frames: Sequence[Frame]) -> Pixels:
    """Return the pages in their places on a white scan."""
    coloured = any(page.ndim == 3 for page in pages)
    moved = (
        _warp(page, frame.matrix.inverse, frame.scan_size)
        for page, frame in zip(pages, frames, strict=True)
    )
    alike = [cv2.merge([p] * 3) if coloured and p.ndim == 2 else p for p in moved]
    return np.asarray(np.minimum.reduce(alike))


def widen(frame: Frame, marked: Mask) -> Frame:
    """Return the frame, moved or enlarged until it holds all that is `marked` on its half."""
    own = marked.view(np.uint8)
    if frame.half:
        beyond = frame.half.other.outline(frame.scan_size)
        own = cv2.fillConvexPoly(own.copy(), np.rint(beyond).astype(np.int32), 0)
    rows = np.flatnonzero(own.max(axis=1))
    if not len(rows):
        return frame
    firsts, lasts = own.argmax(axis=1)[rows], own.shape[1] - cv2.flip(own, 1).argmax(axis=1)[rows]
    turn = Affine.levelling(frame.angle)
    xs, ys = np.concatenate([firsts, lasts] * 2), np.concatenate([rows, rows, rows + 1, rows + 1])
    xs, ys = turn.a * xs + turn.b * ys, turn.d * xs + turn.e * ys
    marks = Box.from_corners(*(float(v) for v in (xs.min(), ys.min(), xs.max(), ys.max())))
    x, y = turn.point(frame.box.middle)
    box = frame.box._replace(x=x - frame.box.width / 2, y=y - frame.box.height / 2)
    if move_to_hold(box, marks) == box:
        return frame
    spare = ROUNDING * bool(frame.angle)
    return Frame.of_level(
        frame.scan_size, move_to_hold(box, marks.grown(spare, spare)), frame.angle, frame.half
    )


def mask_marks(cleaned: Pixels) -> Mask:
    lowest = np.minimum.reduce(cv2.split(cleaned)) if cleaned.ndim == 3 else cleaned
    return np.asarray(lowest < VISIBLE)


def _warp(pixels: Pixels, matrix: Affine, size: tuple[int, int]) -> Pixels:
    if (matrix.a, matrix.b) == (1, 0):
        page = np.full((*size[::-1], *pixels.shape[2:]), 255, np.uint8)
        x, y = round(matrix.c), round(matrix.f)
        part = pixels[Box(-x, -y, *size).slices()]
        page[Box(max(x, 0), max(y, 0), part.shape[1], len(part)).slices()] = part
        return page
    # OpenCV counts from the middle of the first pixel.
    centred = Affine.shift(0.5, 0.5).then(matrix).then(Affine.shift(-0.5, -0.5))
    return np.asarray(
        cv2.warpAffine(
            pixels, np.reshape(centred, (2, 3)), size, flags=cv2.INTER_CUBIC, borderValue=WHITE
        )
    )
