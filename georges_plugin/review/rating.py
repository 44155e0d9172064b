"""The blind rating: a page cleaned by every method, in an order that only the server knows."""

import random
import secrets
from dataclasses import replace

import numpy as np

from georges_plugin.casebase.early import EarlyCases
from georges_plugin.casebase.ratings import MARKS, add_rating
from georges_plugin.errors import UsageError
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.settings import METHODS, Settings
from georges_plugin.model.treatment import Treatment
from georges_plugin.pipeline.operator.approving import open_published
from georges_plugin.pipeline.operator.teaching_cases import NoTextError
from georges_plugin.reasoning.methods import predict
from georges_plugin.review.open_page import PageHolder
from georges_plugin.review.volume import Volume

MAX_OPEN_ROUNDS = 1000


class Rounds:
    def __init__(self, holder: PageHolder) -> None:
        self._holder = holder
        self._rounds: dict[str, tuple[Volume, str, list[str]]] = {}

    def start(self, volume: Volume, name: str) -> tuple[str, int]:
        """Return a new round's token, and its number of versions."""
        if self._holder.measured(volume, name) is None:
            raise NoTextError(volume.scan(name).path)
        if len(self._rounds) >= MAX_OPEN_ROUNDS:
            del self._rounds[next(iter(self._rounds))]
        token = secrets.token_urlsafe()
        self._rounds[token] = volume, name, random.SystemRandom().sample(METHODS, len(METHODS))
        return token, len(METHODS)

    def version(self, token: str, position: int) -> Pixels:
        """Return the page as one method cleans it by default, without the page's own case.

        All keep their margins, which would otherwise tell the default method from the others.
        """
        volume, name, order = self._round(token)
        with self._holder.open(volume, name) as opened:
            if opened.words is None or not 0 <= position < len(order):
                raise UsageError("no such version")
            own = opened.page.fingerprint, EarlyCases.of(volume.casebase).alias(opened.page.master)
            cases = volume.knowledge()
            others = cases.select(~np.isin(cases.fingerprints, list(filter(None, own))))
            settings = Settings(method=order[position], margins=False)
            prediction = predict(settings.method, index := opened.words.index, others)
            treatment = Treatment.of(name, prediction, index.tones, settings)
            if settings.uses_other_side:
                treatment = replace(treatment, other_side=opened.treatment.other_side)
            return opened.render(treatment, prediction)

    def finish(self, token: str, rater: str, marks: list[int]) -> None:
        volume, name, order = self._round(token)
        if len(marks) != len(order) or not all(mark in MARKS for mark in marks):
            raise UsageError("every version needs a mark from 1 to 4")
        fingerprint = open_published(volume.output, volume.scan(name)).fingerprint
        add_rating(volume.ratings, fingerprint, name, rater, dict(zip(order, marks, strict=True)))
        del self._rounds[token]

    def _round(self, token: str) -> tuple[Volume, str, list[str]]:
        if token not in self._rounds:
            raise UsageError("this round is over; open the page again")
        return self._rounds[token]
