"""What a scanner sees around a leaf: its bed, the rest of the book, rulers and credit lines."""

from collections.abc import Callable

import cv2
import numpy as np

from georges_plugin.model.regions import KEPT, SURROUND, UNKNOWN
from georges_plugin.synthesis.scenes import covers, inks, strokes
from georges_plugin.synthesis.scenes.dice import Dice, Shape
from georges_plugin.synthesis.scenes.scene import COLOUR, MARK, REGION, Scene

RIM = 2  # pixels of the leaf that go with its outline


def on_a_bed(dice: Dice, shape: Shape, make_leaf: Callable[[Shape], Scene]) -> Scene:
    grey = dice.pick((dice(0.01, 0.16), dice(0.01, 0.16), dice(0.2, 0.8), dice(0.85, 1.02)))
    scene = Scene.plain(
        shape, dice.colour((0, 0.7 if dice.chance(0.08) else 0.08), (grey, grey)), SURROUND
    )
    scene.shade(dice(0, 0.06) * dice.clouds(shape, dice(50, 500)))
    gaps = [dice.scale(0.008, 0.2) if dice.chance(0.8) else 0 for _ in range(4)]
    book = scene.part(gaps[0], gaps[1], 1 - gaps[2], 1 - gaps[3])
    if dice.chance(0.3):  # the boards of the binding
        book.light[:] = dice.colour((0.1, 0.7), (0.1, 0.5)) * (
            1 + 0.2 * dice.field(book.shape, 6)[..., None]
        )
        book = book.part(*(dice(0, 0.02) for _ in range(2)), *(dice(0.98, 1) for _ in range(2)))
    side = dice.pick((0, 2))
    stack, facing = dice.scale(0.008, 0.14) * dice.chance(0.55), dice(0.02, 0.12) * dice.chance(0.2)
    if shape[1] > shape[0] and dice.chance(0.6):
        facing = 0.5
    upright = book.turned(side)
    _lay_leaf(dice, upright.part(facing, 0, 1 - stack, 1).turned(-side), make_leaf)
    paper = np.percentile(upright.part(0.5, 0.1, 0.9, 0.9).light[::5, ::5], 80, axis=(0, 1))
    if stack:
        _fore_edge(dice, upright.part(1 - stack, dice(0, 0.01), 1, dice(0.99, 1)), paper)
    if facing == 0.5:
        _lay_leaf(dice, upright.part(0, 0, facing, 1).turned(-side), make_leaf)
    elif facing:
        upright.part(0, 0, facing, 1).fill(paper * dice(0.8, 1), SURROUND)
    if facing or dice.chance(0.5):
        gutter(dice, upright, facing)
    for quarters, gap in zip((3, 0, 1, 2), gaps, strict=True):
        if gap > 0.05 and dice.chance(0.35):
            _beside(dice, scene.turned(quarters).part(0, 0, 1, gap))
    return scene


def _lay_leaf(dice: Dice, place: Scene, make_leaf: Callable[[Shape], Scene]) -> None:
    """With an outline that wanders, and that is often darker."""
    leaf, shape = make_leaf(place.shape), place.shape
    y, x = (np.minimum(np.arange(n), np.arange(n)[::-1]).astype(np.float32) for n in shape)
    depth = np.minimum(y[:, None], x) - dice.scale(0.3, 5) * (
        1 + dice.clouds(shape, dice(60, 400))
    ).clip(0)
    leaf.shade(dice(0, 0.6) * np.exp(-depth.clip(0) / dice(0.7, 3)), inks.age(dice) ** dice(0, 1))
    rim = (depth < RIM) & (leaf.labels[..., REGION] != KEPT)
    leaf.labels[rim] = SURROUND, 0, 0
    place.lay(leaf, depth > 0)


def make_bitonal(dice: Dice, scene: Scene) -> None:
    """Thresholded, and often padded with white, which leaves wedges of the bed around the leaf."""
    grey = scene.light.mean(axis=2)
    is_white = grey + 0.02 * dice.field(scene.shape, 1.5) > dice(0.6, 0.8) * np.percentile(grey, 80)
    scene.light[:], scene.labels[..., COLOUR] = is_white[..., None], 0
    scene.labels[..., MARK][cv2.erode(is_white.view(np.uint8), np.ones((3, 3), np.uint8)) > 0] = 0
    if dice.chance(0.6):
        rows, columns = np.nonzero(scene.labels[..., REGION] != SURROUND)
        corners = (0, 0), (1, 0), (1, 1), (0, 1)
        extent = np.array(
            [
                [columns.min(initial=9999), rows.min(initial=9999)],
                [columns.max(initial=0), rows.max(initial=0)],
            ]
        )
        outline = [
            (extent[x, 0] + (2 * x - 1) * dice(-4, 25), extent[y, 1] + (2 * y - 1) * dice(-4, 25))
            for x, y in corners
        ]
        outside = np.ones(scene.shape, np.uint8)
        cv2.fillPoly(outside, [np.array(outline, np.int32)], 0)
        scene.lay(Scene.plain(scene.shape, np.ones(3, np.float32), SURROUND), outside > 0)


def _fore_edge(dice: Dice, stack: Scene, paper: np.ndarray) -> None:
    stack.fill(
        paper * dice(0.6, 1) * (1 - inks.coloured(dice) / 2 if dice.chance(0.1) else 1), SURROUND
    )
    rows, columns = stack.shape
    streaks = cv2.resize(dice.field((int(dice(2, 30)), columns), dice(1, 3)), (columns, rows))
    stack.shade((dice.scale(0.05, 0.6) * streaks).clip(-0.1, 0.9), inks.age(dice) ** 0.5)


def gutter(dice: Dice, scene: Scene, at: float) -> None:
    """A shadow down the scene, `at` this share of its width."""
    rows, columns = scene.shape
    drift = np.linspace(0, dice(-4, 4), rows, dtype=np.float32)[:, None]
    distance = np.abs(np.arange(columns, dtype=np.float32) - at * columns + drift)
    core = dice.scale(1, 8)
    shadow = dice(0, 0.55) * np.exp(-distance / (columns * dice.scale(0.01, 0.12)))
    scene.shade(np.maximum(shadow, dice(0.2, 0.95) * np.exp(-((distance / core) ** 2))))
    scene.labels[..., REGION][
        (distance < 1.5 * core + RIM) & (scene.labels[..., REGION] != KEPT)
    ] = SURROUND


def _beside(dice: Dice, strip: Scene) -> None:
    """A chart, a ruler, a label or a clip."""
    kind = dice(0, 1)
    thing = strip.somewhere(dice, dice(0.4, 1) if kind < 0.6 else dice(0.08, 0.3), dice(0.35, 0.8))
    if kind < 0.3:
        covers.colour_chart(dice, thing)
    elif kind < 0.85:
        thing.fill(dice.colour((0, 0.4 * dice.chance(0.3)), (0.7, 1)), KEPT)
        ticks, words = (
            thing.part(0, 0, 1, 0.35),
            thing.part(0.03, 0.4 if kind < 0.6 else 0.15, 0.97, 0.9),
        )
        if kind < 0.6:
            ticks.ink(
                strokes.rules(dice, ticks.shape, 1, max(ticks.shape[1] // int(dice(3, 12)), 1)),
                np.full(3, 0.8),
            )
        words.ink(strokes.line_of_text(dice, words.shape), np.full(3, 0.8))
    else:
        thing.light[:] = dice.colour((0, 0.3), (0, 0.8))


def credit(dice: Dice, scene: Scene) -> None:
    """A library's line under the scan: dark on white, or light on a band, or light on the bed."""
    strip, kind = scene.part(0, 1 - dice(0.02, 0.055), 1, 1), dice(0, 1)
    words = strip.part(0.02, 0.2, 0.98, 0.85).somewhere(dice, dice(0.2, 0.9), 1)
    cover = strokes.line_of_text(dice, words.shape)
    if kind < 0.5:
        strip.fill(np.ones(3, np.float32), SURROUND)
        words.ink(cover, np.full(3, dice(0.5, 1)))
    elif kind < 0.8 or words.light.mean() > 0.3:
        strip.fill(dice.colour((0, 0.6 * dice.chance(0.4)), (0, 0.65)), KEPT)
        words.gild(cover, np.ones(3, np.float32))
    else:
        words.gild(cover, np.full(3, dice(0.5, 1), np.float32))
        words.labels[..., REGION] = KEPT
    strip.labels[..., MARK][strip.labels[..., MARK] == UNKNOWN] = 0
