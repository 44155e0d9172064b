"""The search service for production, as a WSGI application. It writes nothing, and has no review.

GEORGES_SITE=site waitress-serve --call georges_plugin.wsgi:create_app
"""

import os
from pathlib import Path

import flask

from georges_plugin.errors import UsageError
from georges_plugin.outputs.search.service import make_search_routes


def create_app(folder: Path | str | None = None) -> flask.Flask:
    """Return an application that searches every document under a folder, or under $GEORGES_SITE."""
    named = folder or os.environ.get("GEORGES_SITE")
    if not (named and Path(named).is_dir()):
        raise UsageError(f"{named or 'GEORGES_SITE'}: name the folder that is published")
    app = flask.Flask(__name__, static_folder=None)
    app.register_blueprint(make_search_routes(Path(named).resolve()))
    return app
