"""Refitting the coefficients: `python -m georges_plugin.research.bitonal.train IMAGES`.

IMAGES holds `<set>/<name>.png` with its ground truth `<name>.gt.png`. Needs scikit-learn.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import click
import numpy as np
from scipy.linalg import block_diag
from sklearn.neural_network import MLPClassifier

from georges_plugin.imaging.bitonal.choice import (
    COEFFICIENTS,
    ErrorModels,
    apply_classical,
    page_features,
)
from georges_plugin.imaging.bitonal.learnt import Layers, classify, describe
from georges_plugin.imaging.bitonal.measured_page import MeasuredPage
from georges_plugin.imaging.bitonal.names import CANDIDATES
from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.model.document import Scan
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.research.bitonal.metrics import f_measure
from georges_plugin.research.bitonal.variations import variations
from georges_plugin.storage.atomic import write_json

PIXELS_PER_IMAGE = 10_000
SEEDS = range(3)
NETWORK = {
    "hidden_layer_sizes": (32, 16),
    "alpha": 0.02,
    "batch_size": 512,
    "learning_rate_init": 0.002,
    "max_iter": 10,
}


@dataclass(frozen=True, eq=False)
class ScoredImage:
    """`errors` are those of every candidate but the learnt one, which trains on `pixels`."""

    group: str
    sheet: MeasuredPage
    truth: Mask
    described: tuple[Mask, Floats]
    features: Floats
    errors: tuple[float, ...]
    pixels: tuple[Floats, Mask]


def load_examples(folder: Path) -> list[ScoredImage]:
    examples: list[ScoredImage] = []
    for path in sorted(folder.glob("*/*.gt.png")):
        scan = path.with_name(path.name.replace(".gt", ""))
        sheet, truth = (
            MeasuredPage(Page.of(Scan("", scan)).grey),
            Page.of(Scan("", path)).grey < 128,
        )
        errors = tuple(
            100 - f_measure(apply_classical(sheet, name), truth) for name in CANDIDATES[:-1]
        )
        described, rng = describe(sheet), np.random.default_rng(len(examples))
        drawn = [_draw(described, truth, PIXELS_PER_IMAGE, rng)]
        for grey, ink in variations(sheet.grey, truth, rng):
            drawn.append(_draw(describe(MeasuredPage(grey)), ink, PIXELS_PER_IMAGE // 5, rng))
        rows, labels = map(np.concatenate, zip(*drawn, strict=True))
        examples.append(
            ScoredImage(
                path.parent.name,
                sheet,
                truth,
                described,
                page_features(sheet),
                errors,
                (rows, labels),
            )
        )
    return examples


def _draw(
    described: tuple[Mask, Floats], truth: Mask, count: int, rng: np.random.Generator
) -> tuple[Floats, Mask]:
    possible, rows = described
    drawn = rng.permutation(len(rows))[:count]
    return rows[drawn].astype(np.float32), truth[possible][drawn]


def _average(networks: Sequence[MLPClassifier]) -> Layers:
    """Return one wider network whose output is the mean of theirs."""
    first, second, last = zip(*(network.coefs_ for network in networks), strict=True)
    biases = list(zip(*(network.intercepts_ for network in networks), strict=True))
    return [
        (np.hstack(first), np.concatenate(biases[0])),
        (block_diag(*second), np.concatenate(biases[1])),
        (np.vstack(last) / len(networks), np.mean(biases[2], axis=0)),
    ]


class Trainer:
    """It trains on some of the sets, and the others have no influence."""

    def __init__(self, examples: Sequence[ScoredImage]) -> None:
        self.examples = examples
        self.layers = cache(self._layers)

    def _layers(self, groups: frozenset[str]) -> Layers:
        rows, labels = zip(*(e.pixels for e in self.examples if e.group in groups), strict=True)
        x, y = np.concatenate(rows), np.concatenate(labels)
        with warnings.catch_warnings(action="ignore"):  # stopping early is meant
            return _average([MLPClassifier(**NETWORK, random_state=n).fit(x, y) for n in SEEDS])

    def errors(self, example: ScoredImage, groups: frozenset[str]) -> Floats:
        """Return each candidate's error. The learnt one is trained without the image's own set."""
        ink = classify(example.sheet, self.layers(groups - {example.group}), example.described)
        return np.array([*example.errors, 100 - f_measure(ink, example.truth)])

    def models(self, groups: frozenset[str]) -> ErrorModels:
        seen = [example for example in self.examples if example.group in groups]
        errors = np.array([self.errors(example, groups) for example in seen])
        return ErrorModels.fit(np.array([example.features for example in seen]), errors)


@click.command()
@click.argument("images", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("-o", "--output", type=click.Path(path_type=Path), default=COEFFICIENTS)
def main(images: Path, output: Path) -> None:
    """Fit the pixel classifier and the error models on IMAGES."""
    fitter = Trainer(load_examples(images))
    groups = frozenset(example.group for example in fitter.examples)
    if len(groups) < 2:
        raise click.UsageError(f"{images} must hold two or more folders of <name>.gt.png")

    def plain(values: Floats) -> object:
        return values.astype(float).round(6).tolist()

    errors = {name: plain(values) for name, values in vars(fitter.models(groups)).items()}
    layers = [list(map(plain, layer)) for layer in fitter.layers(groups)]
    write_json(output, {"errors": errors, "layers": layers}, indent=None)


if __name__ == "__main__":
    main()
