import shutil
import threading

import pytest
from playwright.sync_api import expect

from georges_plugin import process_document
from georges_plugin.casebase.schema import writing
from georges_plugin.review.server import open_server
from material import ALMANACH

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def published(tmp_path_factory):
    """The fixture document as a run leaves it. A rerun on a copy redoes only what differs."""
    folder = tmp_path_factory.mktemp("published")
    with writing(folder / "georges.sqlite"):
        pass
    process_document(shutil.copytree(ALMANACH, folder / "book"), folder / "out", jobs=1)
    return folder / "out"


@pytest.fixture
def review(tab, book, out, published):
    """Publish the book, and open the review page at this fragment."""
    servers, errors = [], []
    tab.on("pageerror", lambda error: errors.append(error))
    tab.on("dialog", lambda dialog: dialog.accept())

    def review(fragment="", has_base=True, folder=None, **settings):
        if has_base:
            with writing(book / "georges.sqlite"):
                pass
        if not out.exists():
            shutil.copytree(published, out)
            process_document(book, out, jobs=1, **settings)
        servers.append(server := open_server(folder or out, 0)[0])
        threading.Thread(target=server.serve_forever, daemon=True).start()
        tab.goto(f"http://127.0.0.1:{server.port}/#{fragment}")

    def stop():
        while servers:
            servers[-1].shutdown()
            servers.pop().server_close()

    review.stop = stop
    yield review
    stop()
    assert errors == []
