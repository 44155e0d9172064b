"""One example, varied at random, as a network's view with the right answers and their weights."""

import cv2
import numpy as np

from georges_plugin.layout.maps import grown, square
from georges_plugin.layout.views import OVERVIEW, PAPER_LEVEL, close_planes, overview
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.regions import DARK, KEPT, LIGHT, REGIONS, UNKNOWN
from georges_plugin.studies.layout.scans import Example
from georges_plugin.synthesis.scenes import leaves
from georges_plugin.synthesis.scenes.dice import Dice
from georges_plugin.synthesis.scenes.scene import COLOUR, MARK, REGION, Scene

Lesson = tuple[Pixels, Floats, Floats]
CROP = 144
# To take a picture or a cover for paper is the worse mistake.
REGION_WEIGHTS = np.array([1, 2, 1.3, 1.3], np.float32)


def _relit(dice: Dice, pixels: Pixels, cast: float) -> Pixels:
    gains = dice(0.8, 1.15) * (1 + dice.rng.normal(0, cast, 3))
    greys = np.arange(256)[:, None] / 255
    table = (
        255
        * (dice(0, 0.1) * dice.chance(0.3) * (1 - greys) + greys ** dice.scale(0.75, 1.3))
        * gains
    )
    return np.asarray(cv2.LUT(pixels, table.clip(0, 255).astype(np.uint8)[None]))


def region_lesson(dice: Dice, example: Example, is_real: bool) -> Lesson:
    pixels, regions = example.pixels, np.ascontiguousarray(example.labels[..., REGION])
    rows, columns = regions.shape
    cut = [dice(0, 0.25 if is_real else 0.08) * dice.chance(0.4) for _ in range(4)]
    window = np.s_[
        int(cut[0] * rows) : int((1 - cut[1]) * rows),
        int(cut[2] * columns) : int((1 - cut[3]) * columns),
    ]
    way = dice.pick((None, 0, 1, -1))
    pixels, regions = (
        part[window] if way is None else cv2.flip(part[window], way) for part in (pixels, regions)
    )
    if (columns > rows) != dice.chance(0.1):
        pixels, regions = cv2.transpose(pixels), cv2.transpose(regions)
    pixels = _relit(dice, cv2.resize(pixels, [2 * side for side in OVERVIEW]), 0.03)
    if is_real and dice.chance(0.12) and ((regions != KEPT).any() or pixels.mean() < 90):
        pixels = cv2.merge([cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)] * 3)
    cells = cv2.resize(
        regions, [side // 2 for side in OVERVIEW], interpolation=cv2.INTER_NEAREST_EXACT
    )
    truth = np.stack([cells == region for region in REGIONS], axis=-1).astype(np.float32)
    edges = cv2.morphologyEx(cells, cv2.MORPH_GRADIENT, square(5)) > 0
    return overview(pixels), truth, (truth @ REGION_WEIGHTS * (1 + edges))[..., None]


def _cells(mask: Mask) -> Mask:
    return np.asarray(
        cv2.dilate(mask.view(np.uint8), np.ones((2, 2), np.uint8), anchor=(0, 0))[::2, ::2] > 0
    )


def mark_lesson(dice: Dice, example: Example, is_real: bool) -> Lesson:
    """Never mirrored: that is how the other side of the leaf looks."""
    side = min(
        round(CROP / (dice.scale(0.7, 1.4) if is_real else dice.scale(0.85, 1.3))),
        *example.pixels.shape[:2],
    )
    places = [
        [
            int(np.clip(dice(-0.3 * side, n - 0.7 * side), 0, n - side))
            for n in example.pixels.shape[:2]
        ]
        for _ in range(4)
    ]
    windows = [np.s_[y : y + side, x : x + side] for y, x in places]
    if example.hard_places and dice.chance(0.4):
        left, top, right, bottom = dice.pick(example.hard_places)
        middle = dice(top, bottom), dice(left, right)
        y, x = (
            int(np.clip(at * n - side * dice(0.2, 0.8), 0, n - side))
            for at, n in zip(middle, example.pixels.shape, strict=False)
        )
        windows = [np.s_[y : y + side, x : x + side]]
    elif dice.chance(0.3):  # where the rarer things are
        windows.sort(key=lambda at: -np.count_nonzero(example.labels[at][::3, ::3, COLOUR] == 1))
    window = next(
        (at for at in windows if (example.labels[at][::8, ::8, MARK] != UNKNOWN).mean() > 0.3),
        windows[0],
    )
    pixels = cv2.resize(
        example.pixels[window],
        (CROP, CROP),
        interpolation=cv2.INTER_AREA if side > CROP else cv2.INTER_LINEAR,
    )
    labels = cv2.resize(example.labels[window], (CROP, CROP), interpolation=cv2.INTER_NEAREST_EXACT)
    if is_real and dice.chance(0.25):
        scene = Scene(pixels / np.float32(255), labels)
        leaves.annotate(dice, scene, dice.scale(7, 18))
        pixels = cv2.convertScaleAbs(scene.light, alpha=255)
    if is_real and dice.chance(0.2):  # the same, faded
        pixels = cv2.addWeighted(
            pixels,
            fade := dice(0.25, 0.8),
            cv2.blur(cv2.dilate(pixels, square(15)), (15, 15)),
            1 - fade,
            0,
        )
    if dice.chance(0.08):
        pixels, labels = (
            np.ascontiguousarray(np.rot90(part, turns))
            for turns in [dice.pick((1, 3))]
            for part in (pixels, labels)
        )
    view = np.dstack(close_planes(_relit(dice, pixels, 0.02)))
    darkness = 1 - cv2.erode(view[..., 0], square(5))[::2, ::2] / np.float32(PAPER_LEVEL)
    # Pale marks and show-through are the whole difficulty; ink and bare paper are easy.
    difficulty = 0.4 + 2.6 * ((darkness > 0.05) & (darkness < 0.35)) + 0.6 * (darkness >= 0.35)
    answers = (labels[..., MARK], DARK), (labels[..., MARK], LIGHT), (labels[..., COLOUR], 1)
    truths, weights = [], []
    for plane, wanted in answers:
        truth = _cells(plane == wanted)
        known = truth | ~(_cells(plane == UNKNOWN) | grown(truth, 1))
        truths.append(truth)
        weights.append(known * difficulty * (1 + 0.3 * truth))
    return (
        view,
        np.stack(truths, axis=-1).astype(np.float32),
        np.stack(weights, axis=-1).astype(np.float32),
    )
