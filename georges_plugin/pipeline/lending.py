"""Where a page gets its triple from, if it has nothing to measure."""

from bisect import bisect
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from georges_plugin.model.document import Scan
from georges_plugin.model.findings import Decision, Findings
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.report import Measurement, PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.model.tones import USUAL_TONES
from georges_plugin.model.triple import NEUTRAL
from georges_plugin.reasoning.cases import Cases
from georges_plugin.reasoning.methods import usual_prediction
from georges_plugin.volume.likeness import ALIKE, distances, table
from georges_plugin.volume.weight import is_mismeasured

FARTHEST = 100  # lenders, to either side
SAME_INK = 0.08  # of the paper's grey


class Lenders:
    """The measured `pages` of a volume, in order. `places` and `found` are by name."""

    def __init__(
        self, pages: Sequence[PageResult], places: Mapping[str, int], found: Mapping[str, Findings]
    ) -> None:
        self._pages, self._places, self._found = pages, places, found
        self._order = [places[page.scan.name] for page in pages]
        sound = [
            (page, findings.profile.traits)
            for page in pages
            if (findings := found.get(page.scan.name)) and findings.profile
            if not is_mismeasured(findings)
        ]
        self._sound, self._traits = [page for page, _ in sound], table([t for _, t in sound])
        self._inks = np.array([traits.ink for _, traits in sound])
        self._sound_order = np.array([places[page.scan.name] for page in self._sound], int)

    def nearest(self, scan: Scan) -> PageResult:
        """The earlier of two."""
        place = self._places[scan.name]
        after = bisect(self._order, place)
        around = self._pages[max(after - 1, 0) : after + 1]
        return min(around, key=lambda page: abs(self._places[page.scan.name] - place))

    def alike(self, scan: Scan) -> PageResult | None:
        """Of the pages like this one, the nearest among those whose ink is most like its own."""
        profile, place = self._found[scan.name].profile, self._places[scan.name]
        if not (profile and profile.traits.is_written):
            return None
        after = int(np.searchsorted(self._sound_order, place))
        rows = np.arange(max(after - FARTHEST, 0), min(after + FARTHEST, len(self._sound)))
        if not len(rows := rows[distances(profile.traits, self._traits[rows]) <= ALIKE]):
            return None
        steps = np.abs(self._inks[rows] - profile.traits.ink) // SAME_INK
        ranked = rows[np.lexsort((np.abs(self._sound_order[rows] - place), steps))]
        return self._sound[int(ranked[0])]


def lent_by(lender: PageResult, audited: bool) -> Decision:
    return Decision(
        lender.prediction.doubted(0.6, "the triple is borrowed from another page", audited),
        Measurement(basis="neighbour", neighbour=lender.scan.name, tones=lender.measurement.tones),
    )


def without_text(cases: Cases, settings: Settings) -> Decision:
    """Flattened paper has a known grey, so the usual triple suits it. Other paper is left alone."""
    flatten = settings.additions.flatten
    prediction = usual_prediction(cases, USUAL_TONES) if flatten else Prediction(NEUTRAL, "none")
    prediction = replace(prediction, confidence=1.0)
    prediction = prediction.doubted(0, "no page has text to measure", settings.audits)
    return Decision(prediction, Measurement(basis="none"))
