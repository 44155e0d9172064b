"""A whole scan from a seed, with its labels."""

from functools import partial

import cv2
import numpy as np

from georges_plugin.model.arrays import Pixels
from georges_plugin.model.regions import KEPT, PAPER
from georges_plugin.synthesis.scenes import beds, covers, leaves, pictures
from georges_plugin.synthesis.scenes.dice import Dice, Shape
from georges_plugin.synthesis.scenes.scene import REGION, Scene, Stock

SIZE = 768, 576
COVERS = 0.2  # of all scans


def compose(seed: int, stock: Stock) -> tuple[Pixels, Pixels]:
    dice = Dice(seed)
    shape, letter = SIZE[:: -1 if dice.chance(0.2) else 1], dice.scale(3.2, 30)
    is_cover = dice.chance(COVERS)
    make = covers.kept_whole if is_cover else leaves.leaf
    if not is_cover and stock.leaves and dice.chance(0.25):
        make = _real_leaf
    make_leaf = partial(make, dice, letter=letter, stock=stock)
    if dice.chance(0.7):
        scene = beds.on_a_bed(dice, shape, make_leaf)
    else:
        scene = make_leaf(shape)
        if dice.chance(0.4):
            beds.gutter(dice, scene, dice.pick((0, 1)))
    if not is_cover and dice.chance(0.05):
        beds.make_bitonal(dice, scene)
    if dice.chance(0.15):
        beds.credit(dice, scene)
    if is_cover:
        scene.labels[..., REGION] = KEPT
    return scanned(dice, scene)


def _real_leaf(dice: Dice, shape: Shape, letter: float, stock: Stock) -> Scene:
    pixels, labels = dice.pick(stock.leaves)
    scene = Scene(
        cv2.resize(pixels, shape[::-1], interpolation=cv2.INTER_AREA) / np.float32(255),
        cv2.resize(labels, shape[::-1], interpolation=cv2.INTER_NEAREST),
    )
    paper = np.percentile(scene.light[::7, ::7], 75, axis=(0, 1)).astype(np.float32)
    for _ in range(dice.pick((0, 1, 1, 2))):
        spot = scene.part(0.08, 0.08, 0.92, 0.92).somewhere(
            dice, dice.scale(0.12, 0.9), dice.scale(0.08, 0.5)
        )
        spot.fill(paper, PAPER)
        if dice.chance(0.75):
            pictures.illustrate(dice, spot, stock)
        else:
            pictures.panel(dice, spot, letter)
    if dice.chance(0.1):
        pictures.highlight(dice, scene, letter)
    leaves.annotate(dice, scene, letter)
    return scene


def scanned(dice: Dice, scene: Scene) -> tuple[Pixels, Pixels]:
    """Askew, unevenly lit, blurred, with fringes of colour, noise and the losses of JPEG."""
    shape = scene.shape
    scene.shade(dice.scale(0.005, 0.12) * (1 + dice.field(shape, max(shape))).clip(0))
    pixels = cv2.convertScaleAbs(scene.light.clip(0, 1), alpha=255)
    turn = cv2.getRotationMatrix2D(
        (shape[1] / 2, shape[0] / 2), dice(-1, 1) * dice.scale(0.2, 3), 1
    )
    warp = partial(cv2.warpAffine, dsize=shape[::-1], borderMode=cv2.BORDER_REPLICATE)
    fringe = np.zeros((2, 3))
    fringe[:, 2] = dice.rng.normal(0, 0.3, 2) * dice.chance(0.4)
    planes = [warp(plane, turn + (n - 1) * fringe) for n, plane in enumerate(cv2.split(pixels))]
    pixels = cv2.GaussianBlur(cv2.merge(planes), (0, 0), dice.scale(0.25, 0.9))
    if dice.chance(0.2):
        pixels = cv2.addWeighted(pixels, 1.7, cv2.GaussianBlur(pixels, (0, 0), 1.5), -0.7, 0)
    noise = dice.scale(0.3, 4) * dice.field(shape, 1)
    pixels = cv2.add(pixels, cv2.merge([noise] * 3), dtype=cv2.CV_8U)
    if dice.chance(0.12):
        pixels = cv2.merge([cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)] * 3)
        scene.labels[..., 2] = 0
    stored = cv2.imencode(".jpg", pixels[..., ::-1], [cv2.IMWRITE_JPEG_QUALITY, int(dice(55, 98))])[
        1
    ]
    labels = warp(np.ascontiguousarray(scene.labels), turn, flags=cv2.INTER_NEAREST)
    return np.ascontiguousarray(cv2.imdecode(stored, cv2.IMREAD_COLOR)[..., ::-1]), labels
