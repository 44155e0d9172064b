import json

import numpy as np
import pytest
from PIL import Image

from drawing import lettering
from georges_plugin import Box, hookimpl, process_document
from georges_plugin.imaging.spotting.candidates import cut_out
from georges_plugin.imaging.spotting.fuzzy import indexing_values
from georges_plugin.imaging.spotting.search import spot
from material import ALMANACH, NAMES, load, manifest_v2, overlap, reported, scan, true_ocr


def truth(word):
    pages = ((f"page-{n}", true_ocr(n)) for n in range(1, 5))
    return [
        (name, w.box) for name, ocr in pages for w in ocr.words() if w.text.rstrip(".,") == word
    ]


def example(word):
    name, box = truth(word)[0]
    return f"{name}:{','.join(map(str, box))}"


def check(done, word):
    matches, wanted = json.loads(done.stdout)["matches"], truth(word)
    right = sum(
        any(m["page"] == name and overlap(Box(*m["box"]), box) > 0.4 for name, box in wanted)
        for m in matches
    )
    assert right >= 0.9 * len(wanted)
    assert right >= 0.85 * len(matches)
    assert matches == sorted(matches, key=lambda match: -match["score"])


@pytest.mark.parametrize("word", ["de", "les"])
def test_a_word_is_found_by_an_example_or_by_its_text(georges, word):
    check(georges("spot", ALMANACH, "--example", example(word), "--json"), word)
    check(georges("spot", ALMANACH, "--word", word, "--json"), word)


def test_words_are_segmented_where_there_is_no_ocr(georges, tmp_path):
    for number in range(1, 5):
        Image.fromarray(scan(number)).save(tmp_path / f"page-{number}.png")
    check(georges("spot", tmp_path, "--example", example("de"), "--json"), "de")


def test_the_indexing_value_follows_equations_4_to_7():
    rng = np.random.default_rng(0)
    members, word = rng.random((2, 3, 4, 5))
    members[members < 0.4] = 0
    weights = np.where(members > 0, members, word)
    each = (weights * members * word).sum(axis=(1, 2)) / weights.sum(axis=(1, 2))
    expected = each @ members.sum(axis=(1, 2)) / members.sum()
    assert indexing_values(members, word[None])[0] == pytest.approx(expected)


@pytest.mark.parametrize("face", ["didone", "didone-bold"])
def test_words_that_differ_by_one_letter_are_told_apart(face):
    def word(text, seed):
        noise = np.random.default_rng(seed).normal(0, 6, (80, 200))
        cover = lettering(text, (20, 10), 36, face)[:80, :200, 0]
        return cut_out(text, np.uint8(210 - 170 * cover + noise), Box(10, 5, 150, 70))

    words = [word(text, seed) for seed in range(5) for text in ("de", "du", "da", "le")]
    assert [match.page for match, _ in spot(word("de", 9), words)] == ["de"] * 5


def test_annotations_lie_on_the_canvases(georges, book, out, tmp_path):
    sheet, notes = tmp_path / "sheet.png", tmp_path / "notes.json"
    call = "spot", book, "--word", "de", "--annotations", notes
    rows = [row.split("\t") for row in georges(*call, "--sheet", sheet).stdout.splitlines()]
    assert np.asarray(Image.open(sheet)).min() < 100
    georges("run", book, "-o", out)
    canvases = dict(zip(NAMES, load(out / "manifest.json")["items"], strict=True))
    targets = [item["target"] for item in load(notes)["items"]]
    assert targets == [f"{canvases[row[0]]['id']}#xywh={','.join(row[1:5])}" for row in rows]

    (theirs := tmp_path / "theirs.json").write_text(json.dumps(manifest_v2(NAMES)))
    georges(*call, "--manifest", theirs)
    canvas, _, box = load(notes)["items"][0]["target"].partition("#xywh=")
    assert canvas.startswith("https://library.example/canvas/")
    assert box == ",".join(str(2 * int(value)) for value in rows[0][1:5])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "either --example or --word"),
        (("--example", "page-1:1,2,3"), "a page and a box"),
        (("--example", "page-1:1,2,nan,4"), "a page and a box"),
        (("--example", "page-9:1,2,3,4"), "no page 'page-9'"),
        (("--example", "page-1:9000,2,30,40"), "page-1.jpg: the example's box holds no letters"),
        (("--word", "xylophone"), "never reads 'xylophone'"),
        (("--word", "de", "--sheet", "page-1.jpg"), "must end in .png"),
    ],
)
def test_a_wrong_query_is_explained(georges, book, arguments, message):
    assert message in georges("spot", book, *arguments, status=2, cwd=book).stderr


def test_the_sheet_never_replaces_a_master(georges, tmp_path):
    Image.fromarray(scan(1)).save(master := tmp_path / "page-1.png")
    done = georges("spot", tmp_path, "--example", example("de"), "--sheet", master, status=2)
    assert "never overwritten" in done.stderr


def test_a_damaged_page_is_named_and_the_rest_searched(georges, book):
    (book / "page-1.jpg").write_bytes(b"nothing")
    done = georges("spot", book, "--word", "de", status=1)
    assert "page-1.jpg" in done.stderr
    assert "page-4\t" in done.stdout


def test_a_run_spots_only_where_the_ocr_misread_the_word(book, out):
    class Witness:
        @hookimpl
        def georges_spot_anchor_words(self, page):
            asked.append(page.name)

    process_document(book, out, jobs=1)
    before, asked = reported(out)["page-2"], []
    path = book / before["ocr"]
    path.write_text(path.read_text().replace('"de"', '"dc"').replace(">de<", ">dc<"))
    process_document(book, out, jobs=1, plugins=[Witness()])
    pages = reported(out)
    assert asked == ["page-2", "page-3"]
    assert [pages[name]["basis"] for name in asked] == ["spotted_word", "neighbour"]
    assert pages["page-2"]["anchor_count"] >= 0.8 * before["anchor_count"]
    assert pages["page-2"]["triple"] == pytest.approx(before["triple"], abs=0.05)

    process_document(book, out, jobs=2)
    assert reported(out) == pages
    process_document(book, out, method="approx1x1")
    assert reported(out)["page-2"]["basis"] == "neighbour"
