"""The cases that a run reasons with: those of its base, backed by the starter cases."""

from pathlib import Path

import numpy as np

from georges_plugin.casebase.location import find_casebase
from georges_plugin.casebase.schema import STARTER
from georges_plugin.casebase.store import load_cases
from georges_plugin.model.triple import CURVES, Curve, Triple
from georges_plugin.reasoning.cases import Cases


def load_knowledge(path: Path) -> Cases:
    """Return a base's cases with the starter cases, unless it holds some of those itself."""
    cases = load_cases(path, may_be_empty=True)
    backed = set(cases.curves[~cases.own].tolist())
    missing = [curve for curve in CURVES if curve not in backed]
    if not missing or (backed and not cases.own.any()):
        return cases
    starter = load_cases(STARTER)
    return cases.joined(starter.select(np.isin(starter.curves, missing)))


def load_known_cases(given: Path | None, folder: Path) -> Cases:
    """Return the cases for the document in `folder`, whose base need not exist yet."""
    path = find_casebase(given, folder)
    return load_knowledge(path if path.exists() else STARTER)


def load_taught_triples(given: Path | None, folder: Path) -> dict[str, tuple[Triple, Curve]]:
    """Return what the pages in the document's base were taught, by fingerprint."""
    if (path := find_casebase(given, folder)) == STARTER or not path.exists():
        return {}
    cases = load_cases(path, may_be_empty=True)
    own = cases.select(cases.own)
    rows = zip(own.fingerprints.tolist(), own.triples.tolist(), own.curves.tolist(), strict=True)
    return {fingerprint: (Triple(*triple), curve) for fingerprint, triple, curve in rows}
