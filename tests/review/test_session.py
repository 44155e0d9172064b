"""Changes that cannot be carried out."""

from operating import outcome, tiles

from georges_plugin import hookimpl, plugin_manager, process_document
from georges_plugin.casebase.decisions import Decisions
from georges_plugin.pipeline import starting
from georges_plugin.review import volume
from georges_plugin.review.server import create_app
from material import reported


def test_a_change_that_fails_on_one_page_changes_none(book, out, monkeypatch):
    class Refusing:
        @hookimpl
        def georges_clean_page(self, page, settings):
            if page.name == "page-2" and settings.treatment == "as-scanned":
                raise RuntimeError("not this one")

    monkeypatch.setattr(starting, "default_jobs", lambda scans: 2)
    monkeypatch.setattr(volume, "plugin_manager", lambda: plugin_manager([Refusing()]))
    process_document(book, out, jobs=1, plugins=[Refusing()])
    before, client = (tiles(out), reported(out)), create_app(out).test_client()
    change = {"pages": ["page-1", "page-2"], "changes": {"treatment": "as-scanned"}}
    assert client.post("/_review/api/decide", json=change).status_code == 200
    assert "not this one" in outcome(client)["error"]
    assert not Decisions.of(None, book)
    assert (tiles(out), reported(out)) == before
    assert not client.get("/_review/api/document").json["undoable"]
