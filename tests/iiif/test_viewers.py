"""Our output in the real viewers, in headless Chromium. `make test` fetches them from npm."""

import io
import threading
from functools import partialmethod
from http.server import SimpleHTTPRequestHandler

import pytest

from georges_plugin import Box, process_document
from georges_plugin.review.server import open_server
from material import NAMES, ROOT, free_port, grey, manifest_v2, saved, true_ocr

VIEWERS = ROOT / ".venv/viewers"


class Visit:
    """A browser page that keeps account of its requests and may not leave this machine."""

    def __init__(self, page, folder, site, base_url):
        self.page, self.folder, self.site, self.base_url = page, folder, site, base_url
        self.loaded, self.failed = [], []
        page.on(
            "response", lambda r: (self.loaded if r.status < 400 else self.failed).append(r.url)
        )
        page.on("requestfailed", self._note_failure)
        page.on("pageerror", lambda error: self.failed.append(str(error)))
        page.route(lambda url: not url.startswith("http://127.0.0.1"), lambda route: route.abort())

    def _note_failure(self, request):
        if request.failure != "net::ERR_ABORTED":  # the viewer itself lost interest
            self.failed.append(request.url)

    def open(self, viewer, script, head="", kind="text/javascript"):
        bundle = next(VIEWERS.glob(f"{viewer.partition('/')[0]}@*[0-9]"))
        html = (
            '<!DOCTYPE html><meta charset="utf-8">'
            f'<link rel="icon" href="data:,">{head}<body style="margin:0">'
            '<div id="v" class="uv" '
            'style="position:relative;width:900px;height:700px;background:#444">'
            f'</div><script type="{kind}" '
            f'src="viewers/{bundle.name}/{viewer.partition("/")[2]}"></script>'
            f"<script>const base = '{self.base_url}'; {script}</script>"
        )
        (self.folder / "index.html").write_text(html)
        self.page.goto(f"{self.site}/index.html")

    def sees(self, request):
        """Wait for a request that holds this text, then for black letters on white."""
        for _ in range(150):
            self.page.wait_for_timeout(100)
            if any(request in url for url in self.loaded):
                middle = grey(io.BytesIO(self.page.screenshot()))[250:450, 380:520]
                if (middle > 240).mean() > 0.4 and 0.01 < (middle < 110).mean() < 0.4:
                    return True
        return False


@pytest.fixture
def options():
    return {}


@pytest.fixture(params=["new", "regenerated"])
def visit(request, tab, book, out, serve, tmp_path, options):
    if not VIEWERS.is_dir():
        pytest.skip("the viewers have not been fetched")
    base_url = f"http://127.0.0.1:{free_port()}"
    theirs = manifest_v2(NAMES)
    if options.get("search"):  # both viewers take a hit's box for pixels of the image
        for canvas in theirs["sequences"][0]["canvases"]:
            canvas |= {"width": 900, "height": 1200}
    source = saved(tmp_path / "m.json", theirs) if request.param == "regenerated" else None
    process_document(book, out, base_url=base_url, manifest=source, jobs=1, **options)
    server, _ = open_server(out, None)
    threading.Thread(target=server.serve_forever, daemon=True).start()

    (tmp_path / "viewers").symlink_to(VIEWERS)

    class Bundles(SimpleHTTPRequestHandler):
        __init__ = partialmethod(SimpleHTTPRequestHandler.__init__, directory=tmp_path)

    tab.set_viewport_size({"width": 900, "height": 700})
    yield Visit(tab, tmp_path, serve(Bundles), base_url)
    server.shutdown()


def test_openseadragon(visit):
    visit.open(
        "openseadragon/build/openseadragon/openseadragon.min.js",
        """window.viewer = OpenSeadragon({id: 'v', sequenceMode: true, showNavigationControl: false,
            showSequenceControl: false, crossOriginPolicy: 'Anonymous', drawer: 'canvas',
            tileSources: [1, 2].map(n => `${base}/iiif/page-${n}/info.json`)})""",
    )
    assert visit.sees("iiif/page-1/")
    visit.page.evaluate("void viewer.goToPage(1)")
    assert visit.sees("iiif/page-2/")
    visit.page.evaluate("void viewer.viewport.zoomTo(2, null, true)")
    assert visit.sees("page-2/512,512,388,512/388,512")
    assert visit.failed == []


def test_mirador(visit):
    visit.open(
        "mirador/dist/mirador.min.js",
        """Mirador.viewer({id: 'v', windows: [
            {manifestId: `${base}/manifest.json`, thumbnailNavigationPosition: 'far-bottom'}]})""",
    )
    assert visit.sees("iiif/page-1/info.json")
    visit.page.get_by_label("Next item").click()
    assert visit.sees("iiif/page-2/info.json")
    for _ in range(2):
        visit.page.get_by_label("Zoom in").click()
    assert visit.sees("page-2/512,512,388,512/388,512")
    assert any("text/page-2/annotations.json" in url for url in visit.loaded)
    assert visit.failed == []


def test_tify(visit):
    style = next(VIEWERS.glob("tify@*[0-9]")).name + "/dist/tify.css"
    visit.open(
        "tify/dist/tify.js",
        """addEventListener('load', () => new Tify({
            container: '#v', manifestUrl: `${base}/manifest.json`, view: 'thumbnails'}))""",
        f'<link rel="stylesheet" href="viewers/{style}">',
        kind="module",
    )
    visit.page.wait_for_function(
        "[...document.querySelectorAll('.tify-thumbnails img')].filter(i => i.naturalWidth)"
        ".length == 4"
    )
    assert visit.failed == []


def test_universal_viewer(visit):
    style = next(VIEWERS.glob("universalviewer@*[0-9]")).name + "/dist/uv.css"
    visit.open(
        "universalviewer/dist/umd/UV.js",
        "UV.init('v', {manifest: `${base}/manifest.json`})",
        f'<link rel="stylesheet" href="viewers/{style}">',
    )
    assert visit.sees("iiif/page-1/info.json")
    # It asks its own site for a garbled placeholder, whatever the manifest.
    assert [url for url in visit.failed if "/images/data:" not in url] == []


DESCRIBED = {
    "behavior": "paged",
    "direction": "right-to-left",
    "metadata": ["Creator=Sand <George> & fils"],
    "rights": "CC BY 4.0",
    "attribution": "Lent by the town library",
}


@pytest.mark.parametrize("options", [DESCRIBED])
def test_mirador_opens_a_book_from_the_right_and_shows_its_terms(visit):
    visit.open(
        "mirador/dist/mirador.min.js",
        """window.app = Mirador.viewer({id: 'v', windows: [
            {id: 'w', manifestId: `${base}/manifest.json`, sideBarOpen: true}]})""",
    )
    page = visit.page
    page.get_by_text("Sand <George> & fils").wait_for()
    following, previous = page.get_by_label("Next item"), page.get_by_label("Previous item")
    assert following.bounding_box()["x"] < previous.bounding_box()["x"]
    following.click()
    page.wait_for_function("app.store.getState().windows.w.visibleCanvases.length == 2")
    page.get_by_role("tab", name="Rights").click()
    page.get_by_text("Lent by the town library").wait_for()
    page.get_by_text("creativecommons.org/licenses/by/4.0").wait_for()
    assert visit.failed == []


@pytest.mark.parametrize("options", [DESCRIBED])
def test_universal_viewer_shows_facing_pages_and_the_credit(visit):
    style = next(VIEWERS.glob("universalviewer@*[0-9]")).name + "/dist/uv.css"
    visit.open(
        "universalviewer/dist/umd/UV.js",
        "UV.init('v', {manifest: `${base}/manifest.json`, canvasIndex: 1})",
        f'<link rel="stylesheet" href="viewers/{style}">',
    )
    visit.page.get_by_text("Lent by the town library").first.wait_for()
    for _ in range(100):
        asked = {name for name in NAMES for url in visit.loaded if f"{name}/info.json" in url}
        if len(asked) > 1:
            break
        visit.page.wait_for_timeout(100)
    assert asked == set(NAMES[1:3])


WORD = "mûriers"  # it stands once on the first page


def place_of(word):
    """The middle of the word on the first page, as shares of the canvas."""
    (box,) = (one.box for one in true_ocr(1).words() if word in one.text)
    return box.middle[0] / 900, box.middle[1] / 1200


@pytest.mark.parametrize("options", [{"search": True}])
def test_mirador_shows_the_text_and_marks_a_hit_on_its_word(visit):
    visit.open(
        "mirador/dist/mirador.min.js",
        """Mirador.viewer({id: 'v', osdConfig: {crossOriginPolicy: 'Anonymous'}, windows: [
            {id: 'w', manifestId: `${base}/manifest.json`, sideBarOpen: true}]})""",
    )
    page, word = visit.page, WORD
    page.get_by_role("tab", name="Annotations").click()
    page.get_by_text(true_ocr(1).lines[1].text).wait_for()
    page.get_by_role("tab", name="Search").click()
    page.get_by_role("combobox", name="search terms").fill("MURIERS")
    page.keyboard.press("Enter")
    page.locator("strong", has_text=word).first.wait_for()
    assert visit.sees("iiif/page-1/info.json")
    # The hit is drawn on a canvas of its own, over that of the page.
    boxes = page.wait_for_function(
        """() => {
            const boxes = [...document.querySelectorAll('.mirador-osd-container canvas')].map(c => {
                const pen = new OffscreenCanvas(c.width, c.height).getContext('2d');
                pen.drawImage(c, 0, 0);
                const {data} = pen.getImageData(0, 0, c.width, c.height), box = [1e9, 1e9, 0, 0];
                for (let n = 0; n < data.length / 4; n++) if (data[4 * n + 3]) {
                    const [x, y] = [n % c.width, Math.floor(n / c.width)];
                    box.splice(0, 2, Math.min(box[0], x), Math.min(box[1], y));
                    box.splice(2, 2, Math.max(box[2], x), Math.max(box[3], y));
                }
                return box;
            }).filter(box => box[2]);
            return boxes.length == 2 && boxes;
        }"""
    ).json_value()
    hit, sheet = sorted((Box.from_corners(*box) for box in boxes), key=lambda box: box.width)
    seen = (hit.middle[0] - sheet.x) / sheet.width, (hit.middle[1] - sheet.y) / sheet.height
    assert seen == pytest.approx(place_of(word), abs=0.02)


@pytest.mark.parametrize("options", [{"search": True}])
def test_universal_viewer_marks_a_hit_on_its_word_and_its_downloads_exist(visit):
    style = next(VIEWERS.glob("universalviewer@*[0-9]")).name + "/dist/uv.css"
    visit.open(
        "universalviewer/dist/umd/UV.js",
        "window.uv = UV.init('v', {manifest: `${base}/manifest.json`})",
        f'<link rel="stylesheet" href="viewers/{style}">',
    )
    page, word = visit.page, WORD
    page.locator("input.searchText:visible").last.fill(word)
    page.locator("button.searchButton:visible").last.click()
    page.locator(".annotationRect").first.wait_for()
    page.wait_for_timeout(1500)
    seen = page.evaluate(
        """() => {
            const {viewer} = uv.get().extension.centerPanel;
            const frame = viewer.element.getBoundingClientRect();
            const hit = document.querySelector('.annotationRect').getBoundingClientRect();
            const point = viewer.viewport.getCenter();
            point.x = hit.x + hit.width / 2 - frame.x;
            point.y = hit.y + hit.height / 2 - frame.y;
            const {x, y} = viewer.world.getItemAt(0).viewerElementToImageCoordinates(point);
            return [x / 900, y / 1200];
        }"""
    )
    assert seen == pytest.approx(place_of(word), abs=0.02)
    for size in "900,", "750,1000":
        assert page.request.get(f"{visit.base_url}/iiif/page-2/full/{size}/0/default.jpg").ok
