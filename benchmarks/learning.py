"""Error on unseen pages against the number of corrections: `learning.py MATERIAL PLOT`.

The simulated operator wants lighter ink on every page: the default triple with its black level
lower by a fifth of the page's contrast, and its gamma times 0.7.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from georges_plugin import Settings, Triple, plugin_manager
from georges_plugin.casebase.knowledge import load_knowledge
from georges_plugin.casebase.schema import STARTER
from georges_plugin.casebase.store import add_cases
from georges_plugin.imaging.cleaning.filter import make_lookup_table
from georges_plugin.model.triple import NEUTRAL
from georges_plugin.pipeline.operator.teaching_cases import make_case
from georges_plugin.reasoning.methods import predict
from georges_plugin.research.evaluation.triples import distance
from georges_plugin.sources.opening import open_source

COUNTS, TRIALS = (0, 1, 2, 3, 5, 10, 20), 20
material, plot = map(Path, sys.argv[1:])
manager, starter, rng = plugin_manager(), load_knowledge(STARTER), np.random.default_rng(0)


def corrected(scan):
    case = make_case(manager, scan, NEUTRAL, "stretch", None, Settings())
    black_level, white_level, gamma = predict("combined", case.index, starter).triple
    ink, paper, _ = case.index.tones
    return replace(
        case, triple=Triple(max(black_level - (paper - ink) / 5, 0), white_level, 0.7 * gamma)
    )


def error(case, cases):
    found = predict("combined", case.index, cases)
    tables = make_lookup_table(found.triple, found.curve), make_lookup_table(case.triple, "stretch")
    return distance(case.page_histogram, *tables)


pages = [
    corrected(scan)
    for folder in sorted(material.glob("pages/*/"))
    for scan in open_source(folder, Settings(ocr=material / "hocr" / folder.name)).scans
]
errors = {"Any unseen page": [], "Pages of unseen books": []}
for count in COUNTS:
    unseen, strangers = [], []
    for _ in range(TRIALS):
        order = [pages[n] for n in rng.permutation(len(pages))]
        with tempfile.TemporaryDirectory() as folder:
            add_cases(Path(folder) / "base", order[:count])
            cases = load_knowledge(Path(folder) / "base")
        books = {case.provenance.document for case in order[:count]}
        for case in order[count:]:
            unseen.append(error(case, cases))
            strangers += unseen[-1:] * (case.provenance.document not in books)
    for curve, values in zip(errors.values(), (unseen, strangers), strict=True):
        curve.append(np.mean(values))
    print(
        f"{count:2} corrections: {np.mean(unseen):.2f}%, in unseen books {np.mean(strangers):.2f}%"
    )

figure = Figure(figsize=(6, 3.4), layout="constrained")
axes = figure.subplots()
for label, curve in errors.items():
    axes.plot(COUNTS, curve, "o-", label=label)
axes.set(
    xlabel="Corrections", ylabel="Distance to the wanted page (%)", ylim=(0, None), xticks=COUNTS
)
axes.legend()
figure.savefig(plot, dpi=100)
