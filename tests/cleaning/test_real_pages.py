"""The reference scans, published and checked as viewers read them."""

import subprocess
import sys

import pytest

from georges_plugin import process_document
from material import SHARED

FOLDERS = sorted(path.name for path in SHARED.glob("pages/*/")) or ["absent"]


@pytest.mark.parametrize("folder", FOLDERS)
def test_each_folder_is_published_from_either_ocr(shared, out, folder):
    own = process_document(scans := shared / "pages" / folder, out)
    check = [sys.executable, "-B", shared / "tools/check_iiif.py", out, own.settings.base_url]
    assert subprocess.run(check, capture_output=True, text=True).stdout == "0 faults\n"
    measured_alike = {"method": "approx1x1", "other_side": True}  # and cleaned more quickly
    tesseract = process_document(scans, out, ocr=shared / "hocr" / folder, **measured_alike)
    assert subprocess.run(check, capture_output=True, text=True).stdout == "0 faults\n"
    assert (own.exit_code, tesseract.exit_code) == (0, 0)
    # Line-level or mis-scaled OCR must lead to the same crops as word-level OCR.
    for first, second in zip(own.pages, tesseract.pages, strict=True):
        if min(first.measurement.anchor_count, second.measurement.anchor_count) >= 5 and (
            first.measurement.basis == second.measurement.basis
        ):
            # Where the OCR file has no words, Tesseract reads anew and finds other occurrences.
            is_read_anew = first.scan.ocr_path and first.ocr_source == "tesseract"
            assert first.measurement.index_1x1 == pytest.approx(
                second.measurement.index_1x1, abs=0.025 if is_read_anew else 0.015
            )
