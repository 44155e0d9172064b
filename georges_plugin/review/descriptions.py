"""A document and its pages as JSON, for the review page."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from georges_plugin.casebase.lesson_table import find_lesson
from georges_plugin.casebase.store import list_cases
from georges_plugin.errors import GeorgesError
from georges_plugin.imaging.dirtiness.index import grey_histogram
from georges_plugin.model.decision import Decision
from georges_plugin.model.folder import IMAGE_FILE, make_address
from georges_plugin.model.frames import side_of
from georges_plugin.model.kinds import TEXT
from georges_plugin.model.page_result import Derivatives, PageResult
from georges_plugin.model.reasons import DIRT
from georges_plugin.pipeline.operator.approving import open_published
from georges_plugin.reasoning.methods import CARRIED, CHOSEN
from georges_plugin.review.keeping import propose_places
from georges_plugin.review.labels import shorten
from georges_plugin.review.open_page import PageHolder
from georges_plugin.review.outdated import list_outdated
from georges_plugin.review.session import Session
from georges_plugin.review.volume import Volume, measure_scan


def thumbnail_path(published: Derivatives) -> str | None:
    """Return a thumbnail's path in the folder. Pyramids and split scans have none."""
    if not published.sizes or published.second:
        return None
    width, height = published.sizes[:2][-1]
    return make_address(".", f"{published.service}/full/{width},{height}/{IMAGE_FILE}")


def describe_document(session: Session, root: Path) -> dict[str, Any]:
    session.recover()
    volume, history, stamp = session.volume, session.history, session.volume.stamp
    report, approved, stale, places, backwards = volume.report, set(), set(), [], False
    decisions, undone = dict[str, Decision](), session.undone
    with suppress(GeorgesError):  # the sheet can be shown without the scans or the case base
        backwards, approved = volume.is_right_to_left, volume.approved()
        decisions = volume.decisions()
        places = [] if volume.has_casebase else propose_places(volume, root)
        stale = set(list_outdated(volume)) - approved
    pages = [page for page in report.every_page if page.derivatives or page.withheld]
    labels = shorten([page.label or page.scan.label or page.scan.stem for page in pages])
    return {
        "title": report.document.title or report.document.name,
        "stamp": str(stamp),
        "undoable": bool(history),
        "undoes": history[-1].back.names if history else [],
        "undo_id": history[-1].id if history else None,
        "redoes": undone[-1].back.names if undone else [],
        "redo_id": undone[-1].id if undone else None,
        "is_host": volume.is_host,
        "failed": [failure.error for failure in report.failed],
        "places": places,
        "right_to_left": backwards,
        "starts_on_verso": _starts_on_verso(pages),
        "pages": [
            _describe_card(page, decisions.get(page.scan.name, Decision()))
            | {"approved": page.scan.name in approved, "outdated": page.scan.name in stale}
            | {"short": label, "state": volume.state(page.scan.name, decisions)}
            for page, label in zip(pages, labels, strict=True)
        ],
    }


def _starts_on_verso(pages: Sequence[PageResult]) -> bool:
    """Return whether most matched leaves show that the volume starts on a verso."""
    rectos = [
        place
        for place, (one, other) in enumerate(pairwise(pages))
        if (one.treatment and one.treatment.other_sides == [other.scan.name])
        or (other.treatment and other.treatment.other_sides == [one.scan.name])
    ]
    return 2 * sum(place % 2 for place in rectos) > len(rectos)


def _describe_card(page: PageResult, decision: Decision) -> dict[str, Any]:
    prediction = page.prediction
    method = None if page.measurement.neighbour else prediction.method
    published, is_taught = page.derivatives, method in ("taught", CHOSEN)
    is_listed = any(one.page == page.scan.stem and one.to_json() for one in decision.listings)
    return {
        "name": page.scan.name,
        "label": page.label or page.scan.label or page.scan.stem,
        "size": list(measure_scan(page)),
        "thumbnail": published and thumbnail_path(published),
        "service": published and make_address(".", published.service),
        "sizes": published.sizes if published and not page.frame else (),
        "withheld": page.withheld and page.withheld.reason,
        "corrected": is_taught or is_listed or decision.cleaning != Decision(),
        "confidence": prediction.confidence,
        "risk": max(page.risk, DIRT) if page.warnings else page.risk,
        "doubtful": not page.withheld and (page.doubtful or bool(page.warnings)),
        "doubts": [] if page.withheld else [*page.doubts, *page.warnings],
        "cause": _list_causes(page),
        "kind": page.treatment.kind if page.treatment else TEXT,
        "group": page.group,
        "taught": is_taught,
        "carried": method == CARRIED,
    }


def _list_causes(page: PageResult) -> list[str]:
    """Return the doubts that make the page doubtful. The others only lower its confidence."""
    found = [loss.reason for loss in page.losses if not loss.mended]
    return [*found, *(page.prediction.doubts if page.prediction.doubtful else ()), *page.warnings]


def describe_page(volume: Volume, name: str) -> dict[str, Any]:
    """Return what is known of a page without reading its scan."""
    result = volume.result(name)
    prediction, settings = result.prediction, volume.settings
    own = {case.id for case in prediction.cases if case.own}
    known = list_cases(volume.casebase, own) if own and volume.casebase.exists() else []
    pages = {case["id"]: f"{Path(case['document']).name} / {case['page']}" for case in known}
    fingerprint = open_published(volume.output, volume.scan(name)).fingerprint
    lesson = find_lesson(volume.casebase, fingerprint)
    return {
        "triple": list(prediction.triple),
        "curve": prediction.curve,
        "method": prediction.method,
        "neighbour": result.measurement.neighbour,
        "other_side": result.treatment and result.treatment.other_side,
        "second_side": result.treatment and result.treatment.second_side,
        "things": result.treatment and result.treatment.to_json()["things"],
        "frames": [frame.to_json() for frame in sorted(result.frames, key=side_of)],
        "reframing": {
            "split": settings.splits,
            "angles": settings.straightens,
            "crops": settings.crops,
        },
        "audit": [loss.to_json() for loss in result.losses],
        "choices": volume.choices(name).to_json(),
        "listing": volume.listing(name).to_json(),
        "teaches": lesson and lesson.teaches,
        "lessons": [used.to_json() for used in result.lessons],
        "settled": result.settled,
        "cases": [
            {"id": c.id, "own": c.own, "triple": list(c.triple), "page": c.own and pages.get(c.id)}
            for c in prediction.cases
        ],
    }


def describe_words(holder: PageHolder, volume: Volume, name: str) -> dict[str, Any]:
    # A borrowed triple is for the greys of the page that lent it.
    lender = volume.result(name).measurement.neighbour
    source = holder.measured(volume, lender or name)
    index = source.index if source else None
    with holder.open(volume, name) as opened:
        measured = opened.words
        histogram = index.histogram if index else grey_histogram(opened.page.grey)
    return {
        "word": measured and measured.word,
        "boxes": list(map(list, measured.boxes)) if measured else [],
        "average": index and np.rint(255 * index.mean_crop).tolist(),
        "histogram": histogram.round(5).tolist(),
    }
