"""The blind rating: a page cleaned by every method, in an order that only the server knows."""

import random
import secrets
from dataclasses import replace

from georges_plugin.casebase.ratings import MARKS, add_rating
from georges_plugin.errors import UsageError
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.settings import METHODS, Settings
from georges_plugin.model.treatment import Treatment
from georges_plugin.reasoning.methods import predict
from georges_plugin.review.session import Session
from georges_plugin.tasks.teaching import NoTextError

MAX_OPEN_ROUNDS = 1000


class Rounds:
    def __init__(self) -> None:
        self._rounds: dict[str, tuple[Session, str, list[str]]] = {}

    def start(self, session: Session, name: str) -> tuple[str, int]:
        """The round's token, and the number of versions."""
        if session.open(name).measured is None:
            raise NoTextError(session.open(name).page.scan.path)
        if len(self._rounds) >= MAX_OPEN_ROUNDS:
            del self._rounds[next(iter(self._rounds))]
        token = secrets.token_urlsafe()
        self._rounds[token] = session, name, random.SystemRandom().sample(METHODS, len(METHODS))
        return token, len(METHODS)

    def version(self, token: str, position: int) -> Pixels:
        """Each method as it runs by default, and without the page's own case.

        All keep their margins, which would otherwise tell the default method from the others.
        """
        session, name, order = self._round(token)
        opened, cases = session.open(name), session.knowledge()
        if opened.measured is None or not 0 <= position < len(order):
            raise UsageError("no such version")
        others = cases.select(cases.fingerprints != opened.page.fingerprint)
        settings = Settings(method=order[position], margins=False)
        prediction = predict(settings.method, index := opened.measured.index, others)
        treatment = Treatment.of(name, prediction, index.tones, settings)
        if settings.uses_other_side:
            treatment = replace(treatment, other_side=opened.treatment.other_side)
        return session.render(name, treatment, prediction)

    def finish(self, token: str, rater: str, marks: list[int]) -> None:
        session, name, order = self._round(token)
        if len(marks) != len(order) or not all(mark in MARKS for mark in marks):
            raise UsageError("every version needs a mark from 1 to 4")
        fingerprint = session.open(name).page.fingerprint
        add_rating(session.ratings, fingerprint, name, rater, dict(zip(order, marks, strict=True)))
        del self._rounds[token]

    def _round(self, token: str) -> tuple[Session, str, list[str]]:
        if token not in self._rounds:
            raise UsageError("this round is over; open the page again")
        return self._rounds[token]
