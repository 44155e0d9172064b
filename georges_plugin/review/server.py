"""Serving a published folder on the loopback interface."""

import re
import socket
from pathlib import Path
from urllib.parse import quote, urlencode, urlsplit

import flask
from werkzeug.serving import BaseWSGIServer, WSGIRequestHandler, make_server

from georges_plugin.errors import UsageError
from georges_plugin.model.folder import COLLECTION_NAME, MANIFEST_NAME
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.report import REPORT_NAME, SUMMARY_NAME
from georges_plugin.model.settings import DEFAULT_PORT, DEFAULT_VIEWER
from georges_plugin.outputs.iiif.report_file import load_report
from georges_plugin.outputs.search.service import make_search_routes
from georges_plugin.pipeline.folder.plain_output import PlainOutput, find_root
from georges_plugin.review.api import review_api
from georges_plugin.review.descriptions import thumbnail_path
from georges_plugin.review.overview import Overview
from georges_plugin.sources.manifests.nodes import read_json

HOST = "127.0.0.1"
LOCAL_NAMES = (HOST, "localhost")
PRIVATE = "/_review"
PLACEHOLDER = "{manifest}"
DOCUMENTS_AT_ONCE = 60
OWN_FILES_ONLY = "default-src 'self'; img-src 'self' blob: data:; frame-ancestors 'none'"


def open_server(
    folder: Path,
    port: int | None,
    casebase: Path | None = None,
    viewer: str = DEFAULT_VIEWER,
    operator: str | None = None,
) -> tuple[BaseWSGIServer, str]:
    """Return a listening server, and the base URL that the folder was published for."""
    if not re.fullmatch(r"https?://[^/\s]+\S*", viewer):
        raise UsageError(f"viewer {viewer!r}: expected the form https://host/path?manifest=")
    folder = find_root(folder)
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
            create_app(folder, casebase, viewer, operator),
            threaded=True,
            request_handler=_QuietHandler,
            fd=listener.fileno(),
        )
    return server, base_url


def create_app(
    folder: Path,
    casebase: Path | None = None,
    viewer: str = DEFAULT_VIEWER,
    operator: str | None = None,
) -> flask.Flask:
    root = find_root(folder).resolve()
    app = flask.Flask(__name__, static_url_path=f"{PRIVATE}/static")
    app.register_blueprint(review_api(root, casebase, operator), url_prefix=f"{PRIVATE}/api")
    app.register_blueprint(make_search_routes(root))
    app.config["TRUSTED_HOSTS"] = list(LOCAL_NAMES)

    collection = Overview(root, casebase)

    def in_viewer(file: str) -> str:
        """Return the viewer's address for this file in the folder that is asked for."""
        encoded = quote(flask.request.base_url + file, safe="")
        return viewer.replace(PLACEHOLDER, encoded) if PLACEHOLDER in viewer else viewer + encoded

    def own_page(template: str, **values: object) -> flask.typing.ResponseReturnValue:
        # A folder's name need not be Unicode.
        page = flask.render_template(template, **values).encode("utf-8", "replace")
        return page, {"Content-Security-Policy": OWN_FILES_ONLY}

    def collection_page() -> flask.typing.ResponseReturnValue:
        standings, start = collection.standings(), max(flask.request.args.get("start", 0, int), 0)
        end = start + DOCUMENTS_AT_ONCE
        return own_page(
            "collection.html",
            standings=standings[start:end],
            count=len(standings),
            later=end < len(standings) and end,
            listing=(root / COLLECTION_NAME).is_file(),
            viewer=in_viewer(COLLECTION_NAME),
            folder_url=_folder_url,
            thumbnail_url=_thumbnail_url,
        )

    @app.get("/")
    @app.get("/<path:name>")
    def published_file(name: str = "") -> flask.typing.ResponseReturnValue:
        if "\0" in name or "/." in f"/{name}" or not (root / name).resolve().is_relative_to(root):
            flask.abort(404)
        if (root / name / REPORT_NAME).is_file():
            if name and not name.endswith("/"):
                return flask.redirect(flask.url_for("published_file", name=f"{name}/"))
            link = None if PlainOutput.load(root / name) else in_viewer(MANIFEST_NAME)
            return own_page("review.html", document=name, viewer=link)
        if not name:
            return collection_page()
        if (root / name / "info.json").is_file():  # the Image API asks for this redirection
            return flask.redirect(flask.url_for("published_file", name=f"{name}/info.json"), 303)
        media_type = "text/vnd.hocr+html" if name.endswith(".hocr") else None
        response = flask.send_from_directory(root, name, mimetype=media_type, max_age=0)
        # OCR files are other people's markup: a browser must not run scripts in them.
        if not name.endswith(".pdf"):  # which a browser would not show in a sandbox
            response.headers["Content-Security-Policy"] = "sandbox"
        return response

    @app.before_request
    def refuse_other_sites() -> None:
        """Let any site read what is published, but only the review page see scans or write."""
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


def _folder_url(name: str) -> str:
    return f"/{quote(name, errors='surrogateescape')}/"


def _thumbnail_url(name: str, page: PageResult) -> str:
    if static := page.derivatives and thumbnail_path(page.derivatives):
        return _folder_url(name) + static
    query = urlencode({"document": name, "page": page.scan.name}, errors="surrogateescape")
    return f"{PRIVATE}/api/thumbnail?{query}"


class _QuietHandler(WSGIRequestHandler):
    def log_request(self, code: int | str = "-", size: int | str = "-") -> None:
        """Log nothing, since a viewer asks for hundreds of tiles."""
