"""A program written against d1de39f: the hooks, names, settings and routes that it added."""

from pathlib import Path

import pikepdf
import pytest
from operating import Review

import georges_plugin as g
from material import load, reported

pytestmark = pytest.mark.usefixtures("released_d1de39f")

SETTINGS = {
    **dict.fromkeys(["reframe", "split", "straighten", "crop", "pdf", "pdf_greys"], True),
    **{"title": "Almanach", "metadata": ("Date=1880",), "rights": "CC BY 4.0"},
    **{"attribution": "Town library", "direction": "left-to-right", "behavior": "paged"},
    **{"redo_approved": False, "tesseract": False, "jobs": 1},
}


class NewHooks:
    """Takes every argument of the new hooks, and reads every new attribute."""

    def __init__(self):
        self.halves, self.sorts, self.parts = set(), set(), {}

    @g.hookimpl
    def georges_find_other_side(self, page):
        self.halves.add(page.half)
        return False

    @g.hookimpl(wrapper=True)
    def georges_find_layout(self):
        layout = yield
        assert all(len(point) == 2 for region in layout.things for point in region.outline)
        self.sorts |= {region.sort for region in layout.things}
        return layout

    @g.hookimpl
    def georges_reframe_page(self, page, ocr, cleaned, frames, settings):
        assert (cleaned.shape[1::-1], settings.reframe) == (page.size, True)
        assert all(len(frame.matrix) == 6 and len(frame.size) == 2 for frame in frames)
        assert [bool(frame.half) for frame in frames] == [page.name == "page-5"] * len(frames)
        if page.name == "page-3" and list(ocr.words()):
            return [g.Frame(page.size, g.Box(10, 10, 500, 200), angle=0)]
        return None

    @g.hookimpl(wrapper=True)
    def georges_emit_derivatives(self, page):
        made = yield
        for part in page.parts:
            assert isinstance(part.ocr, g.OcrPage)
            assert part.pixels.shape[1::-1] == part.frame.size
            self.parts[part.name] = part.frame.size
        return g.Derivatives(made.width, made.height, made.service, made.sizes, second=made.second)

    @g.hookimpl
    def georges_build_pdf(self, report, pages, output, settings):
        """With a cover sheet of the library's own."""
        assert (list(pages), settings.pdf) == ([page.scan.name for page in report.pages], True)
        sources = [pikepdf.open(path) for path in pages.values()]
        with pikepdf.new() as pdf:
            pdf.add_blank_page()
            pdf.pages.extend(source.pages[0] for source in sources)
            pdf.save(output)
        return output


def test_the_new_hooks_and_names():
    assert g.load_settings("book", **SETTINGS) == g.Settings(**SETTINGS)
    report = g.process_document("book", "out", plugins=[plugin := NewHooks()], **SETTINGS)
    assert report.failed == ()
    assert (len(plugin.halves - {None}), "leaf" in plugin.sorts) == (2, True)
    assert plugin.parts["page-3"] == (500, 200)
    assert [half.scan.name for half in report.pages[-1].as_published()] == ["page-5-a", "page-5-b"]
    with pikepdf.open("out/document.pdf") as pdf:
        assert len(pdf.pages) == 7
    assert load(Path("out/manifest.json"))["rights"].endswith("/by/4.0/")
    old, new = load(Path("site/report.json")), report.to_json()
    assert old.keys() <= new.keys()
    assert old["pages"][-1].keys() <= new["pages"][-1].keys()
    for key in "treatment", "published":
        assert old["pages"][0][key].keys() <= new["pages"][0][key].keys()


def test_the_routes_that_show():
    review = Review(Path("site"))
    assert review.having("approved") == ["page-1", "page-2", "page-5"]
    assert review.get("document")["pages"][0].keys() >= {"short", "cause", "group"}
    spread = review.get("page", page="page-5", brief=1)
    assert spread.keys() >= {"second_side", "things", "reframing", "teaches", "lessons", "settled"}
    assert [frame["half"]["side"] for frame in spread["frames"]] == [-1, 1]
    assert review.get("cleaned", page="page-5").shape == (300, 1800)
    assert review.get("thumbnail", page="page-5").ndim == 2


def test_the_routes_that_teach_outline_and_frame():
    review = Review(Path("site"))
    review.post("teach", page="page-4", taught=False)
    assert not review.get("page", page="page-4", brief=1)["teaches"]
    review.post("teach", page="page-4")
    assert review.get("page", page="page-4", brief=1)["teaches"] == {"colour": "grey"}
    leaf = {"sort": "leaf", "outline": [[0, 0], [800, 0], [800, 300], [0, 300]]}
    changes = {"things": [leaf], "split": [], "angles": [0], "crops": [[0, 0, 700, 280]]}
    review.post("decide", changes=changes)
    treatment = reported(Path("site"))["page-3"]["treatment"]
    assert (treatment["things"], treatment["frames"][0]["box"]) == ([leaf], [0, 0, 700, 280])
