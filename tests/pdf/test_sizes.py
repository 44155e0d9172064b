"""The size of a PDF's pages and of its pictures, and what it says of its record."""

import pikepdf
import pytest
from PIL import Image
from skimage import data


def sizes(path):
    with pikepdf.open(path) as pdf:
        return [round(float(page.mediabox[2])) for page in pdf.pages]


def test_the_volume_gives_the_size_of_a_scan_with_no_resolution_or_an_absurd_one(georges, tmp_path):
    (book := tmp_path / "book").mkdir()
    for number, dpi in enumerate([200, 200, None, 200, 1200, 72]):
        Image.new("L", (400, 600), 250).save(
            book / f"{number}.tif", **({"dpi": (dpi, dpi)} if dpi else {})
        )
    said = georges("clean", book, "-o", path := tmp_path / "b.pdf", "--triple", ".2,.7,1").stdout
    assert (sizes(path), "200 dpi of the other pages: 2, 4, 5" in said) == ([144] * 6, True)


def test_a_pdf_of_low_resolution_keeps_its_paper_size(georges, tmp_path):
    Image.new("L", (560, 790), 250).save(source := tmp_path / "in.pdf", resolution=96)
    georges("clean", source, "-o", path := tmp_path / "out.pdf", "--triple", ".2,.7,1")
    assert sizes(path) == pytest.approx(sizes(source), abs=1)


def test_pictures_can_be_lowered_and_the_record_is_in_the_xmp(georges, tmp_path):
    Image.fromarray(data.astronaut()).save(scan := tmp_path / "p.png", dpi=(300, 300))
    options = "--treatment", "as-scanned", "--no-tesseract", "--metadata", "Language=gre"
    options += "--metadata", "Date=[vers 1846]", "--metadata", "Identifier=ark:/1/b"
    georges("clean", scan, "-o", full := tmp_path / "full.pdf", *options)
    georges("clean", scan, "-o", low := tmp_path / "low.pdf", "--pdf-picture-dpi", "100", *options)
    assert (sizes(low), low.stat().st_size < full.stat().st_size / 3) == (sizes(full), True)
    with pikepdf.open(low) as pdf, pdf.open_metadata() as xmp:
        assert (str(pdf.Root.Lang), xmp["dc:date"], xmp["dc:identifier"]) == (
            "el",
            ["1846"],
            "ark:/1/b",
        )
