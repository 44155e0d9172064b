"""Redraw the pictures of the README and the docs from the fixtures."""

import shutil
import tempfile
import threading
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageOps
from playwright.sync_api import sync_playwright

from georges_plugin import process_document
from georges_plugin.research.synthesis.typefaces import load_typeface
from georges_plugin.review.server import open_server

HIDE_FOLDER = """(dialog, folder) => {
    const file = dialog.querySelector("input[type=text]");
    file.value = file.value.replace(folder, "…");
    for (const { lastChild } of dialog.querySelectorAll("label:has([type=radio])"))
        lastChild.textContent = lastChild.textContent.replace(folder, "…");
}"""

docs = Path(__file__).parent
book = docs.parent / "fixtures/almanach"
with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    out = Path(folder) / "site"
    process_document(book, out)
    picture = Image.new("RGB", (1812, 560), "grey")
    for left, path in (4, book / "page-1.jpg"), (908, out / "iiif/page-1/full/max/0/default.jpg"):
        picture.paste(Image.open(path).crop((0, 30, 900, 582)), (left, 4))
    picture.save(docs / "before-after.jpg", quality=85)

    (leaf := Path(folder) / "leaf").mkdir()
    recto, verso = (
        np.asarray(Image.open(docs.parent / f"fixtures/truth/page-{n}.png").convert("L")) / 255
        for n in (1, 2)
    )
    ghost = cv2.GaussianBlur(np.roll(1 - verso[:, ::-1], (17, 9), (0, 1)), (0, 0), 1)
    note = Image.new("L", recto.shape[::-1])
    ImageDraw.Draw(note).text((150, 212), "voir plus bas", 255, load_typeface("script", 34))
    sides = (
        (0.2 + 0.8 * recto) * (1 - 0.5 * ghost) * (1 - np.asarray(note) / 1100),
        0.2 + 0.8 * verso,
    )
    for number, side in enumerate(sides, 1):
        Image.fromarray(np.uint8(side[..., None] * (215, 198, 160))).save(leaf / f"{number}.png")
        shutil.copy(docs.parent / f"fixtures/truth/page-{number}.xml", leaf / f"{number}.xml")
    paths = [leaf / "1.png"]
    for switch in False, True:
        process_document(leaf, site := Path(folder) / str(switch), other_side=switch)
        paths.append(site / "iiif/1/full/max/0/default.jpg")
    picture = Image.new("RGB", (1516, 308), "grey")
    for number, path in enumerate(paths):
        picture.paste(Image.open(path).crop((60, 110, 560, 410)), (4 + 504 * number, 4))
    picture.save(docs / "show-through.jpg", quality=85)

    (spread := Path(folder) / "spread").mkdir()
    both = np.hstack(
        [np.asarray(Image.open(book / f"page-{n}.jpg").convert("RGB")) for n in (1, 3)]
    )
    shadow = 1 - 0.45 * np.exp(-abs(np.arange(1800) - 900) / 14)[:, None]
    bed = (30, 28, 30)
    scan = Image.fromarray(np.uint8(both * shadow)).rotate(-2.5, Image.BICUBIC, True, fillcolor=bed)
    ImageOps.expand(scan, 60, bed).save(spread / "s.png")
    process_document(spread, site := Path(folder) / "reframed", reframe=True, lang="fr")
    picture = Image.new("RGB", (1510, 550), "grey")
    halves = sorted(site.glob("iiif/*/full/max/0/default.jpg"))
    for left, path in zip((10, 800, 1155), (spread / "s.png", *halves), strict=True):
        image = ImageOps.scale(Image.open(path), 0.38)
        picture.paste(image, (left, 275 - image.height // 2))
    picture.save(docs / "reframing.jpg", quality=85)

    shutil.copytree(book, scans := Path(folder) / "scans/almanach")
    process_document(scans, out := Path(folder) / "tutorial")
    server, _ = open_server(out, 0)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    browser = playwright.chromium.launch(
        executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
    )
    tab = browser.new_page(viewport={"width": 1280, "height": 800}, locale="en-GB")

    def shoot(name, keys, awaited, part="body"):
        for key in keys:
            tab.keyboard.press(key)
        tab.wait_for_selector(awaited, state="attached")
        tab.wait_for_timeout(800)
        tab.locator(part).screenshot(path=docs / f"{name}.jpg", quality=80)

    tab.goto(f"http://127.0.0.1:{server.port}/")
    tab.wait_for_selector(".card")
    tab.set_viewport_size({"width": 1280, "height": 500})
    shoot("sheet", ["ArrowRight", "Shift+ArrowRight"], ".bulk:not([hidden])")
    tab.set_viewport_size({"width": 1280, "height": 800})
    tab.locator(".card").first.click()
    tab.wait_for_selector("#after")
    shoot("removed", "rb", ".removed[src]", ".bench")
    tab.keyboard.press("a")
    tab.locator("dialog").evaluate(HIDE_FOLDER, folder)
    shoot("casebase", "", "dialog", "dialog")
    tab.keyboard.press("Escape")
    tab.wait_for_selector("body[aria-busy=false]")
    shoot("review", "rbz", "#sketch[data-ready]")
