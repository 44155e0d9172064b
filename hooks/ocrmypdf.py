"""An OCRmyPDF plugin: `ocrmypdf --plugin georges_hooks.ocrmypdf --force-ocr in.pdf out.pdf`.

It has no entry point, because OCRmyPDF would then load it on every run.
"""

import logging
import os
from pathlib import Path
from typing import Any

from ocrmypdf import hookimpl
from ocrmypdf.exceptions import BadArgsError
from PIL import Image

from georges_plugin import GeorgesError, OcrPage, Settings, load_settings
from georges_plugin.pipeline.commands.embedded import clean_image

log = logging.getLogger(__name__)


@hookimpl  # type: ignore[untyped-decorator]
def check_options(options: Any) -> None:
    if not options.verbose:  # OCRmyPDF would show several lines of our log for each page
        logging.getLogger("georges_plugin").setLevel(logging.WARNING)
    if options.lossless_reconstruction:
        log.warning(
            "GEORGES will not clean anything: in this mode OCRmyPDF keeps the page images as they "
            "are. Add --force-ocr, --deskew or --clean-final."
        )
    elif options.skip_text:
        log.warning("GEORGES will not clean pages that have text already; --force-ocr would.")
    try:
        _load_settings(options)
    except GeorgesError as error:
        raise BadArgsError(str(error)) from None


@hookimpl  # type: ignore[untyped-decorator]
def filter_page_image(page: Any, image_filename: Path) -> Path:
    folder, settings = _load_settings(page.options)
    with Image.open(image_filename) as image:
        try:
            cleaned, _ = clean_image(image, f"page {page.pageno + 1}", OcrPage(), folder, settings)
        except GeorgesError as error:
            raise BadArgsError(str(error)) from None
        # The same format and resolution, so that the page keeps its size.
        kept = {"dpi": image.info["dpi"]} if "dpi" in image.info else {}
    target: Path = page.get_path(f"georges{image_filename.suffix}")  # all pages share the folder
    cleaned.save(target, quality=90, **kept)
    return target


def _load_settings(options: Any) -> tuple[Path, Settings]:
    """Return the input's folder, where the case base is sought, and its settings."""
    source = options.input_file
    folder = Path(source).parent if isinstance(source, str | os.PathLike) else Path.cwd()
    return folder, load_settings(folder)
