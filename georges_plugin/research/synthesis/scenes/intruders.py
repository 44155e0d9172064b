"""What lies over a leaf and is no part of it: fingers, clips and holes; and uneven light."""

import cv2
import numpy as np

from georges_plugin.model.arrays import Floats
from georges_plugin.model.labels import BARE, SURROUND
from georges_plugin.research.synthesis.scenes.dice import Dice
from georges_plugin.research.synthesis.scenes.scene import REGION, Scene


def _skin(dice: Dice) -> Floats:
    if dice.chance(0.2):  # a glove
        return dice.colour((0, 0.7 * dice.chance(0.5)), (0.6, 1))
    green = dice(0.5, 0.8)
    return np.array([1, green, green * dice(0.7, 1.05)], np.float32) * dice(0.3, 0.95)


def _reach_in(dice: Dice, scene: Scene, width: float, over: float) -> tuple[Scene, Floats]:
    """Return a place at the border, and a rounded shape in it that ends `over` the leaf's edge."""
    edge = scene.turned(dice.pick((0, 0, 1, 2, 2, 2, 3)))
    (rows, columns), side = edge.shape, max(edge.shape)
    x = dice(0.03, 0.97) * columns
    start = min(int(np.argmax(edge.labels[:, int(x), REGION] != SURROUND)), rows // 4)
    tip, radius = start + over * side, width * side / 2
    slant = dice(-0.8, 0.8) * dice.chance(0.7)
    span = 2 * radius + abs(slant) * tip + 8
    left = max(x - span, 0)
    place = edge.part(left / columns, 0, (x + span) / columns, (tip + radius + 8) / rows)
    shape = np.zeros(place.shape, np.uint8)
    ends = [(round(x - left - slant * tip), -round(radius)), (round(x - left), round(tip - radius))]
    cv2.line(shape, *ends, 255, max(round(2 * radius), 1), cv2.LINE_AA)
    return place, shape.astype(np.float32) / 255


def fingers(dice: Dice, scene: Scene) -> None:
    skin = _skin(dice)
    for _ in dice.times(3):
        width = dice(0.04, 0.11)
        place, cover = _reach_in(dice, scene, width, dice(0.005, 0.08))
        rounded = cv2.GaussianBlur(cover, (0, 0), width * max(scene.shape) / 6)
        place.shade(dice(0, 0.6) * np.roll(rounded, (3, int(dice(-6, 6))), (0, 1)))
        shading = rounded ** dice(0.3, 1.2) * (1 + 0.08 * dice.clouds(place.shape, 25))
        _cover(place, cv2.GaussianBlur(cover, (0, 0), dice(0.5, 2)), shading[..., None] * skin)


def clips(dice: Dice, scene: Scene) -> None:
    colour, width = dice.colour((0, 0.3), (0, 1)), dice(0.015, 0.06)
    for _ in dice.times(3):
        place, cover = _reach_in(dice, scene, width, dice(0.005, 0.04))
        place.shade(0.4 * cv2.GaussianBlur(cover, (0, 0), 2))
        _cover(place, cover, colour + dice(0, 0.5) * (place.light - colour))


def punch_holes(dice: Dice, leaf: Scene, bed: Floats) -> None:
    edge, count = leaf.turned(dice.pick((0, 2))), dice.pick((2, 2, 3, 4))
    cover, x = np.zeros(edge.shape, np.uint8), round(dice(0.03, 0.07) * edge.shape[1])
    radius, first = round(dice(0.007, 0.014) * edge.shape[0]) + 1, dice(0.1, 0.38)
    for y in np.linspace(first, 1 - first, count) * edge.shape[0]:
        cv2.circle(cover, (x, round(y)), radius, 255, -1, cv2.LINE_AA)
    _cover(edge, cover.astype(np.float32) / 255, bed)


def _cover(scene: Scene, cover: Floats, colour: Floats) -> None:
    scene.light[:] += cover[..., None] * (colour - scene.light)
    scene.labels[cover > 0.15] = SURROUND, BARE, 0


def add_camera_light(dice: Dice, scene: Scene) -> None:
    """Add a light that falls off from one spot, and changes its colour as it does."""
    y, x = (np.linspace(-1, 1, n, dtype=np.float32) - dice(-0.5, 0.5) for n in scene.shape)
    away = (y[:, None] ** 2 + x**2) / 3
    scene.shade((dice(0.15, 0.6) * away).clip(0, 0.7), (dice(0.6, 1), 1, dice(0.8, 1.3)))
    scene.light[:] *= dice.colour((0, 0.18), (0.85, 1.1))
