"""A program written against the release: every public name, hook, option and review route."""

import io
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import georges_plugin as g
from georges_hooks import goobi, kitodo
from georges_plugin import cli, hookspecs
from georges_plugin.review.server import create_app
from material import RELEASED, grey, load, reported

SETTINGS = {
    **dict.fromkeys(["ocr", "casebase", "triple", "word", "deep_prior", "manifest", "cache"]),
    **dict.fromkeys(["image_service", "image_group", "ocr_group"]),
    **dict.fromkeys(["flatten", "pictures", "margins"], True),
    **dict.fromkeys(["texture", "keep_original", "bitonal"], False),
    **dict.fromkeys(["allow_outside", "allow_downloads"], False),
    **{"base_url": "https://example.org/a", "method": "combined", "lang": "fr", "jobs": 1},
    **{"colour": "auto", "image_format": "tiles", "image_api": 3, "timeout": 5, "max_download": 9},
}


class EveryHook:
    """Takes every argument of every hook, and reads every documented attribute."""

    def __init__(self):
        self.heard = set()

    @g.hookimpl
    def georges_process_document(self, manager, source, output, settings):
        assert (Path(source).name, settings.lang) == ("book", "fr")
        self.heard.add("process_document")

    @g.hookimpl(wrapper=True)
    def georges_read_ocr(self, page, settings):
        ocr = yield
        assert (page.size, page.dpi, page.name) == ((900, 300), 300, page.scan.name)
        assert (page.scan.label, page.scan.path.stem) == (None, page.scan.ocr_path.stem)
        assert page.pixels.shape[:2] == page.grey.shape == (300, 900)
        assert len(page.fingerprint) == 64
        self.heard.add("read_ocr")
        lines = (
            g.Line(tuple(g.Word(w.text, g.Box(*w.box)) for w in line.words), line.box)
            for line in ocr.lines
        )
        return g.OcrPage(tuple(lines))

    @g.hookimpl
    def georges_find_anchor_words(self, page, ocr, word, settings):
        self.heard.add("find_anchor_words")
        return [found for found in ocr.words() if found.text == word]

    @g.hookimpl
    def georges_spot_anchor_words(self, page, ocr, word, example, settings):
        assert (word, example.ndim) == ("de", 2)
        self.heard.add("spot_anchor_words")
        return list(ocr.words())[:3]

    @g.hookimpl(wrapper=True)
    def georges_compute_index(self, page, ocr, anchor_words, settings):
        index = yield
        assert (index.index_2x3.shape, index.spread.shape) == ((2, 3), (7,))
        assert 0 < index.index_1x1 < 1
        self.heard.add("compute_index")
        return replace(index, mean_crop=index.mean_crop, histogram=index.histogram)

    @g.hookimpl
    def georges_predict_triple(self, page, index, cases, settings):
        names = "ids", "triples", "curves", "index_1x1", "index_2x3", "spread", "own"
        assert len({len(getattr(cases, name)) for name in names}) == 1
        self.heard.add("predict_triple")
        extras = {"curve": "clip", "cases": (), "note": "n", "confidence": 0.9, "doubts": ()}
        return g.Prediction(g.Triple(0.2, 0.6, 1.5), "mine", **extras)

    @g.hookimpl
    def georges_find_pictures(self, page, ocr, settings):
        self.heard.add("find_pictures")
        return np.ones(page.grey.shape, bool)

    @g.hookimpl
    def georges_clean_page(self, page, ocr, prediction, tones, pictures, settings):
        assert pictures.all()
        assert 0 <= tones.ink < tones.paper <= 1 < tones.letter_height
        assert list(prediction.triple) == [0.2, 0.6, 1.5]
        self.heard.add("clean_page")
        return ~page.grey

    @g.hookimpl(wrapper=True)
    def georges_emit_derivatives(self, page, ocr, cleaned, output, settings):
        made = yield
        assert np.array_equal(cleaned, ~page.grey)
        self.heard.add("emit_derivatives")
        names = "ocr", "ocr_format", "text", "original", "bitonal"
        keywords = {name: getattr(made, name) for name in names}
        return g.Derivatives(made.width, made.height, made.service, made.sizes, **keywords)

    @g.hookimpl
    def georges_page_done(self, result, document):
        assert (document.name, document.folder.name) == ("book", "book")
        assert result.scan in document.scans
        self.heard.add("page_done")

    @g.hookimpl(wrapper=True)
    def georges_build_manifest(self, report, output, settings):
        self.heard.add("build_manifest")
        return {**(yield), "behavior": ["paged"]}

    @g.hookimpl
    def georges_document_done(self, report, output):
        assert load(output / "manifest.json")["behavior"] == ["paged"]
        self.heard.add("document_done")


def test_every_hook_and_name(released):
    manager = g.plugin_manager([plugin := EveryHook()])
    assert g.load_settings("book", **SETTINGS) == g.Settings(**SETTINGS)
    report = manager.hook.georges_process_document(
        manager=manager, source=Path("book"), output=Path("out"), settings=g.Settings(**SETTINGS)
    )
    assert (report.failed, report.warnings, report.exit_code) == ((), [], 0)
    assert plugin.heard == {name[8:] for name in dir(plugin) if name.startswith("georges_")}
    assert all(hasattr(hookspecs, f"georges_{name}") for name in plugin.heard)
    page = report.pages[0]
    assert (type(report), type(page)) == (g.Report, g.PageResult)
    assert (page.prediction.method, page.derivatives.service) == ("mine", "iiif/page-1")
    assert report.to_json()["software"] == g.__version__
    old = load(released / "site/report.json")
    assert old.keys() <= report.to_json().keys()
    assert old["pages"][0].keys() <= page.to_json().keys()


def test_failures(released):
    (released / "book/page-2.jpg").write_bytes(b"")
    report = g.process_document("book", "out", plugins=(), jobs=1)
    (failure,) = report.failed
    assert (type(failure), failure.scan.name, report.exit_code) == (g.PageFailure, "page-2", 1)
    assert failure.to_json() == {"name": "page-2", "error": failure.error}
    with pytest.raises(g.GeorgesError) as caught:
        g.Triple(0.9, 0.1, 1)
    assert caught.value.exit_code == 2


@pytest.mark.parametrize(
    ("name", "options"),
    [
        pytest.param(name, options, id=f"{path.parent.name} {name}")
        for path in sorted(RELEASED.parent.glob("*/options.json"))
        for name, options in load(path).items()
    ],
)
def test_every_option(name, options):
    program, *words = name.split()
    command = {"georges": cli.georges, "georges-goobi": goobi.step}.get(program, kitodo.step)
    for word in words:
        command = command.commands[word]
    assert set(options.split()) <= {o for p in command.params for o in p.opts + p.secondary_opts}


def test_every_review_route_on_the_released_folder(released):
    client = create_app(released / "site").test_client()

    def get(route, **query):
        answer = client.get(f"/_review/api/{route}", query_string={"page": "page-3", **query})
        assert answer.status_code == 200, answer.text
        return answer.json or grey(io.BytesIO(answer.data))

    def post(route, body=None, **query):
        query = {"page": "page-3", **query}
        answer = client.post(f"/_review/api/{route}", query_string=query, json=body or {})
        assert answer.status_code == 200, answer.text
        while (progress := get("progress"))["running"]:
            time.sleep(0.02)
        assert progress["error"] is None
        return answer.json

    def is_taught():
        return reported(released / "site")["page-3"]["triple"] == [0.2, 0.6, 1]

    assert "<script" in client.get("/").text
    assert client.get("/manifest.json").json["type"] == "Manifest"
    assert client.get("/iiif/page-1").status_code == 303
    document = get("document")
    assert document.keys() >= {"title", "stamp", "undoable", "failed", "pages"}
    card = {"name", "label", "size", "thumbnail", "confidence", "doubtful", "doubts", "taught"}
    assert document["pages"][0].keys() >= card
    details = {"triple", "curve", "method", "neighbour", "word", "boxes", "average", "histogram"}
    assert get("page").keys() >= details | {"cases"}
    assert get("scan").shape == get("preview", triple=".2,.6,1").shape == (300, 900)

    post("save", {"triple": ".2,.6,1", "whole": False})
    assert is_taught()
    post("forget")
    assert not is_taught()
    post("undo")
    assert is_taught()
    post("undo")
    assert not is_taught()

    started = post("round")
    assert get("version", round=started["round"], position=0).shape == (300, 900)
    post("marks", {"rater": "b", "marks": [1] * started["versions"]}, round=started["round"])
    assert {row["mean"] for row in get("ratings")["methods"]} == {2}


def test_the_thumbnail_route(released):
    g.process_document("book", "out", image_format="tiff", image_service="https://i.example/")
    answer = create_app(Path("out")).test_client().get("/_review/api/thumbnail?page=page-1")
    assert grey(io.BytesIO(answer.data)).shape[1] == 400
