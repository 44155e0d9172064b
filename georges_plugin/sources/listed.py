"""Documents whose pages a METS file or a manifest lists."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from georges_plugin.errors import DiskFullError, DownloadError, GeorgesError, InputError
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.settings import Settings
from georges_plugin.sources.images.decoding import read_header
from georges_plugin.sources.manifests.canvases import (
    Slot,
    canvases,
    file_name,
    image_service,
    load_manifest,
    main_slot,
    ocr_links,
)
from georges_plugin.sources.manifests.nodes import id_of, kind_of, plain_text, size_of
from georges_plugin.sources.pairing import pair_folder, pair_nearby, pair_shared
from georges_plugin.sources.references import MissingFileError, References, is_remote

MAX_NAME = 120
FULL_SIZE = 0.98  # of the stated size; servers round


class ListedPage(NamedTuple):
    """`images` are the references to try, best first. `slot` is its place in a manifest."""

    images: tuple[str, ...]
    ocr: str | None
    label: str | None
    slot: Slot | None = None


def manifest_document(source: Path | str, settings: Settings) -> Document:
    """`source` is a file, or an address."""
    origin = source if isinstance(source, str) else None
    folder = Path.cwd() if origin else Path(source).parent
    references = References(folder, settings, origin)
    path = (
        references.download(origin, "manifest.json", load_manifest, fresh=True)
        if origin
        else Path(source)
    )
    try:
        manifest = load_manifest(path)
    except InputError as error:
        raise InputError(source, error.cause) from None
    pages = []
    for canvas in canvases(manifest):
        label = plain_text(canvas.get("label"))
        if (slot := main_slot(canvas)) and not slot.cropped:
            ocr = next(iter(ocr_links(canvas)), None)
            pages.append(ListedPage(_addresses(slot), ocr, label, slot))
    document = Document(
        path.stem, folder, (), title=plain_text(manifest.get("label")), manifest=path
    )
    return with_pages(document, source, pages, references, settings)


def _addresses(slot: Slot) -> tuple[str, ...]:
    """A canvas often shows a small copy, while its service has the whole image."""
    service = image_service(slot.image)
    if service is None or not is_remote(id_of(service)):
        return (id_of(slot.image),)
    hints = f"{kind_of(service)} {service.get('profile')} {service.get('@context')}"
    requests = ["max/0/default"]
    if re.search(r"ImageService1|image-api|image/1", hints):
        requests = ["full/0/native"]
    elif re.search(r"ImageService2|image/2", hints):  # `max` came with version 2.1
        requests = ["full/0/default", "max/0/default"]
    whole = (f"{slot.identity}/full/{request}.jpg" for request in requests)
    return tuple(dict.fromkeys(filter(None, [*whole, id_of(slot.image)])))


def _shortfall(scan: Scan, slot: Slot, references: References, fetched: bool) -> Iterator[str]:
    """A warning if the server gave less than the size that its service or the manifest states."""
    service = image_service(slot.image) or {}
    info = references.information(f"{slot.identity}/info.json", fetched) if service else {}
    stated = [info], [service], [slot.image, slot.canvas if slot.region is None else {}]
    sizes = ([s for node in nodes if (s := size_of(node))] for nodes in stated)
    full, given = max(next(filter(None, sizes), [(0, 0)])), read_header(scan.path, 0).size
    if max(given) < FULL_SIZE * max(full):
        yield (
            f"{scan.name}: the server gave {given[0]} x {given[1]} pixels, less than the full "
            f"size of {full[0]} x {full[1]}"
        )


def with_pages(
    document: Document,
    source: Path | str,
    pages: Sequence[ListedPage],
    references: References,
    settings: Settings,
) -> Document:
    """Find each page's files. A page that lacks its image stays in the list, to fail by name."""
    if not pages:
        raise InputError(source, "lists no page with an image")
    scans, warnings = [], list[str]()
    for page, name in zip(pages, _names(pages), strict=True):
        scan = Scan(
            name,
            Path(name),
            label=page.label,
            canvas=id_of(page.slot.canvas) if page.slot else None,
        )
        try:
            before = references.transfers
            scan = replace(scan, path=references.image(page.images, f"{name}.jpg"))
            if page.slot and references.is_downloaded(scan.path):
                warnings += _shortfall(scan, page.slot, references, references.transfers > before)
            if page.ocr and not settings.ocr:
                try:
                    scan = replace(scan, ocr_path=references.ocr(page.ocr, f"{name}.xml"))
                except (MissingFileError, DownloadError) as error:
                    warnings.append(f"{name}: its OCR is not here, and is sought by name: {error}")
                    scan = replace(scan, awaits_ocr=isinstance(error, DownloadError))
        except DiskFullError:
            raise
        except GeorgesError as error:
            scan = replace(scan, problem=str(error))
        scans.append(scan)
    scans = pair_shared(scans)
    usable = [scan for scan in scans if not scan.problem]
    if not usable:
        raise InputError(
            source, f"none of its {len(scans)} page(s) can be read: {scans[0].problem}"
        )
    if settings.ocr:
        paired, unpaired = pair_folder(usable, document.folder, settings.ocr)
        warnings += unpaired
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
        re.sub(r'[\x00-\x1f<>:"|?*]', "_", file_name(page.images[0])).strip(". ")[-MAX_NAME:]
        for page in pages
    ]
    if all(names) and max(Counter(name.casefold() for name in names).values()) == 1:
        return names
    return [f"{number:04}-{name}".rstrip("-") for number, name in enumerate(names, 1)]
