"""The ways of looking at a page, in headless Chromium."""

import io
import re
import shutil

import numpy as np
import pytest
from operating import showing, slide
from PIL import Image, ImageDraw
from playwright.sync_api import expect

from georges_plugin import process_document
from georges_plugin.imaging.groups import settling
from georges_plugin.model import reasons
from georges_plugin.pipeline.operator import carrying
from georges_plugin.review import history, session, volume
from georges_plugin.review.server import create_app
from material import ROOT, grey, load, saved


def seen(tab):
    """The page as it is on the screen."""
    return np.asarray(Image.open(io.BytesIO(tab.locator(".leaf").screenshot())).convert("RGB"), int)


def test_the_browser_sketches_what_the_server_will_draw(review, tab):
    review("page/page-2")
    tab.wait_for_selector("#sketch[data-ready]", state="attached")
    tab.get_by_role("slider", name="Before and after").fill("0")
    published, held = seen(tab), []
    tab.route("**/preview?*", lambda route: held.append(route))
    tab.get_by_role("slider", name="Gamma").fill("0.3")
    sketch = seen(tab)
    expect(tab.locator("#preview")).to_have_count(0)
    tab.unroute("**/preview?*")
    slide(tab, "Gamma", "0.3")
    exact = seen(tab)
    assert sketch.mean() - published.mean() > 0.5 * (exact.mean() - published.mean()) > 0.5


def test_what_was_removed_and_the_layout_are_shown(review, tab, book):
    scan = Image.open(book / "page-1.jpg")
    ImageDraw.Draw(scan).rectangle((0, 0, 45, 1200), "black")  # the scanner's bed
    scan.save(book / "page-1.jpg", quality=95)
    review("page/page-1")
    showing(tab, "page-1")
    tab.keyboard.press("b")
    tab.keyboard.press("r")
    expect(tab.locator(".removed")).to_be_visible()
    removed = seen(tab)
    assert removed[50:-50, 3:12].max() < 60
    assert (removed[50:-50, 60:-20].max(axis=2) < 120).mean() < 0.002  # no ink went
    assert (removed[..., 2] - removed[..., 0] > 25).mean() > 0.02  # it is there, in blue
    for key in "rlww":
        tab.keyboard.press(key)
    expect(tab.locator(".layout")).to_be_visible()
    expect(tab.locator(".legend")).to_contain_text("surround")
    red, green, blue = np.moveaxis(seen(tab), 2, 0)
    assert np.median((blue - red)[50:-50, 3:12]) > 40
    assert (green - red > 40)[:, 60:].mean() > 0.05


def test_the_wheel_zooms_about_the_pointer_and_a_drag_pans(review, tab):
    def under(x, y):
        left, top, width, height = tab.locator(".leaf").bounding_box().values()
        return (x - left) / width, (y - top) / height

    review("page/page-1")
    showing(tab, "page-1")
    tab.mouse.move(500, 400)
    before = under(500, 400)
    tab.mouse.wheel(0, -500)
    expect(tab.get_by_role("button", name=re.compile(r"^1[5-9]\d%"))).to_be_visible()
    assert under(500, 400) == pytest.approx(before, abs=0.01)
    tab.mouse.down()
    tab.mouse.move(400, 250)
    tab.mouse.up()
    assert under(400, 250) == pytest.approx(before, abs=0.01)
    tab.keyboard.press("ArrowRight")
    showing(tab, "page-2")
    expect(tab.get_by_role("button", name=re.compile(r"^1[5-9]\d%"))).to_be_visible()


def test_two_fingers_zoom_about_their_middle(review, tab):
    review("page/page-1")
    showing(tab, "page-1")
    before, screen = tab.locator(".leaf").bounding_box(), tab.context.new_cdp_session(tab)
    for step, spread in ("Start", 40), ("Move", 80), ("Move", 120), ("End", None):
        fingers = [{"x": 500 + way * spread, "y": 400} for way in (-1, 1) if spread]
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{step}", "touchPoints": fingers})
    expect(tab.get_by_role("button", name=re.compile(r"^1[5-9]\d%"))).to_be_visible()
    after = tab.locator(".leaf").bounding_box()
    assert after["width"] == pytest.approx(3 * before["width"], rel=0.01)
    assert 400 - after["y"] == pytest.approx(3 * (400 - before["y"]), abs=5)


def test_facing_pages_are_approved_together_in_a_narrow_window(review, tab, book, out):
    process_document(book, out, jobs=1)
    saved(
        out / "manifest.json", load(out / "manifest.json") | {"viewingDirection": "right-to-left"}
    )
    tab.set_viewport_size({"width": 400, "height": 700})
    review("page/page-1")
    showing(tab, "page-1")
    for key in "g", "2", "Enter":
        tab.keyboard.press(key)
    showing(tab, "page-2")
    tab.keyboard.press("f")
    expect(tab.locator(".leaf").first).to_have_text("page-3")
    for part in ".keys", ".spread", ".toolbar", "aside h2":
        expect(tab.locator(part)).to_be_in_viewport(ratio=0.99)
    assert tab.locator(".stage").bounding_box()["height"] > 250
    tab.keyboard.press("a")
    showing(tab, "page-4")
    tab.keyboard.press("Escape")
    expect(tab.locator(".card:has(.approved)")).to_contain_text(["page-2", "page-3"])


def test_a_leaf_does_not_face_itself_and_a_facing_page_shows_its_doubts(review, tab, book, out):
    process_document(book, out, jobs=1)
    report = load(out / "report.json")
    report["pages"][1]["treatment"]["other_side"] = "page-3"
    report["pages"][0] |= {"confidence": 0.1, "doubts": ["the paper is noisy"]}
    saved(out / "report.json", report)
    review("page/page-2")
    showing(tab, "page-2")
    tab.keyboard.press("f")
    expect(tab.locator(".facing")).to_have_text("page-1doubtfulthe paper is noisy")


def test_unsaved_levels_are_not_dropped(review, tab):
    review("page/page-1")
    tab.get_by_role("slider", name="Gamma").fill("2.5")
    tab.evaluate("() => { window.asked = 0; window.confirm = () => !++window.asked }")
    tab.keyboard.press("Escape")
    tab.wait_for_function("() => asked === 1")
    tab.get_by_role("link", name="Blind rating").click()
    tab.wait_for_function("() => asked === 2 && location.hash === '#page/page-1'")
    expect(tab.get_by_role("slider", name="Gamma")).to_have_value("2.5")


def test_the_collection_shows_current_counts_worst_first(review, tab, book, out, georges, tmp_path):
    for name in "a", "b", "c":
        (folder := tmp_path / "shelf" / name).mkdir(parents=True)
        for path in book.glob("page-1.*"):
            shutil.copy(path, folder)
    (tmp_path / "shelf/c/page-2.jpg").touch()
    georges("batch", tmp_path / "shelf", "-o", out, status=1)
    report = load(out / "b/report.json")
    report["pages"][0] |= {"confidence": 0.1, "doubtful": True}
    saved(out / "b/report.json", report)
    review(has_base=False)
    expect(tab.locator(".card b")).to_have_text(["c", "b", "a"])
    expect(tab.locator(".card").first).to_contain_text("page-2.jpg: the file is empty")
    tab.wait_for_function("() => [...document.images].every((image) => image.naturalWidth)")
    tab.locator(".card").nth(1).click()
    tab.locator(".card").click()
    showing(tab, "page-1")
    tab.keyboard.press("a")
    expect(tab.get_by_label("File")).to_have_value(str(tmp_path / "shelf/georges.sqlite"))
    tab.keyboard.press("Enter")
    expect(tab.locator(".summary")).to_contain_text("1 approved")
    tab.get_by_role("link", name="GEORGES").click()
    expect(tab.locator(".card b")).to_have_text(["c", "a", "b"])
    expect(tab.locator(".card").last).to_contain_text("1 page, 0 doubtful, 1 approved")


def test_files_for_an_image_server_are_shown_and_approved(review, tab, georges, book, out):
    review("page/page-1", image_format="tiff", image_service="https://images.example/")
    expect(tab.locator("#after")).to_have_js_property("naturalWidth", 900)
    tab.keyboard.press("a")
    showing(tab, "page-2")
    assert georges("pages", "list", book, "-o", out).stdout == "page-1\t(approved)\n"


def test_no_version_in_a_blind_rating_has_its_margins_whitened(book, out):
    scan = Image.open(book / "page-1.jpg")
    ImageDraw.Draw(scan).rectangle((0, 0, 45, 1200), "black")
    scan.save(book / "page-1.jpg", quality=95)
    process_document(book / "page-1.jpg", out)
    client = create_app(out).test_client()
    started = client.post("/_review/api/round?page=page-1", json={}).json
    for position in range(started["versions"]):
        answer = client.get(f"/_review/api/version?round={started['round']}&position={position}")
        assert np.median(grey(io.BytesIO(answer.data))[:, :30]) < 60


def test_every_text_has_its_french():
    static = ROOT / "georges_plugin/review/static"
    french = (static / "french.js").read_text()
    code = "".join(path.read_text() for path in static.glob("*.js") if path.name != "french.js")
    texts = re.findall(r'(?:\bt\(|labelled\(|button\(|const [A-Z_]+ = )("[^"]+")', code)
    texts += re.findall(r'"[A-Z][^"]+\."', (static / "doubts.js").read_text())
    for module in carrying, history, session, volume:
        said = (value for name, value in vars(module).items() if name.isupper())
        texts += (f'"{text}"' for text in said if isinstance(text, str) and text.count(" ") > 2)
    assert len(texts) > 100
    assert [text for text in texts if f"{text}:" not in french] == []


def test_every_finding_has_its_advice():
    advice = (ROOT / "georges_plugin/review/static/doubts.js").read_text()
    said = [v for module in (reasons, settling) for k, v in vars(module).items() if k.isupper()]
    findings = [text for text in said if isinstance(text, str) and " " in text]
    assert len(findings) > 15
    assert [text for text in findings if f'"{text}":' not in advice] == []
