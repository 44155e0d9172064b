"""Training the GAN with checkpoints. A resumed run ends as an unbroken one would."""

import io
from dataclasses import dataclass
from pathlib import Path

import torch

from georges_plugin.errors import InputError
from georges_plugin.imaging.deep.seeding import seeded
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.progress import Progress
from georges_plugin.research.gan.networks import Gan
from georges_plugin.storage.atomic import write_bytes

FORMAT, VERSION = "georges-gan", 1
SAVE_EVERY = 100


@dataclass
class Training:
    gan: Gan
    width: int
    losses: list[tuple[float, float]]

    @classmethod
    def open(cls, checkpoint: Path, width: int, seed: int) -> "Training":
        """Return the training in the checkpoint, whose width then counts, or else a new one."""
        with seeded(seed) as device:
            if not checkpoint.exists():
                return cls(Gan(width).to(device), width, [])
            try:
                saved = torch.load(checkpoint, device, weights_only=True)
                if saved["format"] == FORMAT and saved["version"] <= VERSION:
                    gan = Gan(saved["width"]).to(device)
                    gan.load_state_dict(saved["weights"])
                    for optimiser, state in zip(gan.optimisers, saved["optimisers"], strict=True):
                        optimiser.load_state_dict(state)
                    return cls(gan, saved["width"], saved["losses"])
            except Exception:  # PyTorch raises many kinds for a damaged file
                raise InputError(checkpoint, "is damaged, or is no checkpoint of ours") from None
            raise InputError(checkpoint, "was written by a newer GEORGES; upgrade georges-plugin")

    def train(
        self, patches: Pixels, steps: int, seed: int, checkpoint: Path, progress: Progress = None
    ) -> None:
        """Train until `steps` are done in all."""
        todo = range(len(self.losses) + 1, steps + 1)
        for step in todo:
            with seeded((seed << 32) + step) as device:
                self.losses.append(self.gan.step(patches, device))
            if step % SAVE_EVERY == 0 or step == steps:
                self._save(checkpoint)
            if progress:
                progress(len(todo))

    def sample(self, count: int, seed: int) -> Pixels:
        with seeded(seed) as device:
            return self.gan.sample(count, device)

    def _save(self, checkpoint: Path) -> None:
        state = {
            "format": FORMAT,
            "version": VERSION,
            "width": self.width,
            "losses": self.losses,
            "weights": self.gan.state_dict(),
            "optimisers": [optimiser.state_dict() for optimiser in self.gan.optimisers],
        }
        torch.save(state, data := io.BytesIO())
        write_bytes(checkpoint, data.getvalue())
