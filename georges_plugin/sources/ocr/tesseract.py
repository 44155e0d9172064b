"""OCR for pages that come without any."""

import os
import shutil
import subprocess
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytesseract
from PIL import Image

from georges_plugin.errors import InputError
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.languages import known_language
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.settings import Settings
from georges_plugin.sources.ocr.reader import parse_ocr

NOT_INSTALLED = (
    "has no OCR, and Tesseract is not installed or has no model. Give an OCR file with --ocr, "
    "or install it: 'apt install tesseract-ocr tesseract-ocr-fra' on Debian or Ubuntu, "
    "'brew install tesseract tesseract-lang' on macOS"
)
TIMEOUT_SECONDS = 600


def asked_model(settings: Settings) -> str | None:
    """By its own name, or by a language."""
    if settings.tesseract_model or not settings.lang or is_model(settings.lang):
        return settings.tesseract_model or settings.lang
    language = known_language(settings.lang)
    return language.tesseract_model if language and "+" not in settings.lang else settings.lang


def is_model(name: str) -> bool:
    return set(name.split("+")) <= set(installed_models())


def choose_model(asked: str | None) -> tuple[str | None, tuple[str, ...]]:
    """The installed model to use, and a warning if it is not the one asked for.

    Any model for the Latin alphabet reads a word as short as "de", so another one will do.
    """
    installed = installed_models()
    wanted = asked.split("+") if asked else []
    spare = next((name for name in ("fra", "eng", *installed) if name in installed), None)
    chosen = "+".join(name for name in wanted if name in installed) or spare
    if chosen and (missing := [name for name in wanted if name not in installed]):
        cause = f"Tesseract's model {', '.join(missing)} is not installed"
        return chosen, (f"{cause}, so the page was read with {chosen}",)
    return chosen, ()


def recognise(scan: Path, pixels: Pixels, dpi: float | None, model: str | None) -> OcrPage:
    """Run Tesseract on the pixels of `scan`."""
    chosen, warnings = choose_model(model)
    if not chosen:
        raise InputError(scan, NOT_INSTALLED)
    image = Image.fromarray(pixels)
    image.format = "BMP"  # pytesseract's temporary copy: PNG would cost more than it saves
    try:
        hocr = pytesseract.image_to_pdf_or_hocr(
            image,
            lang=chosen,
            extension="hocr",
            config=f"--dpi {round(dpi)}" if dpi else "",
            timeout=TIMEOUT_SECONDS,
        )
    except (RuntimeError, OSError) as error:
        raise InputError(scan, f"Tesseract failed: {error}") from error
    return replace(parse_ocr(hocr)[0], generated=hocr, warnings=warnings)


def installed_models() -> tuple[str, ...]:
    """Every model of Tesseract's; pytesseract would list neither Fraktur nor script/Latin."""
    program = shutil.which(pytesseract.pytesseract.tesseract_cmd)
    return _listed_models(program, os.environ.get("TESSDATA_PREFIX")) if program else ()


@cache
def _listed_models(program: str, folder: str | None) -> tuple[str, ...]:
    try:
        listed = subprocess.run([program, "--list-langs"], capture_output=True, text=True)
    except OSError:
        return ()
    return tuple(name for name in listed.stdout.splitlines()[1:] if name not in ("osd", "equ"))
