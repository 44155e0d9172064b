"""What a scanner sees around a leaf: its bed, and the rest of the book."""

from collections.abc import Callable

import cv2
import numpy as np

from georges_plugin.model.labels import SURROUND, UNKNOWN
from georges_plugin.research.synthesis.scenes import inks, intruders, keepsakes
from georges_plugin.research.synthesis.scenes.dice import Dice, Shape
from georges_plugin.research.synthesis.scenes.scene import COLOUR, MARK, REGION, Scene

RIM = 3  # pixels of the leaf that go with its outline


def on_a_bed(dice: Dice, shape: Shape, make_leaf: Callable[[Shape], Scene]) -> Scene:
    grey = dice.pick((dice(0.01, 0.16), dice(0.01, 0.16), dice(0.2, 0.8), dice(0.85, 1.02), 1))
    bed = dice.colour((0, 0.7 if dice.chance(0.08) else 0.08 * (grey != 1)), (grey, grey))
    scene = Scene.plain(shape, bed, SURROUND)
    scene.shade(dice(0, 0.06) * (grey != 1) * dice.clouds(shape, dice(50, 500)))
    if dice.chance(0.1):  # wood or cloth
        scene.shade(dice(0.05, 0.25) * dice.field(shape, dice(1.5, 8)))
    gaps = [dice.scale(0.006, 0.15) if dice.chance(0.8) else 0 for _ in range(4)]
    if is_small := dice.chance(0.15):
        gaps = [dice(0, 0.35) * dice.chance(0.8) for _ in range(4)]
    book = scene.part(gaps[0], gaps[1], 1 - gaps[2], 1 - gaps[3])
    if is_small or dice.chance(0.2):  # a loose sheet
        _lay_leaf(dice, book, make_leaf)
        if dice.chance(0.2):
            intruders.punch_holes(dice, book, bed)
    else:
        _lay_book(dice, book, make_leaf, is_open=shape[1] > shape[0] and dice.chance(0.75))
    for quarters, gap in zip((3, 0, 1, 2), gaps, strict=True):
        if gap > 0.04 and dice.chance(0.25):
            keepsakes.add_beside(dice, scene.turned(quarters).part(0, max(gap - 0.12, 0), 1, gap))
    return scene


def _lay_book(dice: Dice, book: Scene, make_leaf: Callable[[Shape], Scene], is_open: bool) -> None:
    if dice.chance(0.4):  # the boards of the binding
        grain = 1 + 0.2 * dice.field(book.shape, 6)[..., None]
        book.light[:] = dice.colour((0.1, 0.7), (0.1, 0.7)) * grain
        book = book.part(*(dice(0, 0.02) for _ in range(2)), *(dice(0.98, 1) for _ in range(2)))
    upright = book.turned(side := dice.pick((0, 2)))
    stack, foot = dice.scale(0.008, 0.12) * dice.chance(0.65), dice(0, 0.015) * dice.chance(0.4)
    facing = dice(0.47, 0.53) if is_open else dice.scale(0.015, 0.16) * dice.chance(0.5)
    other_stack = dice.scale(0.005, 0.05) * is_open
    _lay_leaf(dice, (own := upright.part(facing, 0, 1 - stack, 1 - foot)).turned(-side), make_leaf)
    paper = np.percentile(own.part(0.1, 0.1, 0.9, 0.9).light[::5, ::5], 80, axis=(0, 1))
    if stack:
        _fore_edge(dice, upright.part(1 - stack, dice(0, 0.01), 1, dice(0.99, 1)), paper)
    if foot:
        _fore_edge(dice, upright.part(facing, 1 - foot, 1 - stack / 2, 1).turned(1), paper)
    if is_open:
        _lay_leaf(dice, upright.part(other_stack, 0, facing, 1 - foot).turned(-side), make_leaf)
        _fore_edge(dice, upright.part(0, 0.005, other_stack, 0.995), paper)
    elif facing:
        _add_sliver(dice, upright.part(0, dice(0, 0.01), facing, 1 - foot), own)
    if facing or dice.chance(0.5):
        add_gutter(dice, upright, facing)


def _add_sliver(dice: Dice, place: Scene, own: Scene) -> None:
    """Add the near side of the facing page, which may show some of its text."""
    (rows, columns), skipped = place.shape, round(dice(0.01, 0.14) * own.shape[1])
    strip = np.roll(own.light[8:-8, skipped : skipped + columns], int(dice(10, 90)), axis=0)
    place.light[:] = cv2.resize(strip[:, ::-1], (columns, rows)) * dice(0.8, 1.05)
    place.labels[:] = SURROUND, UNKNOWN, UNKNOWN


def _lay_leaf(dice: Dice, place: Scene, make_leaf: Callable[[Shape], Scene]) -> None:
    """Lay a leaf with a wandering or torn outline and worn corners, often darker than the bed."""
    leaf, shape = make_leaf(place.shape), place.shape
    y, x = (np.minimum(np.arange(n), np.arange(n)[::-1]).astype(np.float32) for n in shape)
    corner = dice.scale(1, 30)
    depth = np.minimum(y[:, None], x)
    worn = corner - np.hypot((corner - y[:, None]).clip(0), (corner - x).clip(0))
    depth = np.where(depth < corner, worn, depth)
    depth -= dice.scale(0.2, 5) * (1 + dice.clouds(shape, dice.scale(35, 500))).clip(0)
    line = dice(0, 0.7) * np.exp(-depth.clip(0) / dice(0.7, 3))
    grime = dice(0, 0.5) * dice.chance(0.4) * np.exp(-depth.clip(0) / dice(4, 25))
    grime *= (0.7 + 0.4 * dice.clouds(shape, 40)).clip(0, 1.4)
    leaf.shade(np.maximum(line, grime), inks.age(dice) ** dice(0, 1))
    leaf.labels[depth < RIM] = SURROUND, 0, 0
    place.lay(leaf, depth > 0)


def make_bitonal(dice: Dice, scene: Scene) -> None:
    """Threshold the scene, and often pad it with white, which leaves wedges of the bed."""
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


def add_gutter(dice: Dice, scene: Scene, at: float) -> None:
    """Add a shadow down the scene, `at` this share of its width."""
    rows, columns = scene.shape
    along = np.linspace(-1, 1, rows, dtype=np.float32)[:, None]
    drift = dice(-4, 4) * along + dice(-5, 5) * along**2
    distance = np.abs(np.arange(columns, dtype=np.float32) - at * columns + drift)
    core, colour = dice.scale(0.7, 7), inks.age(dice) ** dice(0, 1)
    shadow = dice(0, 0.6) * np.exp(-distance / (columns * dice.scale(0.01, 0.12)))
    fold = dice(0.15, 0.95) * np.exp(-((distance / core) ** 2))
    fold *= (1 + dice(0, 0.4) * dice.field((rows, 1), 40)).clip(0.2, 1.05)
    scene.shade(np.maximum(shadow, fold), colour)
    scene.labels[distance < max(1.5 * core + RIM, 0.007 * columns)] = SURROUND, 0, 0
