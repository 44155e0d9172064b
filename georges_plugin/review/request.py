"""What a request is about: its document, its pages and its body."""

from pathlib import Path
from typing import Any

import flask

from georges_plugin.errors import UsageError
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.report import REPORT_NAME
from georges_plugin.model.triple import Triple
from georges_plugin.review.open_page import PageHolder
from georges_plugin.review.session import Session
from georges_plugin.review.volume import Volume


class CurrentRequest:
    """Each property is about the request that is being answered."""

    def __init__(self, root: Path, casebase: Path | None, operator: str | None) -> None:
        self.root, self.holder, self._casebase = root, PageHolder(), casebase
        self._operator = operator
        self._sessions: dict[Path, Session] = {}

    @property
    def session(self) -> Session:
        name = flask.request.args.get("document", "")
        if "\0" in name or not (folder := (self.root / name).resolve()).is_relative_to(self.root):
            flask.abort(404)
        if not (folder / REPORT_NAME).is_file():
            flask.abort(404)
        new = Session(Volume(folder, self._casebase), self.holder, self._operator)
        return self._sessions.setdefault(folder, new)

    @property
    def volume(self) -> Volume:
        return self.session.volume

    @property
    def name(self) -> str:
        return flask.request.args["page"]

    @property
    def body(self) -> dict[str, Any]:
        if not isinstance(body := flask.request.get_json() if flask.request.data else {}, dict):
            raise UsageError("expected a JSON object")
        return body

    @property
    def names(self) -> list[str]:
        """The names in the body's `pages`, or of the `whole` document, or else of the one page."""
        every = [page.scan.name for page in self.volume.report.every_page]
        wanted = every if self.body.get("whole") else self.body.get("pages") or [self.name]
        if not isinstance(wanted, list):
            raise UsageError("expected a list of pages")
        known = {self.volume.result(str(name)).scan.name for name in wanted}
        return [name for name in every if name in known]

    @property
    def others(self) -> list[str]:
        return [name for name in self.names if name != self.name]

    @property
    def overwrites(self) -> bool:
        """Return whether the `others` lose what was corrected by hand."""
        return bool(self.body.get("overwrite"))

    def prediction(self, triple: object) -> Prediction:
        """Return this triple as a prediction for the page's own curve."""
        curve = self.volume.result(self.name).prediction.curve
        return Prediction(Triple.parse(str(triple)), "taught", curve=curve)
