"""Reviewing by group, and teaching, in headless Chromium."""

import pytest
from operating import finished, showing
from playwright.sync_api import expect
from sorts import drawn_at, plate, text, volume

from georges_plugin import process_document
from georges_plugin.casebase.lesson_table import load_lessons
from material import load, reported, saved

NAME = "bibliotheque_1234_{}_master"
SORTS = text, plate, text, plate, plate


@pytest.fixture
def book(tmp_path, out):
    pages = {NAME.format(number + 1): (sort, number) for number, sort in enumerate(SORTS)}
    process_document(folder := volume(tmp_path / "book", **pages), out, jobs=1)
    return folder


def kinds(out):
    return "".join(page["treatment"]["kind"][0] for page in reported(out).values())


def test_one_key_decides_and_another_approves_all_the_plates(review, tab, out):
    review()
    expect(tab.locator(".card")).to_have_text([f"…{number}…" for number in range(1, 6)])
    tab.keyboard.press("g")
    expect(tab.locator(".pile b")).to_have_text(["2 alike pages · Text", "3 alike pages · Picture"])
    for key in "ArrowDown", "ArrowDown", "3":
        tab.keyboard.press(key)
    finished(tab, "Saved")
    assert kinds(out) == "tataa"
    expect(tab.locator(".pile:focus")).to_contain_text("As scanned")
    tab.keyboard.press("a")
    expect(tab.locator(".summary")).to_contain_text("3 approved")
    tab.keyboard.press("Enter")
    expect(tab.locator(".card:has(.approved)")).to_have_count(3)
    expect(tab.locator(".pile")).to_have_count(1)


def test_doubts_with_one_cause_are_one_item(review, tab, out):
    report = load(out / "report.json")
    causes = {0: "a blotch is left on the paper", 3: "strokes went", 4: "strokes went"}
    for place, reason in causes.items():
        report["pages"][place]["audit"] = [{"reason": reason, "boxes": [], "mended": False}]
    saved(out / "report.json", report)
    review()
    expect(tab.locator(".slot")).to_have_count(4)
    expect(tab.locator(".pile")).to_contain_text("2 pages with the same doubtstrokes went…4…")
    tab.locator(".pile").focus()
    tab.keyboard.press("a")
    expect(tab.locator(".card:has(.approved)")).to_contain_text(["…4…", "…5…"])


def test_a_choice_is_taught_foreseen_redone_and_undone(review, tab, book, out):
    def press(key, notice):
        expect(tab.locator("body")).not_to_have_attribute("aria-busy", "true")
        tab.keyboard.press(key)
        finished(tab, notice)

    review(f"page/{NAME.format(2)}")
    showing(tab, "…2…")
    press("t", "nothing to teach: first decide a kind, a colour, margins or a zone")
    press("3", "Saved")
    expect(tab.locator("#banner")).to_be_hidden()
    press("t", "Taught")
    expect(tab.locator("aside")).to_contain_text("This page teaches: kind")
    expect(tab.locator("#banner")).to_contain_text("2 other pages would change: …4…, …5…")
    tab.get_by_role("button", name="Update them").click()
    finished(tab, "Updated")
    expect(tab.locator("#banner")).to_be_hidden()
    redone = drawn_at(out), reported(out)
    process_document(book, out, jobs=1)
    assert (kinds(out), (drawn_at(out), reported(out))) == ("tataa", redone)

    press("u", f"Undone: 2 pages from {NAME.format(4)}")
    expect(tab.locator("#banner")).to_be_visible()
    assert kinds(out) == "tatpp"
    tab.get_by_role("button", name="Stop teaching").click()
    finished(tab, "No longer taught")
    expect(tab.locator("#banner")).to_be_hidden()
    assert load_lessons(book / "georges.sqlite") == []
    press("u", f"Undone: {NAME.format(2)}")
    tab.get_by_role("button", name="Update them").click()
    finished(tab, "Updated")
    tab.goto(tab.url.replace(NAME.format(2), NAME.format(4)))
    expect(tab.locator("aside")).to_contain_text(f"Learnt from book / {NAME.format(2)} (case 1)")
