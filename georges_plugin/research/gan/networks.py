"""The DC-GAN of chapter 3, on colour patches of 64 x 64 pixels."""

from itertools import pairwise

import numpy as np
import torch
from torch import nn
from torch.nn.functional import binary_cross_entropy_with_logits

from georges_plugin.model.arrays import Pixels

LATENT, BATCH = 64, 32
REAL = 0.9  # a soft label keeps the discriminator from winning outright
# The noise on what the discriminator sees; without it, it wins on grain alone.
BLUR = 0.05


class Gan(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        widths = [width, 2 * width, 4 * width, 8 * width]
        up: list[nn.Module] = [nn.ConvTranspose2d(LATENT, widths[-1], 4, bias=False)]
        for wide, narrow in pairwise([*reversed(widths), 3]):
            up += nn.BatchNorm2d(wide), nn.ReLU(), nn.ConvTranspose2d(wide, narrow, 4, 2, 1)
        down: list[nn.Module] = [nn.Conv2d(3, width, 4, 2, 1), nn.LeakyReLU(0.2)]
        for narrow, wide in pairwise(widths):
            down += nn.Conv2d(narrow, wide, 4, 2, 1), nn.BatchNorm2d(wide), nn.LeakyReLU(0.2)
        self.generator = nn.Sequential(*up, nn.Tanh())
        self.discriminator = nn.Sequential(*down, nn.Conv2d(widths[-1], 1, 4))
        for layer in self.modules():
            if isinstance(layer, nn.Conv2d | nn.ConvTranspose2d):
                nn.init.normal_(layer.weight, std=0.02)
        self.optimisers = [
            torch.optim.Adam(network.parameters(), 3e-4, betas=(0.5, 0.999))
            for network in (self.generator, self.discriminator)
        ]

    def step(self, patches: Pixels, device: torch.device) -> tuple[float, float]:
        """Update each network once, and return the generator's and the discriminator's loss."""
        drawn = patches[torch.randint(len(patches), (BATCH,)).numpy()]
        real = torch.from_numpy(drawn).permute(0, 3, 1, 2).to(device) / 127.5 - 1
        fake = self.generator(torch.randn(BATCH, LATENT, 1, 1).to(device))
        judging = self._loss(real, REAL) + self._loss(fake.detach(), 0)
        _descend(self.optimisers[1], judging)
        forging = self._loss(fake, 1)
        _descend(self.optimisers[0], forging)
        return forging.item(), judging.item()

    def _loss(self, images: torch.Tensor, label: float) -> torch.Tensor:
        verdicts = self.discriminator(images + BLUR * torch.randn_like(images))
        return binary_cross_entropy_with_logits(verdicts, torch.full_like(verdicts, label))

    def sample(self, count: int, device: torch.device) -> Pixels:
        self.eval()
        with torch.no_grad():
            batches = torch.split(torch.randn(count, LATENT, 1, 1).to(device), BATCH)
            images = torch.cat([self.generator(batch).cpu() for batch in batches])
        self.train()
        return np.asarray(((images + 1) * 127.5).round().byte().permute(0, 2, 3, 1).numpy())


def _descend(optimiser: torch.optim.Optimizer, loss: torch.Tensor) -> None:
    optimiser.zero_grad()
    torch.autograd.backward(loss)
    optimiser.step()
