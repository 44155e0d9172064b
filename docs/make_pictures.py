"""Redraw the README's pictures from the fixtures."""

import shutil
import tempfile
import threading
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from georges_plugin import process_document
from georges_plugin.review.server import open_server

docs = Path(__file__).parent
book = docs.parent / "fixtures/almanach"
with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    out = Path(folder) / "site"
    process_document(book, out)
    picture = Image.new("RGB", (1812, 560), "grey")
    for left, path in (4, book / "page-1.jpg"), (908, out / "iiif/page-1/full/max/0/default.jpg"):
        picture.paste(Image.open(path).crop((0, 30, 900, 582)), (left, 4))
    picture.save(docs / "before-after.jpg", quality=85)

    server, _ = open_server(out, 0)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    browser = playwright.chromium.launch(
        executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
    )
    tab = browser.new_page(viewport={"width": 1280, "height": 800}, locale="en-GB")
    tab.goto(f"http://127.0.0.1:{server.port}/#page/page-1")
    tab.wait_for_selector("#after[data-triple]")
    tab.keyboard.press("z")
    tab.screenshot(path=docs / "review.jpg", quality=85)
