"""What the review page asks of the server. Private: the page and these routes change together."""

import io
from dataclasses import replace
from pathlib import Path
from typing import Any

import flask
import numpy as np
from PIL import Image

from georges_plugin.casebase.ratings import rating_table
from georges_plugin.casebase.store import list_cases
from georges_plugin.dirtiness.index import grey_histogram
from georges_plugin.errors import GeorgesError, UsageError, explain
from georges_plugin.iiif.image_service import encode_jpeg
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.choices import Choices
from georges_plugin.model.document import Scan
from georges_plugin.model.folder import IMAGE_FILE, address
from georges_plugin.model.kinds import TEXT
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.report import REPORT_NAME, PageResult
from georges_plugin.model.triple import Triple
from georges_plugin.review.rating import Rounds
from georges_plugin.review.session import Session
from georges_plugin.sources.page import Page

THUMBNAIL = 400


def review_api(root: Path, casebase: Path | None) -> flask.Blueprint:
    api, sessions, rounds = flask.Blueprint("api", __name__), dict[Path, Session](), Rounds()
    request = flask.request

    def session() -> Session:
        name = request.args.get("document", "")
        if "\0" in name or not (folder := (root / name).resolve()).is_relative_to(root):
            flask.abort(404)
        if not (folder / REPORT_NAME).is_file():
            flask.abort(404)
        return sessions.setdefault(folder, Session(folder, casebase))

    def name() -> str:
        return request.args["page"]

    def chosen(text: str) -> Prediction:
        return Prediction(
            Triple.parse(text), "taught", curve=session().result(name()).prediction.curve
        )

    @api.errorhandler(GeorgesError)
    @api.errorhandler(OSError)
    def explained(error: Exception) -> tuple[dict[str, str], int]:
        return {"error": explain(error)}, 400

    @api.get("/document")
    def document() -> dict[str, Any]:
        report, history, approved = session().report, session().history, session().approved()
        return {
            "title": report.document.title or report.document.name,
            "stamp": str(session().stamp),
            "undoable": bool(history),
            "undoes": history[-1].names if history else [],
            "failed": [failure.error for failure in report.failed],
            "pages": [
                _card(page) | {"approved": page.scan.name in approved}
                for page in report.pages
                if page.derivatives
            ],
        }

    @api.get("/thumbnail")
    def thumbnail() -> flask.Response:
        """For pages that were published as one file for an image server."""
        published = session().result(name()).derivatives
        path = session().output / (published.service if published else "")
        if not path.resolve().is_relative_to(root):
            flask.abort(404)
        image = Image.fromarray(Page(Scan(name(), path)).pixels)
        image.thumbnail((THUMBNAIL, THUMBNAIL))
        return _jpeg(np.asarray(image))

    @api.get("/page")
    def page() -> dict[str, Any]:
        return _details(session(), name())

    @api.get("/scan")
    def scan() -> flask.Response:
        page = session().open(name()).page
        return _jpeg(page.in_srgb(page.pixels))

    @api.get("/preview")
    def preview() -> flask.Response:
        prediction = chosen(request.args["triple"])
        treatment = replace(session().open(name()).treatment, triple=prediction.triple)
        return _jpeg(session().render(name(), treatment, prediction))

    @api.get("/progress")
    def progress() -> dict[str, Any]:
        return dict(vars(session().progress))

    @api.post("/save")
    def save() -> dict[str, Any]:
        prediction = chosen(str(_body().get("triple")))
        every = [page.scan.name for page in session().report.pages]
        session().teach(
            every if _body().get("whole") else [name()], prediction.triple, prediction.curve
        )
        return {}

    @api.post("/decide")
    def decide() -> dict[str, Any]:
        """For this page, or for all from it `until` a later one. A null ends a decision."""
        asked, every = _body().get("changes"), [page.scan.name for page in session().report.pages]
        ends = name(), _body().get("until", name())
        try:
            chosen = vars(Choices.from_json(asked))
            first, last = sorted(map(every.index, ends))
        except ValueError:
            raise UsageError("expected a decision, and the names of published pages") from None
        session().decide(every[first : last + 1], {key: chosen[key] for key in asked or ()})
        return {}

    @api.post("/approve")
    def approve() -> dict[str, Any]:
        session().approve(name())
        return {}

    @api.post("/forget")
    def forget() -> dict[str, Any]:
        session().forget(name())
        return {}

    @api.post("/undo")
    def undo() -> dict[str, Any]:
        session().undo()
        return {}

    @api.post("/round")
    def start_round() -> dict[str, Any]:
        token, versions = rounds.start(session(), name())
        return {"round": token, "versions": versions}

    @api.get("/version")
    def version() -> flask.Response:
        return _jpeg(rounds.version(request.args["round"], request.args.get("position", -1, int)))

    @api.post("/marks")
    def marks() -> dict[str, Any]:
        given = _body().get("marks")
        rounds.finish(
            request.args["round"],
            str(_body().get("rater", "")),
            given if isinstance(given, list) else [],
        )
        return {}

    @api.get("/ratings")
    def ratings() -> dict[str, Any]:
        return {"methods": rating_table(session().ratings)}

    return api


def _body() -> dict[str, Any]:
    if not isinstance(body := flask.request.get_json(), dict):
        raise UsageError("expected a JSON object")
    return body


def _jpeg(pixels: Pixels) -> flask.Response:
    return flask.send_file(io.BytesIO(encode_jpeg(pixels)), "image/jpeg")


def _card(page: PageResult) -> dict[str, Any]:
    prediction, published = page.prediction, page.derivatives
    assert published
    size = published.sizes[:2][-1] if published.sizes else None
    return {
        "name": page.scan.name,
        "label": page.scan.label or page.scan.name,
        "size": [published.width, published.height],
        "thumbnail": size
        and address(".", f"{published.service}/full/{size[0]},{size[1]}/{IMAGE_FILE}"),
        "confidence": prediction.confidence,
        "doubtful": page.doubtful or bool(page.warnings),
        "doubts": [*page.doubts, *page.warnings],
        "kind": page.treatment.kind if page.treatment else TEXT,
        "taught": prediction.method == "taught" and not page.measurement.neighbour,
    }


def _details(session: Session, name: str) -> dict[str, Any]:
    opened, result = session.open(name), session.result(name)
    prediction, measured, lender = result.prediction, opened.measured, result.measurement.neighbour
    # A borrowed triple is for the greys of the page that lent it.
    source = session.open(lender).measured if lender else measured
    index = source.index if source else None
    own = {case.id for case in prediction.cases if case.own}
    known = list_cases(session.casebase, own) if own and session.casebase.exists() else []
    pages = {case["id"]: f"{Path(case['document']).name} / {case['page']}" for case in known}
    return {
        "triple": list(prediction.triple),
        "curve": prediction.curve,
        "method": prediction.method,
        "neighbour": result.measurement.neighbour,
        "other_side": opened.treatment.other_side,
        "audit": [loss.to_json() for loss in result.losses],
        "choices": session.choices().get(opened.page.fingerprint, Choices()).to_json(),
        "word": measured and measured.measurement.anchor_word,
        "boxes": [list(word.box) for word in measured.anchors] if measured else [],
        "average": index and np.rint(255 * index.mean_crop).tolist(),
        "histogram": (index.histogram if index else grey_histogram(opened.page.grey))
        .round(5)
        .tolist(),
        "cases": [
            {"id": c.id, "own": c.own, "triple": list(c.triple), "page": c.own and pages.get(c.id)}
            for c in prediction.cases
        ],
    }
