"""An operator's work outlasts other shells, other runs and accidents."""

import errno
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from operating import outcome, tiles

from georges_plugin import GeorgesError, hookimpl, plugin_manager, process_document
from georges_plugin.casebase.decisions import Decisions, load_decisions
from georges_plugin.casebase.schema import writing
from georges_plugin.errors import write_error
from georges_plugin.model.decision import Decision
from georges_plugin.pipeline import cache
from georges_plugin.pipeline.folder import changes as changing
from georges_plugin.review import volume
from georges_plugin.review.server import create_app
from material import NAMES, contents, reported

AS_SCANNED = {"changes": {"treatment": "as-scanned"}}


@pytest.fixture
def site(book, out, published):
    shutil.copytree(published, out)
    process_document(book, out)
    return out


def new_base(path):
    with writing(path):
        return path


def decide(client):
    client.post("/_review/api/decide?page=page-1", json=AS_SCANNED)
    assert outcome(client)["error"] is None


def is_decided(base, book):
    """More than approved."""
    rows = (row for path in Decisions.of(base, book).bases for row in load_decisions(path))
    return any(replace(row.choices, approved=None) != Decision() for row in rows)


def kind(report):
    return report.pages[0].treatment.kind


@pytest.mark.parametrize("named_for", ["run", "review"])
def test_a_folder_remembers_its_case_base(book, site, tmp_path, monkeypatch, named_for):
    base = new_base(tmp_path / "ours.sqlite")
    if named_for == "run":
        monkeypatch.setenv("GEORGES_CASEBASE", str(base))
        process_document(book, site)
        monkeypatch.delenv("GEORGES_CASEBASE")
    decide(create_app(site, base if named_for == "review" else None).test_client())
    assert is_decided(base, book)
    assert kind(process_document(book, site)) == "as-scanned"
    base.rename(tmp_path / "away.sqlite")
    with pytest.raises(GeorgesError, match=r"ours\.sqlite: is gone"):
        process_document(book, site)
    report = process_document(book, site, casebase=new_base(tmp_path / "other.sqlite"))
    assert "another case base, ours.sqlite" in report.warnings[0]


@pytest.mark.parametrize("with_stamp", [True, False])
def test_an_approval_cannot_land_on_an_image_that_a_run_has_just_written(book, site, with_stamp):
    client, answers = create_app(site).test_client(), []
    seen = {"stamp": client.get("/_review/api/document").json["stamp"]} if with_stamp else {}

    class Operator:
        @hookimpl
        def georges_page_done(self, result):
            if result.scan.name == "page-1":
                answers.append(client.post("/_review/api/approve?page=page-1", json=seen))

    process_document(book, site, treatment="as-scanned", plugins=[Operator()])
    assert [answer.status_code for answer in answers] == [400]
    assert not client.get("/_review/api/document").json["pages"][0]["approved"]


@pytest.mark.parametrize("recovery", [None, "run", "review"])
def test_a_change_that_stops_halfway_is_put_back(book, site, monkeypatch, recovery):
    class FullDisk:
        @hookimpl
        def georges_emit_derivatives(self, page):
            if page.name == "page-3":
                raise write_error(Path(page.name), OSError(errno.ENOSPC, "No space left"))

    before, client = contents(site), create_app(site).test_client()
    with monkeypatch.context() as patch:
        patch.setattr(volume, "plugin_manager", lambda: plugin_manager([FullDisk()]))
        if recovery:  # as if the server were killed there
            patch.setattr(changing, "put_back_pending", lambda output: None)
            patch.setattr(changing, "drop_files", lambda output, kept: None)
        client.post("/_review/api/save?page=page-1", json={"triple": ".2,.6,2", "whole": True})
        assert "No space left" in outcome(client)["error"]
    assert is_decided(None, book) == bool(recovery)
    if recovery == "run":
        process_document(book, site)
    elif recovery:
        create_app(site).test_client().get("/_review/api/document")
    assert not Decisions.of(None, book)
    assert tiles(site) == {n: before[f"iiif/{n}/full/max/0/default.jpg"] for n in NAMES}
    assert reported(site)["page-1"]["method"] != "taught"
    assert not (site / changing.KEPT).exists()


def test_other_code_redoes_the_pages_that_are_not_approved(book, site, monkeypatch, georges):
    def stamps():
        return [(site / f"iiif/{n}/full/max/0/default.jpg").stat().st_mtime_ns for n in NAMES]

    georges("pages", "set", book, "page-2", "--approve", "-o", site)
    before = stamps()
    monkeypatch.setattr(cache, "digest_code", lambda stage: "another build")
    assert process_document(book, site).standing == ("page-2",)
    assert [a == b for a, b in zip(before, stamps(), strict=True)] == [False, True, False, False]
    client = create_app(site).test_client()
    client.post("/_review/api/redo?page=page-2", json={})
    assert outcome(client)["error"] is None
    assert stamps()[1] != before[1]
