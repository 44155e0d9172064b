"""Refitting the layout's networks: `python -m georges_plugin.studies.layout.fitting MATERIAL`."""

import multiprocessing
import warnings
from collections import Counter, deque
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import click
import cv2
import numpy as np
import torch

from georges_plugin.layout.networks import MARKS_FILE, REGIONS_FILE, as_input
from georges_plugin.model.regions import BARE, KEPT
from georges_plugin.storage.atomic import staged
from georges_plugin.studies.layout.lessons import Lesson, mark_lesson, region_lesson
from georges_plugin.studies.layout.networks import Network, mark_network, region_network
from georges_plugin.studies.layout.scans import Example, contest_images, labelled_scans, stock_of
from georges_plugin.synthesis.scenes.composing import compose
from georges_plugin.synthesis.scenes.dice import Dice
from georges_plugin.synthesis.scenes.scene import MARK, REGION, Stock

LEARNING_RATE, WEIGHT_DECAY = 4e-3, 0.05
RECENT, LAST_SHARE = 1200, 0.25  # lessons; of the steps
_stock: Stock


@dataclass
class Course:
    """`real_share` of its lessons come from the `real` examples. Of each `batch`, only so many are
    `fresh`; the others are recent ones again, mirrored, which saves time.
    """

    network: Network
    lesson: Callable[[Dice, Example, bool], Lesson]
    batch: int
    fresh: int
    composed: list[Example]
    real: list[Example]
    real_share: float
    recent: deque[Lesson] = field(default_factory=lambda: deque(maxlen=RECENT))

    def draw(self, dice: Dice) -> list[torch.Tensor]:
        choices = [bool(self.real) and dice.chance(self.real_share) for _ in range(self.fresh)]
        lessons = [
            self.lesson(dice, dice.pick(self.real if r else self.composed), r) for r in choices
        ]
        self.recent += lessons
        while len(lessons) < self.batch:
            way = dice.pick((0, 1, -1))
            view, truth, weight = (
                np.atleast_3d(cv2.flip(part, way)) for part in dice.pick(self.recent)
            )
            lessons.append((view, truth, weight))
        views, truths, weights = map(np.stack, zip(*lessons, strict=True))
        return [
            torch.from_numpy(part).permute(0, 3, 1, 2)
            for part in (as_input(views), truths, weights)
        ]

    def fit(self, steps: int, rate: float, dice: Dice, path: Path) -> None:
        """Go on from the network as it is, and save it."""
        network = self.network.train().to(memory_format=torch.channels_last)  # type: ignore[call-overload]
        optimiser = torch.optim.AdamW(network.parameters(), weight_decay=WEIGHT_DECAY, fused=True)
        schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rate, steps, pct_start=0.05)
        losses = []
        for step in range(1, steps + 1):
            views, truths, weights = self.draw(dice)
            with torch.autocast("cpu", torch.bfloat16):
                logits = network(views).float()
            if network.whole is None:
                loss = torch.nn.functional.binary_cross_entropy_with_logits(logits, truths, weights)
            else:
                loss = -(weights * truths * logits.log_softmax(dim=1)).mean() * len(truths[0])
            optimiser.zero_grad()
            torch.autograd.backward(loss)
            torch.nn.utils.clip_grad_norm_(network.parameters(), 1)
            optimiser.step()
            schedule.step()
            losses.append(loss.item())
            if step % 500 == 0:
                click.echo(f"{path}: step {step}, loss {np.mean(losses[-500:]):.4f}")
        free = None if network.whole is not None else {"view": {2: "rows", 3: "columns"}}
        with staged(path) as draft, warnings.catch_warnings(action="ignore"):
            example = (views[:1].contiguous(),)
            torch.onnx.export(
                network.eval(),
                example,
                draft,
                input_names=["view"],
                dynamic_axes=free,
                opset_version=13,
                dynamo=False,
            )


def _study(
    course: Course, later: list[Example], steps: int, seed: int, trial: Path, path: Path
) -> None:
    torch.set_num_threads(1)
    dice, last = Dice(seed, 1), round(LAST_SHARE * steps)
    course.fit(steps - last, LEARNING_RATE, dice, trial / path.name)
    course.real = course.real + later
    course.fit(last, LEARNING_RATE / 4, dice, path)


def _weighted(named: list[tuple[str, Example]]) -> list[Example]:
    """A source of many scans does not count for as many. Covers are rare, and count double."""
    sizes = Counter(folder for folder, _ in named)
    return [
        scan
        for folder, scan in named
        for _ in range(
            max(round(6 / sizes[folder] ** 0.6), 1)
            * (1 + int((scan.labels[..., REGION] == KEPT).all()))
        )
    ]


def _with_marks(scans: list[Example]) -> list[Example]:
    return [scan for scan in scans if (scan.labels[::4, ::4, MARK] == BARE).any()]


def _composed(seed: int) -> Example:
    return Example(*compose(seed, _stock))


@click.command(context_settings={"show_default": True})
@click.argument("material", type=click.Path(exists=True, path_type=Path))
@click.option("--trial", type=click.Path(path_type=Path), default="out/trial-networks")
@click.option("--scans", default=3600, help="How many to compose. Each takes 2.7 MB of memory.")
@click.option("--steps", default=(11000, 16000), type=(int, int), help="For regions and for marks.")
@click.option("--seed", default=0)
def main(material: Path, trial: Path, scans: int, steps: tuple[int, int], seed: int) -> None:
    """MATERIAL holds pages/, mixed/ and dibco/.

    Every third folder of mixed/ is set aside until the last steps. The networks as they are before
    those are saved in the trial folder, to be scored on scans that they have never seen.
    """
    global _stock
    cv2.setNumThreads(1)
    torch.manual_seed(seed)
    set_aside = sorted(path.name for path in material.glob("mixed/*/"))[2::3]
    named = list(labelled_scans(material))
    real, later = (
        _weighted([n for n in named if (n[0] in set_aside) == aside]) for aside in (False, True)
    )
    _stock, forking = stock_of(real), multiprocessing.get_context("fork")
    with forking.Pool(2) as pool:
        composed = pool.map(_composed, range(seed * scans, (seed + 1) * scans), 20)
    marked = _with_marks(real) + list(contest_images(material))
    studies = (
        (Course(region_network(), region_lesson, 8, 2, composed, real, 0.4), later, REGIONS_FILE),
        (
            Course(mark_network(), mark_lesson, 16, 16, composed, marked, 0.5),
            _with_marks(later),
            MARKS_FILE,
        ),
    )
    fitters = [
        forking.Process(target=_study, args=(course, more, count, seed, trial, path))
        for (course, more, path), count in zip(studies, steps, strict=True)
    ]
    for fitter in fitters:
        fitter.start()
    for fitter in fitters:
        fitter.join()
    if any(fitter.exitcode for fitter in fitters):
        raise click.ClickException("fitting failed")


if __name__ == "__main__":
    main()
