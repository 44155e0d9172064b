"""Where a page gets its triple from, if it has nothing to measure."""

from bisect import bisect
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

import numpy as np

from georges_plugin.imaging.groups.likeness import ALIKE, measure_distances, tabulate
from georges_plugin.imaging.groups.weight import is_mismeasured
from georges_plugin.model.document import Scan
from georges_plugin.model.page_result import Estimate, Measurement, PageResult
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.profile import Traits
from georges_plugin.model.settings import Settings
from georges_plugin.model.tones import USUAL_TONES
from georges_plugin.model.triple import NEUTRAL
from georges_plugin.pipeline.stages.values import Context, PageState
from georges_plugin.reasoning.methods import usual_prediction

FARTHEST = 100  # lenders, to either side
SAME_INK = 0.08  # of the paper's grey
BORROWED_CONFIDENCE = 0.6  # the share of the lender's that is left


class Lenders:
    """These are the pages whose triples rest on one of the `bases`. `places` are by name."""

    def __init__(
        self, states: Iterable[PageState], places: Mapping[str, int], bases: Collection[str]
    ) -> None:
        self._places, self._pages, self._sound = places, list[PageResult](), list[PageResult]()
        traits = []
        for state in sorted(states, key=lambda state: places[state.scan.name]):
            page, profile = state.result or state.plan, state.analysis and state.analysis.profile
            if page and page.measurement.basis in bases:
                self._pages.append(page)
                if profile and not is_mismeasured(profile, state.estimate):
                    self._sound.append(page)
                    traits.append(profile.traits)
        self._traits, self._inks = tabulate(traits), np.array([one.ink for one in traits])
        self._order = [places[page.scan.name] for page in self._pages]
        self._sound_order = np.array([places[page.scan.name] for page in self._sound], int)

    def __bool__(self) -> bool:
        return bool(self._pages)

    def lend(self, state: PageState, settings: Settings) -> Estimate | None:
        """Return the triple of a page like this one. One without its own may get the nearest."""
        profile = state.analysis and state.analysis.profile
        lender = self._most_alike(state.scan, profile.traits) if profile else None
        if not lender and state.estimate:
            return None
        lender, doubt = (
            lender or self.nearest(state.scan),
            "the triple is borrowed from another page",
        )
        prediction = lender.prediction.doubted(BORROWED_CONFIDENCE, doubt, settings.audits)
        name, tones = lender.scan.name, lender.measurement.tones
        return Estimate(prediction, Measurement(basis="neighbour", neighbour=name, tones=tones))

    def nearest(self, scan: Scan) -> PageResult:
        """Return the lender nearest to `scan`; on a tie, the earlier one."""
        place = self._places[scan.name]
        after = bisect(self._order, place)
        around = self._pages[max(after - 1, 0) : after + 1]
        return min(around, key=lambda page: abs(self._places[page.scan.name] - place))

    def _most_alike(self, scan: Scan, traits: Traits) -> PageResult | None:
        """Return the nearest of the pages like this one whose ink is most like its own."""
        if not traits.is_written:
            return None
        place = self._places[scan.name]
        after = int(np.searchsorted(self._sound_order, place))
        rows = np.arange(max(after - FARTHEST, 0), min(after + FARTHEST, len(self._sound)))
        if not len(rows := rows[measure_distances(traits, self._traits[rows]) <= ALIKE]):
            return None
        steps = np.abs(self._inks[rows] - traits.ink) // SAME_INK
        ranked = rows[np.lexsort((np.abs(self._sound_order[rows] - place), steps))]
        return self._sound[int(ranked[0])]


def usual_estimate(context: Context) -> Estimate:
    """Return the triple for a volume in which no page has text to measure.

    Flattened paper has a known grey, so the usual triple suits it. Other paper is left alone.
    """
    prediction = Prediction(NEUTRAL, "none")
    if context.cases and context.settings.additions.flatten:
        prediction = usual_prediction(context.cases, USUAL_TONES)
    prediction = replace(prediction, confidence=1.0)
    prediction = prediction.doubted(0, "no page has text to measure", context.settings.audits)
    return Estimate(prediction, Measurement(basis="none"))
