"""The review page, in headless Chromium."""

import json
import threading

import pytest
from PIL import Image
from playwright.sync_api import expect

from georges_plugin import process_document
from georges_plugin.casebase.ratings import rating_table
from georges_plugin.casebase.store import list_cases
from georges_plugin.model.settings import METHODS
from georges_plugin.review.server import open_server
from material import NAMES, grey, load, reported, saved

expect.set_options(timeout=30_000)


@pytest.fixture
def review(tab, book, out):
    """Publish the book, and open the review page at this fragment."""
    servers, errors = [], []
    tab.on("pageerror", lambda error: errors.append(error))
    tab.on("dialog", lambda dialog: dialog.accept())

    def review(fragment="", **settings):
        if not out.exists():
            process_document(book, out, jobs=1, **settings)
        servers.append(server := open_server(out, 0)[0])
        threading.Thread(target=server.serve_forever, daemon=True).start()
        tab.goto(f"http://127.0.0.1:{server.port}/#{fragment}")

    yield review
    for server in servers:
        server.shutdown()
    assert errors == []


def tiles(out):
    return {name: (out / f"iiif/{name}/full/max/0/default.jpg").read_bytes() for name in NAMES}


def slide(tab, label, value):
    tab.get_by_role("slider", name=label).fill(value)
    tab.wait_for_function(
        f"() => document.querySelector('#after').dataset.triple?.includes('{value}')"
    )


def finished(tab, notice):
    expect(tab.get_by_role("status")).to_have_text(notice)


@pytest.mark.parametrize("name", ["page-2", "page-3"])  # the second has no "de"
def test_open_slide_save_and_undo(review, tab, book, out, name):
    review()
    before, previews = tiles(out), []
    tab.on(
        "response",
        lambda response: previews.append(response.url) if "/preview" in response.url else None,
    )
    tab.get_by_role("link", name=name).click()
    expect(tab.locator("#cases")).to_contain_text("Starter case")
    assert tab.locator(".boxes i").count() > 8
    slide(tab, "Gamma", "2.5")
    preview = tab.request.get(previews[-1]).body()
    tab.get_by_role("button", name="Save this page").click()
    finished(tab, "Saved")

    assert preview != before[name]
    assert tiles(out) == before | {name: preview}
    (case,) = list_cases(book / "georges.sqlite")
    assert (case["page"], case["gamma"]) == (name, 2.5)
    expect(tab.locator("#cases td").first).to_have_text(f"book / {name}")
    canvas = load(out / "manifest.json")["items"][NAMES.index(name)]
    assert "gamma 2.5" in str(canvas["metadata"])

    tab.keyboard.press("u")
    finished(tab, f"Undone: {name}")
    assert (tiles(out), list_cases(book / "georges.sqlite")) == (before, [])


def test_a_whole_document_is_saved_survives_a_run_and_can_be_forgotten(review, tab, book, out):
    review("page/page-1")
    saved(out / "manifest.json", load(out / "manifest.json") | {"summary": {"en": ["Edited"]}})
    slide(tab, "Black level", "0.2")
    tab.get_by_role("button", name="Whole document").click()
    finished(tab, "Saved")
    assert "summary" in load(out / "manifest.json")
    taught = tiles(out)
    process_document(book, out, jobs=1)
    assert tiles(out) == taught
    assert {(page["triple"][0], page["method"]) for page in reported(out).values()} == {
        (0.2, "taught")
    }
    tab.get_by_role("button", name="Forget correction").click()
    expect(tab.locator("aside .badge.taught")).to_have_count(0)
    assert len(list_cases(book / "georges.sqlite")) == 3


def test_keyboard_zoom_wipe_and_french(review, tab):
    review()
    expect(tab.locator(".card")).to_have_count(4)
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        tab.keyboard.press(key)
    expect(tab.locator("aside h2")).to_have_text("page-2")
    tab.keyboard.press("z")
    assert tab.locator("#after").bounding_box()["width"] == 900
    tab.keyboard.press("w")
    expect(tab.get_by_role("slider", name="Before and after")).to_have_value("100")
    tab.keyboard.press("ArrowLeft")
    expect(tab.locator("aside h2")).to_have_text("page-1")
    tab.get_by_role("button", name="Français").click()
    expect(tab.get_by_role("slider", name="Niveau de noir")).to_be_visible()


def test_a_thousand_pages_doubtful_first_with_names_as_text(review, tab, book, out):
    process_document(book, out, jobs=1)
    report = load(out / "report.json")
    report["pages"] = [report["pages"][0] | {"name": f"p{n}"} for n in range(1000)]
    hostile = "<img src=x onerror=alert(1)>"
    report["pages"][700] |= {"label": hostile, "confidence": 0.1, "doubts": [hostile]}
    saved(out / "report.json", report)
    review()
    expect(tab.locator(".card")).to_have_count(1000)
    expect(tab.locator(".card").first).to_contain_text(f"{hostile}doubtful{hostile}")
    assert tab.locator("img").count() == tab.locator("img[loading=lazy]").count() == 1000


def test_a_volume_is_approved_by_keyboard_until_a_page_changes(review, tab, book, out):
    review("page/page-1")
    for name in NAMES:
        expect(tab.locator("aside h2")).to_have_text(name)
        tab.keyboard.press("a")
    expect(tab.locator(".summary")).to_contain_text("4 approved")
    assert list_cases(book / "georges.sqlite") == []
    Image.open(book / "page-1.jpg").point(lambda v: 0.9 * v).save(book / "page-1.jpg")
    process_document(book, out, jobs=1)
    tab.get_by_role("combobox", name="Show").select_option("Not approved")
    expect(tab.locator(".card")).to_have_text(["page-1"])


def test_a_range_gets_a_kind_and_undo_restores_it(review, tab, out):
    review("page/page-1")
    before = tiles(out)
    tab.get_by_role("combobox", name="Apply to").select_option("page-2")
    tab.keyboard.press("3")
    finished(tab, "Saved")
    kinds = [page["treatment"]["kind"] for page in reported(out).values()]
    assert kinds == ["as-scanned", "as-scanned", "text", "text"]
    expect(tab.get_by_role("combobox", name="Kind")).to_have_value('"as-scanned"')
    tab.keyboard.press("u")
    finished(tab, "Undone: 2 pages from page-1")
    assert tiles(out) == before


def test_a_zone_is_drawn_and_removed(review, tab, out):
    review("page/page-1")
    before = tiles(out)
    tab.get_by_role("button", name="Make white").click()
    x, y, width, height = tab.locator(".leaf").bounding_box().values()
    tab.mouse.move(x + 2, y + 2)
    tab.mouse.down()
    tab.mouse.move(x + width - 2, y + height / 2)
    tab.mouse.up()
    finished(tab, "Saved")
    page = grey(out / "iiif/page-1/full/max/0/default.jpg")
    assert page[10:580].min() > 250 > page[620:].min()
    tab.get_by_role("button", name="Remove zones").click()
    expect(tab.locator(".zone")).to_have_count(0)
    assert tiles(out) == before


def test_the_queue_keeps_its_order_and_the_sheet_its_place(review, tab, book, out):
    process_document(book, out, jobs=1)
    report = load(out / "report.json")
    for number, confidence in (3, 0.1), (1, 0.2):
        report["pages"][number]["confidence"] = confidence
    saved(out / "report.json", report)
    review()
    tab.locator(".card").first.click()
    expect(tab.get_by_role("spinbutton", name="Go to page")).to_have_value("4")
    tab.keyboard.press("s")
    finished(tab, "Saved")
    tab.keyboard.press("ArrowRight")
    expect(tab.locator("aside h2")).to_contain_text("page-2")
    expect(tab.locator(".keys")).to_be_in_viewport()
    asked = []
    tab.on("dialog", lambda dialog: asked.append(dialog.message))
    slide(tab, "Gamma", "2.5")
    tab.keyboard.press("Escape")
    expect(tab.locator(".card:focus")).to_contain_text("page-2")
    assert asked == ["Leave without saving?"]


def test_missing_scans_are_explained(review, tab, book):
    review()
    (book / "page-1.jpg").unlink()
    tab.get_by_role("link", name="page-1").click()
    expect(tab.get_by_role("status")).to_contain_text("the scan of page-1 is gone")


def test_blind_rating(review, tab, book, georges):
    seen = []
    tab.on(
        "response", lambda response: seen.append(response) if "/api/round" in response.url else None
    )
    review("rate/page-4")
    expect(tab.locator(".marks")).to_have_count(len(METHODS))
    tab.wait_for_function("() => [...document.images].every((image) => image.naturalWidth === 900)")
    assert not [method for method in METHODS if method in tab.content() + seen[0].text()]
    for mark in "4" + "2" * (len(METHODS) - 1):
        tab.keyboard.press(mark)
        tab.keyboard.press("ArrowRight")
    tab.get_by_role("button", name="Save and go on").click()
    expect(tab.locator("table tr")).to_have_count(len(METHODS) + 1)
    table = rating_table(book / "georges.sqlite")
    assert [(row["mean"], row["best"]) for row in table] == [(4, 1)] + [(2, 0)] * (len(METHODS) - 1)
    assert json.loads(georges("cases", "ratings", "--json", cwd=book).stdout) == {"methods": table}
