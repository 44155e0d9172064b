"""Scans to reframe: pages and spreads of the fixture's print, at an angle on a dark bed."""

from dataclasses import replace

import cv2
import numpy as np

from drawing import printed, scanned
from georges_plugin import Box, Line, OcrPage
from georges_plugin.model.affine import Affine
from georges_plugin.outputs.ocr.writers import to_alto

BED = 0.12


def moved(ocr, matrix, size):
    def line(old):
        words = tuple(replace(word, box=matrix.box(word.box)) for word in old.words)
        return Line(words, Box.around(word.box for word in words))

    return OcrPage(tuple(map(line, ocr.lines)), *size)


def spread(left=slice(None), right=slice(12)):
    """Two leaves with a shadow between them. By default, the right one ends short."""
    (one, first), (other, second) = printed(left), printed(right)
    light, size = np.hstack([one, other]), (1800, 1200)
    light *= 1 - 0.4 * np.exp(-abs(np.arange(1800) - 900) / 12)[:, None]
    return light, OcrPage(first.lines + moved(second, Affine.shift(900, 0), size).lines, *size)


def laid(folder, name, light, ocr=None, angle=0, corner=(90, 80), room=200):
    """Scans it onto the bed, turned clockwise. Returns the way from the leaf to the scan."""
    folder.mkdir(exist_ok=True)
    height, width = light.shape[:2]
    size, middle = (width + room, height + room), Affine.shift(width / 2, height / 2)
    way = middle.inverse.then(Affine.levelling(-angle)).then(middle).then(Affine.shift(*corner))
    bed = cv2.warpAffine(light, np.reshape(way, (2, 3)), size, borderValue=[BED] * 3)
    scanned(bed, folder / f"{name}.jpg")
    if ocr:
        (folder / f"{name}.xml").write_bytes(to_alto(moved(ocr, way, size)))
    return way


def ink_in_words(pixels, ocr):
    """The share of the page's ink that the words' boxes cover."""
    inside = np.zeros(pixels.shape, bool)
    for word in ocr.words():
        inside[word.box.grown(1, 1).slices()] = True
    return inside[pixels < 128].mean()
