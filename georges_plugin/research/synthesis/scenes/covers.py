"""What is published as it was scanned: bindings, wrappers, negatives, charts and loose prints."""

import cv2
import numpy as np

from georges_plugin.model.arrays import Floats
from georges_plugin.model.labels import COVER, KEPT, UNKNOWN
from georges_plugin.research.synthesis.scenes import inks, leaves, pictures, strokes
from georges_plugin.research.synthesis.scenes.dice import Dice, Shape
from georges_plugin.research.synthesis.scenes.scene import MARK, REGION, Scene, Stock


def kept_whole(dice: Dice, shape: Shape, letter: float, stock: Stock) -> Scene:
    scene, kind = Scene.plain(shape, _pick_hide(dice), KEPT), dice(0, 1)
    if kind < 0.1:  # a negative
        scene = leaves.leaf(dice, shape, letter, stock)
        grey = scene.light.mean(axis=2, keepdims=True)
        scene.light[:] = (1 - grey / np.percentile(grey, 80)).clip(0, 1) + dice(0, 0.15)
    elif kind < 0.22:
        faded = dice(0, 0.5) * dice.chance(0.5)
        scene.light[:] = (
            faded + (1 - faded) * pictures.photograph(dice, shape, stock)
        ) * inks.paper(dice)
    elif kind < 0.3:
        if dice.chance(0.5):
            scene.light[:] = inks.paper(dice)
        colour_chart(dice, scene.somewhere(dice, dice(0.4, 1), dice(0.6, 1)))
    elif kind < 0.37:  # a dark mount
        scene.light[:] = dice.colour((0, 0.4), (0.1, 0.45))
        for _ in dice.times(3):
            spot = scene.somewhere(dice, dice(0.3, 0.6), dice(0.2, 0.5))
            spot.light[:] = pictures.photograph(dice, spot.shape, stock)
    elif kind < 0.55 and stock.covers:
        source = np.rot90(dice.pick(stock.covers), int(dice(0, 4)))[..., dice.rng.permutation(3)]
        zoom = max(shape) / max(source.shape) * dice(1, 2)
        scene.light[:] = dice.crop(source, shape, zoom) * (dice(0.6, 1.2) / 255)
    else:
        _bind(dice, scene, stock)
    scene.labels[..., REGION], scene.labels[..., MARK:] = COVER, UNKNOWN
    return scene


def _pick_hide(dice: Dice) -> Floats:
    """Return a colour of leather, cloth or a wrapper: too dark or too strong for a leaf."""
    if dice.chance(0.35):
        return np.array([1, dice(0.4, 0.75), dice(0.2, 0.45)], np.float32) * dice(0.15, 0.68)
    return (
        dice.colour((0.35, 0.85), (0.3, 0.95))
        if dice.chance(0.5)
        else dice.colour((0, 0.7), (0.06, 0.48))
    )


def _decorate(dice: Dice, shape: Shape) -> Floats:
    """Return a paper that is marbled, or printed with a pattern."""
    if dice.chance(0.6):
        flow = dice.clouds(shape, dice.scale(15, 200)) * dice(0.5, 3)
        flow += dice(0, 1.5) * strokes.hatching(dice, shape, dice(8, 50))
    else:
        tile = dice.clouds((side := int(dice(8, 50)), side), side / dice(1, 4))
        flow = np.pad(tile, [(0, max(n - side, 0)) for n in shape], "symmetric")[
            : shape[0], : shape[1]
        ]
    base = inks.paper(dice) if dice.chance(0.4) else _pick_hide(dice)
    palette = [
        base,
        *(_pick_hide(dice) if dice.chance(0.6) else base * dice(0.4, 0.9) for _ in dice.times(4)),
    ]
    return np.asarray(np.array(palette, np.float32)[np.floor(flow).astype(int) % len(palette)])


def _bind(dice: Dice, scene: Scene, stock: Stock) -> None:
    shape = scene.shape
    if dice.chance(0.4):
        scene.light[:] = _decorate(dice, shape)
    if dice.chance(0.5):
        spine = scene.turned(dice.pick((0, 2))).part(0, 0, dice(0.06, 0.3), 1)
        spine.light[:] = _pick_hide(dice) if dice.chance(0.8) else inks.paper(dice)
        spine.shade(0.4 * strokes.rules(dice, spine.shape, int(dice(1, 7)), 1))
    tooling = (
        np.array([0.85, 0.72, 0.35], np.float32) * dice(0.6, 1.1)
        if dice.chance(0.5)
        else _pick_hide(dice) / 3
    )
    for _ in range(dice.pick((0, 0, 1, 2, 3))):
        inset = dice(0.03, 0.2)
        frame = scene.part(inset, inset * 0.7, 1 - inset, 1 - inset * 0.7)
        frame.gild(strokes.rules(dice, frame.shape, 1, 1), tooling)
    stamped = scene.part(0.05, 0.05, 0.95, 0.95).somewhere(dice, dice(0.4, 1.3), dice(0.3, 1.3))
    for _ in range(dice.pick((0, 0, 1, 2, 3))):  # a publisher's design, in opaque inks
        tones = cv2.blur(pictures.photograph(dice, stamped.shape, stock).mean(axis=2), (5, 5))
        flat = (tones < np.percentile(tones, dice(10, 45))).astype(np.float32)
        design = flat if dice.chance(0.5) else pictures.woodcut(dice, stamped.shape, stock)
        stamped.gild(design, tooling if dice.chance(0.4) else dice.colour((0, 0.8), (0.05, 0.9)))
    for _ in range(dice.pick((0, 0, 1, 3, 6))):
        title = scene.part(0.15, 0.1, 0.85, 0.9).somewhere(
            dice, dice(0.4, 1), dice.scale(0.03, 0.15)
        )
        title.gild(strokes.line_of_text(dice, title.shape), tooling)
    if dice.chance(0.2):
        label = scene.somewhere(dice, dice(0.1, 0.45), dice(0.05, 0.25))
        label.light[:] = inks.paper(dice)
        label.shade(0.7 * strokes.text(dice, label.shape, dice(8, 20), dice.chance(0.5)))
    if dice.chance(0.15):
        pictures.illustrate(dice, scene.somewhere(dice, dice(0.3, 0.7), dice(0.2, 0.5)), stock)
    wear = dice(0.01, 0.1) * dice.clouds(shape, dice(30, 300)) + dice(0, 0.1) * dice.field(
        shape, dice(1, 3)
    )
    scene.shade(wear - dice(0, 0.5) * strokes.flourishes(dice, shape, int(dice(1, 20)), 1))


def colour_chart(dice: Dice, scene: Scene) -> None:
    scene.fill(np.full(3, dice(0.05, 0.5), np.float32), KEPT)
    scene = scene if scene.shape[1] > scene.shape[0] else scene.turned(1)
    rows, columns = int(dice(1, 5)), int(dice(6, 11))
    gap, has_greys = dice(0, 0.12), dice.chance(0.5)
    for row, column in np.ndindex(rows, columns):
        corners = (
            (column + gap) / columns,
            (row + gap) / rows,
            (column + 1) / columns,
            (row + 1) / rows,
        )
        is_grey = has_greys and row == rows - 1
        scene.part(*corners).light[:] = (
            1 - column / columns if is_grey else dice.colour((0.2, 1), (0.4, 1))
        )
