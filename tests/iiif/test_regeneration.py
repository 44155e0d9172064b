import subprocess
import sys

import jsonschema
import pytest
from PIL import Image

from georges_plugin import GeorgesError, process_document
from georges_plugin.sources.manifests.canvases import canvases, load_manifest
from material import NAMES, SHARED, bodies, load, manifest_v2, nodes, saved, true_ocr

BASE = "http://127.0.0.1:8000"
QUICK = {"triple": (0.3, 0.6, 1), "jobs": 1}
REAL = sorted(p for p in SHARED.glob("formats/iiif/v[23]/*.json") if "collection" not in p.name)


@pytest.fixture
def regenerate(book, out, tmp_path):
    def regenerate(manifest, **settings):
        source = saved(tmp_path / "source.json", manifest)
        process_document(book, out, manifest=source, **QUICK, **settings)
        return load(out / "manifest.json")

    return regenerate


def pages_shown(out):
    return [body["service"][0].get("id", "").removeprefix(f"{BASE}/iiif/") for body in bodies(out)]


def test_names_win_over_order(regenerate, out):
    regenerate(manifest_v2(["book%2FPAGE-4.tif", "cover", "page-2.jp2", "page-3", "page-1"]))
    assert pages_shown(out) == ["page-4", "", "page-2", "page-3", "page-1"]
    assert load(out / "report.json")["manifest_notes"] == [
        "https://library.example/canvas/2: left as it was: it has no scan"
    ]


def test_order_serves_when_the_counts_agree(regenerate, out):
    manifest = manifest_v2("abcde")
    manifest["sequences"][0]["canvases"][1]["images"] = []
    regenerate(manifest)
    assert pages_shown(out) == NAMES


@pytest.mark.parametrize(
    ("images", "message"),
    [
        ("abc", r"4 scan\(s\) and 3 canvas.*\n.*page-1, page-2.*\n.*canvas/1 \(a\)"),
        (["a", "page-1", "b", "c"], "no canvas names: page-2, page-3, page-4"),
        (["x/page-1", "y/page-1", *NAMES[1:]], "several images are named after: page-1"),
    ],
)
def test_an_ambiguous_match_stops_the_run_before_any_work(regenerate, out, images, message):
    with pytest.raises(GeorgesError, match=message):
        regenerate(manifest_v2(images))
    assert not out.exists()


def test_version_2_is_upgraded(regenerate):
    old = manifest_v2(NAMES)
    first, second = (canvas["@id"] for canvas in old["sequences"][0]["canvases"][:2])
    old["sequences"][0] |= {"viewingHint": "paged", "startCanvas": second}
    old["sequences"][0]["canvases"][0] |= {"x:leaf": {"side": "recto"}, "otherContent": "https://n"}
    old |= {
        "description": [{"@value": "Un livre", "@language": "fr"}],
        "license": [
            "https://creativecommons.org/licenses/by/4.0/",
            "https://library.example/terms",
        ],
        "attribution": "The library",
        "x:shelf": 12,
        "structures": [
            {
                "@id": "https://r/2",
                "label": "Chapter",
                "within": "https://r/1",
                "canvases": [first],
            },
            {
                "@id": "https://r/1",
                "label": "Book",
                "viewingHint": "top",
                "ranges": ["https://r/1"],
            },
        ],
    }
    new = regenerate(old)
    assert (new["summary"], new["x:shelf"], new["behavior"]) == (
        {"fr": ["Un livre"]},
        12,
        ["paged"],
    )
    assert new["rights"] == "http://creativecommons.org/licenses/by/4.0/"
    assert [pair["value"]["none"][0] for pair in new["metadata"]] == old["license"]
    assert new["requiredStatement"]["value"] == {"none": ["The library"]}
    assert new["start"]["id"] == second
    assert {"https://r/1", "https://r/2", first} == {
        n["id"] for n in nodes(new["structures"]) if "id" in n
    }
    canvas = new["items"][0]
    assert (canvas["id"], canvas["width"], canvas["x:leaf"]) == (first, 1800, {"side": "recto"})
    assert canvas["annotations"][0] == {"id": "https://n", "type": "AnnotationPage"}


def test_text_and_triple_are_on_the_canvas(regenerate, out):
    canvas = regenerate(manifest_v2(NAMES))["items"][0]
    assert "black level 0.3, white level 0.6, gamma 1" in canvas["metadata"][-1]["value"]["none"][0]
    page = load(out / canvas["annotations"][0]["id"].removeprefix(f"{BASE}/"))
    for annotation, line in zip(page["items"], true_ocr(1).lines, strict=True):
        assert annotation["body"]["value"] == " ".join(word.text for word in line.words)
        assert annotation["target"] == canvas["id"] + "#xywh=" + ",".join(
            f"{2 * v:g}" for v in line.box
        )


def test_the_original_is_offered_as_a_choice(regenerate, book, out):
    regenerate(manifest_v2(NAMES), keep_original=True)
    cleaned, original = bodies(out)[0]["items"]
    assert cleaned["id"].startswith(BASE)
    assert original["id"] == "https://library.example/iiif/page-1/full/300,/0/default.jpg"
    process_document(book, out, keep_original=True, **QUICK)
    with Image.open(out / bodies(out)[0]["items"][1]["id"].removeprefix(f"{BASE}/")) as image:
        assert image.mode == "RGB"


def test_a_failed_page_keeps_its_old_image(regenerate, book, out, georges, tmp_path):
    (book / "page-2.jpg").write_bytes(b"")
    regenerate(manifest_v2("abcd"))
    georges("manifest", out, "--manifest", tmp_path / "source.json")
    assert pages_shown(out) == ["page-1", "", "page-3", "page-4"]


@pytest.mark.parametrize("own", [True, False])
def test_the_manifest_command_moves_the_folder_and_keeps_edits(georges, regenerate, book, out, own):
    if own:
        process_document(book, out, keep_original=True, **QUICK)
    else:
        regenerate(manifest_v2(NAMES), keep_original=True)
    saved(out / "manifest.json", load(out / "manifest.json") | {"summary": {"en": ["Edited"]}})
    tiles = {path: path.stat().st_mtime_ns for path in out.rglob("*.jpg")}
    before = load(out / "manifest.json")
    georges("manifest", out, "--base-url", "https://new.example/b")
    assert load(out / "manifest.json")["summary"] == {"en": ["Edited"]}
    assert not [path for path in out.rglob("*.json") if BASE in path.read_text()]
    moved = load(out / "manifest.json")
    georges("manifest", out, "--manifest", out / "manifest.json")
    assert load(out / "manifest.json") == moved
    georges("manifest", out, "--base-url", BASE)
    assert load(out / "manifest.json") == before
    assert tiles == {path: path.stat().st_mtime_ns for path in out.rglob("*.jpg")}


def test_the_manifest_command_puts_the_pages_in_another_manifest(georges, book, out, tmp_path):
    process_document(book, out, **QUICK)
    source = saved(tmp_path / "m.json", manifest_v2(reversed(NAMES)))
    georges("manifest", out, "--manifest", source)
    assert pages_shown(out) == NAMES[::-1]
    target = load(out / "text/page-1/annotations.json")["items"][0]["target"]
    assert target.startswith("https://library.example/canvas/4#")


def strings(value, skipped):
    for node in nodes(value):
        for key, child in node.items():
            if key not in skipped:
                values = child if isinstance(child, list) else [child]
                yield from (item for item in values if isinstance(item, str) and item)


@pytest.mark.parametrize("source", REAL or [None], ids=lambda p: p and f"{p.parent.name}-{p.stem}")
def test_real_manifests_lose_nothing_and_stay_valid(shared, source, tmp_path, out):
    (book := tmp_path / "scans").mkdir()
    upgraded = load_manifest(source)
    for number in range(len(canvases(upgraded))):
        Image.new("L", (30, 40), 200).save(book / f"scan{number}.png")
    process_document(book, out, manifest=source, keep_original=True, **QUICK)
    old, new = load(source), load(out / "manifest.json")

    notes = " ".join(load(out / "report.json")["manifest_notes"])
    for before, after in zip(canvases(upgraded), canvases(new), strict=True):
        assert [before.get(key) for key in ("id", "width", "height", "label")] == [
            after.get(key) for key in ("id", "width", "height", "label")
        ]
        assert BASE in str(after["items"]) or (after == before and before["id"] in notes)

    # Version 3 spells types and hints anew and has no lone sequence; thumbnails are replaced.
    for node in nodes(old):
        node.pop("thumbnail", None)
    for sequence in old.get("sequences", [])[:1]:
        sequence |= {"@id": "", "label": ""}
    respelt = {"@context", "@type", "motivation", "viewingHint", "@language"}
    assert set(strings(old, respelt)) - set(strings(new, ())) == set()

    check = [sys.executable, "-B", shared / "tools/check_iiif.py", out, BASE]
    faults = subprocess.run(check, capture_output=True, text=True).stdout.splitlines()[:-1]
    # One was invalid to begin with; the other shows only a region, so it has none of our images.
    assert len(faults) <= (source.stem in ("bodleian", "cookbook-0299-region")), faults


def test_a_collection_is_refused_by_name(book, out, tmp_path):
    with pytest.raises(GeorgesError, match=r"c\.json: is a IIIF collection"):
        process_document(book, out, manifest=saved(tmp_path / "c.json", {"type": "Collection"}))


def test_version_1_is_upgraded_and_validates(shared, book, out, tmp_path):
    old = manifest_v2(NAMES) | {
        "@context": "http://www.shared-canvas.org/ns/context.json",
        "see_also": {"@id": "https://library.example/marc", "format": "text/xml"},
        "viewing_direction": "right-to-left",
        "shelf_marks": ["A 1", "A 2"],
    }
    (sequence,) = old["sequences"]
    sequence |= {"viewing_hint": "paged", "start_canvas": sequence["canvases"][1]["@id"]}
    sequence["canvases"][0]["other_content"] = ["https://library.example/notes"]
    process_document(book, out, manifest=saved(tmp_path / "v1.json", old), **QUICK)
    new = load(out / "manifest.json")
    jsonschema.validate(new, load(shared / "formats/schemas/iiif_3_0.json"))
    assert new["@context"] == "http://iiif.io/api/presentation/3/context.json"
    assert new["seeAlso"][0]["id"] == "https://library.example/marc"
    assert (new["viewingDirection"], new["behavior"]) == ("right-to-left", ["paged"])
    assert new["start"]["id"] == new["items"][1]["id"]
    assert new["items"][0]["annotations"][0]["id"] == "https://library.example/notes"
    assert new["metadata"][0]["value"] == {"none": ["A 1", "A 2"]}
