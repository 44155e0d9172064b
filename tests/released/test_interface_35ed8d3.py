"""A program written against 35ed8d3: the hooks, names, commands and routes that it added."""

import json
from pathlib import Path

import numpy as np
import pytest
from operating import Review

import georges_plugin as g
from material import grey, load, reported

pytestmark = pytest.mark.usefixtures("released_35ed8d3")

SETTINGS = {"tesseract": False, "tesseract_model": None, "treatment": "text", "other_side": True}
LOSS = g.Loss("a stamp went", (g.Box(10, 20, 30, 40),))


class NewHooks:
    """Takes every argument of the new hooks, and reads every new attribute."""

    def __init__(self):
        self.heard, self.around, self.audits = set(), {}, []

    @g.hookimpl
    def georges_find_other_side(self, page, before, after, settings):
        self.around[page.name] = [p.name for p in before], [p.name for p in after]
        return after[0] if page.name == "page-1" else False

    @g.hookimpl(wrapper=True)
    def georges_compute_index(self):
        index = yield
        assert index.between_lines is None or 0 <= index.between_lines <= 1
        self.heard.add("compute_index")
        return index

    @g.hookimpl(wrapper=True)
    def georges_find_layout(self, page, settings):
        layout = yield
        self.heard.add("find_layout")
        return layout.with_pictures(np.zeros(page.grey.shape, bool))

    @g.hookimpl
    def georges_clean_page(self, page):
        keys = load(Path("site/report.json"))["pages"][0]["treatment"]
        assert [key for key in keys if not hasattr(page.treatment, key)] == []
        assert page.layout.with_pictures
        self.heard.add("clean_page")

    @g.hookimpl
    def georges_audit_page(self, page, cleaned, settings):
        assert (cleaned.shape[:2], cleaned.dtype) == (page.grey.shape, np.uint8)
        self.audits.append(page.name)
        return [LOSS] if page.name == "page-2" else []

    @g.hookimpl(wrapper=True)
    def georges_emit_derivatives(self):
        made = yield
        return g.Derivatives(made.width, made.height, made.service, made.sizes, pixel_aspect=2)


def test_the_new_hooks_and_names():
    assert g.load_settings("book", **SETTINGS) == g.Settings(**SETTINGS)
    report = g.process_document("book", "out", plugins=[plugin := NewHooks()], jobs=1, **SETTINGS)
    assert report.failed == ()
    assert plugin.heard == {"compute_index", "find_layout", "clean_page"}
    assert plugin.around["page-3"] == (["page-2", "page-1"], ["page-4"])
    assert plugin.audits.count("page-1") == 1 <= plugin.audits.count("page-2")
    first, second, *_ = report.pages
    assert (first.treatment.kind, first.derivatives.pixel_aspect) == ("text", 2)
    assert (list(first.losses), second.doubtful) == ([], True)
    assert (LOSS.reason, LOSS.boxes) in [(loss.reason, loss.boxes) for loss in second.losses]
    old, new = load(Path("site/report.json")), report.to_json()
    assert old.keys() <= new.keys()
    assert old["pages"][0].keys() <= new["pages"][0].keys()
    for key in "treatment", "index", "tones", "published":
        assert old["pages"][0][key].keys() <= new["pages"][0][key].keys()


def test_a_triple_alone_asks_for_no_layout_other_side_or_audit():
    class Deaf:
        georges_find_layout = georges_find_other_side = georges_audit_page = g.hookimpl(
            lambda self: pytest.fail("was asked")
        )

    report = g.process_document("book", "out", plugins=[Deaf()], jobs=1, triple=(0.2, 0.6, 1))
    assert report.exit_code == 0


def test_the_pages_commands(georges):
    def listed():
        pages = json.loads(georges("pages", "list", "book", "-o", "out", "--json").stdout)["pages"]
        return {page.pop("name"): page for page in pages}

    georges("pages", "set", "book", "page-1..page-3", "--reset", "--treatment", "as-scanned")
    georges("pages", "set", "book", "page-4", "--zone", "white:0,0,200,300")
    georges("run", "book", "-o", "out")
    kinds = [page["treatment"]["kind"] for page in reported(Path("out")).values()]
    assert kinds[:3] == ["as-scanned"] * 3
    assert grey(Path("out/iiif/page-4/full/max/0/default.jpg"))[:, :180].min() > 245
    georges("pages", "set", "book", "page-2", "page-3", "--approve", "-o", "out")
    georges("pages", "set", "book", "page-2", "--no-approve", "-o", "out")
    assert listed()["page-2"] == {"treatment": "as-scanned"}
    assert listed()["page-3"] == {"treatment": "as-scanned", "approved": True}


@pytest.fixture
def review(released_35ed8d3):
    return Review(Path("site"))


def test_the_routes_that_show(review):
    document = review.get("document")
    assert document.keys() >= {"undoes", "places", "right_to_left", "starts_on_verso"}
    card = {"service", "sizes", "kind", "carried", "approved", "outdated"}
    assert document["pages"][0].keys() >= card
    assert review.having("approved") == ["page-1", "page-2"]
    brief = review.get("page", brief=1)
    assert brief.keys() >= {"other_side", "audit", "choices"}
    assert (brief["choices"]["colour"], "histogram" in brief) == ("grey", False)
    for route in "cleaned", "scan", "removed", "greys":
        assert review.get(route).shape == (300, 900)
        assert max(review.get(route, side=300).shape) <= 300
    assert max(review.get("preview", triple=".2,.6,1", side=300).shape) <= 300
    assert review.get("layout").ndim == 2


def test_the_routes_that_approve(review):
    review.post("approve", stamp="0", status=400)
    review.post("approve", stamp=review.get("document")["stamp"], pages=["page-3", "page-4"])
    review.post("approve", approved=False, pages=["page-1"])
    assert review.having("approved") == ["page-2", "page-3", "page-4"]
    assert review.get("document")["undoes"] == ["page-1"]
    review.post("undo")
    assert len(review.having("approved")) == 4


def test_the_routes_that_decide(review):
    review.post("decide", changes={"treatment": "picture", "colour": None}, zone="white:1,2,30,40")
    choices = review.get("page", brief=1)["choices"]
    assert (choices["zones"], "colour" in choices) == (["white:1,2,30,40"], False)
    assert reported(Path("site"))["page-3"]["treatment"]["kind"] == "picture"
    review.post("undo")
    assert review.get("page", brief=1)["choices"]["colour"] == "grey"
    review.post("save", triple=".2,.6,1", pages=["page-2", "page-3", "page-4"])
    assert review.having("carried") == ["page-2"]
    review.post("save", triple=".2,.6,1", pages=["page-3", "page-4"], overwrite=True)
    assert review.having("carried") == ["page-2", "page-4"]
    review.post("redo", whole=True)
    assert review.having("outdated") == []


def test_the_route_that_makes_a_case_base(review, tmp_path):
    Path("book/georges.sqlite").unlink()
    collection, *_ = review.get("document")["places"]
    review.post("casebase", folder=collection["folder"], file=str(tmp_path / "away.sqlite"))
    review.post("approve")
    assert ((tmp_path / "away.sqlite").is_file(), review.having("approved")) == (True, ["page-3"])
