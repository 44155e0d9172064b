"""Serving a published folder on the loopback interface."""

import socket
from pathlib import Path
from urllib.parse import urlsplit

import flask
from werkzeug.serving import BaseWSGIServer, WSGIRequestHandler, make_server

from georges_plugin.errors import UsageError
from georges_plugin.iiif.report_file import load_report
from georges_plugin.model.report import REPORT_NAME, SUMMARY_NAME
from georges_plugin.model.settings import DEFAULT_PORT
from georges_plugin.review.api import review_api
from georges_plugin.sources.manifests.nodes import read_json

HOST = "127.0.0.1"
LOCAL_NAMES = (HOST, "localhost")
PRIVATE = "/_review"
OWN_FILES_ONLY = "default-src 'self'; img-src 'self' blob: data:; frame-ancestors 'none'"


def open_server(
    folder: Path, port: int | None, casebase: Path | None = None
) -> tuple[BaseWSGIServer, str]:
    """A listening server, and the base URL that the folder was published for."""
    is_batch = (folder / SUMMARY_NAME).is_file()
    base_url = (read_json(folder / SUMMARY_NAME) if is_batch else load_report(folder)[0])[
        "base_url"
    ]
    if port is None:
        published = urlsplit(base_url)
        port = (published.hostname in LOCAL_NAMES and published.port) or DEFAULT_PORT
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        raise UsageError(f"cannot use port {port}: {error.strerror}; try another --port") from None
    with listener:
        server = make_server(
            HOST,
            listener.getsockname()[1],
            create_app(folder, casebase),
            threaded=True,
            request_handler=_QuietHandler,
            fd=listener.fileno(),
        )
    return server, base_url


def create_app(folder: Path, casebase: Path | None = None) -> flask.Flask:
    root = folder.resolve()
    app = flask.Flask(__name__, static_url_path=f"{PRIVATE}/static")
    app.register_blueprint(review_api(root, casebase), url_prefix=f"{PRIVATE}/api")
    app.config["TRUSTED_HOSTS"] = list(LOCAL_NAMES)

    @app.get("/")
    @app.get("/<path:name>")
    def published_file(name: str = "") -> flask.typing.ResponseReturnValue:
        if "\0" in name or "/." in f"/{name}" or not (root / name).resolve().is_relative_to(root):
            flask.abort(404)
        if (root / name / REPORT_NAME).is_file():
            if name and not name.endswith("/"):
                return flask.redirect(flask.url_for("published_file", name=f"{name}/"))
            page = flask.render_template("review.html", document=name)
            return page, {"Content-Security-Policy": OWN_FILES_ONLY}
        if not name:
            return flask.render_template("collection.html", summary=read_json(root / SUMMARY_NAME))
        if (root / name / "info.json").is_file():  # the Image API asks for this redirection
            return flask.redirect(flask.url_for("published_file", name=f"{name}/info.json"), 303)
        media_type = "text/vnd.hocr+html" if name.endswith(".hocr") else None
        response = flask.send_from_directory(root, name, mimetype=media_type, max_age=0)
        # OCR files are other people's markup: a browser must not run scripts in them.
        response.headers["Content-Security-Policy"] = "sandbox"
        return response

    @app.before_request
    def refuse_other_sites() -> None:
        """Any site may read what is published. Only the review page sees scans, or writes."""
        request = flask.request
        if request.path.startswith(PRIVATE) and (
            request.headers.get("Origin", own := request.host_url.rstrip("/")) != own
            or request.headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none")
        ):
            flask.abort(403)
        if request.method == "POST" and not request.is_json:  # as a form elsewhere would send
            flask.abort(415)

    @app.after_request
    def allow_any_viewer(response: flask.Response) -> flask.Response:
        if not flask.request.path.startswith(PRIVATE):
            response.headers["Access-Control-Allow-Origin"] = "*"
            response.headers["Access-Control-Allow-Headers"] = "*"
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response

    return app


class _QuietHandler(WSGIRequestHandler):
    def log_request(self, code: int | str = "-", size: int | str = "-") -> None:
        """A viewer asks for hundreds of tiles; they are not worth a line each."""
