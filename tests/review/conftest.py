import threading

import pytest
from playwright.sync_api import expect

from georges_plugin import process_document
from georges_plugin.casebase.schema import writing
from georges_plugin.review.server import open_server

expect.set_options(timeout=30_000)


@pytest.fixture
def review(tab, book, out):
    """Publish the book, and open the review page at this fragment."""
    servers, errors = [], []
    tab.on("pageerror", lambda error: errors.append(error))
    tab.on("dialog", lambda dialog: dialog.accept())

    def review(fragment="", has_base=True, **settings):
        if has_base:
            with writing(book / "georges.sqlite"):
                pass
        if not out.exists():
            process_document(book, out, jobs=1, **settings)
        servers.append(server := open_server(out, 0)[0])
        threading.Thread(target=server.serve_forever, daemon=True).start()
        tab.goto(f"http://127.0.0.1:{server.port}/#{fragment}")

    yield review
    for server in servers:
        server.shutdown()
    assert errors == []
