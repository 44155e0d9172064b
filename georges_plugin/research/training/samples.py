"""One example, varied at random, as a network's view with the right answers and their weights."""

import cv2
import numpy as np

from georges_plugin.imaging.layout.views import (
    OVERVIEW,
    PAPER_LEVEL,
    level_ground,
    make_marks_input,
    make_regions_input,
)
from georges_plugin.imaging.measures import ramp
from georges_plugin.imaging.morphology import bounding_window, dilate, square
from georges_plugin.imaging.resampling import halve
from georges_plugin.model.arrays import Floats, Mask, Pixels
from georges_plugin.model.labels import COVER, DARK, LIGHT, PAPER, REGIONS, SURROUND, UNKNOWN
from georges_plugin.research.synthesis.scenes import composing, inks, leaves
from georges_plugin.research.synthesis.scenes.dice import Dice
from georges_plugin.research.synthesis.scenes.scene import COLOUR, MARK, REGION, Scene, Stock
from georges_plugin.research.training.scans import LabelledScan

Sample = tuple[Pixels, Floats, Floats]
CROP = 144
# To take a picture for paper is the worse mistake, and keepsakes are small.
REGION_WEIGHTS = np.array([1, 1.15, 1.1, 1.6, 1], np.float32)
EDGE_WEIGHT = 3  # a cell beside an outline counts so many times more


def _relit(dice: Dice, pixels: Pixels, cast: float) -> Pixels:
    gains = dice(0.8, 1.15) * (1 + dice.rng.normal(0, cast, 3))
    greys = np.arange(256)[:, None] / 255
    table = (
        255
        * (dice(0, 0.1) * dice.chance(0.3) * (1 - greys) + greys ** dice.scale(0.75, 1.3))
        * gains
    )
    return np.asarray(cv2.LUT(pixels, table.clip(0, 255).astype(np.uint8)[None]))


def squeeze(example: LabelledScan) -> LabelledScan:
    """Return the scan small enough to keep thousands, with its regions alone."""
    size = (round(2.3 * OVERVIEW),) * 2
    regions = cv2.resize(example.labels[..., REGION], size, interpolation=cv2.INTER_NEAREST_EXACT)
    pixels = cv2.resize(example.pixels, size, interpolation=cv2.INTER_AREA)
    return example._replace(pixels=pixels, labels=regions[..., None])


def make_region_sample(dice: Dice, example: LabelledScan, stock: Stock | None = None) -> Sample:
    """Return a training sample. With a `stock`, a real scan may be given regions that it lacks."""
    rows, columns = example.pixels.shape[:2]
    cut = [dice.scale(0.005, 0.2 if stock else 0.06) * dice.chance(0.35) for _ in range(4)]
    window = np.s_[
        int(cut[0] * rows) : int((1 - cut[1]) * rows),
        int(cut[2] * columns) : int((1 - cut[3]) * columns),
    ]
    pixels, regions = example.pixels[window], example.labels[window][..., REGION]
    if dice.chance(0.5):
        pixels, regions = pixels[:, ::-1], regions[:, ::-1]
    if dice.chance(0.12):
        turns = dice.pick((1, 2, 3))
        pixels, regions = np.rot90(pixels, turns), np.rot90(regions, turns)
    pixels, regions = _in_square(pixels, regions)
    is_leafless = regions[0, 0] == COVER
    if stock and dice.chance(0.6):
        pixels, regions = _in_square(*_dressed(dice, pixels, regions, stock))
    pixels = _relit(dice, pixels, 0.035)
    if stock and dice.chance(0.12) and not (is_leafless and "photograph" not in example.kinds):
        pixels = cv2.merge([cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)] * 3)
    planes = ((regions == region).view(np.uint8) * 255 for region in REGIONS)
    truth = np.dstack([halve(halve(plane)) for plane in planes]) / np.float32(255)
    edges = cv2.morphologyEx(regions[2::4, 2::4], cv2.MORPH_GRADIENT, square(5)) > 0
    weight = REGION_WEIGHTS * (1 + EDGE_WEIGHT * edges[..., None]).astype(np.float32)
    return make_regions_input(pixels), truth, weight


def _in_square(pixels: Pixels, regions: Pixels) -> tuple[Pixels, Pixels]:
    size, exact = (2 * OVERVIEW,) * 2, cv2.INTER_NEAREST_EXACT
    return cv2.resize(pixels, size), cv2.resize(regions, size, interpolation=exact)


def _dressed(dice: Dice, pixels: Pixels, regions: Pixels, stock: Stock) -> tuple[Pixels, Pixels]:
    scene = Scene(pixels / np.float32(255), cv2.merge([regions] * 3))
    leaf = Scene(scene.light[at := bounding_window(regions == PAPER)], scene.labels[at])
    is_plain = min(leaf.shape) > OVERVIEW and (leaf.labels[..., REGION] == PAPER).mean() > 0.93
    if is_plain and dice.chance(0.55):
        composing.overprint(dice, leaf, dice(3, 9), stock)
    elif is_plain and dice.chance(0.5):
        leaves.mistreat(dice, leaf, dice(3, 9))
    if dice.chance(0.12):  # it lies small on a lid, or is padded
        bed = np.full(3, dice.pick((1, 1, dice(0.85, 1), 0, dice(0, 0.3))), np.float32)
        small, scene = scene, Scene.plain(scene.shape, bed, SURROUND)
        place = scene.somewhere(dice, dice(0.5, 1.1), dice(0.4, 1.1))
        place.light[:] = cv2.resize(small.light, place.shape[::-1])
        place.labels[:] = cv2.resize(
            small.labels, place.shape[::-1], interpolation=cv2.INTER_NEAREST
        )
    scene = composing.handle(dice, scene)
    return cv2.convertScaleAbs(scene.light.clip(0, 1), alpha=255), scene.labels[..., REGION]


def _cells(mask: Mask) -> Mask:
    return np.asarray(
        cv2.dilate(mask.view(np.uint8), np.ones((2, 2), np.uint8), anchor=(0, 0))[::2, ::2] > 0
    )


def _darkness(pixels: Pixels) -> Floats:
    grey = cv2.cvtColor(level_ground(pixels), cv2.COLOR_RGB2GRAY)
    return np.asarray(1 - grey / np.float32(PAPER_LEVEL)).clip(0)


def _with_show_through(dice: Dice, pixels: Pixels, labels: Pixels, behind: LabelledScan) -> Pixels:
    """Return the scan with real writing behind it, at most half as dark as its own marks."""
    zoom = max(dice.scale(0.7, 1.4), (CROP + 2) / min(behind.pixels.shape[:2]))
    cover = _darkness(dice.crop(behind.pixels, (CROP, CROP), zoom))[:, ::-1]
    cover = cv2.GaussianBlur(cover * (cover > 0.1), (0, 0), dice.scale(0.6, 2))
    own = _darkness(pixels)[labels[..., MARK] == DARK]
    strength = min(dice(0.1, 0.42), np.percentile(own, 80) / 2 if len(own) else 0.25)
    scene = Scene(pixels / np.float32(255), labels)
    scene.shade(cover * strength / max(cover.max(), 0.2), inks.age(dice) ** dice(0, 0.6))
    return np.asarray(cv2.convertScaleAbs(scene.light, alpha=255))


def _fade(pixels: Pixels, left: Floats) -> Pixels:
    """Return the scan with this share of its strokes' darkness left."""
    bare = cv2.blur(cv2.morphologyEx(pixels, cv2.MORPH_CLOSE, square(15)), (9, 9))
    left = left.astype(np.float32)
    return np.asarray(cv2.blendLinear(pixels, bare, left, 1 - left))


def _with_broad_rule(dice: Dice, pixels: Pixels, labels: Pixels) -> Pixels:
    cover, start = np.zeros((CROP, CROP), np.float32), int(dice(15, CROP - 35))
    cover[start : start + int(dice(3, 18))] = 1
    cover = cv2.GaussianBlur(cover.T if dice.chance(0.5) else cover, (0, 0), dice(0.5, 0.9))
    scene = Scene(pixels / np.float32(255), labels)
    if (labels[..., REGION] == PAPER).mean() > 0.9:
        scene.ink(cover, inks.plain(dice, dice(0.2, 0.7), scene.light.mean(axis=(0, 1)) + 0.01))
    return np.asarray(cv2.convertScaleAbs(scene.light, alpha=255))


def make_mark_sample(
    dice: Dice, example: LabelledScan, behind: LabelledScan | None = None
) -> Sample:
    """Return a training sample. It is never mirrored, since that is how the other side looks."""
    is_real = behind is not None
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
    if dice.chance(0.15):  # worn type, or a pen that ran dry
        patches = ramp(dice.field((CROP, CROP), dice.scale(15, 70)), 0.9, dice(-0.3, 0.5))
        pixels = _fade(pixels, 1 - dice(0.55, 0.85) * (1 - patches))
    if behind and dice.chance(0.25):
        pixels = _with_show_through(dice, pixels, labels, behind)
    if is_real and dice.chance(0.3):
        scene = Scene(pixels / np.float32(255), labels)
        (leaves.annotate if dice.chance(0.8) else leaves.mistreat)(dice, scene, dice.scale(7, 18))
        pixels = cv2.convertScaleAbs(scene.light, alpha=255)
    if is_real and dice.chance(0.2):
        pixels = _fade(pixels, np.full((CROP, CROP), dice(0.25, 0.8), np.float32))
    if dice.chance(0.04):
        pixels = _with_broad_rule(dice, pixels, labels)
    if dice.chance(0.08):
        pixels, labels = (
            np.ascontiguousarray(np.rot90(part, turns))
            for turns in [dice.pick((1, 3))]
            for part in (pixels, labels)
        )
    view = np.dstack(make_marks_input(_relit(dice, pixels, 0.02)))
    darkness = 1 - cv2.erode(view[..., 0], square(5))[::2, ::2] / np.float32(PAPER_LEVEL)
    # Pale marks and show-through are the whole difficulty; ink and bare paper are easy.
    difficulty = 0.4 + 2.6 * ((darkness > 0.05) & (darkness < 0.35)) + 0.6 * (darkness >= 0.35)
    answers = (labels[..., MARK], DARK), (labels[..., MARK], LIGHT), (labels[..., COLOUR], 1)
    truths, weights = [], []
    for plane, wanted in answers:
        truth = _cells(plane == wanted)
        known = truth | ~(_cells(plane == UNKNOWN) | dilate(truth, 1))
        truths.append(truth)
        weights.append(known * difficulty * (1 + 0.3 * truth))
    return (
        view,
        np.stack(truths, axis=-1).astype(np.float32),
        np.stack(weights, axis=-1).astype(np.float32),
    )
