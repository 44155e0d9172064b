"""The review page in headless Chromium: `review.py MATERIAL [FOLDER]`.

It times a slider on the largest scan, as a TIFF master, beside the server's own drawing of the
page; reads the server's peak memory after a round of every tool; and signs off 300 pages.
The documents are published in FOLDER, and stay there, if one is given.
"""

import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from itertools import cycle, islice
from pathlib import Path
from statistics import median

from measuring import GEORGES
from PIL import Image
from playwright.sync_api import expect, sync_playwright

PAGES = 300
# From the slider's event until the frame after the one that shows it.
SLIDE = """async (slider, value) => {
    const start = performance.now();
    slider.value = value;
    slider.dispatchEvent(new Event("input"));
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    if (document.querySelector("#sketch").hidden) throw new Error("nothing was shown");
    return performance.now() - start;
}"""


def publish(material, root):
    scans = sorted(material.glob("pages/**/*.jpg"))
    largest = sorted(scans, key=lambda scan: Image.open(scan).width * Image.open(scan).height)[-2:]
    for name, chosen in ("large", largest), ("volume", islice(cycle(scans), PAGES)):
        (book := root / name).mkdir(parents=True)
        for number, scan in enumerate(chosen, 1):
            folder = scan.relative_to(material).parts[1]
            hocr = material / "hocr" / folder / f"{scan.stem}.hocr"
            shutil.copyfile(hocr, book / f"{number}.hocr")
            if name == "large":
                Image.open(scan).save(book / f"{number}.tif", compression="raw")
            else:
                shutil.copyfile(scan, book / f"{number}.jpg")
        subprocess.run([*GEORGES, "run", book, "-o", root / f"{name}-site"], check=True)


@contextmanager
def served(browser, site, base):
    command = [*GEORGES, "serve", site, "--port", "0", "--casebase", base]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            tab = browser.new_page(viewport={"width": 1920, "height": 1080}, locale="en-GB")
            tab.goto(re.search(r"http://[\d.:]+", server.stdout.readline())[0])
            tab.wait_for_selector(".card")
            tab.keyboard.press("ArrowRight")
            if tab.locator(".pile:focus").count():  # the first Enter only unfolds it
                tab.keyboard.press("Enter")
                tab.wait_for_selector(".card:focus")
            tab.keyboard.press("Enter")
            yield tab
            status = Path(f"/proc/{server.pid}/status").read_text()
            peak = int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024
            print(f"  the server's peak: {peak:.0f} MB")
            tab.close()
        finally:
            server.terminate()


def slide(tab, title, first):
    tab.wait_for_selector("#sketch[data-ready]", state="attached")
    slider = tab.get_by_role("slider", name="Gamma")
    answers = [slider.evaluate(SLIDE, first + step / 20) for step in range(20)]
    start = time.perf_counter()
    # This looks in every frame, where `wait_for_selector` pauses for up to half a second.
    tab.wait_for_function("() => document.querySelector('#preview')")
    exact = 1000 * (time.perf_counter() - start)
    print(
        f"  {title}: a slider answers in {median(answers):.0f} ms, at worst {max(answers):.0f}; "
        f"the exact page follows after {exact:.0f} ms; ratio {median(answers) / exact:.3f}"
    )


def use_every_tool(tab):
    slide(tab, "whole page", 1.5)
    tab.locator("#sketch").evaluate("(sketch) => delete sketch.dataset.ready")
    tab.keyboard.press("z")
    tab.wait_for_function("() => document.querySelector('#preview').naturalWidth > 3000")
    slide(tab, "at 100%", 2.5)
    for key, layer in ("r", ".removed"), ("l", ".layout"):
        tab.keyboard.press(key)
        expect(tab.locator(layer)).to_be_visible()
    for key, notice in ("s", "Saved"), ("u", "Undone"):
        tab.keyboard.press(key)
        expect(tab.get_by_role("status")).to_contain_text(notice)
    tab.keyboard.press("ArrowRight")
    expect(tab.locator("aside h2")).to_have_text("2")
    slide(tab, "the next page", 1.5)


def sign_off(tab):
    """Each page is approved as soon as it is on the screen."""
    tab.wait_for_selector("#after")
    start = time.perf_counter()
    for _ in range(PAGES):
        shown = tab.query_selector("#after")
        tab.keyboard.press("a")
        tab.wait_for_function("(image) => !image.isConnected", arg=shown)
    expect(tab.locator(".summary")).to_contain_text(f"{PAGES} approved")
    print(f"  {PAGES} pages shown and approved in {time.perf_counter() - start:.0f} s")


expect.set_options(timeout=60_000)
with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
    root = Path(sys.argv[2] if len(sys.argv) > 2 else scratch)
    if not (root / "volume-site").exists():
        publish(Path(sys.argv[1]), root)
    chromium = playwright.chromium.launch(
        executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
    )
    for name, work in ("large", use_every_tool), ("volume", sign_off):
        print(name)
        with served(chromium, root / f"{name}-site", Path(scratch) / "cases.sqlite") as tab:
            work(tab)
