"""The plugin, run by the real OCRmyPDF."""

import io
import subprocess
import sys

import img2pdf
import numpy as np
import pikepdf
import pytest
from pdfminer.high_level import extract_text
from PIL import Image

from material import ALMANACH, scan

# A pause between the writing of a page and its use, in which other pages are written.
SLOW_DISK = """
import time, ocrmypdf

@ocrmypdf.hookimpl(wrapper=True)
def filter_page_image():
    path = yield
    time.sleep(0.5)
    return path
"""


@pytest.fixture
def ocrmypdf(tmp_path):
    scans = [ALMANACH / f"page-{number}.jpg" for number in (1, 4)]
    (tmp_path / "in.pdf").write_bytes(img2pdf.convert(scans))

    def run(*options, status=0):
        plugin = [
            "-m",
            "ocrmypdf",
            "--plugin",
            "georges_hooks.ocrmypdf",
            "-l",
            "fra",
            "in.pdf",
            "out.pdf",
        ]
        done = subprocess.run(
            [sys.executable, *plugin, *options], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done.stderr

    return run


def pages(path):
    """The size of each page, and the grey of its paper."""
    with pikepdf.open(path) as pdf:
        for page in pdf.pages:
            (image,) = page.get_images().values()
            pixels = pikepdf.PdfImage(image).as_pil_image().convert("L")
            yield [round(float(value)) for value in page.mediabox], np.median(pixels)


@pytest.mark.parametrize("mode", ["--force-ocr", "--deskew"])
def test_the_visible_pages_are_cleaned_and_keep_their_size(ocrmypdf, tmp_path, mode):
    assert "GEORGES" not in ocrmypdf(mode)
    assert list(pages(tmp_path / "out.pdf")) == [([0, 0, 216, 288], 255)] * 2
    assert "bibliothèque" in extract_text(tmp_path / "out.pdf")


def test_a_mode_that_would_skip_it_is_pointed_out(ocrmypdf, tmp_path):
    assert "GEORGES will not clean anything" in ocrmypdf()
    assert all(paper < 210 for _, paper in pages(tmp_path / "out.pdf"))


def test_a_fault_in_the_settings_stops_the_run(ocrmypdf, tmp_path):
    (tmp_path / "georges.toml").write_text("metod = 1")
    assert "unknown key 'metod'" in ocrmypdf("--force-ocr", status=1)


def test_in_parallel_every_page_stays_itself(ocrmypdf, tmp_path):
    scans, marks = [], [30 + 50 * number for number in range(12)]
    for left in marks:
        page = scan(1)[:300, :640].copy()
        page[20:36, left : left + 8] = 0
        Image.fromarray(page).save(data := io.BytesIO(), "JPEG", dpi=(300, 300))
        scans.append(data.getvalue())
    (tmp_path / "in.pdf").write_bytes(img2pdf.convert(scans))
    (tmp_path / "georges.toml").write_text("margins = false")
    (tmp_path / "slow_disk.py").write_text(SLOW_DISK)
    ocrmypdf("--force-ocr", "-j", "4", "--output-type", "pdf", "--plugin", "slow_disk.py")
    with pikepdf.open(tmp_path / "out.pdf") as pdf:
        images = (image for page in pdf.pages for image in page.get_images().values())
        greys = [pikepdf.PdfImage(i).as_pil_image().convert("L").resize((640, 300)) for i in images]
    found = [np.flatnonzero(np.asarray(grey)[28] < 100)[0] for grey in greys]
    assert found == pytest.approx(marks, abs=2)
