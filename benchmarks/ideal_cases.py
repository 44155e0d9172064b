"""Make a case of each reference page, for `georges evaluate`: `ideal_cases.py MATERIAL FILE`.

The triples are model-labelled: each is the best for the ink and paper that tools/score.py finds,
with a small reward for soft edges.
"""

import runpy
import sys
from pathlib import Path

import numpy as np

from georges_plugin import Settings, plugin_manager
from georges_plugin.casebase.store import add_cases
from georges_plugin.imaging.cleaning.filter import GREYS
from georges_plugin.pipeline.operator.teaching_cases import make_case
from georges_plugin.research.ideal_triple import fit_triple
from georges_plugin.sources.opening import open_source

material, base = map(Path, sys.argv[1:])
score = runpy.run_path(material / "tools/score.py")
PENALTIES = {
    "paper": 1 - GREYS,
    "ink": GREYS,
    "centre": GREYS >= 0.9,
    "edge": 0.02 * ((GREYS < 0.1) | (GREYS >= 0.9)),
}

for name, path in score["scans"]("pages", material):
    if masks := score["masks_of"]("pages", material, name, path):
        grey, costs = score["grey"](path), 0
        for kind, penalty in PENALTIES.items():
            values = grey[getattr(masks, kind)]
            costs = costs + np.outer(np.bincount(values, minlength=256) / len(values), penalty)
        (scan,) = open_source(path, Settings(ocr=material / "hocr" / f"{name}.hocr")).scans
        triple = fit_triple(costs, "clip")
        add_cases(base, [make_case(plugin_manager(), scan, triple, "clip", None, Settings())])
