"""OCR for pages that come without any."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pytesseract
from PIL import Image

from georges_plugin.arrays import Pixels
from georges_plugin.errors import InputError
from georges_plugin.ocr.model import OcrPage
from georges_plugin.ocr.reader import parse_ocr

NOT_INSTALLED = (
    "needs OCR, and Tesseract is not installed. Give an OCR file with --ocr, or install "
    "Tesseract: 'apt install tesseract-ocr tesseract-ocr-fra' on Debian or Ubuntu, "
    "'brew install tesseract tesseract-lang' on macOS"
)
TIMEOUT_SECONDS = 600


def recognise(scan: Path, pixels: Pixels, dpi: float | None, model: str) -> OcrPage:
    """Run Tesseract on the pixels of `scan`, with the language `model` if it is installed.

    Any model for the Latin alphabet reads a word as short as "de", so another one will do.
    """
    image = Image.fromarray(pixels)
    image.format = "BMP"  # pytesseract's temporary copy: PNG would cost more than it saves
    try:
        installed = _installed_models()
        chosen = next((name for name in (model, "fra", "eng", *installed) if name in installed), "")
        if not chosen:
            raise InputError(scan, "Tesseract has no language data; install tesseract-ocr-fra")
        hocr = pytesseract.image_to_pdf_or_hocr(
            image,
            lang=chosen,
            extension="hocr",
            config=f"--dpi {round(dpi)}" if dpi else "",
            timeout=TIMEOUT_SECONDS,
        )
    except pytesseract.TesseractNotFoundError:
        raise InputError(scan, NOT_INSTALLED) from None
    except RuntimeError as error:
        raise InputError(scan, f"Tesseract failed: {error}") from error
    return replace(parse_ocr(hocr)[0], generated=hocr)


@cache
def _installed_models() -> list[str]:
    return [name for name in pytesseract.get_languages() if name != "osd"]
