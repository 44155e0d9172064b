"""The pages of a group settle what one of them is unsure of."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from sorts import drawn_at, plate, text, volume

from drawing import lettering
from georges_plugin import hookimpl, process_document
from georges_plugin.imaging.groups import settling
from georges_plugin.imaging.groups.likeness import ALIKE, find_groups, measure_distances, tabulate
from georges_plugin.model.labels import PAPER, SURROUND
from georges_plugin.model.profile import Traits
from georges_plugin.pipeline.stages.open_scan import OpenScan
from georges_plugin.sources import master
from georges_plugin.storage.scratch_cache import ScratchCache
from material import contents, grey, reported, true_ocr

IMAGE = "iiif/{}/full/max/0/default.jpg"


@pytest.fixture
def misled(monkeypatch):
    """The region network errs on the pages that are named here, by what is given for them."""
    errors, predictions = {}, OpenScan.predictions.func

    def erring(self):
        found = predictions(self)
        if isinstance(error := errors.get(self.scan.name), float):
            found.cover_probability = error
        elif error:
            error(found)
        return found

    monkeypatch.setattr(OpenScan.predictions, "func", erring)
    # The votes alone are on trial here.
    monkeypatch.setattr(settling, "is_on_the_volumes_paper", lambda *_: False)
    return errors


def kinds(out):
    return "".join(page["treatment"]["kind"][0] for page in reported(out).values())


def doubtful(out):
    return {name: page["doubts"][0] for name, page in reported(out).items() if page["doubtful"]}


@pytest.fixture
def plates(tmp_path):
    pages = {name: (plate, number) for number, name in enumerate("bcdefg")}
    return volume(tmp_path / "plates", a=(text, 0), **pages, h=(text, 1))


def test_unsure_plates_follow_the_sure_ones_whatever_is_cached(
    misled, plates, tmp_path, monkeypatch
):
    misled |= {"b": 0.3, "c": 0.6, "d": 0.1}
    assert process_document(plates / "b.jpg", tmp_path / "b").pages[0].treatment.kind[0] == "a"
    process_document(plates, out := tmp_path / "out")
    assert (kinds(out), doubtful(out)) == ("tppppppt", {})
    assert [reported(out)[name]["settled"] for name in "bcd"] == [["kind"], ["kind"], []]
    monkeypatch.setattr(ScratchCache, "put", lambda *_: None)
    process_document(plates, tmp_path / "narrow")
    assert contents(tmp_path / "narrow/iiif") == contents(out / "iiif")
    monkeypatch.setattr(master, "decode", None)
    before = reported(out)
    process_document(plates, out)
    assert reported(out) == before


def test_plates_that_are_all_unsure_agree_and_stay_doubtful(misled, plates, out):
    misled |= dict(zip("bcdefg", (0.3, 0.6, 0.1, 0.4, 0.2, 0.5), strict=True))
    process_document(plates, out)
    assert (kinds(out), [*doubtful(out)]) == ("taaaaaat", [*"bcdefg"])


def test_a_sure_page_keeps_its_kind_and_is_doubtful(georges, misled, plates, out):
    misled["d"] = 0.99
    process_document(plates, out)
    assert (kinds(out), doubtful(out)) == ("tppapppt", {"d": settling.ODD_KIND})
    georges("pages", "set", plates, "d", "--treatment", "as-scanned")
    process_document(plates, out)
    assert doubtful(out) == {}


def test_what_may_be_a_cover_at_the_end_is_not_voted_clean(misled, tmp_path, out):
    misled |= {"a": 0.5, "c": 0.5}
    process_document(volume(tmp_path / "v", **{n: (text, i) for i, n in enumerate("abcd")}), out)
    assert kinds(out) == "attt"


def test_a_changed_scan_redraws_the_pages_that_it_sways_and_no_others(misled, plates, out):
    misled |= {"b": 0.3, "c": 0.6, "d": 0.4, "e": 0.4, "f": 0.1, "g": 0.4}
    process_document(plates, out)
    before = drawn_at(out)
    misled["g"] = 0.5
    volume(plates, g=(plate, 6))
    process_document(plates, out)
    assert [name for name in sorted(before) if drawn_at(out)[name] != before[name]] == ["g"]
    del misled["g"], misled["c"]
    volume(plates, g=(plate, 5), c=(plate, 7))
    process_document(plates, out)
    assert (kinds(out), doubtful(out)) == ("tppppppt", {})
    assert [drawn_at(out)[name] for name in "ah"] == [before["a"], before["h"]]


def test_a_plain_decision_sways_no_other_page(georges, misled, plates, out):
    misled["b"] = 0.5
    georges("pages", "set", plates, "c..g", "--treatment", "as-scanned")
    process_document(plates, out)
    assert kinds(out) == "tpaaaaat"


def reddened(number, cover):
    return text(number) * (1 - cover * (0.1, 0.75, 0.75)), number


SPECK = cv2.circle(np.zeros(text(0).shape[:2]), (450, 1150), 8, 1, -1)[..., None]
FIGURE = lettering("27", (800, 1120), 34)


def test_a_speck_is_no_colour_in_a_black_book_and_a_red_figure_is(tmp_path, out):
    def modes(book):
        pages = process_document(book, out).pages
        return [Image.open(out / IMAGE.format(page.scan.name)).mode for page in pages]

    black = {name: (text, number) for number, name in enumerate("cde")}
    book = volume(tmp_path / "v", a=reddened(0, SPECK), b=reddened(1, FIGURE), **black)
    assert modes(book / "a.jpg") == ["RGB"]
    assert modes(book) == ["L", "RGB", "L", "L", "L"]
    assert (reported(out)["a"]["settled"], doubtful(out)) == (["colour"], {})
    assert modes(volume(book, c=reddened(2, FIGURE), d=reddened(3, FIGURE)))[0] == "RGB"


def test_a_torn_leaf_is_mended_by_those_of_the_other_pages(misled, tmp_path, out):
    def tear(predictions):
        foot = np.s_[-len(predictions.cells) // 4 :]
        predictions._planes[PAPER][foot], predictions._planes[SURROUND][foot] = 50, 205

    misled["c"] = tear
    book = volume(tmp_path / "v", **{name: (text, n) for n, name in enumerate("abcde")})
    process_document(book, out)
    assert reported(out)["c"]["settled"] == ["leaf"]
    foot, ink = np.s_[1000:], text(2)[..., 0] < 0.3
    assert np.mean(grey(out / IMAGE.format("c"))[foot][ink[foot]] < 128) > 0.98
    (leaf,) = reported(out)["c"]["treatment"]["things"]
    assert max(y for _, y in leaf["outline"]) > 1170


def test_a_page_borrows_from_one_with_its_own_ink(tmp_path, out):
    pale = {"a": (text(0, ink=0.5), 0), "d": (text(2, ink=0.5), 2)}  # d has no "de"
    book = volume(tmp_path / "v", **pale, b=(text, 1), c=(text, 3))
    assert process_document(book, out, plugins=[NoSpotting()]).pages[3].measurement.neighbour == "a"


class NoSpotting:
    @hookimpl
    def georges_spot_anchor_words(self):
        return []


def test_anchor_words_in_another_ink_do_not_set_the_weight(tmp_path, out):
    light = text(0, ink=0.55)
    for word in true_ocr(1).words():
        if word.text.lower() == "de":
            light[word.box.slices()] = text(0, ink=0.05)[word.box.slices()]
    others = {name: (text(n, ink=0.55), n) for name, n in zip("bcd", (1, 3, 4), strict=True)}
    book = volume(tmp_path / "v", a=(light, 0), **others)
    process_document(book / "a.jpg", tmp_path / "alone")
    process_document(book, out)
    ink = text(0)[..., 0] < 0.25
    alone, among = (
        grey(site / IMAGE.format("a"))[ink].mean() for site in (tmp_path / "alone", out)
    )
    assert reported(out)["a"]["settled"] == ["triple"]
    assert among < 60 < alone - 20


def test_a_page_whose_ink_stands_out_is_doubtful(tmp_path, out):
    class Heavier:
        @hookimpl(wrapper=True)
        def georges_predict_triple(self, page):
            found = yield
            black = found.triple.white_level - 0.02 if page.name == "b" else None
            triple = replace(found.triple, black_level=black or found.triple.black_level)
            return replace(found, triple=triple)

    pages = {name: (text, n) for name, n in zip("abcdef", (0, 1, 3, 4, 5, 7), strict=True)}
    process_document(volume(tmp_path / "v", **pages), out, plugins=[Heavier()])
    assert doubtful(out) == {"b": settling.ODD_WEIGHT}


@given(st.lists(st.builds(Traits._make, st.tuples(*[st.floats(0, 0.15)] * 12)), max_size=40))
def test_each_page_is_in_one_group_whose_pages_are_all_like_one(traits):
    found, rows = find_groups(traits), tabulate(traits)
    assert sorted(row for group in found for row in group) == list(range(len(traits)))
    for group in found:
        assert any(measure_distances(rows[row], rows[group]).max() <= ALIKE for row in group)
