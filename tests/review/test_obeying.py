"""Review does what the operator meant, and nothing else. In headless Chromium."""

import re
import shutil

import pytest
import tiny
from forking import run_command
from operating import Review, finished, listed, saving, showing
from playwright.sync_api import expect
from sorts import plate, text, volume

from georges_plugin import process_document
from georges_plugin.casebase.lesson_table import load_lessons
from material import load, reported, saved


@pytest.fixture
def book(tmp_path, out):
    for name in "abcd":
        tiny.draw(tmp_path / "book", name)
    tiny.run(tmp_path / "book", out)
    return tmp_path / "book"


@pytest.fixture
def other_tab(tab, browser):
    with browser.new_page() as page:
        yield page


def kinds(out):
    return "".join(page["treatment"]["kind"][0] for page in reported(out).values())


def test_an_older_tab_neither_undoes_nor_overwrites_a_newer_change(review, tab, other_tab, out):
    review("page/a")
    showing(tab, "a")
    saving(tab, lambda: tab.keyboard.press("3"))
    other_tab.goto(tab.url.replace("/a", "/b"))
    showing(other_tab, "b")
    saving(other_tab, lambda: other_tab.keyboard.press("2"))
    tab.get_by_role("button", name="Undo: a").click()
    finished(tab, re.compile("^Not done: another tab"))
    expect(tab.get_by_role("button", name="Undo: b")).to_be_visible()

    other_tab.keyboard.press("ArrowLeft")
    showing(other_tab, "a")
    saving(other_tab, lambda: other_tab.keyboard.press("1"))
    tab.keyboard.press("2")
    finished(tab, re.compile("^Not done: a was changed elsewhere"))
    assert kinds(out) == "tptt"

    saving(tab, lambda: tab.keyboard.press("u"), "Undone: a")
    assert kinds(out) == "aptt"
    saving(tab, tab.get_by_role("button", name="Redo: a").click, "Redone: a")
    assert kinds(out) == "tptt"


def test_undo_spares_what_a_script_has_decided_since(georges, book, out):
    review = Review(out)
    review.post("approve", page="a")
    review.post("decide", page="b", changes={"colour": "grey"})
    georges("pages", "set", book, "a", "b", "--no-margins")
    review.post("undo")
    review.post("undo")
    assert listed(georges, book, "-o", out) == {name: {"margins": False} for name in "ab"}

    review.post("decide", page="c", changes={"colour": "grey"})
    georges("pages", "set", book, "c", "--colour", "colour")
    with pytest.raises(AssertionError, match="decided again"):
        review.post("undo")
    assert listed(georges, book)["c"] == {"colour": "colour"}


def test_a_drag_during_a_save_is_refused_aloud(review, tab, out):
    review("page/a")
    tab.get_by_role("button", name="Show outlines").click()
    held = []
    tab.route("**/decide?*", lambda route: held.append(route))
    tab.get_by_label("Colour").select_option(label="Grey")
    tab.get_by_label("Leaf", exact=True).dispatch_event("pointerdown", {"pointerId": 1})
    finished(tab, "Not done: the last change is still being saved.")
    held[0].continue_()
    finished(tab, re.compile("^Saved. What you did while it was being saved was not done"))


def test_the_button_counts_what_it_approves_and_a_selection_ends_with_its_action(review, tab, out):
    review()
    for name in "ab":
        tab.get_by_label(f"Select {name}").check()
    saving(tab, lambda: tab.keyboard.press("3"))
    expect(tab.locator(".bulk")).to_be_hidden()
    tab.keyboard.press("ArrowRight")
    saving(tab, lambda: tab.keyboard.press("2"))
    assert kinds(out) == "aapt"
    tab.get_by_label("Show", exact=True).select_option("Corrected")
    expect(tab.locator(".card")).to_have_count(3)
    tab.locator(".card").first.click()
    tab.get_by_label("Apply to").select_option("/all")
    expect(tab.get_by_role("button", name="Approve 4 pages and go on")).to_be_visible()


def test_the_filter_and_the_place_survive_approving_and_a_reload(review, tab):
    review()
    tab.locator(".cards").evaluate("node => node.classList.add('stale')")
    tab.get_by_label("Show", exact=True).select_option("Not approved")
    expect(tab.locator(".cards:not(.stale)")).to_be_visible()
    tab.locator(".card").nth(1).focus()
    tab.keyboard.press("a")
    expect(tab.locator(".card")).to_have_count(3)
    expect(tab.locator(".card:focus")).to_have_attribute("title", "c")
    tab.reload()
    expect(tab.locator(".card:focus")).to_have_attribute("title", "c")
    expect(tab.get_by_label("Show", exact=True)).to_have_value("Not approved")
    tab.keyboard.press("Enter")
    showing(tab, "c")
    tab.reload()
    showing(tab, "c")
    expect(tab.locator("#after")).to_be_visible()
    tab.keyboard.press("ArrowLeft")
    expect(tab).to_have_url(re.compile("page/a$"))


def test_a_level_takes_a_comma_and_is_never_empty(review, tab, out):
    review("page/a")
    expect(tab.get_by_role("button", name="Save levels")).to_be_in_viewport(ratio=1)
    black, gamma = (tab.get_by_role("spinbutton", name=name) for name in ("Black level", "Gamma"))
    before = black.input_value()
    black.fill("")
    black.press("Enter")
    finished(tab, re.compile("^Black level: give a number from 0 to 1"))
    expect(black).to_have_value(before)
    gamma.fill("1,6")
    saving(tab, tab.get_by_role("button", name="Save levels").click)
    assert reported(out)["a"]["triple"][::2] == pytest.approx([float(before), 1.6], abs=0.001)


def test_a_lesson_follows_when_its_page_is_corrected_again(georges, out, tmp_path):
    book = volume(tmp_path / "plates", p=(plate, 1), q=(text, 2))
    georges("pages", "set", book, "p", "--treatment", "as-scanned", "--teach")
    process_document(book, site := out.with_name("site"))

    def taught():
        return [lesson.teaches for lesson in load_lessons(book / "georges.sqlite")]

    review = Review(site)
    review.post("decide", page="p", changes={"treatment": "picture", "margins": False})
    assert taught() == [{"treatment": "picture"}]
    review.post("undo")
    assert taught() == [{"treatment": "as-scanned"}]
    assert (
        "has changed with them" in georges("pages", "set", book, "p", "--treatment", "text").stdout
    )
    assert taught() == [{"treatment": "text"}]
    review.post("decide", page="p", changes={"treatment": None})
    assert taught() == []


def test_a_doubt_says_what_to_do_and_shows_its_place(review, tab, out):
    report = load(out / "report.json")
    report["pages"][0]["audit"] = [
        {"reason": "strokes went", "boxes": [[20, 30, 40, 10]], "mended": False}
    ]
    saved(out / "report.json", report)
    review("page/a")
    expect(tab.locator(".doubts li").first).to_contain_text("Strokes went. If it matters, draw")
    expect(tab.locator(".lost")).to_have_text("1")
    tab.get_by_role("button", name="Show the place").click()
    expect(tab.locator(".lost")).to_be_in_viewport(ratio=1)
    tab.keyboard.press("a")
    showing(tab, "b")
    tab.keyboard.press("Escape")
    expect(tab.locator(".summary")).to_contain_text("0 doubtful, 0 corrected, 1 approved")


def test_pages_are_withheld_turned_and_numbered(review, tab, out):
    review("page/b")
    saving(tab, lambda: tab.get_by_label("Turn").select_option(label="90° clockwise"))
    expect(tab.locator("#after")).to_have_js_property("naturalWidth", tiny.HEIGHT)
    tab.get_by_label("Apply to").select_option("d")
    tab.get_by_label("First number").fill("9")
    saving(tab, tab.get_by_role("button", name="Number from").click)
    tab.get_by_label("Label").fill("Plate")
    saving(tab, lambda: tab.keyboard.press("Enter"))
    assert [label for _, label in tiny.canvases(out)] == ["a", "Plate", "10", "11"]
    saving(tab, lambda: tab.get_by_label("Publication").select_option(label="Withhold"))
    expect(tab.locator("aside")).to_contain_text("This page is withheld by a decision.")
    tab.get_by_role("link", name="Pages").click()
    expect(tab.locator(".summary")).to_contain_text(
        "3 pages, 0 doubtful, 3 corrected, 0 approved, and 1 withheld"
    )
    assert list(reported(out)) == ["a", "c", "d"]


def test_a_missing_scan_and_a_stopped_server_say_so_in_both_languages(review, tab, book):
    review()
    expect(tab.locator(".card")).to_have_count(4)
    (book / "b.png").unlink()
    tab.locator(".card").nth(1).click()
    expect(tab.get_by_role("alert")).to_contain_text("The scan of b is gone.")
    tab.get_by_role("button", name="Français").click()
    expect(tab.get_by_role("alert")).to_contain_text("L’original de b a disparu.")
    review.stop()
    tab.get_by_role("button", name="Réessayer").click()
    expect(tab.get_by_role("alert")).to_contain_text("Le serveur ne répond pas.")


def test_a_hosts_process_is_corrected_in_the_browser(review, tab, tmp_path, book):
    shutil.copytree(book, (process := tmp_path / "17") / "images/b_master")
    assert run_command("georges-goobi", [process, "-j1"]).returncode == 0
    before = (file := process / "images/b_media/a.jpg").read_bytes()
    review("page/a", folder=process)
    showing(tab, "a")
    expect(tab.get_by_label("Publication")).to_have_count(0)
    tab.keyboard.press("3")
    expect(tab.get_by_label("File")).to_be_visible()
    tab.keyboard.press("Escape")
    expect(tab.locator("body")).to_have_attribute("aria-busy", "false")
    tab.keyboard.press("3")
    expect(tab.get_by_label("File")).to_be_visible()
    tab.keyboard.press("Enter")
    finished(tab, "Saved")
    assert file.read_bytes() != before


def test_levels_that_were_saved_twice_are_undone_and_redone_twice(book, out):
    review, seen = Review(out), [tiny.image(out, "a")]
    for gamma in 0.5, 3:
        review.post("save", page="a", triple=f"0.2,0.7,{gamma}")
        seen.append(tiny.image(out, "a"))
    for route, place in ("undo", 1), ("undo", 0), ("reapply", 1), ("reapply", 2), ("undo", 1):
        review.post(route)
        assert tiny.image(out, "a") == seen[place]
