"""Section 5.2 of Kieu et al.: do degraded copies help to predict Kapur's error? `IMAGES`

Each trial keeps 30% of the images only to be degraded, trains on half of the rest with some
copies, and measures the mean absolute error of the prediction on the other half.
"""

import sys
from pathlib import Path

import numpy as np
from PIL import Image
from scipy.stats import ttest_rel

from georges_plugin import OcrPage
from georges_plugin.imaging.bitonal.choice import ErrorModels
from georges_plugin.imaging.bitonal.classical import CLASSICAL
from georges_plugin.imaging.bitonal.quality import quality_features
from georges_plugin.research.bitonal.metrics import f_measure
from georges_plugin.research.synthesis.degradation import Degradation, degrade
from georges_plugin.research.synthesis.presets import PRESETS

COUNTS, TRIALS, COPIES = (0, 6, 12, 25, 30), 36, 2
rng = np.random.default_rng(0)
models = {
    "our spots": lambda: Degradation(spots=list(PRESETS.values())[rng.integers(len(PRESETS))]),
    "salt and pepper": lambda: Degradation(salt_and_pepper=rng.uniform(0.005, 0.05)),
}


def row(grey, truth):
    return [*quality_features(grey), 100 - f_measure(CLASSICAL["kapur"](grey, 0), truth)]


real, copies = [], {name: [] for name in models}
for path in sorted(Path(sys.argv[1]).glob("*/*.gt.png")):
    grey = np.asarray(Image.open(path.with_name(path.name.replace(".gt", ""))).convert("L"))
    truth = np.asarray(Image.open(path).convert("L")) < 128
    real.append(row(grey, truth))
    for name, model in models.items():
        damaged = (degrade(grey, OcrPage(), model(), rng)[0] for _ in range(COPIES))
        copies[name].append([row(copy, truth) for copy in damaged])

real, errors = np.array(real), {name: np.zeros((TRIALS, len(COUNTS))) for name in models}
for trial in range(TRIALS):
    cuts = round(0.3 * len(real)), round(0.65 * len(real))
    sources, train, test = np.split(rng.permutation(len(real)), cuts)
    for name in models:
        pool = np.concatenate(np.array(copies[name])[sources].swapaxes(0, 1))
        for column, count in enumerate(COUNTS):
            rows = np.concatenate([real[train], pool[:count]])
            predicted = ErrorModels.fit(rows[:, :-1], rows[:, -1:]).predict(real[test, :-1])
            errors[name][trial, column] = np.abs(predicted[:, 0] - real[test, -1]).mean()

print(f"{len(train)} real images; copies added: {COUNTS}")
for name, table in errors.items():
    result = ttest_rel(table[:, 0], table[:, 3])
    print(name, table.mean(axis=0).round(2), f"t = {result.statistic:.2f}, p = {result.pvalue:.2g}")
result = ttest_rel(errors["salt and pepper"][:, 3], errors["our spots"][:, 3])
print(f"one against the other at {COUNTS[3]}: t = {result.statistic:.2f}, p = {result.pvalue:.2g}")
