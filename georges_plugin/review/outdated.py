"""The published pages that today's cases and lessons would change. No scan is read."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from georges_plugin.casebase.decisions import Decisions
from georges_plugin.casebase.lessons import lessons_for
from georges_plugin.model.arrays import Floats
from georges_plugin.model.findings import Decision
from georges_plugin.model.lessons import Lesson
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.report import PageResult
from georges_plugin.pipeline.deciding import decide, teacher_for
from georges_plugin.pipeline.values import Look, Task
from georges_plugin.plugins import is_extended
from georges_plugin.reasoning.cases import Cases
from georges_plugin.reasoning.methods import CARRIED, CHOSEN, predict
from georges_plugin.review.volume import Volume
from georges_plugin.runtime.journal import Journal
from georges_plugin.volume.settling import settle

VISIBLE = 0.004, 0.004, 0.02  # the least change of each level, and of gamma, that is worth a redraw
SETTLED = ("taught", "given", CHOSEN, CARRIED)


class StoredIndex(NamedTuple):
    index_1x1: float
    index_2x3: Floats
    spread: Floats
    between_lines: float | None


def outdated(volume: Volume) -> list[str]:
    lessons = tuple(lessons_for(volume.settings.casebase, volume.document.folder))
    return [
        *_with_other_triples(volume, volume.stamp, volume.knowledge().digest),
        *_with_other_lessons(volume, volume.stamp, lessons),
    ]


@lru_cache(maxsize=4)
def _with_other_lessons(volume: Volume, stamp: int, lessons: tuple[Lesson, ...]) -> list[str]:
    pages, settings, document = volume.report.pages, volume.settings, volume.document
    if not (lessons or any(page.lessons for page in pages)):
        return []
    journal, teacher = Journal(volume.output), teacher_for(document, settings)
    entries = {page.scan.name: journal.read(page.scan.name) for page in pages}
    found = {name: entry.findings for name, entry in entries.items() if entry.findings}
    decisions, names = Decisions.of(settings.casebase, document.folder), []
    settled = settle(list(entries), found)
    for page in (page for page in pages if page.scan.name in settled):
        name, decision = page.scan.name, Decision(page.prediction, page.measurement)
        look = Look(Task(page.scan), decisions.about(entries[name].fingerprint), found[name])
        was, due = (
            decide(look, decision, settings, used, settled[name]).planned.treatment
            for used in (page.lessons, teacher.advise(look.found.profile, look.chosen))
        )
        names += [name] * (was != due)
    return names


@lru_cache(maxsize=4)
def _with_other_triples(volume: Volume, *versions: object) -> list[str]:
    cases, pages = volume.knowledge(), volume.report.pages
    if not (cases.own.any() or any(case.own for page in pages for case in page.prediction.cases)):
        return []  # nothing was corrected; the folder may only be from an earlier release
    # A plugin's triple cannot be foreseen; there, only a change in the cases behind it counts.
    by_cases = is_extended(volume.manager.hook, ["georges_predict_triple"])
    due = {page.scan.name: page.prediction for page in pages}
    for page in pages:
        if new := _predicted(page, volume.settings.method, cases):
            old = page.prediction
            if new.cases != old.cases if by_cases else _differ(new, old):
                due[page.scan.name] = new
    names = []
    for page in pages:
        lender, own = page.measurement.neighbour, due[page.scan.name]
        if own is not page.prediction or (lender in due and _differ(due[lender], own)):
            names.append(page.scan.name)
    return names


def _predicted(page: PageResult, method: str, cases: Cases) -> Prediction | None:
    used = page.measurement
    if page.prediction.method in SETTLED or used.index_1x1 is None or not used.spread:
        return None
    arrays = np.array(used.index_2x3), np.array(used.spread)
    return predict(method, StoredIndex(used.index_1x1, *arrays, used.between_lines), cases)


def _differ(one: Prediction, other: Prediction) -> bool:
    changes = np.abs(np.subtract([*one.triple], [*other.triple]))
    return one.curve != other.curve or bool((changes > VISIBLE).any())
