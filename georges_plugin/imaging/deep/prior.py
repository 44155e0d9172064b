"""Deep image prior: an untrained U-shaped network, fitted to the known pixels, fills the rest."""

from itertools import product

import numpy as np
import torch
from torch import nn

from georges_plugin.imaging.deep.seeding import seeded
from georges_plugin.model.arrays import Floats, Mask
from georges_plugin.model.progress import Progress

TILE, OVERLAP, MIN_SIDE = 256, 16, 32
CHANNELS, DEPTH, STEPS = 12, 4, 100


class UNet(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.down = nn.ModuleList(_block(CHANNELS, stride=2) for _ in range(DEPTH))
        self.up = nn.ModuleList(_block(2 * CHANNELS, stride=1) for _ in range(DEPTH - 1))
        self.last = nn.Conv2d(CHANNELS, 1, 1)

    def forward(self, noise: torch.Tensor) -> torch.Tensor:
        levels = [noise]
        for block in self.down:
            levels.append(block(levels[-1]))
        values = levels.pop()
        for block in self.up:
            values = block(torch.cat([_like(values, levels[-1]), levels.pop()], dim=1))
        return _like(self.last(values), noise)


def _block(inputs: int, stride: int) -> nn.Module:
    convolution = nn.Conv2d(inputs, CHANNELS, 3, stride, 1)
    return nn.Sequential(convolution, nn.BatchNorm2d(CHANNELS), nn.LeakyReLU(0.2))


def _like(values: torch.Tensor, other: torch.Tensor) -> torch.Tensor:
    return nn.functional.interpolate(values, other.shape[2:], mode="bilinear")


def fill_in(
    image: Floats, known: Mask, seed: int = 0, progress: Progress = None, steps: int = STEPS
) -> Floats:
    """Return the network's version of `image`. Tiles are fitted singly, and then blended."""
    height, width = image.shape
    padding = (0, max(MIN_SIDE - height, 0)), (0, max(MIN_SIDE - width, 0))
    image, known = np.pad(image, padding, "edge"), np.pad(known, padding, "edge")
    total, weight = np.zeros((2, *image.shape), np.float32)
    tiles = list(product(*map(_spans, image.shape)))
    for tile in tiles:
        share = np.outer(*(np.minimum(r := np.arange(n), r[::-1]) + 1 for n in image[tile].shape))
        fitted = image[tile]
        if known[tile].any() and not known[tile].all():
            fitted = _fit(image[tile], known[tile], seed, steps)
        total[tile] += share * fitted
        weight[tile] += share
        if progress:
            progress(len(tiles))
    return np.asarray((total / weight)[:height, :width])


def _spans(length: int) -> list[slice]:
    count = max(-(-(length - OVERLAP) // (TILE - OVERLAP)), 1)
    starts = np.linspace(0, length - OVERLAP, count + 1).astype(int).tolist()
    return [slice(starts[n], starts[n + 1] + OVERLAP) for n in range(count)]


def _fit(image: Floats, known: Mask, seed: int, steps: int) -> Floats:
    centre, spread = float(image[known].mean()), float(image[known].std()) + 1e-3
    with seeded(seed) as device:
        target = torch.from_numpy((image - centre) / spread).float().to(device)
        mask = torch.from_numpy(known / known.sum()).float().to(device)
        network, noise = UNet().to(device), torch.rand(1, CHANNELS, *image.shape).to(device)
        noise = noise.contiguous(memory_format=torch.channels_last)
        optimiser = torch.optim.Adam(network.parameters(), 0.02)
        for _ in range(steps):
            optimiser.zero_grad()
            torch.autograd.backward(((network(noise)[0, 0] - target).square() * mask).sum())
            optimiser.step()
        return np.asarray(network(noise)[0, 0].detach().cpu().numpy() * spread + centre)
