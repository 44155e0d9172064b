"""One leaf: its paper, what age and the other side left on it, and what people put there."""

import cv2
import numpy as np

from georges_plugin.model.arrays import Floats
from georges_plugin.model.labels import PAPER
from georges_plugin.research.synthesis.scenes import inks, pictures, strokes
from georges_plugin.research.synthesis.scenes.dice import Dice, Shape
from georges_plugin.research.synthesis.scenes.scene import REGION, Scene, Stock


def leaf(dice: Dice, shape: Shape, letter: float, stock: Stock) -> Scene:
    paper = inks.paper(dice)
    scene = Scene.plain(shape, paper, PAPER)
    margins = [dice(0.04, 0.2) if dice.chance(0.9) else dice(0, 0.03) for _ in range(4)]
    body = scene.part(margins[0], margins[1], 1 - margins[2], 1 - margins[3])
    strength = dice(0.55, 0.95) if dice.chance(0.75) else dice(0.14, 0.55)
    by_hand = dice.chance(0.3)
    if dice.chance(0.7):
        behind = scene.part(margins[2], margins[1], 1 - margins[0], 1 - margins[3])
        _show_through(dice, behind, letter, min(dice.scale(0.06, 0.45), 0.5 * strength), by_hand)
    kind = dice(0, 1) if paper.mean() > 0.55 else 1
    if kind < 0.08:
        pictures.add_chart(dice, body, letter)
    elif kind < 0.17:
        pictures.add_plate(dice, body, letter, stock)
    elif kind > 0.28:  # the rest stay blank
        _set_columns(dice, body, letter, inks.plain(dice, strength, paper), by_hand, stock)
    if dice.chance(0.15):
        _add_frame(dice, scene, inks.plain(dice, strength, paper))
    if dice.chance(0.04):  # a tab that runs off the edge
        tab = scene.turned(dice.pick((0, 2))).part(0, 0, dice(0.04, 0.09), 1)
        pictures.add_panel(dice, tab.somewhere(dice, 1, dice(0.05, 0.2)), letter)
    annotate(dice, scene, letter)
    weather(dice, scene)
    if dice.chance(0.2):
        mistreat(dice, scene, letter)
    return scene


def _add_frame(dice: Dice, scene: Scene, ink: Floats) -> None:
    """Print a frame of rules or of ornaments round the page."""
    across, down = dice.scale(0.02, 0.2), dice.scale(0.02, 0.12)
    for line in dice.times(3):
        inset = line * dice(0.008, 0.02)
        place = scene.part(across + inset, down + inset, 1 - across - inset, 1 - down - inset)
        cover = np.ones(place.shape, np.float32)
        width = round(dice.scale(1, 6))
        if dice.chance(0.25):
            width, cover = int(dice(6, 24)), strokes.woodcut(dice, place.shape)
        cover[width:-width, width:-width] = 0
        place.ink(cover, ink)


def mistreat(dice: Dice, scene: Scene, letter: float) -> None:
    """Add a pasted cutting, glue or tape that has browned, or something spilt."""
    for _ in dice.times(3):
        kind, size = dice(0, 1), dice.scale(0.06, 0.5)
        spot = scene.somewhere(dice, size * dice(0.7, 2), size * dice(0.3, 1))
        if (spot.labels[..., REGION] != PAPER).any():
            continue
        if kind < 0.3:
            paper = np.percentile(spot.light[::3, ::3], 80, axis=(0, 1))
            spot.fill(paper * (1 - dice(-0.1, 0.45) * inks.age(dice)), PAPER)
            spot.shade(dice(0, 0.4) * strokes.rules(dice, spot.shape, 1, 1), inks.age(dice))
            words = spot.part(0.04, 0.05, 0.96, 0.95)
            words.ink(strokes.text(dice, words.shape, dice(4, 10)), np.full(3, dice(0.55, 0.9)))
        elif kind < 0.4:
            tape = spot.somewhere(dice, 1, 0.04 * scene.shape[0] / spot.shape[0])
            tape.shade(dice(0.15, 0.5) * (1 + 0.15 * dice.clouds(tape.shape, 9)), inks.age(dice))
        else:
            form = pictures.blot(dice, spot.shape) - dice(0, 0.4)
            mottle = (1 + dice(0.05, 0.4) * dice.clouds(spot.shape, dice(6, 40))).clip(0, 1.4)
            soaked = (form * dice.scale(2, 40)).clip(0, 1) * mottle
            tide = dice(0, 0.6) * np.exp(-np.abs(form) * 40)
            rust = inks.age(dice) ** dice(0.5, 1.5)
            spot.shade((dice(0.2, 0.85) * (soaked + tide)).clip(0, 0.85), rust)


def _writing(dice: Dice, shape: Shape, letter: float, by_hand: bool) -> Floats:
    if by_hand and dice.chance(0.5) and letter > 7:
        return strokes.cursive(dice, shape, letter)
    return strokes.text(dice, shape, letter, by_hand)


def _show_through(dice: Dice, scene: Scene, letter: float, strength: float, by_hand: bool) -> None:
    scene = scene.somewhere(dice, 1, dice(0.3, 1.6))
    size = letter * (dice(1.5, 4) if dice.chance(0.15) else 1)
    cover = _writing(dice, scene.shape, size, by_hand)[:, ::-1]
    cover = cv2.GaussianBlur(cover, (0, 0), 0.5 + letter * dice.scale(0.015, 0.12))
    cover *= (1 + dice(0, 0.3) * dice.clouds(scene.shape, letter * dice(0.5, 9))).clip(0.1)
    absorbed = 1 - dice(-0.6, 0.8) * (
        1 - (inks.age(dice) if dice.chance(0.9) else inks.coloured(dice))
    )
    scene.shade(
        cover * (strength / max(float(np.percentile(cover[::2, ::2], 99.5)), 0.05)), absorbed
    )


def _set_columns(
    dice: Dice, body: Scene, letter: float, ink: Floats, by_hand: bool, stock: Stock
) -> None:
    count = dice.pick((1, 1, 1, 2)) if letter > 7 else dice.pick((1, 2, 3, 5))
    illustrated, rubric = dice.chance(0.5), inks.coloured(dice) * dice(0.3, 0.85)
    rubrics = dice.pick((0, 0, 0, 0.3, 0.3, 1 if dice.chance(0.5) else 0.5))
    for column in range(count):
        top, end = 0.0, 1 if dice.chance(0.8) else dice(0.2, 1)
        while top < end - 0.04:
            bottom = min(top + dice.scale(0.07, 0.9), end)
            block = body.part(column / count, top, (column + 0.97) / count, bottom)
            top = bottom + dice(0, 0.04)
            if illustrated and dice.chance(0.45):
                _figure(dice, block, letter, ink, stock)
            else:
                is_rubric = dice.chance(rubrics)
                _paragraph(dice, block, letter, rubric if is_rubric else ink, is_rubric, by_hand)
    for _ in range(int(dice(0, 12)) if 0 < rubrics < 1 else 0):  # capitals touched with colour
        spot = body.somewhere(
            dice, letter * dice(1, 4) / body.shape[1], 1.7 * letter / body.shape[0]
        )
        dab = strokes.flourishes(dice, spot.shape, 1, letter * dice(0.1, 0.3))
        spot.ink(dab if dice.chance(0.5) else strokes.line_of_text(dice, spot.shape), rubric, True)
    if dice.chance(0.08):
        pictures.highlight(dice, body, letter)


def _paragraph(
    dice: Dice, block: Scene, letter: float, ink: Floats, coloured: bool, by_hand: bool
) -> None:
    shape = block.shape
    if shape[0] < 110 and dice.chance(0.4):
        cover = strokes.line_of_text(dice, shape)
    elif dice.chance(0.06):  # music
        lines = np.arange(shape[0]) % round(letter * dice(5, 7))
        gap = max(round(letter * 0.6), 3)
        staves = np.float32(dice(0.4, 1)) * ((lines % gap == 0) & (lines < 5 * gap))
        cover = np.maximum(staves[:, None], _writing(dice, shape, letter, True))
    elif dice.chance(0.06):  # in columns, as Chinese is set
        cover = np.rot90(_writing(dice, shape[::-1], letter, True))
    else:
        cover = _writing(dice, shape, letter, by_hand)
    if not by_hand and dice.chance(0.1):
        rows, columns = max(round(shape[0] / letter / 3), 1), int(dice(1, 6))
        cover = np.maximum(
            cover * (dice.field(shape, 5 * letter) > 0), strokes.rules(dice, shape, rows, columns)
        )
        if dice.chance(0.6):
            pictures.shade_cells(dice, block, rows, columns)
    inking = 1 - dice(0, 0.2) * (1 + dice.clouds(shape, letter * dice(1, 12)))
    block.ink((cover * dice(1, 1.5)).clip(0, 1) * inking.clip(0.25, 1), ink, coloured)


def _figure(dice: Dice, block: Scene, letter: float, ink: Floats, stock: Stock) -> None:
    block, kind = block.somewhere(dice, dice(0.3, 1.5), 1), dice(0, 1)
    if kind < 0.55:
        pictures.illustrate(dice, block, stock)
    elif kind < 0.73:
        pictures.add_panel(dice, block, letter)
    elif kind < 0.85:
        pictures.wash(dice, block)
    else:
        block.ink(pictures.woodcut(dice, block.shape, stock), ink)


def annotate(dice: Dice, scene: Scene, letter: float) -> None:
    """Add pencil, crayon and stamps, mostly in the margins."""
    for _ in range(dice.pick((0, 1, 2, 3, 5, 7))):
        size, kind = max(letter, 8) * dice.scale(0.7, 2.2), dice(0, 1)
        width, height = size * dice.scale(2, 14), size * (2 if dice.chance(0.7) else dice(2, 7))
        if kind < 0.2:
            width, height = size * dice(3, 7), size * dice(3, 5)
        zone = scene.turned(quarters := int(dice(0, 4)))
        zone = zone.part(0.02, 0.015, 0.98, 0.2 if dice.chance(0.6) else 0.98).turned(-quarters)
        spot = zone.somewhere(dice, width / zone.shape[1], height / zone.shape[0])
        if (spot.labels[..., REGION] != PAPER).mean() > 0.3:
            continue
        if kind < 0.2:
            cover = strokes.stamp(dice, spot.shape)
        elif kind < 0.35:
            if dice.chance(0.5):  # a long hairline
                spot = scene.somewhere(dice, dice(0.2, 0.8), dice(0.05, 0.5))
            cover = strokes.flourishes(dice, spot.shape, 1, dice.scale(0.5, 2))
        elif kind < 0.65 and spot.shape[0] < 3 * size:
            cover = strokes.line_of_text(dice, spot.shape, dice.chance(0.75))
        else:
            cover = _writing(dice, spot.shape, size, by_hand=True)
        grainy = (1 + dice(0, 0.35) * dice.field(spot.shape, dice(1, 2))).clip(0.2, 1.3)
        cover = (cover / max(float(cover.max()), 0.1) * grainy).clip(0, 1)
        if dice.chance(0.7 if kind < 0.2 else 0.2):
            spot.ink(cover, inks.coloured(dice) * dice.scale(0.1, 0.8), coloured=True)
        else:
            spot.ink(
                cover, inks.plain(dice, dice.scale(0.09, 0.6), spot.light.mean(axis=(0, 1)) + 0.01)
            )


def weather(dice: Dice, scene: Scene) -> None:
    """Add browning, damp, foxing, creases and dust."""
    shape, side = scene.shape, max(scene.shape)
    y, x = (np.abs(np.linspace(-1, 1, n, dtype=np.float32)) ** dice(4, 20) for n in shape)
    browned = dice.scale(0.01, 0.35) * np.maximum(y[:, None], x)
    browned += dice.scale(0.004, 0.04) * dice.clouds(shape, side / dice(2, 12))
    browned += dice.scale(0.003, 0.025) * dice.field(shape, dice(1.5, 6))
    scene.shade(browned, inks.age(dice))
    for _ in range(dice.pick((0, 0, 1, 2))):
        spot = scene.somewhere(dice, dice.scale(0.08, 1), dice.scale(0.08, 1))
        form = pictures.blot(dice, spot.shape) - 0.1
        tide = np.exp(-np.abs(form) * dice(15, 50)) * dice(0, 0.8)
        spot.shade(
            dice.scale(0.04, 0.35)
            * (1 + dice(0, 0.3) * dice.clouds(spot.shape, 20))
            * ((form * dice.scale(1, 9)).clip(0, 1) + tide),
            inks.age(dice),
        )
    if dice.chance(0.45):
        rust = inks.age(dice)
        for _ in range(int(dice.scale(2, 60))):
            size = dice.scale(3, 45)
            spot = scene.somewhere(dice, size / shape[1], size * dice(0.7, 1.4) / shape[0])
            spot.shade(
                dice.scale(0.1, 0.8)
                * (1 + dice(0, 0.4) * dice.field(spot.shape, 2.5))
                * pictures.blot(dice, spot.shape).clip(0, 1) ** dice(1, 2),
                rust,
            )
    if dice.chance(0.25):
        fold = cv2.GaussianBlur(
            strokes.flourishes(dice, shape, int(dice(1, 4)), dice(1, 4)), (0, 0), dice(1.5, 4)
        )
        scene.shade(dice(0.05, 0.3) * (fold - 0.7 * np.roll(fold, (3, 3), (0, 1))))
    for _ in range(int(dice.scale(2, 200))):
        scene.somewhere(dice, 0, 0).light[:] *= dice(0.55, 0.95)
