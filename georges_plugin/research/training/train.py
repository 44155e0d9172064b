"""Refitting the layout's networks: `python -m georges_plugin.research.training.train MATERIAL`."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import click
import cv2
import torch

from georges_plugin.imaging.layout import networks
from georges_plugin.model.labels import BARE, TONES
from georges_plugin.research.synthesis.scenes.composing import compose
from georges_plugin.research.synthesis.scenes.dice import Dice
from georges_plugin.research.synthesis.scenes.scene import MARK, REGION
from georges_plugin.research.training.courses import Course
from georges_plugin.research.training.networks import MarkNetwork, RegionNetwork
from georges_plugin.research.training.samples import (
    Sample,
    make_mark_sample,
    make_region_sample,
    squeeze,
)
from georges_plugin.research.training.scans import (
    LabelledScan,
    contest_images,
    corpus_scans,
    labelled_scans,
    make_stock,
)
from georges_plugin.research.training.scoring import region_scores

REAL_REGIONS, REAL_MARKS = 0.6, 0.5  # the shares of the lessons that come from real scans


def mark_course(material: Path, scans: int, seed: int) -> Course:
    """Return the marks network's training. The corpus is too coarse, and lends only pictures."""
    real, corpus = list(labelled_scans(material)), corpus_scans(material)[0]
    stock = make_stock(real + [scan for scan in corpus if scan.kinds & {"cover", "photograph"}])
    composed = [LabelledScan(*compose(seed * scans + number, stock)) for number in range(scans)]
    marked = [scan for scan in real if (scan.labels[::4, ::4, MARK] == BARE).any()]
    marked = _weight(marked) + list(contest_images(material))

    def lesson(dice: Dice) -> Sample:
        if dice.chance(REAL_MARKS):
            return make_mark_sample(dice, dice.pick(marked), dice.pick(marked))
        return make_mark_sample(dice, dice.pick(composed))

    return Course(MarkNetwork(), lesson, 16, 5e-3)


def region_course(material: Path, scans: int, seed: int) -> Course:
    real = [*labelled_scans(material), *corpus_scans(material)[0]]
    stock = make_stock(real)
    composed = [squeeze(LabelledScan(*compose(seed * scans + n, stock))) for n in range(scans)]
    real = [*_weight([*map(squeeze, real)]), *map(squeeze, contest_images(material))]

    def lesson(dice: Dice) -> Sample:
        if dice.chance(REAL_REGIONS):
            return make_region_sample(dice, dice.pick(real), stock)
        return make_region_sample(dice, dice.pick(composed))

    network = RegionNetwork()
    network.load_pretrained()
    return Course(network, lesson, 12, 2.5e-3)


def _weight(scans: Sequence[LabelledScan]) -> list[LabelledScan]:
    """Return the scans, repeated so that large sources count less, and pictures more."""
    sizes = Counter(scan.folder for scan in scans)
    return [
        scan
        for scan in scans
        for _ in range(
            max(round(6 / sizes[scan.folder] ** 0.5), 1)
            * (1 + int("cover" in scan.kinds or (scan.labels[::4, ::4, REGION] == TONES).any()))
        )
    ]


@click.command(context_settings={"show_default": True})
@click.argument("material", type=click.Path(exists=True, path_type=Path))
@click.argument("which", type=click.Choice(["regions", "marks"]))
@click.option("-o", "--output", type=click.Path(path_type=Path), help="Default: the shipped file.")
@click.option("--scans", type=int, help="To compose. Default: 2,400 for regions, 1,400 for marks.")
@click.option("--steps", type=int, help="Default: 3,000 for regions, and 20,000 for marks.")
@click.option("--seed", default=0)
def main(
    material: Path, which: str, output: Path | None, scans: int | None, steps: int | None, seed: int
) -> None:
    """Fit one network, on one core. MATERIAL holds corpus/, pages/, mixed/ and dibco/."""
    cv2.setNumThreads(1)
    torch.set_num_threads(1)
    torch.manual_seed(seed)
    if which == "marks":
        path = output or networks.MARKS_FILE
        mark_course(material, scans or 1400, seed).fit(steps or 20000, Dice(seed, 1), path)
        return
    path, held_back = output or networks.REGIONS_FILE, corpus_scans(material)[1]
    check = partial(region_scores, path, held_back)
    region_course(material, scans or 2400, seed).fit(steps or 3000, Dice(seed, 1), path, check)


if __name__ == "__main__":
    main()
