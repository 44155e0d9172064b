"""The shapes of marks, as how much of each pixel they cover: type, handwriting, stamps, lines."""

from functools import cache

import cv2
import numpy as np

from georges_plugin.model.arrays import Floats, Pixels
from georges_plugin.research.synthesis.scenes.dice import Dice, Shape
from georges_plugin.research.synthesis.typefaces import HANDS, TYPEFACES
from georges_plugin.research.synthesis.typesetting import Typography, prose, typeset

LETTER = 24  # pixels, on the sheets that all text is cut from
SHEET = 1260  # a whole number of lines
SUBPIXELS = 4  # bits, for OpenCV's drawing


@cache
def _sheet(face: str, style: int) -> Pixels:
    """Return a sheet of text. Style 0 is plain, 1 is bold, and 2 has capitals and figures."""
    words = prose(97 * style + len(face))
    if style == 2:
        words = (f"{n * 37 % 997}" if n % 4 == 0 else w.upper() for n, w in enumerate(words))
    layout = Typography(face, LETTER, SHEET, SHEET + 8, 4, 0.035 * (style == 1), oversampling=1)
    return ~typeset(layout, words)[0][:SHEET]


def text(dice: Dice, shape: Shape, letter: float, by_hand: bool = False) -> Floats:
    """Return lines of text that fill the shape, with small letters about `letter` pixels high."""
    sheet = _sheet(dice.pick(list(HANDS if by_hand else TYPEFACES)), dice.pick((0, 0, 0, 1, 1, 2)))
    if not by_hand and dice.chance(0.4):  # set solid, as in a newspaper or in black letter
        sheet = sheet[np.arange(SHEET) % round(1.75 * LETTER) < dice(31, 36)]
        sheet = cv2.resize(sheet, None, fx=dice(0.65, 1), fy=1, interpolation=cv2.INTER_AREA)
    elif dice.chance(0.4):  # wide leading
        sheet = sheet * (np.arange(SHEET) // round(1.75 * LETTER) % 2 == 0)[:, None].astype(
            np.uint8
        )
    cover = dice.crop(sheet, shape, letter / LETTER).astype(np.float32) / 255
    return _wobbled(dice, cover, letter) if by_hand else cover


def line_of_text(dice: Dice, shape: Shape, by_hand: bool = False) -> Floats:
    """Return a few words that fill the height of the shape."""
    sheet = _sheet(dice.pick(list(HANDS if by_hand else TYPEFACES)), dice.pick((0, 1, 2, 2)))
    top = round(1.75 * LETTER) * int(dice(0, 25))
    row = sheet[top : top + round(1.6 * LETTER)]
    return dice.crop(row, shape, shape[0] / len(row)).astype(np.float32) / 255


def _wobbled(dice: Dice, cover: Floats, letter: float) -> Floats:
    rows, columns = np.indices(cover.shape, np.float32)
    across, down = (0.12 * letter * dice.field(cover.shape, 2.5 * letter) for _ in range(2))
    return np.asarray(cv2.remap(cover, columns + across, rows + down, cv2.INTER_LINEAR))


def _drawn(shape: Shape, paths: list[np.ndarray], width: float) -> Floats:
    canvas = np.zeros((2 * shape[0], 2 * shape[1]), np.uint8)
    points = [np.rint(2 * path * 2**SUBPIXELS).astype(np.int32) for path in paths]
    cv2.polylines(canvas, points, False, 255, max(round(2 * width), 1), cv2.LINE_AA, SUBPIXELS)
    small = cv2.resize(canvas, shape[1::-1], interpolation=cv2.INTER_AREA)
    return np.asarray(small.astype(np.float32) / 255)


def cursive(dice: Dice, shape: Shape, letter: float) -> Floats:
    """Return loops that lean to the right, as a pen or pencil leaves them."""
    paths, slant, leading = [], dice(0, 0.8), dice(2, 3.5) * letter
    for base in np.arange(min(1.5 * letter, 0.7 * shape[0]), shape[0], leading):
        x = dice(0, letter)
        while x < shape[1] - letter:
            loops = int(dice(2, 9))
            turn = np.linspace(0, 2 * np.pi * loops, 12 * loops)
            tall = np.repeat(dice.rng.choice([0.5, 0.6, 0.7, 1.5, -1], loops), 12)
            up = letter * tall * (1 - np.cos(turn)) / 2
            along = letter * (
                0.1 * turn + np.repeat(dice.rng.uniform(0, 0.3, loops), 12) * np.sin(turn)
            )
            paths.append(
                np.column_stack([x + along + slant * up, base - up + dice(-0.1, 0.1) * along])
            )
            x += along[-1] + dice(0.6, 1.5) * letter
    return _drawn(shape, paths, max(dice(0.03, 0.13) * letter, 0.6))


def flourishes(dice: Dice, shape: Shape, count: int, width: float) -> Floats:
    """Return ticks, underlines, rivers and roads."""
    paths = []
    for _ in range(count):
        heading = dice(0, 7) + np.cumsum(dice.field((1, 60), dice(3, 20))[0]) * dice.scale(
            0.003, 0.3
        )
        steps = (
            np.column_stack([np.cos(heading), np.sin(heading)]) * max(shape) * dice(0.002, 0.015)
        )
        path = np.cumsum(steps, axis=0)
        paths.append(
            path - path.mean(axis=0) + (dice(0.2, 0.8) * shape[1], dice(0.2, 0.8) * shape[0])
        )
    return _drawn(shape, paths, width)


def rules(dice: Dice, shape: Shape, rows: int, columns: int) -> Floats:
    """Return a frame, with so many cells."""
    bottom, right = shape[0] - 2, shape[1] - 2
    level = [np.array([(1, y), (right, y)]) for y in np.linspace(1, bottom, rows + 1)]
    upright = [np.array([(x, 1), (x, bottom)]) for x in np.linspace(1, right, columns + 1)]
    return _drawn(shape, level + upright * bool(columns), dice.scale(0.5, 2.5))


def stamp(dice: Dice, shape: Shape) -> Floats:
    turn, size = np.linspace(0, 2 * np.pi, 60), np.array(shape[::-1]) / 2
    ring = np.column_stack([np.cos(turn), np.sin(turn)])
    is_round = dice.chance(0.65)
    outline = ring if is_round else (1.5 * ring).clip(-0.8, 0.8)
    cover = _drawn(shape, [size * (1 + k * outline) for k in (0.95, dice(0.6, 0.9))], dice(0.6, 2))
    inside = np.zeros(shape, np.uint8)
    cv2.fillPoly(inside, [np.rint(size * (1 + 0.8 * outline)).astype(np.int32)], 1)
    cover = np.maximum(cover, inside * text(dice, shape, max(min(shape) * dice(0.1, 0.25), 4)))
    matrix = cv2.getRotationMatrix2D(tuple(size), dice(-25, 25), 0.9)
    pressed = (0.8 + 0.3 * dice.clouds(shape, min(shape) / 2)).clip(0.15, 1)
    return np.asarray(cv2.warpAffine(cover, matrix, shape[::-1]) * pressed)


def woodcut(dice: Dice, shape: Shape) -> Floats:
    """Return outlines and coarse hatching on bare paper."""
    form = dice.clouds(shape, min(shape) / dice(1.5, 4))
    outlines = np.abs(np.sin(form * dice(2, 5))) < dice(0.1, 0.3)
    hatched = hatching(dice, shape, dice(4, 9)) > dice(0, 0.6)
    cover = outlines | (hatched & (dice.field(shape, min(shape) / 4) > dice(0, 1)))
    return np.asarray(np.maximum(cover.astype(np.float32), rules(dice, shape, 1, 1)))


def hatching(dice: Dice, shape: Shape, period: float) -> Floats:
    """Return waves from -1 to 1 that run in bending lines."""
    rows, columns = np.indices(shape, np.float32)
    angle = dice(0, np.pi)
    across = rows * np.float32(np.cos(angle)) + columns * np.float32(np.sin(angle))
    return np.asarray(np.sin((across + dice(0, 12) * dice.field(shape, 50)) * (2 * np.pi / period)))
