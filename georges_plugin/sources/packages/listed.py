"""Pages that a METS file or a manifest lists, and the document of a manifest."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from georges_plugin.errors import DiskFullError, DownloadError, GeorgesError, InputError
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.metadata import Metadata
from georges_plugin.model.settings import Settings
from georges_plugin.sources.images.decoding import read_header
from georges_plugin.sources.manifests.canvases import (
    Slot,
    canvases,
    file_name,
    find_main_slot,
    image_service,
    list_ocr_links,
    load_manifest,
)
from georges_plugin.sources.manifests.nodes import id_of, plain_text, size_of, type_of
from georges_plugin.sources.packages.members import Folder
from georges_plugin.sources.packages.pairing import pair, pair_given, share_volume_ocr
from georges_plugin.sources.packages.surroundings import find_usual_ocr
from georges_plugin.sources.references import MissingFileError, References, is_remote

MAX_NAME = 120
FULL_SIZE = 0.98  # of the stated size; servers round


class ListedPage(NamedTuple):
    """`images` are the references to try, best first. `slot` is its place in a manifest."""

    images: tuple[str, ...]
    ocr: str | None
    label: str | None
    slot: Slot | None = None


def open_manifest(source: Path | str, settings: Settings, peek: bool = False) -> Document:
    """Return the document that a manifest lists. `source` is a file or an address."""
    origin = source if isinstance(source, str) else None
    folder = Path.cwd() if origin else Path(source).parent
    references = References(folder, settings, origin, peek=peek)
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
        if (slot := find_main_slot(canvas)) and not slot.cropped:
            ocr = next(iter(list_ocr_links(canvas)), None)
            pages.append(ListedPage(_list_addresses(slot), ocr, label, slot))
    fetched = [
        fetch(page, name, references, settings)
        for page, name in zip(pages, make_page_names(pages), strict=True)
    ]
    check_usable(source, scans := share_volume_ocr([scan for scan, _ in fetched]))
    return Document(
        path.stem,
        folder,
        tuple(_with_ocr(scans, None if origin else folder, settings.ocr)),
        tuple(warning for _, warnings in fetched for warning in warnings),
        manifest=path,
    ).described(Metadata(plain_text(manifest.get("label"))), settings)


def _list_addresses(slot: Slot) -> tuple[str, ...]:
    """Return an image's addresses, best first. A canvas often shows only a small copy."""
    service = image_service(slot.image)
    if service is None or not is_remote(id_of(service)):
        return (id_of(slot.image),)
    hints = f"{type_of(service)} {service.get('profile')} {service.get('@context')}"
    requests = ["max/0/default"]
    if re.search(r"ImageService1|image-api|image/1", hints):
        requests = ["full/0/native"]
    elif re.search(r"ImageService2|image/2", hints):  # `max` came with version 2.1
        requests = ["full/0/default", "max/0/default"]
    whole = (f"{slot.identity}/full/{request}.jpg" for request in requests)
    return tuple(dict.fromkeys(filter(None, [*whole, id_of(slot.image)])))


def _warn_of_shortfall(
    scan: Scan, slot: Slot, references: References, fetched: bool
) -> Iterator[str]:
    """Yield a warning if the server gave less than the size that was stated."""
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


def fetch(
    page: ListedPage,
    name: str,
    references: References,
    settings: Settings,
    path: Path | None = None,
    insists: bool = True,
) -> tuple[Scan, list[str]]:
    """Return the page's scan and any warnings. Its image is sought unless its `path` is known.

    A page that lacks its image stays, to fail by name. Unless it `insists`, OCR must be at hand.
    """
    canvas, warnings = id_of(page.slot.canvas) if page.slot else None, list[str]()
    scan = Scan(name, Path(name), label=page.label, canvas=canvas)
    try:
        before = references.transfers
        scan = replace(scan, path=path or references.image(page.images, f"{name}.jpg"))
        if page.slot and references.is_downloaded(scan.path):
            warnings += _warn_of_shortfall(
                scan, page.slot, references, references.transfers > before
            )
        if page.ocr and not settings.ocr and (insists or references.is_here(page.ocr)):
            try:
                scan = replace(scan, ocr_path=references.ocr(page.ocr, f"{name}.xml"))
            except (MissingFileError, DownloadError) as error:
                warnings.append(f"{name}: its OCR is not here, and is sought by name: {error}")
                scan = replace(scan, awaits_ocr=isinstance(error, DownloadError))
    except DiskFullError:
        raise
    except GeorgesError as error:
        scan = replace(scan, problem=str(error))
    return scan, warnings


def check_usable(source: Path | str, scans: Sequence[Scan]) -> None:
    if not scans:
        raise InputError(source, "lists no page with an image")
    if all(scan.problem for scan in scans):
        cause = f"none of its {len(scans)} page(s) can be read: {scans[0].problem}"
        raise InputError(source, cause)


def _with_ocr(scans: list[Scan], folder: Path | None, given: Path | None) -> list[Scan]:
    """Return the scans with the OCR that is `given`, or else with any in the `folder`."""
    usable = [scan for scan in scans if not scan.problem]
    if given:
        usable = pair_given(usable, given)[0]
    elif folder:
        homes = {folder, *(s.path.parent for s in usable if s.path.is_relative_to(folder))}
        near = (
            path
            for home in map(Folder, sorted(homes))
            for path in home.files + find_usual_ocr(home)
        )
        files = [p for p in near if p.exists() and p.resolve().is_relative_to(folder.resolve())]
        usable = pair(usable, files, folder)
    paired = {scan.name: scan for scan in usable}
    return [paired.get(scan.name, scan) for scan in scans]


def make_page_names(pages: Sequence[ListedPage]) -> list[str]:
    """Return names for the pages that are safe as file names, and all different."""
    names = [
        re.sub(r'[\x00-\x1f<>:"|?*]', "_", file_name(page.images[0]).removesuffix(".pdf")).strip(
            ". "
        )[-MAX_NAME:]
        for page in pages
    ]
    if all(names) and max(Counter(name.casefold() for name in names).values(), default=1) == 1:
        return names
    return [f"{number:04}-{name}".rstrip("-") for number, name in enumerate(names, 1)]
