"""Moving, deleting and adding the outlines of things, in headless Chromium."""

import numpy as np
import pytest
from operating import finished, tiles
from playwright.sync_api import expect

from georges_plugin import process_document
from georges_plugin.model.regions import Region
from material import grey, reported


def things(out):
    return [Region.from_json(region) for region in reported(out)["page-1"]["treatment"]["things"]]


def drag(tab, *points):
    """Through these points of the scan, and wait until the page shows the result."""
    x, y, width, _ = tab.locator(".leaf").bounding_box().values()
    first, *others = np.multiply(points, width / 900) + np.array([x, y])
    tab.mouse.move(*first)
    tab.mouse.down()
    for point in others:
        tab.mouse.move(*point, steps=3)
    tab.locator(".things").evaluate("node => node.classList.add('stale')")
    tab.mouse.up()
    if others:
        expect(tab.locator(".things:not(.stale)")).to_be_visible()
        finished(tab, "Saved")


def test_a_thing_is_added_moved_reshaped_and_deleted(review, tab, book, out):
    review("page/page-1")
    before, (leaf,) = tiles(out), things(out)
    tab.get_by_role("button", name="Add a keepsake").click()
    expect(tab.locator(".leaf-outline")).to_be_visible()
    drag(tab, (200, 200), (500, 400))
    assert things(out)[0] == leaf
    assert list(things(out)[1].box) == pytest.approx([200, 200, 300, 200], abs=4)

    drag(tab, (350, 200), (450, 500))
    assert list(things(out)[1].box) == pytest.approx([300, 500, 300, 200], abs=6)
    page, scan = grey(out / "iiif/page-1/full/max/0/default.jpg"), grey(book / "page-1.jpg")
    assert page[520:680, 320:580].mean() == pytest.approx(scan[520:680, 320:580].mean(), abs=2)
    assert np.median(page[220:380, 220:480]) > 250

    drag(tab, (450, 500))
    drag(tab, things(out)[1].outline[2], (700, 900))
    assert things(out)[1].outline[2] == pytest.approx((700, 900), abs=6)

    changed = tiles(out)
    process_document(book, again := out.with_name("again"), jobs=1)
    assert tiles(again) == changed

    drag(tab, (450, 500))
    tab.keyboard.press("Delete")
    expect(tab.locator(".keepsake-outline")).to_have_count(0)
    assert (things(out), tiles(out)) == ([leaf], before)


def test_a_page_without_its_leaf_stays_as_scanned_until_it_is_found_again(review, tab, out):
    review("page/page-1")
    before, (leaf,) = tiles(out), things(out)
    tab.get_by_role("button", name="Show outlines").click()
    tab.locator(".leaf-outline").dispatch_event("pointerdown", {"pointerId": 1})
    tab.get_by_role("button", name="Delete outline").click()
    finished(tab, "Saved")
    assert reported(out)["page-1"]["treatment"]["kind"] == "as-scanned"
    tab.get_by_role("button", name="Find outlines again").click()
    expect(tab.locator(".leaf-outline")).to_have_count(1)
    assert (things(out), tiles(out)) == ([leaf], before)
