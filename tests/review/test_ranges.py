"""A change that is drawn on one page reaches a range of pages: only that, and to their scale."""

import pytest
import tiny
from operating import Review, drag, finished, saving
from PIL import Image
from spreads import laid, spread

from drawing import printed
from georges_plugin import process_document
from material import reported


def halve(folder, name):
    image = Image.open(folder / f"{name}.jpg")
    image.resize((image.width // 2, image.height // 2), Image.LANCZOS).save(
        folder / f"{name}.jpg", quality=95
    )


@pytest.fixture
def book(tmp_path, out):
    """Two spreads, of which the second is half as large, and a single page."""
    for name in "s1", "s2":
        laid(tmp_path / "book", name, spread()[0], angle=1)
    halve(tmp_path / "book", "s2")
    laid(tmp_path / "book", "s3", printed()[0])
    process_document(tmp_path / "book", out, reframe=True, tesseract=False, other_side=False)
    return tmp_path / "book"


def things(out, name):
    return reported(out)[name]["treatment"]["things"]


def frame(out, name):
    return reported(out)[name]["treatment"]["frames"][0]


def test_one_keepsake_is_added_to_each_pages_own_outlines(review, tab, out):
    review("page/s1")
    own, single = things(out, "s2-a"), things(out, "s3")
    tab.get_by_label("Apply to").select_option("/all")
    tab.get_by_role("button", name="Add a keepsake").click()
    drag(
        tab,
        2000,
        (200, 200),
        (600, 400),
        notice="Saved. Left as they were, because the scan has another shape: s3",
    )
    *kept, added = things(out, "s2-a")
    assert (kept, added["sort"], things(out, "s3")) == (own, "keepsake", single)
    assert added["outline"][2] == pytest.approx([300, 200], abs=4)

    tab.get_by_label("Apply to").select_option("s2")
    saving(tab, lambda: tab.keyboard.press("Delete"))
    assert things(out, "s2-a") == own


def test_a_crop_for_a_range_spares_the_other_half_and_a_split_is_scaled(review, tab, out):
    api = Review(out)
    api.post(
        "decide", page="s2", changes={"crops": [None, [520, 60, 400, 500]], "angles": [None, 2]}
    )
    api.post(
        "decide", page="s1", pages=["s1", "s2"], changes={"crops": [[100, 100, 800, 1000], None]}
    )
    assert [frame(out, name)["box"] for name in ("s2-a", "s2-b")] == [
        [50, 50, 400, 500],
        [520, 60, 400, 500],
    ]

    review("page/s1")
    field = tab.get_by_role("spinbutton", name="Split (pixels)")
    field.fill("1010")
    saving(tab, lambda: field.press("Enter"))
    tab.get_by_label("Apply to").select_option("/all")
    tab.get_by_role("button", name="Apply this split").click()
    finished(tab, "Saved. Left as they were, because the scan has another shape: s3")
    second = frame(out, "s2-b")
    assert (second["half"]["top"] + second["half"]["bottom"]) / 2 == pytest.approx(505, abs=1)
    assert (second["angle"], second["box"], "s3" in reported(out)) == (2, [520, 60, 400, 500], True)


def test_a_zone_is_moved_only_where_a_page_has_it(out, tmp_path):
    for name in "abc":
        tiny.draw(tmp_path / "tiny", name)
    tiny.run(tmp_path / "tiny", out)
    review, old, own = Review(out), "white:10,10,50,50", "picture:100,100,20,20"
    review.post("decide", page="b", changes={"zones": [own]})
    review.post("decide", page="a", pages=["a", "b"], zone=old)
    done = review.post(
        "decide", page="a", pages=list("abc"), changes={"zones": ["white:20,10,50,50"]}
    )
    assert done["unfit"] == {"c": "the scan has no such outline or zone"}
    zones = [page["treatment"]["zones"] for page in reported(out).values()]
    assert zones == [["white:20,10,50,50"], [own, "white:20,10,50,50"], []]
