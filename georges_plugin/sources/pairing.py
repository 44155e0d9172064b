"""Pairing scans with their OCR: by stem, or by order when one file holds every page."""

import unicodedata
from collections import defaultdict
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.document import Scan
from georges_plugin.sources.folders import OCR_FOLDER, is_named
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES
from georges_plugin.sources.listing import files, some, subfolders
from georges_plugin.sources.ocr.reader import looks_like_ocr, read_ocr

OCR_SUFFIXES = {".xml", ".alto", ".hocr", ".html", ".htm", ".xhtml", ".page"}
INNER_SUFFIXES = OCR_SUFFIXES | IMAGE_SUFFIXES | {".ocr", ".abbyy"}


def pair_folder(
    scans: list[Scan], document: Path, ocr: Path | None
) -> tuple[tuple[Scan, ...], tuple[str, ...]]:
    """The scans of a folder with their OCR, and warnings for the report."""
    if ocr and not ocr.is_dir():
        return _by_order(scans, ocr), ()
    candidates = _candidates([ocr] if ocr else [scans[0].path.parent, document])
    paired = _by_stem(scans, candidates)
    used = {scan.ocr_path for scan in paired if scan.ocr_path}
    taken = {_key(name) for scan in scans for name in (scan.name, scan.path.stem)}
    unused = [
        path for path in candidates if taken.isdisjoint(_stems(path)) and looks_like_ocr(path)
    ]
    if len(used) < min(2, len(scans)) or not used:
        # A volume's OCR has any name, even that of its first page.
        for path in [*used, *unused[:2]]:
            if _page_count(path) > 1 and not _is_of_one_file(path, paired):
                return _by_order(scans, path), _without_scans([p for p in unused if p != path])
    if ocr and not used:
        raise InputError(
            ocr, f"no OCR file here is named after a scan, such as {scans[0].name}.xml"
        )
    if len(unused) == 1 and not used:
        try:
            read_ocr(unused[0])
        except InputError as error:
            return paired, (f"the OCR was not used: {error}",)
    return paired, _without_scans(unused)


def _is_of_one_file(path: Path, paired: tuple[Scan, ...]) -> bool:
    """Whether the OCR is that of one TIFF or PDF among other scans, which may be unreadable."""
    own = [scan for scan in paired if _key(scan.path.stem) in _stems(path)]
    is_volume = len(own) > 1 or any(scan.problem for scan in own)
    return is_volume and (own[0] != paired[0] or _page_count(path) != len(paired))


def _without_scans(paths: list[Path]) -> tuple[str, ...]:
    names = some([path.name for path in paths])
    return (f"{len(paths)} OCR file(s) have no scan of their name: {names}",) if paths else ()


def pair_image(scans: list[Scan], ocr: Path | None) -> tuple[Scan, ...]:
    """The pages of one image file with their OCR."""
    if ocr and not ocr.is_dir():
        return _by_order(scans, ocr)
    folder = scans[0].path.parent
    candidates = _candidates([ocr or folder])
    if not ocr:
        candidates += [p for f in _sibling_ocr_folders(folder) for p in _candidates([f])]
    paired = _by_stem(scans, candidates)
    if ocr and not any(scan.ocr_path for scan in paired):
        raise InputError(ocr, f"no OCR file here is named after {scans[0].path.name}")
    return paired


def pair_shared(scans: list[Scan]) -> list[Scan]:
    """Where scans list one OCR file that has as many pages, each gets its own page of it."""
    sharing = defaultdict(list)
    for scan in scans:
        sharing[scan.ocr_path].append(scan)
    paired = {
        scan.name: scan
        for path, group in sharing.items()
        if path and 1 < len(group) == _page_count(path)
        for scan in _by_order(group, path)
    }
    return [paired.get(scan.name, scan) for scan in scans]


def pair_nearby(scans: list[Scan], document: Path) -> tuple[Scan, ...]:
    """The scans with any OCR of their stem, beside them or in the document's usual folders."""
    inside = [scan.path.parent for scan in scans if scan.path.is_relative_to(document)]
    candidates = _candidates(list(dict.fromkeys([*inside, document]))) if scans else []
    root = document.resolve()
    usable = [p for p in candidates if p.exists() and p.resolve().is_relative_to(root)]
    return _by_stem(scans, usable)


def _sibling_ocr_folders(folder: Path) -> list[Path]:
    """For book/images/p1.tif, such folders as book/alto."""
    if folder.resolve().name.lower() not in ("images", "image", "img", "scans", "master", "tif"):
        return []
    return _ocr_folders(folder.resolve().parent, 1)


def _candidates(roots: list[Path]) -> list[Path]:
    folders = [*roots, *(folder for root in roots for folder in _ocr_folders(root, 2))]
    return [path for folder in dict.fromkeys(folders) for path in files(folder, OCR_SUFFIXES)]


def _ocr_folders(parent: Path, depth: int) -> list[Path]:
    found = []
    for folder in subfolders(parent) if depth else ():
        if is_named(folder, OCR_FOLDER):
            found += [folder, *_ocr_folders(folder, depth - 1)]
    return found


def _by_stem(scans: list[Scan], candidates: list[Path]) -> tuple[Scan, ...]:
    named = defaultdict(list)
    for path in candidates:
        for stem in _stems(path):
            named[stem].append(path)
    paired: list[Scan] = []
    for image, group in groupby(scans, key=lambda scan: scan.path):
        frames = list(group)
        whole = _choose(named[_key(image.stem)])
        if whole and len(frames) > 1:
            try:
                paired += _by_order(frames, whole)
            except InputError as error:
                if len(frames) == len(scans):
                    raise
                paired += [
                    replace(s, problem=f"{image}: its OCR does not fit: {error}") for s in frames
                ]
        else:
            paired += [replace(s, ocr_path=_choose(named[_key(s.name)]) or whole) for s in frames]
    return tuple(paired)


def _stems(path: Path) -> list[str]:
    """The names of the scans that an OCR file can belong to."""
    stem = Path(path.stem)
    return [_key(stem.name), *[_key(stem.stem)] * (stem.suffix.lower() in INNER_SUFFIXES)]


def _key(stem: str) -> str:
    return unicodedata.normalize("NFC", stem)


def _choose(paths: list[Path]) -> Path | None:
    """Among files of one stem, the first that is OCR and not, say, technical metadata."""
    if len(paths) > 1:
        return next((path for path in paths if looks_like_ocr(path)), paths[0])
    return paths[0] if paths else None


def _page_count(path: Path) -> int:
    try:
        return len(read_ocr(path))
    except InputError:
        return 0


def _by_order(scans: list[Scan], path: Path) -> tuple[Scan, ...]:
    count = _page_count(path)
    if not count:  # each page says why the file is unreadable, and does without it
        return tuple(replace(scan, ocr_path=path) for scan in scans)
    positions: list[int | None] = [*range(len(scans))]
    if count != len(scans):
        # A damaged file holds an unknown number of pages, so the others count from either end.
        lost = [position for position, scan in enumerate(scans) if scan.problem]
        if not lost or count < len(scans) - len(lost):
            raise InputError(path, f"holds {count} OCR page(s), but there are {len(scans)} scan(s)")
        positions = [
            n if n < lost[0] else n + count - len(scans) if n > lost[-1] else None
            for n in range(len(scans))
        ]
    return tuple(
        scan
        if position is None
        else replace(scan, ocr_path=path, ocr_page=position if count > 1 else None)
        for position, scan in zip(positions, scans, strict=True)
    )
