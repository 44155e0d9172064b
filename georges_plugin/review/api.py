"""What the review page asks of the server. The routes of a release keep their answers."""

from pathlib import Path
from typing import Any

import flask

from georges_plugin.casebase.ratings import tabulate_ratings
from georges_plugin.errors import GeorgesError, Refusal, UsageError, explain
from georges_plugin.model.decision import Decision, Zone
from georges_plugin.model.listing import LISTED
from georges_plugin.review.descriptions import describe_document, describe_page, describe_words
from georges_plugin.review.image_routes import add_image_routes, send_jpeg
from georges_plugin.review.keeping import create_casebase
from georges_plugin.review.rating import Rounds
from georges_plugin.review.request import CurrentRequest

Json = dict[str, Any]


def review_api(root: Path, casebase: Path | None, operator: str | None) -> flask.Blueprint:
    api, current, request = (
        flask.Blueprint("api", __name__),
        CurrentRequest(root, casebase, operator),
        flask.request,
    )
    rounds = Rounds(current.holder)
    add_image_routes(api, current)

    @api.errorhandler(GeorgesError)
    @api.errorhandler(OSError)
    def explained(error: Exception) -> tuple[Json, int]:
        if isinstance(error, Refusal):
            return {"error": str(error), "template": error.template, "values": error.values}, 400
        return {"error": explain(error)}, 400

    @api.before_request
    def refuse_stale_changes() -> None:
        """A change may name the `state` that its maker has `seen` of each of its pages."""
        if request.method == "POST" and (seen := current.body.get("seen")):
            if not isinstance(seen, dict):
                raise UsageError("expected the states that were seen, by page")
            current.session.check_seen(seen)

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
        """Change decisions. A null among the `changes` ends one, and a `zone` is added.

        Other pages get what differs from the decision of `page`, or all of it as a `copy`.
        """
        changes, zone = current.body.get("changes", {}), current.body.get("zone")
        try:
            listed = {key: changes.pop(key) for key in LISTED if key in changes}
            chosen = vars(Decision.from_json(changes))
        except (ValueError, AttributeError, TypeError):
            raise UsageError("expected a decision") from None
        current.session.decide(
            current.names,
            {key: chosen[key] for key in changes} | listed,
            (Zone.parse(str(zone)),) if zone else (),
            request.args.get("page"),
            bool(current.body.get("copy")),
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
        current.session.undo(current.body.get("change"))
        return {}

    @api.post("/reapply")
    def reapply() -> Json:
        """Redo what was undone. `/redo` is another matter: it cleans outdated pages again."""
        current.session.reapply(current.body.get("change"))
        return {}

    @api.post("/number")
    def number() -> Json:
        current.session.number(current.names, str(current.body.get("first")))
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
