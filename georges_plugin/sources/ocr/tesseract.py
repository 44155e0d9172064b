"""OCR for pages that come without any."""

import io
import os
import re
import shutil
import signal
import subprocess
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytesseract
from PIL import Image

from georges_plugin.errors import NO_ROOM, DiskFullError, InputError, OutputError, find_full_disk
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.languages import known_language
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.settings import Settings
from georges_plugin.sources.ocr.reader import parse_ocr
from georges_plugin.storage.markup import MarkupError
from georges_plugin.storage.scratch import Scratch

NOT_INSTALLED = (
    "has no OCR, and Tesseract is not installed or has no model. Give an OCR file with --ocr, "
    "or install it: 'apt install tesseract-ocr tesseract-ocr-fra' on Debian or Ubuntu, "
    "'brew install tesseract tesseract-lang' on macOS"
)
TIMEOUT_SECONDS = 600
PROBE_BYTES = 16384
ORIENTATION = re.compile(r"Rotate: (\d+)\s+Orientation confidence: ([\d.]+)")


class TesseractError(InputError):
    """Tesseract is installed, but gave no whole reading this time."""


def name_asked_model(settings: Settings) -> str | None:
    """Return the model that the settings ask for, by its own name or by a language."""
    if settings.tesseract_model or not settings.lang or is_model(settings.lang):
        return settings.tesseract_model or settings.lang
    language = known_language(settings.lang)
    return language.tesseract_model if language and "+" not in settings.lang else settings.lang


def is_model(name: str) -> bool:
    return set(name.split("+")) <= set(list_models())


def choose_model(asked: str | None) -> tuple[str | None, tuple[str, ...]]:
    """Return the installed model to use, and a warning if it is not the one asked for.

    Any model for the Latin alphabet reads a word as short as "de", so another one will do.
    """
    installed = list_models()
    wanted = asked.split("+") if asked else []
    spare = next((name for name in ("fra", "eng", *installed) if name in installed), None)
    chosen = "+".join(name for name in wanted if name in installed) or spare
    if chosen and (missing := [name for name in wanted if name not in installed]):
        cause = f"Tesseract's model {', '.join(missing)} is not installed"
        return chosen, (f"{cause}, so the page was read with {chosen}",)
    return chosen, ()


def recognise(
    scan: Path, pixels: Pixels, dpi: float | None, model: str | None, as_block: bool = False
) -> OcrPage:
    """Run Tesseract on the pixels of `scan`. Read `as_block`, they are one block of level lines."""
    chosen, warnings = choose_model(model)
    if not chosen:
        raise (TesseractError if _program() else InputError)(scan, NOT_INSTALLED)
    try:
        with Scratch() as folder:
            hocr = _read(folder, pixels, dpi, chosen, as_block)
        return replace(parse_ocr(hocr)[0], generated=hocr, warnings=warnings)
    except (RuntimeError, OSError, OutputError, MarkupError, UnicodeError) as error:
        if full := find_full_disk(error, scan):
            cause = (
                f"no room for Tesseract's files ({full.cause}); set TMPDIR to a folder with room"
            )
            raise DiskFullError(scan, cause) from error
        raise TesseractError(scan, f"Tesseract failed: {_cause(error)}") from error


def detect_orientation(pixels: Pixels) -> tuple[int, float] | None:
    """Return the degrees clockwise that Tesseract's detector asks for, with its confidence.

    None says that the page has too few letters, or that the detector's model is not installed.
    """
    with suppress(RuntimeError, OSError, OutputError), Scratch() as folder:
        said = _run(folder, pixels, "osd", "osd", "--psm 0 --dpi 300").decode("ascii", "replace")
        if found := ORIENTATION.search(said):
            return int(found[1]), float(found[2])
    return None


def _run(folder: Path, pixels: Pixels, ending: str, model: str, config: str) -> bytes:
    """Return Tesseract's output. It runs in our folder, as pytesseract's would outlive a kill."""
    image = io.BytesIO()
    Image.fromarray(pixels).save(image, "BMP")  # PNG would cost more than it saves
    (folder / "page.bmp").write_bytes(image.getbuffer())
    image.close()
    paths = str(folder / "page.bmp"), str(folder / "page")
    pytesseract.pytesseract.run_tesseract(*paths, ending, model, config, 0, TIMEOUT_SECONDS)
    output = folder / f"page.{ending}"
    return output.read_bytes() if output.exists() else b""


def _read(folder: Path, pixels: Pixels, dpi: float | None, model: str, as_block: bool) -> bytes:
    config = "-c tessedit_create_hocr=1" + (f" --dpi {round(dpi)}" if dpi else "")
    config += " --psm 6" if as_block else ""
    try:
        hocr = _run(folder, pixels, "hocr", model, config)
        if not hocr.rstrip().endswith(b"</html>"):
            raise RuntimeError("its output is cut short" if hocr else "it wrote nothing")
    except RuntimeError as error:
        _check_room(folder, error)
        raise
    return hocr


def _check_room(folder: Path, error: RuntimeError) -> None:
    """Raise an error if the disk is full, which Tesseract may not even notice."""
    said = _cause(error)
    for number in NO_ROOM:
        if os.strerror(number) in said:
            raise OSError(number, os.strerror(number))
    if hasattr(signal, "SIGXFSZ") and getattr(error, "status", None) == -signal.SIGXFSZ:
        raise DiskFullError(folder, "cannot write: File too large")
    (folder / "probe").write_bytes(os.urandom(PROBE_BYTES))


def _cause(error: Exception) -> str:
    if not isinstance(error, pytesseract.TesseractError):
        return str(error)
    ending = f"signal {-error.status}" if error.status < 0 else f"status {error.status}"
    return f"it ended with {ending}" + (f" ({error.message})" if error.message else "")


def _program() -> str | None:
    return shutil.which(str(pytesseract.pytesseract.tesseract_cmd))


def list_models() -> tuple[str, ...]:
    """Return all of Tesseract's models. pytesseract would omit Fraktur and script/Latin."""
    try:
        program = _program()
        return _listed_models(program, os.environ.get("TESSDATA_PREFIX")) if program else ()
    except (OSError, subprocess.SubprocessError):  # raised, so that the cache does not keep it
        return ()


@cache
def _listed_models(program: str, folder: str | None) -> tuple[str, ...]:
    command = [program, "--list-langs"]
    listed = subprocess.run(
        command, capture_output=True, text=True, check=True, timeout=TIMEOUT_SECONDS
    )
    return tuple(name for name in listed.stdout.splitlines()[1:] if name not in ("osd", "equ"))
