"""Documents whose pages a METS file or a manifest lists."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from georges_plugin.documents.model import Document, Scan
from georges_plugin.documents.pairing import pair_folder, pair_nearby
from georges_plugin.documents.references import MissingFileError, References, is_remote
from georges_plugin.errors import GeorgesError, InputError
from georges_plugin.iiif.nodes import id_of, kind_of, plain_text
from georges_plugin.iiif.source import (
    Slot,
    canvases,
    file_name,
    image_service,
    load_manifest,
    main_slot,
    ocr_links,
)
from georges_plugin.settings import Settings

MAX_NAME = 120


class ListedPage(NamedTuple):
    image: str
    ocr: str | None
    label: str | None
    canvas: str | None = None


def manifest_document(source: Path | str, settings: Settings) -> Document:
    """`source` is a file, or an address."""
    origin = source if isinstance(source, str) else None
    folder = Path.cwd() if origin else Path(source).parent
    references = References(folder, settings, origin)
    path = references.download(origin, "manifest.json", fresh=True) if origin else Path(source)
    try:
        manifest = load_manifest(path)
    except InputError as error:
        raise InputError(source, error.cause) from None
    pages = []
    for canvas in canvases(manifest):
        if (slot := main_slot(canvas)) and not slot.cropped:
            ocr = next(iter(ocr_links(canvas)), None)
            pages.append(
                ListedPage(_largest(slot), ocr, plain_text(canvas.get("label")), id_of(canvas))
            )
    document = Document(
        path.stem, folder, (), title=plain_text(manifest.get("label")), manifest=path
    )
    return with_pages(document, source, pages, references, settings)


def _largest(slot: Slot) -> str:
    """A canvas often shows a small copy, while its service has the whole image."""
    service = image_service(slot.image)
    if service is None or not is_remote(id_of(service)):
        return id_of(slot.image)
    hints = f"{kind_of(service)} {service.get('profile')} {service.get('@context')}"
    if re.search(r"ImageService1|image-api|image/1", hints):
        return f"{slot.identity}/full/full/0/native.jpg"
    size = "full" if re.search(r"ImageService2|image/2", hints) else "max"
    return f"{slot.identity}/full/{size}/0/default.jpg"


def with_pages(
    document: Document,
    source: Path | str,
    pages: Sequence[ListedPage],
    references: References,
    settings: Settings,
) -> Document:
    """Find each page's files. A page that lacks one stays in the list, to fail by name."""
    if not pages:
        raise InputError(source, "lists no page with an image")
    scans, warnings = [], []
    for page, name in zip(pages, _names(pages), strict=True):
        scan = Scan(name, Path(name), label=page.label, canvas=page.canvas)
        try:
            scan = replace(scan, path=references.file(page.image, f"{name}.jpg", image=True))
            if page.ocr and not settings.ocr:
                if is_remote(page.ocr) and not settings.allow_downloads:
                    raise MissingFileError(page.ocr, "remote")
                scan = replace(scan, ocr_path=references.file(page.ocr, f"{name}.xml"))
        except GeorgesError as error:
            if isinstance(error, MissingFileError) and scan.path != Path(name):
                warnings.append(f"{name}: its OCR, {page.ocr}, is not here; sought by name instead")
            else:
                scan = replace(scan, problem=str(error))
        scans.append(scan)
    usable = [scan for scan in scans if not scan.problem]
    if not usable:
        raise InputError(
            source, f"none of its {len(scans)} page(s) can be read: {scans[0].problem}"
        )
    if settings.ocr:
        paired = pair_folder(usable, document.folder, settings.ocr)[0]
    elif isinstance(source, Path):
        paired = pair_nearby([scan for scan in usable if not scan.ocr_path], document.folder)
    else:
        paired = ()
    found = {scan.name: scan for scan in paired}
    return replace(
        document, scans=tuple(found.get(s.name, s) for s in scans), warnings=tuple(warnings)
    )


def _names(pages: Sequence[ListedPage]) -> list[str]:
    """Safe as file names, and all different."""
    names = [
        re.sub(r'[\x00-\x1f<>:"|?*]', "_", file_name(page.image)).strip(". ")[-MAX_NAME:]
        for page in pages
    ]
    if all(names) and max(Counter(name.casefold() for name in names).values()) == 1:
        return names
    return [f"{number:04}-{name}".rstrip("-") for number, name in enumerate(names, 1)]
