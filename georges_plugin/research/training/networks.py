"""The two networks. Both have the shape of a U, and answer for cells of two by two pixels."""

from itertools import pairwise

import torch
from torch import nn

from georges_plugin.imaging.layout.networks import MIDDLE, SPREAD
from georges_plugin.imaging.layout.views import OVERVIEW
from georges_plugin.model.labels import COVER

PRETRAINED = "timm/resnet18.a1_in1k"
IMAGENET_MIDDLE, IMAGENET_SPREAD = (123.7, 116.3, 103.5), (58.4, 57.1, 57.4)  # greys


def layer(inputs: int, outputs: int, stride: int = 1, side: int = 3) -> nn.Sequential:
    convolution = nn.Conv2d(inputs, outputs, side, stride, side // 2, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


def _doubled(features: torch.Tensor, mode: str = "nearest") -> torch.Tensor:
    return nn.functional.interpolate(features, scale_factor=2.0, mode=mode)


class MarkNetwork(nn.Module):
    """Its outputs are a dark mark, a light mark and coloured ink."""

    def __init__(self, widths: tuple[int, ...] = (16, 16, 32, 48)) -> None:
        super().__init__()
        steps = list(pairwise(widths))
        deeper = (nn.Sequential(layer(a, b, 2), layer(b, b)) for a, b in steps)
        self.down = nn.ModuleList([layer(6, widths[0], 2), *deeper])
        self.narrow = nn.ModuleList(nn.Conv2d(b, a, 1) for a, b in steps)
        self.up = nn.ModuleList([nn.ReLU(), *(layer(width, width) for width in widths[1:-1])])
        self.head = nn.Conv2d(widths[0], 3, 1)

    def forward(self, view: torch.Tensor) -> torch.Tensor:
        levels = [view]
        for stage in self.down:
            levels.append(stage(levels[-1]))
        features = levels.pop()
        for narrow, up in zip(self.narrow[::-1], self.up[::-1], strict=True):
            features = up(levels.pop() + _doubled(narrow(features)))
        logits: torch.Tensor = self.head(features)
        return logits


class _Block(nn.Module):
    """This is a residual block, with the names that the pretrained weights have."""

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__()
        stride = 1 if inputs == outputs else 2
        self.conv1, self.bn1, _ = layer(inputs, outputs, stride)
        self.conv2, self.bn2, _ = layer(outputs, outputs)
        self.downsample = layer(inputs, outputs, 2, 1)[:2] if stride == 2 else nn.Identity()

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        inner = self.bn2(self.conv2(self.bn1(self.conv1(features)).relu()))
        return torch.relu(inner + self.downsample(features))


class RegionNetwork(nn.Module):
    """It has the first five blocks of ResNet-18, of which two stay as they were pretrained.

    Those know little of faint edges, so a small `detail` branch sees how the page differs from its
    paper. Through `wide` and `whole`, every cell hears of the whole scan. Whether the scan
    has a leaf is one answer, by `verdict`, which fills the last plane.
    """

    def __init__(self) -> None:
        super().__init__()
        self.conv1, self.bn1, _ = layer(3, 64, 2, 7)
        self.layer1 = nn.Sequential(_Block(64, 64), _Block(64, 64))
        self.layer2 = nn.Sequential(_Block(64, 128), _Block(128, 128))
        self.layer3 = nn.Sequential(_Block(128, 256))
        self.detail = nn.ModuleList([layer(8, 16, 2), layer(16, 32, 2), layer(32, 64, 2)])
        self.wide = nn.Sequential(layer(256, 96, 2), layer(96, 96), layer(96, 96))
        self.whole = nn.Sequential(nn.Conv2d(96, 96, 1), nn.ReLU(), nn.Conv2d(96, 96, 1))
        self.middle = layer(96, 96)
        self.across = nn.ModuleList(nn.Conv2d(*n, 1) for n in ((256, 96), (128, 64), (64, 32)))
        self.up = nn.ModuleList([layer(96, 64), layer(64, 32), layer(32, 16)])
        self.head = nn.Conv2d(16, COVER, 3, padding=1)
        self.verdict = nn.Sequential(
            nn.Dropout(0.2), nn.Conv2d(800, 64, 1), nn.ReLU(), nn.Conv2d(64, 1, 1)
        )

    def load_pretrained(self) -> None:
        from huggingface_hub import hf_hub_download
        from safetensors.torch import load_file

        weights = load_file(hf_hub_download(PRETRAINED, "model.safetensors"))
        # Our views are scaled in another way than ImageNet's images.
        middle, spread = (
            torch.tensor(v)[:, None, None] for v in (IMAGENET_MIDDLE, IMAGENET_SPREAD)
        )
        first = weights["conv1.weight"] / spread
        weights["bn1.running_mean"] -= (first * (MIDDLE - middle)).sum(dim=(1, 2, 3))
        self.load_state_dict(weights | {"conv1.weight": first * SPREAD}, strict=False)

    def train(self, mode: bool = True) -> "RegionNetwork":
        super().train(mode)
        for fixed in self.conv1, self.bn1, self.layer1:
            fixed.eval().requires_grad_(False)
        return self

    def forward(self, view: torch.Tensor) -> torch.Tensor:
        stem = self.bn1(self.conv1(view[:, :3])).relu()
        quarter = self.layer1(nn.functional.max_pool2d(stem, 3, 2, 1))
        sixteenth = self.layer3(eighth := self.layer2(quarter))
        details = [view]
        for stage in self.detail:
            details.append(stage(details[-1]))
        features = self.wide(sixteenth)
        seen = sixteenth, sixteenth[:, :, 3:11, 3:11], eighth, details[-1], features
        means = torch.cat([nn.functional.adaptive_avg_pool2d(level, 1) for level in seen], dim=1)
        cover_probability = nn.functional.interpolate(
            self.verdict(means), scale_factor=OVERVIEW / 2
        )
        # Enlarged, because OpenCV 5 cannot add arrays of two shapes after a convolution.
        whole = self.whole(nn.functional.adaptive_avg_pool2d(features, 1))
        whole = nn.functional.interpolate(whole, scale_factor=OVERVIEW / 32)
        features = self.middle(features + whole)
        for level, across, up in zip(
            (sixteenth, eighth, quarter), self.across, self.up, strict=True
        ):
            features = across(level) + _doubled(features)
            features = up(features if level is sixteenth else features + details.pop())
        logits = self.head(_doubled(features, "bilinear") + details.pop())
        return torch.cat([logits, cover_probability], dim=1)
