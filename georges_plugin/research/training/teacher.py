"""Proposing the leaves' outlines for corpus.txt, with a model too large to ship.

    python -m georges_plugin.research.training.teacher MATERIAL OUT

It writes OUT/leaves.txt, and contact sheets on which to check every line before it is used.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click
import cv2
import numpy as np
import torch
from torch import nn

from georges_plugin.imaging.layout.networks import as_input
from georges_plugin.imaging.layout.views import OVERVIEW, make_regions_input
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.labels import COVER, PAPER, TONES, UNKNOWN
from georges_plugin.research.synthesis.scenes.composing import compose
from georges_plugin.research.synthesis.scenes.dice import Dice
from georges_plugin.research.synthesis.scenes.scene import REGION
from georges_plugin.research.training.networks import IMAGENET_MIDDLE, IMAGENET_SPREAD, layer
from georges_plugin.research.training.scans import (
    LabelledScan,
    corpus_scans,
    labelled_scans,
    make_stock,
)

MODEL, SIDE, LAYERS = "facebook/dinov2-small", 308, (4, 9)
COMPOSED, STEPS, BATCH = 480, 900, 8
SMALLEST_LEAF, TOLERANCE = 0.06, 0.003  # shares of the scan's area, and of its side
CELL, COLUMNS, ROWS = (176, 200), 7, 5  # of a contact sheet
Seen = tuple[torch.Tensor, torch.Tensor]


class Head(nn.Module):
    """The model's patches say what lies there, and the overview says just where it ends."""

    def __init__(self) -> None:
        super().__init__()
        self.patches = nn.Sequential(layer(768, 96, side=1), layer(96, 64), layer(64, 24))
        self.detail = nn.Sequential(layer(8, 16, 2), layer(16, 24))
        self.both = nn.Sequential(layer(24, 16), layer(16, 16), nn.Conv2d(16, 1, 1))

    def forward(self, features: torch.Tensor, view: torch.Tensor) -> torch.Tensor:
        coarse = nn.functional.interpolate(self.patches(features), OVERVIEW // 2, mode="bilinear")
        logits: torch.Tensor = self.both(coarse + self.detail(view))[:, 0]
        return logits


@torch.no_grad()
def _seen(model: Any, pixels: Pixels) -> Seen:
    small = cv2.resize(pixels, (SIDE, SIDE), interpolation=cv2.INTER_AREA)
    scaled = torch.tensor((small - IMAGENET_MIDDLE) / IMAGENET_SPREAD, dtype=torch.float32)
    states = model(scaled.permute(2, 0, 1)[None], output_hidden_states=True).hidden_states
    patches = torch.cat([nn.functional.layer_norm(states[n][0, 1:], [384]) for n in LAYERS], dim=1)
    view = torch.from_numpy(as_input(make_regions_input(pixels))).permute(2, 0, 1)
    return patches.T.reshape(-1, SIDE // 14, SIDE // 14), view


def _fitted_head(model: Any, scans: Sequence[LabelledScan]) -> Head:
    size, exact = (OVERVIEW // 2,) * 2, cv2.INTER_NEAREST_EXACT
    lessons = [
        (
            *_seen(model, pixels),
            torch.tensor(cv2.resize(labels[..., REGION], size, None, 0, 0, exact)),
        )
        for pixels, labels, *_ in scans
        if labels[0, 0, REGION] != COVER
    ]
    head, dice = Head().to(memory_format=torch.channels_last), Dice(0)  # type: ignore[call-overload]
    optimiser = torch.optim.AdamW(head.parameters(), weight_decay=0.1)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 4e-3, STEPS)
    for _ in range(STEPS):
        drawn = (dice.pick(lessons) for _ in range(BATCH))
        features, views, regions = map(torch.stack, zip(*drawn, strict=True))
        logits = head(nn.functional.dropout(features, 0.2), views)
        truth, known = (regions == PAPER) | (regions == TONES), regions != UNKNOWN
        loss = nn.functional.binary_cross_entropy_with_logits(logits, truth.float(), known.float())
        optimiser.zero_grad()
        torch.autograd.backward(loss)
        optimiser.step()
        schedule.step()
    fitted: Head = head.eval()
    return fitted


def _outlines(leaf: Mask) -> list[np.ndarray]:
    """Return the leaf's outlines, in thousandths of the scan."""
    found = cv2.findContours(leaf.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    large = (line for line in found if cv2.contourArea(line) > SMALLEST_LEAF * leaf.size)
    return [cv2.approxPolyDP(line, TOLERANCE * len(leaf), True)[:, 0] for line in large]


def _card(scan: LabelledScan, outlines: list[np.ndarray], number: int) -> Pixels:
    card = cv2.resize(scan.pixels, (CELL[0] - 6, CELL[1] - 6), interpolation=cv2.INTER_AREA)
    lines = [np.rint(line * card.shape[1::-1] / 1000).astype(np.int32) for line in outlines]
    cv2.polylines(card, lines, True, (255, 0, 0))
    cv2.putText(card, str(number), (60, 100), cv2.FONT_HERSHEY_SIMPLEX, 0.6, (0, 0, 255), 2)
    return np.asarray(
        cv2.copyMakeBorder(card, 3, 3, 3, 3, cv2.BORDER_CONSTANT, value=(0, 200, 200))
    )


@click.command()
@click.argument("material", type=click.Path(exists=True, path_type=Path))
@click.argument("out", type=click.Path(path_type=Path))
def main(material: Path, out: Path) -> None:
    from transformers import AutoModel

    torch.manual_seed(0)
    model = AutoModel.from_pretrained(MODEL, num_hidden_layers=max(LAYERS)).eval()
    real, (fitted, held_back) = list(labelled_scans(material)), corpus_scans(material)
    stock = make_stock(real + [scan for scan in fitted if scan.kinds & {"cover", "photograph"}])
    head = _fitted_head(model, real + [LabelledScan(*compose(n, stock)) for n in range(COMPOSED)])
    lines, cards = [], list[Pixels]()
    for scan in fitted + held_back:
        if scan.labels[0, 0, REGION] != COVER:
            with torch.no_grad():
                logits = head(*(part[None] for part in _seen(model, scan.pixels)))[0].numpy()
            outlines = _outlines(cv2.resize(logits, (1001, 1001)) > 0)
            shapes = (f"leaf {' '.join(map(str, line.ravel()))}" for line in outlines)
            lines.append(f"{scan.name}\t{'; '.join(shapes)}\n")
            cards.append(_card(scan, outlines, len(cards)))
    out.mkdir(parents=True, exist_ok=True)
    (out / "leaves.txt").write_text("".join(lines), encoding="utf-8")
    cards += [np.zeros_like(cards[0])] * (-len(cards) % (ROWS * COLUMNS))
    for number, sheet in enumerate(np.reshape(cards, (-1, ROWS, COLUMNS, *cards[0].shape))):
        cv2.imwrite(str(out / f"{number}.png"), np.vstack(list(map(np.hstack, sheet)))[..., ::-1])


if __name__ == "__main__":
    main()
