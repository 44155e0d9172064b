"""The routes of the search service, for every document under a folder. They only read."""

import re
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from urllib.parse import quote, urlencode

import flask

from georges_plugin.errors import InputError
from georges_plugin.log import get_logger
from georges_plugin.model.folder import INDEX, SEARCH
from georges_plugin.outputs.search.finding import find_hits, suggest_words
from georges_plugin.outputs.search.index import open_index
from georges_plugin.outputs.search.responses import (
    Results,
    answer_autocomplete,
    answer_search_1,
    answer_search_2,
)
from georges_plugin.sources.manifests.nodes import Node

HITS_A_PAGE, LONGEST_QUERY = 100, 200
START = re.compile(r"(\d{1,9})-(\d{1,9})-(\d{1,9})")  # a row, a hit in it, and annotations so far
IGNORED = "motivation", "date", "user"

log = get_logger(__name__)


def make_search_routes(root: Path) -> flask.Blueprint:
    routes, request = flask.Blueprint("search", __name__), flask.request

    def for_any_document(ending: str) -> Callable[[Callable[..., Node]], object]:
        rule = f"/{SEARCH}/<any('1', '2'):version>{ending}"
        return lambda view: routes.get(rule)(routes.get(f"/<path:document>{rule}")(view))

    def locate(document: str) -> Path:
        if "\0" in document or "/." in f"/{document}":
            flask.abort(404)
        path = root / document / INDEX
        try:
            is_there = path.resolve().is_relative_to(root) and path.is_file()
        except OSError:  # such as a name that is too long
            is_there = False
        return path if is_there else flask.abort(404)

    def read_query() -> str:
        query = request.args.get("q", "")
        if len(query) > LONGEST_QUERY:
            flask.abort(400, f"A query may have at most {LONGEST_QUERY} characters.")
        return query

    def address(path: str, **query: str) -> str:
        return f"{request.url_root.rstrip('/')}{quote(path)}?{urlencode(query, errors='replace')}"

    @for_any_document("")
    def search(version: str, document: str = "") -> Node:
        query, start = read_query(), START.fullmatch(request.args.get("from", "0-0-0"))
        if not start:
            flask.abort(400, "There is no such page of results.")
        row, number, count = map(int, start.groups())
        with open_index(locate(document)) as index:
            hits = list(islice(find_hits(index, query, (row, number)), HITS_A_PAGE + 1))
        first, following = address(request.path, q=query), None
        if len(hits) > HITS_A_PAGE:
            extra = hits.pop()
            so_far = count + sum(len(hit.parts) for hit in hits)
            following = f"{first}&from={extra.row}-{extra.number}-{so_far}"
        own = f"{first}&from={start[0]}" if "from" in request.args else first
        ignored = [name for name in IGNORED if name in request.args]
        answer = answer_search_1 if version == "1" else answer_search_2
        return answer(Results(hits, count, own, first, following, ignored))

    @for_any_document("/autocomplete")
    def autocomplete(version: str, document: str = "") -> Node:
        query, service = read_query(), request.path.removesuffix("/autocomplete")
        with open_index(locate(document)) as index:
            words = suggest_words(index, query, request.args.get("min", 1, int))
        found = [(word, count, address(service, q=word)) for word, count in words]
        return answer_autocomplete(int(version), address(request.path, q=query), found)

    @routes.errorhandler(InputError)
    def unreadable(error: InputError) -> tuple[Node, int]:
        log.error("%s", error)
        return {"error": "This document's index cannot be read; publish it again."}, 503

    @routes.after_request
    def allow_any_viewer(response: flask.Response) -> flask.Response:
        response.headers["Access-Control-Allow-Origin"] = "*"
        response.headers["Access-Control-Allow-Headers"] = "*"
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response

    return routes
