"""A reframed folder: its manifest, report and PDF, its reruns, and changes in review."""

import json
import shutil
from dataclasses import replace

import pikepdf
import pytest
from binding import poppler_text
from operating import outcome
from spreads import ink_in_words, laid, spread

from drawing import printed
from georges_plugin import Derivatives, GeorgesError, hookimpl, process_document
from georges_plugin.model.affine import Affine
from georges_plugin.model.decision import Decision
from georges_plugin.outputs.iiif.reframing import reframe_canvases
from georges_plugin.review.server import create_app
from georges_plugin.sources import master
from georges_plugin.sources.manifests.canvases import canvases, find_main_slot, load_manifest
from georges_plugin.sources.manifests.nodes import as_list, id_of
from georges_plugin.sources.ocr.reader import parse_ocr
from material import assert_whole, contents, grey, load, manifest_v2, nodes, reported, saved

PAGES, CANVAS = ["p1", "p2-a", "p2-b"], "https://library.example/canvas/"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original") / "book"
    laid(folder, "p1", *printed(), -1)
    laid(folder, "p2", *spread(), 1.5)
    return folder


@pytest.fixture
def book(original, tmp_path):
    return shutil.copytree(original, tmp_path / "book")


def public(out):
    return {name: data for name, data in contents(out).items() if not name.startswith(".")}


def change(client, route="decide", **body):
    assert client.post(f"/_review/api/{route}", json=body).status_code == 200
    assert not outcome(client)["error"]


def test_everything_follows_the_frame(georges, book, out):
    options = "--reframe", "--pdf", "--keep-original", "--bitonal", "-j", "2"
    assert "1 spread(s) split" in georges("run", book, "-o", out, *options).stdout
    assert_whole(out)
    pages, items = reported(out), load(out / "manifest.json")["items"]
    assert [(name, page["scan"]) for name, page in pages.items()] == [
        ("p1", "p1"), ("p2-a", "p2"), ("p2-b", "p2"),
    ]  # fmt: skip
    for number, (name, canvas) in enumerate(zip(PAGES, items, strict=True), 1):
        pixels = grey(out / f"iiif/{name}/full/max/0/default.jpg")
        ocr = parse_ocr((out / f"ocr/{name}.xml").read_bytes())[0]
        assert pixels.shape == (canvas["height"], canvas["width"]) == (ocr.height, ocr.width)
        assert grey(out / f"original/{name}/full/max/0/default.jpg").shape == pixels.shape
        assert ink_in_words(pixels, ocr) > 0.98
        notes = load(out / f"text/{name}/annotations.json")["items"]
        assert notes[0]["target"] == "{}#xywh={:g},{:g},{:g},{:g}".format(
            canvas["id"], *ocr.lines[0].box
        )
        text = poppler_text(out / "document.pdf", "-raw", "-f", str(number), "-l", str(number))
        assert text.split() == [word.text for word in ocr.words()]
    (frame,) = pages["p2-a"]["treatment"]["frames"]
    word = next(parse_ocr((book / "p2.xml").read_bytes())[0].words())
    moved = next(parse_ocr((out / "ocr/p2-a.xml").read_bytes())[0].words())
    assert Affine(*frame["matrix"]).point(word.box.middle) == pytest.approx(moved.box.middle, abs=1)


def test_a_rerun_decodes_nothing_and_one_without_it_leaves_no_trace(book, out, monkeypatch):
    process_document(book, plain := out.with_name("plain"))
    process_document(book, out, reframe=True)
    before = public(out)
    with monkeypatch.context() as patch:
        patch.setattr(master, "decode", None)
        assert not process_document(book, out, reframe=True).failed
    assert public(out) == before
    process_document(book, out)
    assert public(out) == public(plain)


@pytest.fixture
def theirs(tmp_path):
    """The spread's canvas is half the size of its scan."""
    data = manifest_v2(["p1", "p2"])
    second = data["sequences"][0]["canvases"][1]
    second |= {"width": 1000, "height": 700, "label": "f. 1v-2r"}
    second["seeAlso"] = {"@id": "https://library.example/2.xml", "format": "application/alto+xml"}
    note = {"@type": "oa:Annotation", "motivation": "oa:commenting", "resource": {"chars": "x"}}
    held = [
        note | {"@id": "https://library.example/right", "on": f"{CANVAS}2#xywh=700,200,50,20"},
        note | {"@id": "https://library.example/both", "on": f"{CANVAS}2"},
    ]
    second["otherContent"] = [
        {"@id": "https://library.example/held", "@type": "sc:AnnotationList", "resources": held},
        {"@id": "https://library.example/far", "@type": "sc:AnnotationList"},
    ]
    data["structures"] = [
        {
            "@id": "https://library.example/r",
            "@type": "sc:Range",
            "label": "Un",
            "canvases": [f"{CANVAS}2"],
        }
    ]
    return saved(tmp_path / "theirs.json", data)


def targets(out):
    found = (
        node
        for node in nodes(load(out / "manifest.json"))
        if node.get("motivation") == "commenting"
    )
    return sorted((node["id"].rpartition("/")[2], node["target"]) for node in found)


def test_a_librarys_manifest_gets_new_canvases_and_keeps_its_annotations(
    georges, book, out, theirs
):
    report = process_document(book, out, reframe=True, pdf=True, manifest=theirs)
    assert_whole(out)
    manifest, ids = load(out / "manifest.json"), [f"{CANVAS}{n}" for n in ("1", "2-a", "2-b")]
    assert [canvas["id"] for canvas in manifest["items"]] == ids
    assert [item["id"] for item in manifest["structures"][0]["items"]] == ids[1:]
    frame = report.pages[1].frames[1]
    assert (manifest["items"][2]["width"], manifest["items"][2]["height"]) == frame.size
    (_, both), (_, right) = targets(out)
    canvas, _, region = right.partition("#xywh=")
    x, y, width, height = map(int, region.split(","))
    assert (both, canvas) == (ids[1:], ids[2])
    assert (x + width / 2, y + height / 2) == pytest.approx(frame.matrix.point((1450, 420)), abs=1)
    notes = "\n".join(load(out / "report.json")["manifest_notes"])
    assert "example/far" in notes and "example/2.xml" in notes and "proportions" not in notes
    with pikepdf.open(out / "document.pdf") as pdf:
        assert [page.label for page in pdf.pages] == ["f. 1", "f. 1v", "f. 2r"]

    own = shutil.copy(out / "manifest.json", theirs)
    georges("manifest", out, "--manifest", own)
    assert load(out / "manifest.json") == manifest
    process_document(book, out, manifest=own)
    assert [canvas["id"] for canvas in load(out / "manifest.json")["items"]] == [
        ids[0],
        f"{CANVAS}2",
    ]
    region = dict(targets(out))["right"].partition(f"{CANVAS}2#xywh=")[2]
    assert list(map(int, region.split(","))) == pytest.approx([1400, 400, 100, 40], abs=6)


def test_a_decision_in_review_reaches_everything_and_is_undone(book, out):
    process_document(book, out, reframe=True, pdf=True)
    before, client = public(out), create_app(out).test_client()
    change(
        client, pages=["p2"], changes={"split": [], "angles": [0], "crops": [[50, 60, 1900, 1250]]}
    )
    assert list(reported(out)) == ["p1", "p2"]
    assert_whole(out)
    reviewed = public(out)
    process_document(book, fresh := out.with_name("fresh"), reframe=True, pdf=True)
    assert load(out / "manifest.json") == load(fresh / "manifest.json")
    assert reviewed["document.pdf"] == (fresh / "document.pdf").read_bytes()
    assert reported(fresh)["p2"]["published"]["width"] == 1900
    assert public(fresh)["iiif/p1/info.json"] == before["iiif/p1/info.json"]
    change(client, "undo")
    assert load(out / "manifest.json")["items"][2]["id"].endswith("p2-b")
    process_document(book, out, reframe=True, pdf=True)
    assert public(out) | {"report.json": b""} == before | {"report.json": b""}


def test_approved_halves_stand_and_come_back_with_undo(book, out):
    process_document(book, out, reframe=True)
    client = create_app(out).test_client()
    change(client, "approve", pages=["p1", "p2"])
    assert process_document(book, out, reframe=True, pdf=True).standing == ("p1", "p2")
    assert len(poppler_text(out / "document.pdf").split("\f")) == 4
    before = public(out)
    change(client, pages=["p2"], changes={"split": []})
    change(client, "undo")
    after = public(out)
    assert load(out / "manifest.json") == json.loads(before.pop("manifest.json"))
    assert {name: data for name, data in after.items() if name != "manifest.json"} == before


def test_a_zone_stays_in_the_scans_coordinates(georges, book, out):
    georges("pages", "set", book, "p2", "--zone", "white:1020,0,980,1400")
    process_document(book, out, reframe=True)
    left, right = (grey(out / f"iiif/{name}/full/max/0/default.jpg") for name in PAGES[1:])
    assert left.min() < 50 and right.min() > 240


def test_a_plugin_that_publishes_the_whole_scan_is_named(book, out):
    class Old:
        @hookimpl
        def georges_emit_derivatives(self, page):
            return Derivatives(*page.size, f"iiif/{page.name}")

    report = process_document(book, out, reframe=True, plugins=[Old()])
    assert ["georges_emit_derivatives" in failure.error for failure in report.failed] == [True] * 2


@pytest.mark.parametrize(
    "changes",
    [
        {"split": [1]},
        {"split": [-5, 3]},
        {"angles": [400]},
        {"crops": [[0, 0, 0, 5]]},
        {"crops": "x"},
    ],
)
def test_an_impossible_frame_is_refused(changes):
    with pytest.raises(ValueError):
        Decision.from_json(changes)


def test_real_manifests_are_split_and_no_range_or_annotation_is_left_behind(shared, book, out):
    page, count = process_document(book, out, reframe=True).pages[1], 0
    for path in sorted(shared.glob("formats/**/*.json")):
        try:
            manifest = load_manifest(path)
        except GeorgesError:
            continue
        found = [slot for canvas in canvases(manifest)[:20] if (slot := find_main_slot(canvas))]
        places = {str(n): [slot] for n, slot in enumerate(found)}
        pages = [replace(page, scan=replace(page.scan, name=name)) for name in places]
        before = {canvas["id"] for canvas in canvases(manifest)}
        reframe_canvases(manifest, places, pages, "https://example.org")
        gone = before - {canvas["id"] for canvas in canvases(manifest)}
        aims = (
            aim.get("source", aim) if isinstance(aim, dict) else aim
            for node in nodes(manifest)
            for key in ("target", "start", *["items"] * (node.get("type") == "Range"))
            for aim in as_list(node.get(key))
        )
        assert not gone & {id_of(aim).partition("#")[0] for aim in aims}, path
        count += len(gone)
    assert count > 50
