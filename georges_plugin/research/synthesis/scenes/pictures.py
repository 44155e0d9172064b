"""What has tones to keep: photographs, engravings, washes, maps, panels and shaded cells."""

import cv2
import numpy as np

from georges_plugin.model.arrays import Floats
from georges_plugin.model.labels import TONES, UNKNOWN
from georges_plugin.research.synthesis.scenes import inks, strokes
from georges_plugin.research.synthesis.scenes.dice import Dice, Shape
from georges_plugin.research.synthesis.scenes.scene import COLOUR, MARK, REGION, Scene, Stock


def photograph(dice: Dice, shape: Shape, stock: Stock) -> Floats:
    """Return a photograph in RGB, from 0 to 1."""
    source = dice.pick(stock.pictures)
    source = source[:, ::-1] if dice.chance(0.5) else source
    zoom = max(shape[0] / len(source), shape[1] / source.shape[1]) * dice.scale(1, 1.6)
    light = dice.crop(source, shape, zoom).astype(np.float32) / 255
    light = (light / max(float(np.percentile(light[::3, ::3], 99)), 0.3)).clip(0, 1)
    if dice.chance(0.05):
        light = (0.5 + dice(0.1, 0.3) * dice.clouds(shape, max(shape) / dice(2, 8)))[
            ..., None
        ] + 0 * light
    if dice.chance(0.6):
        light = cv2.merge([light.mean(axis=2)] * 3)
    elif dice.chance(0.5):
        light = light[..., dice.rng.permutation(3)]
    light = light.clip(0, 1) ** dice.scale(0.5, 1.6)
    if dice.chance(0.3):  # a sky nearly as pale as the paper
        skyline = dice(0.15, 0.6) + dice(0, 0.1) * dice.clouds((1, shape[1]), shape[1] / 2)
        sky = np.linspace(0, 1, shape[0])[:, None] < skyline
        pale = (dice(0.8, 0.98) + dice(0, 0.02) * dice.clouds(shape, 80))[..., None]
        veil = cv2.GaussianBlur(sky.astype(np.float32), (0, 0), dice.scale(0.5, 20))[..., None]
        light = light + veil * (pale - light)
    if dice.chance(0.25):  # set sideways
        light = cv2.resize(np.rot90(light, dice.pick((1, 3))).astype(np.float32), shape[::-1])
    black = dice(0.03, 0.3) if dice.chance(0.75) else dice(0.3, 0.7)
    return np.asarray(black + (dice(0.84, 0.98) - black) * light, np.float32)


def woodcut(dice: Dice, shape: Shape, stock: Stock) -> Floats:
    """Return the ink's cover for a photograph's outlines, with hatching in its shadows."""
    if dice.chance(0.2):
        return strokes.woodcut(dice, shape)
    grey, width = photograph(dice, shape, stock).mean(axis=2), dice(0.9, 2.2)
    ridges = cv2.GaussianBlur(grey, (0, 0), 1.8 * width) - cv2.GaussianBlur(grey, (0, 0), width)
    lines = ridges > np.percentile(ridges, dice(68, 92))
    shadows = cv2.GaussianBlur(grey, (0, 0), 3) < np.percentile(grey, dice(0, 55))
    cover = lines | shadows & (strokes.hatching(dice, shape, dice(3.5, 7)) > dice(0, 0.5))
    framed = strokes.rules(dice, shape, 1, 1) * dice.chance(0.7)
    return np.asarray(np.maximum(cover.astype(np.float32), framed))


def blot(dice: Dice, shape: Shape) -> Floats:
    """Return a field that is above 0 inside an irregular shape within its box."""
    y, x = (np.linspace(-1, 1, side, dtype=np.float32) for side in shape)
    power = dice.pick((2, 2, 4))
    bowl = 0.75 - np.abs(y[:, None]) ** power - np.abs(x) ** power
    return np.asarray(bowl + dice(0, 0.22) * dice.clouds(shape, max(shape) / dice(2, 5)))


def _has_tones(scene: Scene, where: np.ndarray | slice = np.s_[:]) -> None:
    scene.labels[where] = TONES, UNKNOWN, UNKNOWN


def illustrate(dice: Dice, scene: Scene, stock: Stock) -> None:
    shape = scene.shape
    light = photograph(dice, shape, stock)
    if dice.chance(0.25):  # engraved or screened
        waves = strokes.hatching(dice, shape, dice(2.2, 4.5))[..., None]
        light = (light + dice(0.2, 1.2) * waves * light * (1 - light).clip(0)).clip(0.05, 1.03)
    if dice.chance(0.25):  # a vignette, or an oval
        y, x = (np.linspace(-1, 1, side, dtype=np.float32) ** 2 for side in shape)
        form = blot(dice, shape) if dice.chance(0.5) else 3 * (1 - y[:, None] - x)
        scene.light[:] *= 1 - (1 - light) * (form * dice.scale(4, 40)).clip(0, 1)[..., None]
        _has_tones(scene, form > 0.02)
        return
    is_pasted = dice.chance(0.15)
    scene.light[:] = light * (inks.paper(dice) if is_pasted else scene.light)
    if dice.chance(0.3):
        scene.shade(0.8 * strokes.rules(dice, shape, 1, 1))
    _has_tones(scene)


def add_plate(dice: Dice, body: Scene, letter: float, stock: Stock) -> None:
    """Add one picture or two to an empty leaf, each with its caption."""
    count, side = dice.pick((1, 1, 2)), dice(0, 0.18)
    for number in range(count):
        slot = body.part(0, number / count, 1, (number + 1) / count)
        foot = dice(0.72, 0.93)
        illustrate(dice, slot.part(side, dice(0, 0.2), 1 - side * dice(0.5, 1.5), foot), stock)
        size = min(1.6 * letter, 16) / slot.shape[0]
        caption = slot.part(dice(0.1, 0.4), foot + 0.02, dice(0.6, 0.9), foot + 0.02 + size)
        caption.ink(strokes.line_of_text(dice, caption.shape), np.full(3, dice(0.5, 0.9)))


def wash(dice: Dice, scene: Scene, strength: float = 1) -> None:
    form, colour = blot(dice, scene.shape) > 0, inks.tint(dice)
    form |= dice.chance(0.3)
    brushed = (1 + dice(0, 0.25) * dice.clouds(scene.shape, dice(8, 60))).clip(0.3, 1.3)
    scene.shade(strength * form * brushed, colour.clip(0, 0.75))
    if dice.chance(0.6):
        outline = cv2.morphologyEx(
            form.view(np.uint8), cv2.MORPH_GRADIENT, np.ones((2, 2), np.uint8)
        )
        scene.shade(outline * np.float32(dice(0.2, 0.7)))
    _has_tones(scene, form)


def add_chart(dice: Dice, scene: Scene, letter: float) -> None:
    """Add a map or a plan, which counts as a picture all over."""
    strength = dice.scale(0.3, 1)
    for _ in range(int(dice(3, 25))):
        wash(dice, scene.somewhere(dice, dice.scale(0.04, 0.8), dice.scale(0.04, 0.8)), strength)
    for _ in dice.times(3):
        ink = inks.coloured(dice) if dice.chance(0.3) else np.ones(3, np.float32)
        lines = strokes.flourishes(dice, scene.shape, int(dice.scale(3, 30)), dice(0.5, 1.2))
        scene.shade(lines * dice(0.15, 0.7), ink)
    for _ in range(int(dice(3, 30))):
        block = scene.somewhere(dice, dice(0.04, 0.2), dice(0.012, 0.1))
        is_label = block.shape[0] < 2 * letter
        cover = (
            strokes.line_of_text(dice, block.shape)
            if is_label
            else strokes.rules(dice, block.shape, 2, 3)
        )
        block.shade(cover * dice(0.3, 0.7))
    _has_tones(scene)


def add_panel(dice: Dice, scene: Scene, letter: float) -> None:
    """Add a flat tint behind dark or light text."""
    is_dark = dice.chance(0.5)
    colour = (
        dice.colour((0, 0.95), (0.08, 0.9 if dice.chance(0.7) else 0.2))
        if is_dark
        else 1 - inks.tint(dice)
    )
    ground = scene.light.mean(axis=(0, 1))
    scene.light[:] *= colour * (min(0.65 / float(colour.mean()), 1) if is_dark else 1)
    _has_tones(scene)
    inner = scene.part(0.04, 0.08, 0.96, 0.92)
    inner.labels[..., MARK] = 0
    cover = strokes.text(dice, inner.shape, letter * dice(1, 2))
    inner.gild(cover, ground) if is_dark else inner.ink(cover, np.full(3, 0.8))


def highlight(dice: Dice, scene: Scene, letter: float) -> None:
    """Add bands of colour over what is written there."""
    for _ in dice.times(5):
        band = scene.somewhere(
            dice, dice(0.1, 0.8), dice(1.2, 2.2) * max(letter, 7) / scene.shape[0]
        )
        band.light[:] *= dice.colour((0.25, 0.75), (0.9, 1))
        band.labels[..., REGION], band.labels[..., COLOUR] = TONES, UNKNOWN


def shade_cells(dice: Dice, scene: Scene, rows: int, columns: int) -> None:
    for _ in dice.times(5):
        row, first = int(dice(0, rows)), int(dice(0, columns))
        last = int(dice(first + 1, columns + 1))
        cells = scene.part(first / columns, row / rows, last / columns, (row + 1) / rows)
        cells.light[:] *= 1 - inks.tint(dice)
        cells.labels[..., REGION], cells.labels[..., COLOUR] = TONES, UNKNOWN
