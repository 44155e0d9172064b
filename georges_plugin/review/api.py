"""What the review page asks of the server. The routes of a release keep their answers."""

from pathlib import Path
from typing import Any

import flask

from georges_plugin.casebase.ratings import rating_table
from georges_plugin.errors import GeorgesError, UsageError, explain
from georges_plugin.model.decision import Decision, Zone
from georges_plugin.pipeline.operator.revising import revision
from georges_plugin.review.descriptions import describe_document, describe_page, describe_words
from georges_plugin.review.image_routes import add_image_routes, jpeg
from georges_plugin.review.keeping import keep
from georges_plugin.review.rating import Rounds
from georges_plugin.review.request import CurrentRequest

Json = dict[str, Any]


def review_api(root: Path, casebase: Path | None) -> flask.Blueprint:
    api, asked, request = (
        flask.Blueprint("api", __name__),
        CurrentRequest(root, casebase),
        flask.request,
    )
    rounds = Rounds(asked.desk)
    add_image_routes(api, asked)

    @api.errorhandler(GeorgesError)
    @api.errorhandler(OSError)
    def explained(error: Exception) -> tuple[Json, int]:
        return {"error": explain(error)}, 400

    @api.get("/document")
    def document() -> Json:
        return describe_document(asked.session, root)

    @api.get("/page")
    def page() -> Json:
        """`brief` leaves out the measured words, for which the scan must be read."""
        known = describe_page(asked.volume, asked.name)
        if "brief" in request.args:
            return known
        return known | describe_words(asked.desk, asked.volume, asked.name)

    @api.get("/progress")
    def progress() -> Json:
        return dict(vars(asked.session.progress))

    @api.post("/save")
    def save() -> Json:
        chosen = asked.prediction(asked.body.get("triple"))
        asked.session.teach(asked.name, chosen.triple, chosen.curve, asked.others, asked.overwrites)
        return {}

    @api.post("/decide")
    def decide() -> Json:
        """Among the `changes`, a null ends a decision. A `zone` is added to each page's own."""
        changes, zone = asked.body.get("changes", {}), asked.body.get("zone")
        try:
            chosen = vars(Decision.from_json(changes))
        except ValueError:
            raise UsageError("expected a decision") from None
        added = (Zone.parse(str(zone)),) if zone else ()
        asked.session.decide(asked.names, revision({key: chosen[key] for key in changes}, added))
        return {}

    @api.post("/teach")
    def teach() -> Json:
        """With `taught` as false, the lessons from these pages are removed."""
        asked.session.give_lessons(asked.names, bool(asked.body.get("taught", True)))
        return {}

    @api.post("/approve")
    def approve() -> Json:
        """`stamp` is the document's, as it was when the operator saw the pages."""
        is_approved, seen = bool(asked.body.get("approved", True)), asked.body.get("stamp")
        asked.session.approve(asked.names, is_approved, seen)
        return {}

    @api.post("/forget")
    def forget() -> Json:
        asked.session.forget(asked.name, asked.others, asked.overwrites)
        return {}

    @api.post("/redo")
    def redo() -> Json:
        asked.session.redo(asked.names)
        return {}

    @api.post("/undo")
    def undo() -> Json:
        asked.session.undo()
        return {}

    @api.post("/casebase")
    def keep_casebase() -> Json:
        keep(asked.volume, root, str(asked.body.get("folder")), str(asked.body.get("file")))
        return {}

    @api.post("/round")
    def start_round() -> Json:
        token, versions = rounds.start(asked.volume, asked.name)
        return {"round": token, "versions": versions}

    @api.get("/version")
    def version() -> flask.Response:
        return jpeg(rounds.version(request.args["round"], request.args.get("position", -1, int)))

    @api.post("/marks")
    def marks() -> Json:
        given, rater = asked.body.get("marks"), str(asked.body.get("rater", ""))
        rounds.finish(request.args["round"], rater, given if isinstance(given, list) else [])
        return {}

    @api.get("/ratings")
    def ratings() -> Json:
        return {"methods": rating_table(asked.volume.ratings)}

    return api
