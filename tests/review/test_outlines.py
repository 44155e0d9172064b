"""Moving, deleting and adding the outlines of things, in headless Chromium."""

import io

import numpy as np
import operating
import pytest
from operating import Review, finished, press_at, saving, tiles
from PIL import Image
from playwright.sync_api import expect
from sorts import plate, volume

from georges_plugin import process_document
from georges_plugin.casebase.schema import writing
from georges_plugin.model.decision import Zone
from georges_plugin.model.regions import Region
from georges_plugin.review.views import PICTURE
from material import grey, reported


def things(out):
    return [Region.from_json(region) for region in reported(out)["page-1"]["treatment"]["things"]]


def drag(tab, *points):
    operating.drag(tab, 900, *points)


def click(tab, point):
    press_at(tab, 900, point)
    tab.mouse.up()


def test_a_thing_is_added_moved_reshaped_and_deleted(review, tab, book, out):
    review("page/page-1")
    before, (leaf,) = tiles(out), things(out)
    tab.get_by_role("button", name="Add a keepsake").click()
    expect(tab.locator(".leaf-outline")).to_be_visible()
    drag(tab, (200, 200), (500, 400))
    assert things(out)[0] == leaf
    assert list(things(out)[1].box) == pytest.approx([200, 200, 300, 200], abs=4)

    drag(tab, (280, 200), (380, 500))
    assert list(things(out)[1].box) == pytest.approx([300, 500, 300, 200], abs=6)
    page, scan = grey(out / "iiif/page-1/full/max/0/default.jpg"), grey(book / "page-1.jpg")
    assert page[520:680, 320:580].mean() == pytest.approx(scan[520:680, 320:580].mean(), abs=2)
    assert np.median(page[220:380, 220:480]) > 250

    drag(tab, things(out)[1].outline[2], (700, 900))  # it is still chosen
    drag(tab, (300, 700), (250, 650))
    assert list(things(out)[1].box) == pytest.approx([250, 500, 450, 400], abs=8)
    assert len({x for x, _ in things(out)[1].outline}) == 2

    changed = tiles(out)
    process_document(book, again := out.with_name("again"), jobs=1)
    assert tiles(again) == changed

    saving(tab, lambda: tab.keyboard.press("Delete"))
    expect(tab.locator(".keepsake-outline")).to_have_count(0)
    assert (things(out), tiles(out)) == ([leaf], before)


def test_a_page_without_its_leaf_stays_as_scanned_until_it_is_found_again(review, tab, out):
    review("page/page-1")
    before, (leaf,) = tiles(out), things(out)
    tab.get_by_role("button", name="Show outlines").click()
    tab.get_by_label("Leaf", exact=True).dispatch_event("pointerdown", {"pointerId": 1})
    tab.get_by_role("button", name="Delete outline").click()
    finished(tab, "Saved")
    assert reported(out)["page-1"]["treatment"]["kind"] == "as-scanned"
    tab.get_by_role("button", name="Find outlines again").click()
    expect(tab.locator(".leaf-outline")).to_have_count(1)
    assert (things(out), tiles(out)) == ([leaf], before)


def test_a_corner_outside_the_scan_comes_in_by_one_drag_and_esc_cancels(review, tab, book, out):
    review()
    outline = [[500, -80], [1000, -80], [1000, 300], [500, 300]]
    Review(out).post(
        "decide",
        page="page-1",
        changes={"things": [things(out)[0].to_json(), {"sort": "picture", "outline": outline}]},
    )
    tab.goto(f"{tab.url}page/page-1")
    tab.get_by_role("button", name="Show outlines").click()
    click(tab, (600, 300))
    press_at(tab, 900, (900, 0), (700, 200))
    tab.keyboard.press("Escape")
    tab.mouse.up()
    expect(tab.locator(".picture-outline polygon").first).to_have_attribute(
        "points", "500,-80 1000,-80 1000,300 500,300"
    )
    scrolled = tab.locator("aside").evaluate("panel => panel.scrollTop")
    drag(tab, (900, 0), (800, 100))
    assert list(things(out)[1].box) == pytest.approx([500, 100, 300, 200], abs=4)
    assert tab.locator("aside").evaluate("panel => panel.scrollTop") == scrolled > 0


def test_one_zone_is_moved_and_deleted(review, tab, out):
    def zones():
        return [Zone.parse(zone) for zone in reported(out)["page-1"]["treatment"]["zones"]]

    review("page/page-1")
    for name, top in ("Make white", 100), ("Keep as scanned", 700):
        tab.get_by_role("button", name=name).click()
        drag(tab, (400, top), (800, top + 200))
    second = zones()[1]
    drag(tab, (500, 100), (450, 300))
    assert (list(zones()[0].box), zones()[1]) == (
        pytest.approx([350, 300, 400, 200], abs=5),
        second,
    )
    saving(tab, tab.get_by_role("button", name="Delete zone").click)
    assert zones() == [second]


def check_drawn_outlines_are_final(review, tab, out, name):
    def regions():
        return reported(out)[name]["treatment"]["things"]

    def delete(label):
        tab.get_by_role("button", name="Show outlines").click()
        tab.get_by_label(label, exact=True).last.dispatch_event("pointerdown", {"pointerId": 1})
        tab.keyboard.press("Escape")
        saving(tab, lambda: tab.keyboard.press("Delete"))

    review(f"page/{name}")
    found = regions()
    pictures = [region for region in found if region["sort"] == "picture"]
    frame = reported(out)[name]["treatment"]["frames"][0]
    for _ in range(sum(region["sort"] == "leaf" for region in found)):
        delete("Leaf")
    assert regions() == [region for region in found if region["sort"] != "leaf"]
    assert reported(out)[name]["treatment"]["frames"][0]["box"] == pytest.approx(
        frame["box"], abs=25
    )
    width, height = frame["scan_size"]
    tab.get_by_role("button", name="Add a leaf").click()
    operating.drag(tab, width, (0.03 * width, 0.03 * height), (0.97 * width, 0.97 * height))
    assert [region for region in regions() if region["sort"] == "picture"] == pictures
    saving(tab, lambda: tab.get_by_label("Kind").select_option(label="Picture"))
    for left in reversed(range(len(pictures))):
        delete("Picture")
        assert [region for region in regions() if region["sort"] == "picture"] == pictures[:left]
    layout = Review(out).client.get(f"/_review/api/layout?page={name}").data
    assert (
        not (np.asarray(Image.open(io.BytesIO(layout)))[..., :3] == PICTURE[:3]).all(axis=2).any()
    )


def test_what_is_drawn_on_a_plate_is_final(review, tab, out, tmp_path):
    process_document(
        volume(tmp_path / "plates", p=(plate, 1)), out, reframe=True, casebase=new_base(tmp_path)
    )
    check_drawn_outlines_are_final(review, tab, out, "p")


def test_what_is_drawn_on_a_real_plate_is_final(review, tab, out, shared, tmp_path):
    scan = shared / "volumes/plates/033.jpg"
    process_document(scan, out, reframe=True, tesseract=False, casebase=new_base(tmp_path))
    check_drawn_outlines_are_final(review, tab, out, "033")


def new_base(folder):
    with writing(folder / "base.sqlite"):
        return folder / "base.sqlite"
