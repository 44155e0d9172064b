"""A whole scan from a seed, with its labels."""

from functools import partial

import cv2
import numpy as np

from georges_plugin.model.arrays import Pixels
from georges_plugin.model.labels import COVER, PAPER, SURROUND, UNKNOWN
from georges_plugin.research.synthesis.scenes import (
    beds,
    covers,
    intruders,
    keepsakes,
    leaves,
    pictures,
)
from georges_plugin.research.synthesis.scenes.dice import Dice, Shape
from georges_plugin.research.synthesis.scenes.scene import COLOUR, REGION, Scene, Stock

SIZE = 768, 576
COVERS, REAL_LEAVES = 0.13, 0.5  # of all scans, and of the leaves


def compose(seed: int, stock: Stock) -> tuple[Pixels, Pixels]:
    dice = Dice(seed)
    shape, letter = SIZE[:: -1 if dice.chance(0.2) else 1], dice.scale(3.2, 30)
    is_cover = dice.chance(COVERS)
    make = covers.kept_whole if is_cover else leaves.leaf
    if not is_cover and stock.leaves and dice.chance(REAL_LEAVES):
        make = _real_leaf
    make_leaf = partial(make, dice, letter=letter, stock=stock)
    if dice.chance(0.75):
        scene = beds.on_a_bed(dice, shape, make_leaf)
    else:
        scene = make_leaf(shape)
        if dice.chance(0.4):
            beds.add_gutter(dice, scene, dice.pick((0, 1)))
    if not is_cover and dice.chance(0.04):
        beds.make_bitonal(dice, scene)
    if is_cover:
        scene.labels[..., REGION] = COVER
    return _store(dice, handle(dice, _photograph(dice, scene)))


def handle(dice: Dice, scene: Scene) -> Scene:
    """Return the scene as photographed: perhaps held open, unevenly lit, and with a band."""
    is_leafless = (scene.labels[::8, ::8, REGION] == COVER).any()
    for chance, effect in (
        (0.15, intruders.fingers),
        (0.06, intruders.clips),
        (0.2, intruders.add_camera_light),
        (0.1, keepsakes.add_credit),
    ):
        if dice.chance(chance):
            effect(dice, scene)
    if dice.chance(0.15):
        scene = keepsakes.add_band(dice, scene)
    if is_leafless:
        scene.labels[..., REGION] = COVER
    return scene


def _real_leaf(dice: Dice, shape: Shape, letter: float, stock: Stock) -> Scene:
    pixels, labels = dice.pick(stock.leaves)
    scene = Scene(
        cv2.resize(pixels, shape[::-1], interpolation=cv2.INTER_AREA) / np.float32(255),
        cv2.resize(labels, shape[::-1], interpolation=cv2.INTER_NEAREST),
    )
    overprint(dice, scene, letter, stock)
    leaves.annotate(dice, scene, letter)
    return scene


def overprint(dice: Dice, leaf: Scene, letter: float, stock: Stock) -> None:
    """Make a real leaf a plate, or give it a woodcut, pictures, or slips and stains."""
    kind, body = dice(0, 1), leaf.part(0.06, 0.05, 0.94, 0.95)
    if kind < 0.3:
        _erase(leaf.part(0.015, 0.01, 0.985, 0.99))
        pictures.add_plate(dice, body, letter, stock)
    elif kind < 0.42:
        spot = body.somewhere(dice, dice(0.25, 1), dice(0.2, 0.9))
        _erase(spot)
        spot.ink(pictures.woodcut(dice, spot.shape, stock), np.full(3, dice(0.5, 0.9), np.float32))
    elif kind < 0.72:
        for _ in dice.times(2):
            spot = body.somewhere(dice, dice.scale(0.15, 0.95), dice.scale(0.1, 0.55))
            _erase(spot)
            spot = spot.part(0.03, 0.04, 0.97, 0.96)
            if dice.chance(0.8):
                pictures.illustrate(dice, spot, stock)
            else:
                pictures.add_panel(dice, spot, letter)
    elif kind < 0.78:
        pictures.highlight(dice, leaf, letter)
    else:
        leaves.mistreat(dice, leaf, letter)


def _erase(scene: Scene) -> None:
    """Erase all but the paper, with its own shading."""
    small = cv2.resize(np.ascontiguousarray(scene.light), (24, 24), interpolation=cv2.INTER_NEAREST)
    ground = cv2.medianBlur(cv2.dilate(small, np.ones((3, 3), np.uint8)), 5)
    usual = np.median(ground, axis=(0, 1))
    ground = cv2.resize(
        cv2.blur(ground.clip(0.93 * usual, 1.04 * usual), (3, 3)), scene.shape[::-1]
    )
    y, x = (np.minimum(np.arange(n), np.arange(n)[::-1]).astype(np.float32) for n in scene.shape)
    weight = (np.minimum(y[:, None], x) / 4).clip(0, 1) * (scene.labels[..., REGION] != SURROUND)
    scene.light[:] += weight[..., None] * (0.985 * ground - scene.light)
    scene.labels[scene.labels[..., REGION] != SURROUND] = PAPER, UNKNOWN, 0


def _photograph(dice: Dice, scene: Scene) -> Scene:
    """Return the scene askew, unevenly lit, blurred, and with fringes of colour."""
    shape = scene.shape
    scene.shade(dice.scale(0.005, 0.12) * (1 + dice.field(shape, max(shape))).clip(0))
    pixels = cv2.convertScaleAbs(scene.light.clip(0, 1), alpha=255)
    middle, angle = (shape[1] / 2, shape[0] / 2), dice(-1, 1) * dice.scale(0.1, 3)
    turn = np.vstack([cv2.getRotationMatrix2D(middle, angle, 1), (0, 0, 1)])
    turn[2, :2] = dice.rng.normal(0, 4e-5, 2) * dice.chance(0.25)
    warp = partial(cv2.warpPerspective, dsize=shape[::-1], borderMode=cv2.BORDER_REPLICATE)
    fringe = np.zeros((3, 3))
    fringe[:2, 2] = dice.rng.normal(0, 0.3, 2) * dice.chance(0.4)
    planes = [warp(plane, turn + (n - 1) * fringe) for n, plane in enumerate(cv2.split(pixels))]
    pixels = cv2.GaussianBlur(cv2.merge(planes), (0, 0), dice.scale(0.25, 0.9))
    if dice.chance(0.2):
        pixels = cv2.addWeighted(pixels, 1.7, cv2.GaussianBlur(pixels, (0, 0), 1.5), -0.7, 0)
    noise = dice.scale(0.3, 4) * dice.field(shape, 1)
    pixels = cv2.add(pixels, cv2.merge([noise] * 3), dtype=cv2.CV_8U)
    labels = warp(np.ascontiguousarray(scene.labels), turn, flags=cv2.INTER_NEAREST)
    return Scene(pixels / np.float32(255), labels)


def _store(dice: Dice, scene: Scene) -> tuple[Pixels, Pixels]:
    """Return the pixels, perhaps in grey and with the losses of JPEG, and the labels."""
    pixels = cv2.convertScaleAbs(scene.light.clip(0, 1), alpha=255)[..., ::-1]
    if dice.chance(0.12):
        pixels = cv2.merge([cv2.cvtColor(pixels, cv2.COLOR_BGR2GRAY)] * 3)
        scene.labels[..., COLOUR] = 0
    stored = cv2.imencode(".jpg", pixels, [cv2.IMWRITE_JPEG_QUALITY, int(dice(55, 98))])[1]
    return np.ascontiguousarray(cv2.imdecode(stored, cv2.IMREAD_COLOR)[..., ::-1]), scene.labels
