"""Chapter 4: a CNN fitted to one page, whose own argmax labels are its targets."""

import cv2
import numpy as np
import torch
from torch import nn

from georges_plugin.imaging.deep.seeding import seeded
from georges_plugin.model.arrays import Floats
from georges_plugin.model.progress import Progress

CHANNELS, FEWEST, STEPS = 24, 7, 40
CONTINUITY = 2.0
MAX_CELLS = 150_000


def cnn_clusters(
    tone: Floats, seed: int, progress: Progress = None, steps: int = STEPS
) -> np.ndarray:
    """Return the labels of a smaller copy. Clusters merge until the steps end or few are left."""
    scale = min(0.5, (MAX_CELLS / tone.size) ** 0.5)
    size = [max(round(side * scale), 2) for side in tone.shape[::-1]]
    # The lightest and darkest in each cell keep what shrinking would average away: strokes.
    views = (cv2.dilate(tone, np.ones((5, 5))), tone, cv2.erode(tone, np.ones((5, 5))))
    small = np.stack([cv2.resize(view, size, interpolation=cv2.INTER_AREA) for view in views])
    with seeded(seed) as device:
        page = torch.from_numpy(small.clip(0, 1)[None]).float().to(device)
        network = _network().to(device)
        optimiser = torch.optim.SGD(network.parameters(), 0.1, momentum=0.9)
        for _ in range(steps):
            responses = network(page)
            labels = responses.detach().max(dim=1).indices
            if int(labels.flatten().bincount().count_nonzero()) <= FEWEST:
                break
            similarity = nn.functional.cross_entropy(responses, labels)
            continuity = sum(responses.diff(dim=axis).abs().mean() for axis in (2, 3))
            optimiser.zero_grad()
            torch.autograd.backward(similarity + CONTINUITY * continuity)
            optimiser.step()
            if progress:
                progress(steps)
    return np.asarray(labels[0].cpu().numpy())


def _network() -> nn.Sequential:
    layers: list[nn.Module] = []
    for inputs, reach in (3, 1), (CHANNELS, 2):
        layers.append(nn.Conv2d(inputs, CHANNELS, 3, 1, reach, reach, padding_mode="replicate"))
        layers += nn.ReLU(), nn.BatchNorm2d(CHANNELS)
    return nn.Sequential(*layers, nn.Conv2d(CHANNELS, CHANNELS, 1), nn.BatchNorm2d(CHANNELS))
