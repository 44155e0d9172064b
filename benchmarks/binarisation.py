"""Each contest year scored by models that never saw it: `binarisation.py IMAGES`."""

import sys
from pathlib import Path

import numpy as np

from georges_plugin.imaging.bitonal.choice import apply_classical
from georges_plugin.imaging.bitonal.learnt import classify
from georges_plugin.imaging.bitonal.names import CANDIDATES, LEARNT
from georges_plugin.research.bitonal.metrics import drd, f_measure, pseudo_f_measure, psnr
from georges_plugin.research.bitonal.train import Trainer, load_examples

fitter = Trainer(load_examples(Path(sys.argv[1])))
years = frozenset(example.group for example in fitter.examples)
for year in sorted(years):
    others, tests = (
        years - {year},
        [example for example in fitter.examples if example.group == year],
    )
    scores = 100 - np.array([fitter.errors(example, others) for example in tests])
    models, results, chosen = fitter.models(others), [], []
    for example in tests:
        chosen.append(name := CANDIDATES[models.choose(example.features)])
        if name == LEARNT:
            ink = classify(example.sheet, fitter.layers(others), example.described)
        else:
            ink = apply_classical(example.sheet, name)
        results.append(
            [measure(ink, example.truth) for measure in (f_measure, pseudo_f_measure, psnr, drd)]
        )
    means = scores.mean(axis=0)
    print(
        year,
        "choice: F {:.2f}, pseudo-F {:.2f}, PSNR {:.2f}, DRD {:.2f}".format(
            *np.mean(results, axis=0)
        ),
    )
    print(f"  learnt {means[-1]:.2f}, chosen {chosen.count(LEARNT)} of {len(tests)} times")
    for title, some in ("best of the eleven", means[:11]), ("best single method", means):
        print(f"  {title} {some.max():.2f} ({CANDIDATES[some.argmax()]})")
    print(f"  best choice in hindsight {scores.max(axis=1).mean():.2f}")
    print(f"  Otsu {means[CANDIDATES.index('otsu')]:.2f}")
