"""Nothing that looks like a scan, or like its OCR, is passed over in silence."""

import shutil

import pytest
from PIL import Image

from georges_plugin import Settings
from georges_plugin.sources.opening import open_source
from material import NAMES, mets


def opened(source):
    return open_source(source, Settings())


def copy(book, name, source="page-1.jpg"):
    (book / name).parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(book / source, book / name)


def test_every_ending_of_jpeg_2000_is_a_page(book):
    Image.open(book / "page-1.jpg").reduce(8).save(book / "page-5.jpf")
    assert [scan.name for scan in opened(book).scans] == [*NAMES, "page-5"]


@pytest.mark.parametrize("listed", [False, True])
@pytest.mark.parametrize(
    "name", ["page-5.heic", "page-5", "page-5.jpg.001", "plates/page-1.jpg", "more.pdf", "more.zip"]
)
def test_a_scan_that_is_no_page_is_named(book, name, listed):
    copy(book, name)
    source = mets(book / "m.xml", {"IMG": [f"{n}.jpg" for n in NAMES]}) if listed else book
    if listed and name.startswith("plates"):
        (book / name).rename(book / (name := "plates/plate.jpg"))
    (warning,) = opened(source).warnings
    assert warning.endswith(name)


def test_other_versions_of_the_pages_are_no_loss(book):
    for name in "thumbs/page-1.jpg", "jpgs/max/page-1.jpg", "page-1.pdf", "._page-5.jpg":
        copy(book, name)
    assert opened(book).warnings == ()


def test_every_unused_ocr_file_is_named(book):
    copy(book, "page-5.xml", "page-1.xml")
    copy(book, "alto/page-6.xml", "page-1.xml")
    copy(book, "page-1.hocr", "page-2.hocr")
    (warning,) = opened(book).warnings
    assert warning.endswith("page-1.xml, page-5.xml, alto/page-6.xml")


def test_a_picture_beside_the_masters_is_not_the_book(book, tmp_path):
    (folder := tmp_path / "item").mkdir()
    shutil.copy(book / "page-1.jpg", folder / "preview.jpg")
    book.rename(folder / "master")
    document = opened(folder)
    assert [scan.name for scan in document.scans] == NAMES
    assert "preview.jpg" in document.warnings[0]


def test_a_batch_passes_the_warnings_on(georges, book, out):
    copy(book, "page-5.heic")
    assert "page-5.heic" in georges("batch", book, "-o", out, "--triple", ".2,.7,1").stdout
    assert "page-5.heic" in (out / "summary.json").read_text()
