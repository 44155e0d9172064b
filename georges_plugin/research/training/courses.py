"""Fitting one network on lessons, and saving it for OpenCV."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np
import torch

from georges_plugin.imaging.layout.networks import as_input
from georges_plugin.model.labels import COVER
from georges_plugin.research.synthesis.scenes.dice import Dice
from georges_plugin.research.training.networks import RegionNetwork
from georges_plugin.research.training.samples import Sample
from georges_plugin.storage.atomic import staged

WEIGHT_DECAY, PRETRAINED_RATE = 0.05, 0.25  # the latter as a share of the others' learning rate
REPORTS, VERDICT_WEIGHT = 10, 0.4


@dataclass
class Course:
    network: torch.nn.Module
    lesson: Callable[[Dice], Sample]
    batch: int
    rate: float

    def fit(self, steps: int, dice: Dice, path: Path, check: Callable[[], str] = str) -> None:
        """Train the network. It is saved from time to time, and what `check` says is printed."""
        network = self.network.to(memory_format=torch.channels_last).train()  # type: ignore[call-overload]
        named = [
            (n.startswith("layer"), p) for n, p in network.named_parameters() if p.requires_grad
        ]
        groups = [{"params": [p for is_old, p in named if is_old == old]} for old in (False, True)]
        optimiser = torch.optim.AdamW(groups, weight_decay=WEIGHT_DECAY, fused=True)
        rates = [self.rate, self.rate * PRETRAINED_RATE]
        schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rates, steps, pct_start=0.05)
        losses = []
        for step in range(1, steps + 1):
            views, truths, weights = _tensors([self.lesson(dice) for _ in range(self.batch)])
            loss = self._loss(network(views), truths, weights)
            optimiser.zero_grad()
            torch.autograd.backward(loss)
            torch.nn.utils.clip_grad_norm_(network.parameters(), 1)
            optimiser.step()
            schedule.step()
            losses.append(loss.item())
            if (steps - step) % max(steps // REPORTS, 1) == 0:
                self.save(views[:1].contiguous(), path)
                click.echo(f"{path.name}: step {step}, loss {np.mean(losses):.4f} {check()}")
                losses.clear()

    def _loss(self, logits: torch.Tensor, truths: torch.Tensor, by: torch.Tensor) -> torch.Tensor:
        each = torch.nn.functional.binary_cross_entropy_with_logits
        if not isinstance(self.network, RegionNetwork):
            return each(logits, truths, by)
        regions = (by * truths)[:, :COVER] * logits[:, :COVER].log_softmax(dim=1)
        cover_probability = each(logits[:, COVER, 0, 0], 0.02 + 0.96 * truths[:, COVER, 0, 0])
        return VERDICT_WEIGHT * cover_probability - regions.sum(dim=1).mean()

    def save(self, view: torch.Tensor, path: Path) -> None:
        is_fixed = isinstance(self.network, RegionNetwork)
        with staged(path) as draft, warnings.catch_warnings(action="ignore"):
            torch.onnx.export(
                self.network.eval(),
                (view,),
                draft,
                input_names=["view"],
                dynamic_axes=None if is_fixed else {"view": {2: "rows", 3: "columns"}},
                opset_version=13,
                dynamo=False,
            )
        self.network.train()


def _tensors(lessons: Sequence[Sample]) -> list[torch.Tensor]:
    views, truths, weights = map(np.stack, zip(*lessons, strict=True))
    return [torch.from_numpy(p).permute(0, 3, 1, 2) for p in (as_input(views), truths, weights)]
