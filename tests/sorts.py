"""Small volumes with several sorts of page. No two pages show the same."""

import cv2
import numpy as np
from skimage import data

from drawing import PAPER, lettering, scanned
from georges_plugin.outputs.ocr.writers import to_alto
from material import TRUTH, grey, true_ocr

BAND, CLIP = np.s_[1140:, :], np.s_[500:620, 820:]
PHOTOGRAPHS = data.camera, data.coins, data.astronaut, data.coffee, data.chelsea


def text(number, ink=0.2):
    return np.dstack([ink + (1 - ink) * grey(TRUTH / f"page-{number % 4 + 1}.png") / 255] * 3)


def blank(number):
    return np.ones_like(text(number))


def plate(number):
    light, (top, left) = blank(number), (170 + 15 * number, 150 - 10 * number)
    body = light[top:-top, left:-left]
    photograph = np.atleast_3d(PHOTOGRAPHS[number % len(PHOTOGRAPHS)]()).mean(axis=2)
    tones = cv2.resize(photograph, body.shape[1::-1])
    body *= cv2.normalize(tones, None, 0.1, 0.85, cv2.NORM_MINMAX, cv2.CV_64F)[..., None]
    return light * (1 - 0.8 * lettering(f"Planche {number}", (380, 1080), 20))


def banded(number):
    light = text(number)
    light[BAND] = np.array([30, 70, 120]) / PAPER
    return light


def clipped(number):
    """The clip holds the outer edge, so it changes sides."""
    light = text(number)
    (light[:, ::-1] if number % 2 else light)[CLIP] = np.array([40, 90, 150]) / PAPER
    return light


def volume(folder, **pages):
    """Each page is given by its name as a sort and a number, or as its light and that number."""
    folder.mkdir(exist_ok=True)
    for name, (sort, number) in pages.items():
        light = sort(number) if callable(sort) else sort
        scanned(light * (1 - number / 200), folder / f"{name}.jpg")
        ocr = true_ocr(number % 4 + 1)
        ocr = type(ocr)((), ocr.width, ocr.height) if sort is plate or sort is blank else ocr
        (folder / f"{name}.xml").write_bytes(to_alto(ocr))
    return folder


def drawn_at(out):
    """When each page's image was written."""
    images = out.glob("iiif/*/full/max/0/default.jpg")
    return {path.parents[3].name: path.stat().st_mtime_ns for path in images}
