"""What a library puts beside the leaf: charts, rulers, labels, and its band or credit line."""

import numpy as np

from georges_plugin.model.labels import BARE, KEPT, SURROUND
from georges_plugin.research.synthesis.scenes import covers, strokes
from georges_plugin.research.synthesis.scenes.dice import Dice
from georges_plugin.research.synthesis.scenes.scene import REGION, Scene


def add_beside(dice: Dice, strip: Scene) -> None:
    """Add a chart, a ruler or a label."""
    kind = dice(0, 1)
    region = strip.somewhere(dice, dice(0.3, 1) if kind < 0.75 else dice(0.08, 0.3), dice(0.3, 0.8))
    if kind < 0.4:
        covers.colour_chart(dice, region)
        return
    is_dark = dice.chance(0.25)
    region.fill(dice.colour((0, 0.6 * dice.chance(0.3)), (0, 0.2) if is_dark else (0.65, 1)), KEPT)
    ink = np.full(3, 0.9 if is_dark else 0.1, np.float32)
    if kind < 0.75:
        ticks = region.part(0, 0, 1, 0.35)
        count = max(ticks.shape[1] // int(dice(3, 12)), 1)
        ticks.write(strokes.rules(dice, ticks.shape, 1, count), ink)
    words = region.part(0.03, 0.4 if kind < 0.75 else 0.15, 0.97, 0.9)
    words.write(strokes.line_of_text(dice, words.shape), ink)


def add_band(dice: Dice, scene: Scene) -> Scene:
    """Return the scene with a library's strip added below it, or above it."""
    rows, columns = scene.shape
    height = max(round(rows * dice.scale(0.018, 0.08)), 6)
    grey = dice.pick((1, 1, dice(0, 0.1), dice(0.2, 0.9), dice(0.4, 0.8)))
    strip = Scene.plain(
        (height, columns), dice.colour((0, 0.7 * dice.chance(0.2)), (grey,) * 2), KEPT
    )
    is_light = strip.light.mean() < dice(0.4, 0.8)
    ink = np.full(3, dice(0.85, 1) if is_light else dice(0, 0.4), np.float32)
    left = dice(0, 0.05) if dice.chance(0.7) else dice(0, 0.6)
    while left < 0.9:
        right, size = min(left + dice.scale(0.05, 0.7), 0.99), dice(0.3, 0.75)
        lines = 2 if size > 0.55 and height > 16 and dice.chance(0.6) else 1
        for line in range(lines):
            top = (1 - size) / 2 + line * size / lines
            words = strip.part(left, top, right, top + size / lines)
            words.write(strokes.line_of_text(dice, words.shape), ink)
        if dice.chance(0.15):  # a logo
            logo = strip.part(left, 0.12, left + height / columns, 0.88)
            logo.write(np.ones(logo.shape, np.float32), dice.colour((0, 1), (0.2, 1)))
        left = right + dice(0.03, 0.6)
    parts = (strip, scene) if dice.chance(0.12) else (scene, strip)
    return Scene(*(np.vstack([getattr(p, name) for p in parts]) for name in ("light", "labels")))


def add_credit(dice: Dice, scene: Scene) -> None:
    """Add a line of words at the foot, if the bed shows there."""
    words = scene.part(0.02, 0.965, 0.98, 0.995).somewhere(dice, dice(0.2, 0.8), dice(0.5, 1))
    if (words.labels[..., REGION] == SURROUND).all():
        ink = dice(0.6, 1) if words.light.mean() < 0.4 else dice(0, 0.3)
        words.labels[:] = KEPT, BARE, 0
        words.write(strokes.line_of_text(dice, words.shape), np.full(3, ink, np.float32))
