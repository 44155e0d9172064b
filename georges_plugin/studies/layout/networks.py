"""The two networks, both of the shape of a U. Each answers for cells of two by two pixels."""

from itertools import pairwise

import torch
from torch import nn

from georges_plugin.layout.views import OVERVIEW

DEEPEST_CELLS = OVERVIEW[1] / 32, OVERVIEW[0] / 32  # rows and columns, after five halvings


def _layer(inputs: int, outputs: int, stride: int = 1) -> nn.Module:
    convolution = nn.Conv2d(inputs, outputs, 3, stride, 1, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


class Network(nn.Module):
    """With `sees_whole`, every cell hears of the whole page."""

    def __init__(
        self, inputs: int, widths: tuple[int, ...], outputs: int, sees_whole: bool
    ) -> None:
        super().__init__()
        steps = list(pairwise(widths))
        deeper = (nn.Sequential(_layer(a, b, 2), _layer(b, b)) for a, b in steps)
        self.down = nn.ModuleList([_layer(inputs, widths[0], 2), *deeper])
        self.narrow = nn.ModuleList(nn.Conv2d(b, a, 1) for a, b in steps)
        finest = nn.ReLU() if sees_whole else _layer(widths[0], widths[0])  # regions are broad
        self.up = nn.ModuleList([finest, *(_layer(width, width) for width in widths[1:-1])])
        last = widths[-1]
        self.whole = (
            nn.Sequential(nn.Conv2d(last, last, 1), nn.ReLU(), nn.Conv2d(last, last, 1))
            if sees_whole
            else None
        )
        self.head = nn.Conv2d(widths[0], outputs, 1)

    def forward(self, view: torch.Tensor) -> torch.Tensor:
        levels = [view]
        for stage in self.down:
            levels.append(stage(levels[-1]))
        features = levels.pop()
        if self.whole is not None:
            # Enlarged, because OpenCV 5 cannot add arrays of two shapes after a convolution.
            whole = self.whole(nn.functional.adaptive_avg_pool2d(features, 1))
            features = features + nn.functional.interpolate(whole, scale_factor=DEEPEST_CELLS)
        for narrow, up in zip(self.narrow[::-1], self.up[::-1], strict=True):
            features = up(
                levels.pop() + nn.functional.interpolate(narrow(features), scale_factor=2.0)
            )
        logits: torch.Tensor = self.head(features)
        return logits


def region_network() -> Network:
    return Network(8, (16, 32, 48, 64, 96), 4, sees_whole=True)


def mark_network() -> Network:
    """Its answers are: a dark mark, a light mark, coloured ink."""
    return Network(6, (16, 24, 32, 48), 3, sees_whole=False)
