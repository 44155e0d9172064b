"""What the review page asks of the server. The routes of a release keep their answers."""

from pathlib import Path
from typing import Any

import flask

from georges_plugin.casebase.ratings import tabulate_ratings
from georges_plugin.errors import GeorgesError, UsageError, explain
from georges_plugin.model.decision import Decision, Zone
from georges_plugin.pipeline.operator.revising import make_revision
from georges_plugin.review.descriptions import describe_document, describe_page, describe_words
from georges_plugin.review.image_routes import add_image_routes, send_jpeg
from georges_plugin.review.keeping import create_casebase
from georges_plugin.review.rating import Rounds
from georges_plugin.review.request import CurrentRequest

Json = dict[str, Any]


def review_api(root: Path, casebase: Path | None) -> flask.Blueprint:
    api, current, request = (
        flask.Blueprint("api", __name__),
        CurrentRequest(root, casebase),
        flask.request,
    )
    rounds = Rounds(current.holder)
    add_image_routes(api, current)

    @api.errorhandler(GeorgesError)
    @api.errorhandler(OSError)
    def explained(error: Exception) -> tuple[Json, int]:
        return {"error": explain(error)}, 400

    @api.get("/document")
    def document() -> Json:
        return describe_document(current.session, root)

    @api.get("/page")
    def page() -> Json:
        """Describe a page. `brief` leaves out the measured words, for which the scan is read."""
        known = describe_page(current.volume, current.name)
        if "brief" in request.args:
            return known
        return known | describe_words(current.holder, current.volume, current.name)

    @api.get("/progress")
    def progress() -> Json:
        return dict(vars(current.session.progress))

    @api.post("/save")
    def save() -> Json:
        chosen = current.prediction(current.body.get("triple"))
        current.session.teach(
            current.name, chosen.triple, chosen.curve, current.others, current.overwrites
        )
        return {}

    @api.post("/decide")
    def decide() -> Json:
        """Change decisions. A null among the `changes` ends one, and a `zone` is added."""
        changes, zone = current.body.get("changes", {}), current.body.get("zone")
        try:
            chosen = vars(Decision.from_json(changes))
        except ValueError:
            raise UsageError("expected a decision") from None
        added = (Zone.parse(str(zone)),) if zone else ()
        current.session.decide(
            current.names, make_revision({key: chosen[key] for key in changes}, added)
        )
        return {}

    @api.post("/teach")
    def teach() -> Json:
        """Teach lessons from these pages, or remove them if `taught` is false."""
        current.session.give_lessons(current.names, bool(current.body.get("taught", True)))
        return {}

    @api.post("/approve")
    def approve() -> Json:
        """Approve pages. `stamp` is the document's, as it was when the operator saw them."""
        is_approved, seen = bool(current.body.get("approved", True)), current.body.get("stamp")
        current.session.approve(current.names, is_approved, seen)
        return {}

    @api.post("/forget")
    def forget() -> Json:
        current.session.forget(current.name, current.others, current.overwrites)
        return {}

    @api.post("/redo")
    def redo() -> Json:
        current.session.redo(current.names)
        return {}

    @api.post("/undo")
    def undo() -> Json:
        current.session.undo()
        return {}

    @api.post("/casebase")
    def keep_casebase() -> Json:
        create_casebase(
            current.volume, root, str(current.body.get("folder")), str(current.body.get("file"))
        )
        return {}

    @api.post("/round")
    def start_round() -> Json:
        token, versions = rounds.start(current.volume, current.name)
        return {"round": token, "versions": versions}

    @api.get("/version")
    def version() -> flask.Response:
        return send_jpeg(
            rounds.version(request.args["round"], request.args.get("position", -1, int))
        )

    @api.post("/marks")
    def marks() -> Json:
        given, rater = current.body.get("marks"), str(current.body.get("rater", ""))
        rounds.finish(request.args["round"], rater, given if isinstance(given, list) else [])
        return {}

    @api.get("/ratings")
    def ratings() -> Json:
        return {"methods": tabulate_ratings(current.volume.ratings)}

    return api
