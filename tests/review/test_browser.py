"""The review page, in headless Chromium."""

import json
import shutil

import pytest
from operating import finished, showing, slide, tiles
from PIL import Image
from playwright.sync_api import expect

from georges_plugin import process_document
from georges_plugin.casebase.ratings import tabulate_ratings
from georges_plugin.casebase.store import list_cases
from georges_plugin.model.settings import METHODS
from material import NAMES, grey, load, reported, saved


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
    expect(tab.locator(".boxes i").nth(8)).to_be_attached()
    slide(tab, "Gamma", "2.5")
    preview = tab.request.get(previews[-1]).body()
    tab.get_by_role("button", name="Save levels").click()
    finished(tab, "Saved")

    assert preview != before[name]
    assert tiles(out) == before | {name: preview}
    (case,) = list_cases(book / "georges.sqlite")
    assert (case["page"], case["gamma"]) == (name, 2.5)
    expect(tab.locator("#cases td").first).to_have_text(f"book / {name}")
    canvas = load(out / "manifest.json")["items"][NAMES.index(name)]
    assert "gamma 2.5" in str(canvas["metadata"])

    tab.get_by_role("button", name=f"Undo: {name}").click()
    finished(tab, f"Undone: {name}")
    assert (tiles(out), list_cases(book / "georges.sqlite")) == (before, [])


def test_a_triple_is_carried_to_other_pages_and_spares_those_corrected(review, tab, book, out):
    def save_for_all(black_level, notice):
        slide(tab, "Black level", black_level)
        tab.get_by_role("combobox", name="Apply to").select_option(label="Whole document")
        tab.get_by_label("Also pages corrected by hand").set_checked(notice == "Saved")
        tab.get_by_role("button", name="Save levels").click()
        finished(tab, notice)
        return reported(out)

    def place(page):
        """Of the black level, between the ink and the paper."""
        ink, paper, _ = page["tones"].values()
        return (page["triple"][0] - ink) / (paper - ink)

    review("page/page-2")
    slide(tab, "Gamma", "2.5")
    tab.keyboard.press("s")
    finished(tab, "Saved")
    saved(out / "manifest.json", load(out / "manifest.json") | {"summary": {"en": ["Edited"]}})
    expect(tab.get_by_role("slider", name="Gamma")).to_be_focused()
    tab.get_by_role("button", name="Previous page").click()
    showing(tab, "page-1")
    pages = save_for_all("0.3", "Saved. Pages that keep the levels you gave them by hand: 1")
    assert [page["method"] for page in pages.values()] == ["taught", "taught", "carried", "carried"]
    assert (pages["page-2"]["triple"][2], pages["page-1"]["triple"][0]) == (2.5, 0.3)
    assert abs(pages["page-4"]["triple"][0] - 0.3) > 0.02
    assert place(pages["page-4"]) == pytest.approx(place(pages["page-1"]), abs=1e-4)
    assert "summary" in load(out / "manifest.json")

    pages, taught = save_for_all("0.35", "Saved"), tiles(out)
    assert {round(place(page), 3) for page in pages.values()} == {round(place(pages["page-1"]), 3)}
    process_document(book, out, jobs=1)
    assert tiles(out) == taught
    tab.get_by_role("combobox", name="Apply to").select_option(label="Whole document")
    tab.get_by_role("button", name="Forget correction").click()
    expect(tab.locator("aside .badge.taught")).to_have_count(0)
    assert [case["page"] for case in list_cases(book / "georges.sqlite")] == ["page-2"]
    assert "carried" not in {page["method"] for page in reported(out).values()}


def test_review_says_which_pages_would_change_and_redoes_them(review, tab, book, out):
    shutil.copy(book / "page-1.xml", book / "page-4.xml")
    Image.open(book / "page-1.jpg").save(book / "page-4.jpg", quality=95)
    review("page/page-1")
    showing(tab, "page-1")
    expect(tab.locator("#banner")).to_be_hidden()
    slide(tab, "Gamma", "2.5")
    tab.keyboard.press("s")
    expect(tab.locator("#banner")).to_contain_text("page-4")
    before = tiles(out)
    tab.get_by_role("button", name="Show them").click()
    expect(tab.locator(".card").last).to_have_text("page-4")
    named = set(tab.locator(".card").all_inner_texts())
    tab.get_by_role("button", name="Update them").click()
    finished(tab, "Updated")
    expect(tab.locator("#banner")).to_be_hidden()
    redone = tiles(out)
    assert {name for name in NAMES if redone[name] != before[name]} == {n.strip() for n in named}
    tab.keyboard.press("u")  # the case is still there, and yet the pages are as they were
    expect(tab.locator("#banner")).to_be_visible()
    assert tiles(out) == before
    process_document(book, out, jobs=1)
    assert tiles(out) == redone


def test_a_selection_is_decided_and_approved_on_the_sheet(review, tab, out):
    review()
    expect(tab.locator(".card")).to_have_count(4)
    for key in "ArrowRight", "Shift+ArrowRight", "ArrowRight", "ArrowRight", " ", "2":
        tab.keyboard.press(key)
    finished(tab, "Saved")
    kinds = [page["treatment"]["kind"] for page in reported(out).values()]
    assert kinds == ["picture", "picture", "text", "picture"]
    for name in "124":
        tab.get_by_label(f"Select page-{name}").check()
    tab.keyboard.press("a")
    expect(tab.locator(".summary")).to_contain_text("3 approved")
    tab.get_by_label("Select page-3").click()
    tab.get_by_label("Select page-4").click(modifiers=["Shift"])
    tab.get_by_role("combobox", name="Colour").select_option(label="Grey")
    expect(tab.locator(".summary")).to_contain_text("2 approved")
    modes = (Image.open(out / f"iiif/page-{n}/full/max/0/default.jpg").mode for n in (1, 4))
    assert list(modes) == ["RGB", "L"]
    for count in 3, 0:
        expect(tab.locator("body")).to_have_attribute("aria-busy", "false")
        tab.keyboard.press("u")
        expect(tab.locator(".summary")).to_contain_text(f"{count} approved")


def test_review_asks_once_where_to_keep_the_base(review, tab, book, out, tmp_path, georges):
    review("page/page-1", has_base=False)
    showing(tab, "page-1")
    tab.keyboard.press("3")
    expect(file := tab.get_by_label("File")).to_have_value(str(tmp_path / "georges.sqlite"))
    file.fill(str(out / "ours.sqlite"))
    tab.keyboard.press("Enter")
    expect(tab.get_by_role("alert")).to_contain_text("anyone could read it")
    file.fill(str(base := tmp_path / "away/ours.sqlite"))
    tab.keyboard.press("Enter")
    finished(tab, "Saved")
    tab.keyboard.press("a")
    showing(tab, "page-2")
    assert list(tmp_path.rglob("*.sqlite")) == [base]

    other = shutil.copytree(book, tmp_path / "other")  # another book of the collection
    assert "page-1\t--treatment as-scanned" in georges("pages", "list", other).stdout
    assert process_document(book, out, jobs=1).pages[0].treatment.kind == "as-scanned"
    base.unlink()
    assert "ours.sqlite: is gone" in georges("run", book, "-o", out, status=2).stderr


def test_keyboard_zoom_wipe_and_french(review, tab):
    review()
    expect(tab.locator(".card")).to_have_count(4)
    for key in ("ArrowRight", "ArrowRight", "Enter"):
        tab.keyboard.press(key)
    expect(tab.locator("aside h2")).to_have_text("page-2")
    tab.keyboard.press("z")
    expect(tab.locator("#after")).to_have_css("width", "900px")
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


def test_a_key_that_is_held_down_approves_one_page(review, tab):
    review("page/page-1")
    showing(tab, "page-1")
    tab.keyboard.down("a")
    showing(tab, "page-2")
    tab.keyboard.down("a")  # a second one is the keyboard's repeat
    tab.keyboard.up("a")
    tab.keyboard.down("ArrowRight")
    showing(tab, "page-3")
    tab.keyboard.down("ArrowRight")
    showing(tab, "page-4")
    tab.keyboard.press("Escape")
    expect(tab.locator(".summary")).to_contain_text("1 approved")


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
    for number, reason in (3, "strokes went"), (1, "a rag of the margin is left"):
        report["pages"][number]["audit"] = [{"reason": reason, "boxes": [], "mended": False}]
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
    table = tabulate_ratings(book / "georges.sqlite")
    assert [(row["mean"], row["best"]) for row in table] == [(4, 1)] + [(2, 0)] * (len(METHODS) - 1)
    assert json.loads(georges("cases", "ratings", "--json", cwd=book).stdout) == {"methods": table}
