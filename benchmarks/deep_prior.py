"""The deep image prior on H-DIBCO 2018, with a mask from a model that never saw it: `IMAGES`."""

import sys
import time
from pathlib import Path

import numpy as np

from georges_plugin.imaging.bitonal.learnt import classify
from georges_plugin.imaging.deep.restoring import OUTLINE, estimate_ink_cover
from georges_plugin.research.bitonal.metrics import drd, f_measure, psnr
from georges_plugin.research.bitonal.train import Trainer, load_examples

fitter = Trainer(load_examples(Path(sys.argv[1])))
layers = fitter.layers(frozenset(example.group for example in fitter.examples) - {"2018"})
scores, seconds, pixels = [], 0, 0
for example in (example for example in fitter.examples if example.group == "2018"):
    start, mask = time.perf_counter(), classify(example.sheet, layers)
    ink = estimate_ink_cover(example.sheet.grey, mask) > OUTLINE
    seconds, pixels = seconds + time.perf_counter() - start, pixels + ink.size
    scores.append([[m(x, example.truth) for m in (f_measure, psnr, drd)] for x in (mask, ink)])
for title, row in zip(("its mask alone", "the prior"), np.mean(scores, axis=0), strict=True):
    print(title, "F {:.2f}, PSNR {:.2f}, DRD {:.2f}".format(*row))
print(f"{seconds / pixels * 1e6:.1f} s a megapixel")
