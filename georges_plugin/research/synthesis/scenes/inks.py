"""Inks and papers. An ink is the share of red, green and blue light that it absorbs."""

import numpy as np

from georges_plugin.model.arrays import Floats
from georges_plugin.research.synthesis.scenes.dice import Dice

# The least and the most that each channel absorbs, against the strongest.
RED = (0.05, 0.95, 0.85), (0.5, 1, 1.12)
COLOURS = (
    *[RED] * 4,
    *[((0.1, 1, 0.35), (0.45, 1, 0.85))] * 2,  # pink
    *[((0.6, 1, 0.1), (0.95, 1, 0.65))] * 2,  # violet
    *[((1, 0.6, 0), (1, 0.95, 0.45))] * 2,  # blue
    ((1, 0.2, 0.5), (1, 0.65, 1)),  # green
)


def _between(dice: Dice, low: tuple[float, ...], high: tuple[float, ...]) -> Floats:
    mix = dice.rng.uniform(low, high).astype(np.float32)
    return np.asarray(mix / mix.max())


def coloured(dice: Dice) -> Floats:
    return _between(dice, *dice.pick(COLOURS))


def plain(dice: Dice, strength: float, paper: Floats) -> Floats:
    """Return black, which takes less blue on yellow paper, or browned iron-gall ink."""
    if dice.chance(0.3):
        warmth = dice(0.1, 0.45) * (1.15 - strength)
        return np.array([1 - warmth, 1 - dice(0.3, 0.5) * warmth, 1], np.float32) * strength
    neutral = (paper.mean() / paper) ** dice(0, min(2 * strength, 1))
    return np.asarray((1 - (1 - strength) * neutral).clip(0.5 * strength, 1), np.float32)


def age(dice: Dice) -> Floats:
    """Return the colour of foxing, damp and browning."""
    red = dice(0.25, 0.9)
    return np.array([red, red + (1 - red) * dice(0.3, 0.55), 1], np.float32)


def tint(dice: Dice) -> Floats:
    """Return the colour of a wash or a panel."""
    if dice.chance(0.2):
        return np.full(3, dice(0.12, 0.6), np.float32)
    return np.asarray(1 - dice.colour((0.12, 0.4) if dice.chance(0.6) else (0.4, 0.9), (0.7, 1)))


def paper(dice: Dice) -> Floats:
    lightness = dice(0.72, 1.02) if dice.chance(0.85) else dice(0.42, 0.72)
    if dice.chance(0.12):
        return dice.colour((0.02, 0.2), (lightness, lightness))
    yellow = dice(0, 0.12) if dice.chance(0.35) else dice(0.1, 0.42)
    return np.array([1, 1 - yellow * dice(0.1, 0.55), 1 - yellow], np.float32) * lightness
