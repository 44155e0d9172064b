"""Does generated paper make better training pages? `augmentation.py IMAGES AUGMENT-OUTPUT`

A pixel classifier is fitted on synthetic pages alone, with and without that paper, and scored on
the real images.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
from sklearn.neural_network import MLPClassifier

from georges_plugin.imaging.bitonal.learnt import classify, describe
from georges_plugin.imaging.bitonal.measured_page import MeasuredPage
from georges_plugin.model.document import Scan
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.research.bitonal.metrics import f_measure
from georges_plugin.research.bitonal.train import NETWORK
from georges_plugin.research.degrading import load_paper
from georges_plugin.research.synthesis.ageing import Ageing, age
from georges_plugin.research.synthesis.degradation import Degradation, degrade
from georges_plugin.research.synthesis.typefaces import TYPEFACES
from georges_plugin.research.synthesis.typesetting import Typography, prose, typeset

warnings.simplefilter("ignore")
tests = []
for path in sorted(Path(sys.argv[1]).glob("*/*.gt.png")):
    sheet = MeasuredPage(Page.of(Scan("", path.with_name(path.name.replace(".gt", "")))).grey)
    tests.append((sheet, describe(sheet), Page.of(Scan("", path)).grey < 128))


def trial(paper, seed):
    rows, labels = [], []
    for number, typeface in enumerate(TYPEFACES):
        rng = np.random.default_rng([seed, number])
        letter = int(rng.integers(18, 45))
        pristine, ocr = typeset(Typography(typeface, letter, 600, 400, 30), prose(40 * number))
        aged = age(pristine, Ageing.random(rng, letter), letter, rng)
        possible, described = describe(
            MeasuredPage(degrade(aged, ocr, Degradation(paper=paper), rng)[0])
        )
        drawn = rng.permutation(len(described))[:10_000]
        rows.append(described[drawn].astype(np.float32))
        labels.append((pristine < 128)[possible][drawn])
    network = MLPClassifier(**NETWORK, random_state=seed).fit(np.vstack(rows), np.hstack(labels))
    layers = list(zip(network.coefs_, network.intercepts_, strict=True))
    return np.mean([f_measure(classify(s, layers, seen), truth) for s, seen, truth in tests])


for title, paper in ("plain paper", ()), ("generated paper", load_paper(Path(sys.argv[2]))):
    scores = [trial(paper, seed) for seed in range(5)]
    print(f"{title}: F {np.mean(scores):.1f}, deviation {np.std(scores, ddof=1):.1f} over 5 seeds")
