"""Dragging the split, the angle and the crop, in headless Chromium."""

import io

import numpy as np
import pytest
from operating import saving
from playwright.sync_api import expect
from spreads import laid, spread

from georges_plugin import process_document
from material import grey, reported


@pytest.fixture
def book(tmp_path):
    for name, angle in ("s1", 1.5), ("s2", -1):
        laid(tmp_path / "book", name, *spread(), angle)
    return tmp_path / "book"


def frame(out, name):
    return reported(out)[name]["treatment"]["frames"][0]


def drag(tab, grip, shift):
    """By so many pixels of the scan."""
    scale = tab.locator(".leaf").bounding_box()["width"] / 2000
    start = np.array(grip.evaluate("g => {const b = g.getBoundingClientRect(); return [b.x, b.y]}"))
    tab.mouse.move(*start)
    tab.mouse.down()
    tab.mouse.move(*(start + np.multiply(shift, scale)), steps=3)
    saving(tab, tab.mouse.up)


def test_the_frame_is_dragged_and_applied_to_a_range(review, tab, book, out):
    (book / "georges.toml").write_text("reframe = true")
    process_document(book, out, jobs=1)
    review("page/s1")
    expect(tab.get_by_label("Corner", exact=True)).to_have_count(8)
    before = frame(out, "s1-a")

    drag(tab, tab.get_by_label("Top of the gutter"), (40, 0))
    assert frame(out, "s1-a")["half"]["top"] == pytest.approx(before["half"]["top"] + 49, abs=5)
    drag(tab, tab.get_by_label("Tilt", exact=True).first, (20, 0))
    turned = frame(out, "s1-a")
    assert turned["angle"] == pytest.approx(before["angle"] + 2.2, abs=0.4)
    assert frame(out, "s1-b")["angle"] == pytest.approx(1.5, abs=0.2)
    drag(tab, tab.get_by_label("Corner", exact=True).nth(3), (0, -200))
    assert frame(out, "s1-a")["box"][3] == pytest.approx(turned["box"][3] - 200, abs=6)

    tab.get_by_label("Apply to").select_option("/all")
    saving(tab, tab.get_by_role("button", name="Apply this frame").click)
    assert frame(out, "s2-a") == frame(out, "s1-a")
    saving(tab, tab.get_by_role("button", name="Find frame again").click)
    assert frame(out, "s1-a") == before
    saving(tab, tab.get_by_role("button", name="Keep whole").click)
    assert list(reported(out)) == ["s1", "s2-a", "s2-b"]


def test_an_angle_is_typed_and_nudged_and_what_the_crop_drops_is_dimmed(review, tab, book, out):
    process_document(book, out, jobs=1, reframe=True)
    review("page/s1")
    field = tab.get_by_role("spinbutton", name="Right angle")
    field.fill("2,5")
    saving(tab, lambda: field.press("Enter"))
    expect(field).to_be_focused()
    saving(
        tab, lambda: [tab.keyboard.press(key) for key in ("ArrowUp", "ArrowUp", "Shift+ArrowDown")]
    )
    assert frame(out, "s1-b")["angle"] == pytest.approx(1.7)
    seen = grey(io.BytesIO(tab.locator(".leaf").screenshot()))
    assert (np.median(seen[-8:-4, -100:-20]) < 160, np.median(seen[-150:-80, -200:-80])) == (
        True,
        255,
    )
