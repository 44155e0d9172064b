"""`georges augment`: a GAN trained on patches of documents, its samples and its scores."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from georges_plugin.errors import GeorgesError, InputError, OutputError
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Scan
from georges_plugin.model.page_result import PageFailure
from georges_plugin.model.progress import Progress
from georges_plugin.outputs.plain import save_png
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.research.gan.frechet import (
    BANDS,
    band_features,
    frechet_distance,
    inception_features,
)
from georges_plugin.research.gan.training import Training
from georges_plugin.storage.atomic import staged, write_json

CHECKPOINT = "checkpoint.pt"
SIDE, PAGE_SIDE, PATCHES, COMPARED = 64, 1400, 8000, 1000


def cut_patches(scans: Sequence[Scan], seed: int) -> tuple[list[Pixels], list[PageFailure]]:
    """Return as many patches from each page, in a random order, and the failures."""
    rng, patches, failed = np.random.default_rng(seed), [], []
    for scan in scans:
        try:
            page = Page.of(scan)
            image = Image.fromarray(page.master.in_srgb(page.pixels)).convert("RGB")
            image.thumbnail((PAGE_SIDE, PAGE_SIDE))
            if min(image.size) < SIDE:
                raise InputError(scan.path, f"is too narrow for a patch of {SIDE} pixels")
        except GeorgesError as error:
            failed.append(PageFailure.of(scan, error))
            continue
        corners = rng.integers(np.array(image.size) - SIDE + 1, size=(-(-PATCHES // len(scans)), 2))
        patches += [np.asarray(image.crop((x, y, x + SIDE, y + SIDE))) for x, y in corners]
    return [patches[n] for n in rng.permutation(len(patches))], failed


def check_output(output: Path) -> None:
    """Refuse any folder but a new one or an earlier run's, lest a user's file be replaced."""
    is_new = not output.exists() or (output.is_dir() and not any(output.iterdir()))
    if not is_new and not (output / CHECKPOINT).is_file():
        raise OutputError(output, f"is not empty and has no {CHECKPOINT}; choose a new folder")


def augment(
    patches: Pixels,
    output: Path,
    progress: Progress,
    *,
    steps: int,
    samples: int,
    width: int,
    seed: int,
    inception: Path | None,
) -> dict[str, Any]:
    """Train and sample the network, and return what is written in scores.json."""
    features = inception_features(inception) if inception else band_features
    training = Training.open(output / CHECKPOINT, width, seed)
    training.train(patches, steps, seed, output / CHECKPOINT, progress)
    made = training.sample(max(samples, COMPARED), seed)
    for number, patch in enumerate(made[:samples], 1):
        save_png(output / f"samples/{number:05}.png", patch)
    save_png(
        output / "samples.png", np.vstack([np.hstack(list(row)) for row in np.split(made[:72], 6)])
    )
    _plot(np.array(training.losses), output / "losses.png")
    real, others = features(patches[:COMPARED]), features(patches[-COMPARED:])
    scores = {
        "steps": len(training.losses),
        "features": inception.name if inception else BANDS,
        "frechet_distance": frechet_distance(real, features(made[:COMPARED])),
        "between_real_patches": frechet_distance(real, others),
        "losses": np.round(training.losses, 4).tolist(),
    }
    write_json(output / "scores.json", scores, indent=None)
    return scores


def _plot(losses: np.ndarray, path: Path) -> None:
    figure = Figure((7.68, 2.6), layout="tight")
    axes = figure.subplots()
    axes.plot(losses, linewidth=0.6, label=["generator", "discriminator"])
    axes.set(xlabel="step", ylabel="loss")
    axes.legend()
    with staged(path) as draft:
        figure.savefig(draft, format="png")
