"""Giving each scan its OCR: by name, by the image that the OCR names, or by order."""

import os
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice, product
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.document import Scan
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES
from georges_plugin.sources.manifests.canvases import file_name
from georges_plugin.sources.ocr.reader import read_image_name, read_ocr
from georges_plugin.sources.packages.folders import OCR_FOLDER, VERSIONS, is_named
from georges_plugin.sources.packages.members import (
    MARKUP_SUFFIXES,
    OCR,
    Folder,
    classify_markup,
    is_markup,
)
from georges_plugin.sources.packages.ordering import numbers_in

INNER_SUFFIXES = MARKUP_SUFFIXES | IMAGE_SUFFIXES | {".ocr", ".abbyy", ".pdf"}
SEPARATOR = re.compile(r"[-_. ]")
MOST_VOLUMES = 3  # files that are read whole, to see whether they hold every page


class Namesakes:
    """These files have one stem, as a book's `page.xml` may in thousands of folders."""

    def __init__(self) -> None:
        self.paths, self._by_folder = list[Path](), defaultdict[str, list[Path]](list)

    def add(self, path: Path) -> None:
        self.paths.append(path)
        for name in set(path.parts):
            self._by_folder[name].append(path)

    def find_in_part(self, scan: Path, common: Path) -> list[Path]:
        """Return those that lie in a scan's part of the book, or in a folder that is named so."""
        own = scan.absolute().parent.relative_to(common).parts
        if not (telling := {name for name in own if not is_named(Path(name), *VERSIONS)}):
            return [path for path in self.paths if path.parent == scan.parent]
        fewest = min((self._by_folder.get(name, []) for name in telling), key=len)
        return [path for path in fewest if telling <= set(path.parts)]


def pair(scans: Sequence[Scan], files: Sequence[Path], top: Path) -> list[Scan]:
    """Return the scans, each with its own of the `files` if it had no OCR. `top` holds all."""
    homes, named = (
        {top, *(scan.path.parent for scan in scans)},
        defaultdict[str, Namesakes](Namesakes),
    )
    taken = {scan.ocr_path for scan in scans}
    texts = [path for path in dict.fromkeys(files) if is_markup(path) and path not in taken]
    for path in texts:
        for stem in _list_stems(path):
            named[stem].add(path)

    def is_usual(path: Path) -> bool:
        return path.parent in homes or is_named(path.parent, OCR_FOLDER)

    def by_stem(scan: Scan, stem: str) -> Path | None:
        """Return the OCR of this stem. A damaged file in a usual place is the page's own."""
        same = named[_key(stem)]
        found = [
            p
            for p in (
                same.find_in_part(scan.path, common)
                if stems[_key(scan.path.stem)] > 1
                else same.paths
            )
            if classify_markup(p) == OCR or (is_usual(p) and not classify_markup(p))
        ]
        return min(
            found,
            key=lambda p: (not classify_markup(p), *_remoteness(p, scan.path, top)),
            default=None,
        )

    stems = Counter(_key(stem) for _, stem in {(s.path.parent, s.path.stem) for s in scans})
    paired: list[Scan] = []
    common = _common(scans)
    for image, group in groupby(scans, key=lambda scan: scan.path):
        frames = list(group)
        whole = None if frames[0].ocr_path else by_stem(frames[0], image.stem)
        if whole and len(frames) > 1:
            paired += _of_one_file(frames, whole, is_all=len(frames) == len(scans))
        else:
            paired += [
                replace(s, ocr_path=s.ocr_path or by_stem(s, s.name) or whole) for s in frames
            ]

    known = {_key(name) for scan in scans for name in (scan.name, scan.path.stem)}
    known |= {_key(path.stem) for path in files if path.suffix.lower() in IMAGE_SUFFIXES}
    spare = [path for path in texts if known.isdisjoint(_list_stems(path))]
    if volume := _pair_as_volume(paired, spare, is_usual):
        return volume
    for rule in _pair_by_affix, _by_named_image, _pair_by_folder, _pair_by_numbers:
        if not (spare and (bare := [scan for scan in paired if not scan.ocr_path])):
            break
        found = dict(rule(bare, spare, paired))
        paired = [replace(s, ocr_path=found[s.name]) if s.name in found else s for s in paired]
        used = set(found.values())
        spare = [path for path in spare if path not in used]
    return share_volume_ocr(paired)


def pair_given(scans: list[Scan], given: Path) -> tuple[list[Scan], list[Path]]:
    """Return the scans with the OCR that the user names, and the OCR files that are left."""
    if not os.path.exists(given):  # noqa: PTH110 - unlike Path's, it never raises
        raise InputError(given, "no such file or folder")
    scans = [replace(scan, ocr_path=None, ocr_page=None) for scan in scans]
    if not given.is_dir():
        return by_order(scans, given), []
    files = [path for folder in Folder(given).tree() for path in folder.files]
    paired = pair(scans, files, given)
    if not (used := {scan.ocr_path for scan in paired if scan.ocr_path}):
        cause = f"no OCR file here is named after a scan, such as {scans[0].name}.xml"
        raise InputError(given, cause)
    return paired, [
        p for p in files if p not in used and is_markup(p) and classify_markup(p) == OCR
    ]


def _list_stems(path: Path) -> list[str]:
    """Return the names of the scans that an OCR file can belong to."""
    stem = Path(Path(path.name.removesuffix(".gz")).stem)
    has_two_endings = stem.suffix.lower() in INNER_SUFFIXES
    return [_key(stem.name), _key(stem.stem)] if has_two_endings else [_key(stem.name)]


def _key(stem: str) -> str:
    return unicodedata.normalize("NFC", stem)


def _remoteness(path: Path, scan: Path, top: Path) -> tuple[bool, ...]:
    return path.parent != scan.parent, path.parent != top, not is_named(path.parent, OCR_FOLDER)


def _common(scans: Sequence[Scan]) -> Path:
    return Path(os.path.commonpath({scan.path.absolute().parent for scan in scans}))


def _of_one_file(frames: list[Scan], path: Path, is_all: bool) -> list[Scan]:
    try:
        return by_order(frames, path)
    except InputError as error:
        if is_all:
            raise
        return [replace(s, problem=f"{s.path}: its OCR does not fit: {error}") for s in frames]


def _pair_as_volume(
    scans: list[Scan], spare: list[Path], is_usual: Callable[[Path], bool]
) -> list[Scan] | None:
    """Return the scans with one OCR file for all, which may have any name, or None."""
    used = {scan.ocr_path for scan in scans if scan.ocr_path}
    if len(used) >= min(2, len(scans)):
        return None
    others = islice((path for path in spare if classify_markup(path) == OCR), MOST_VOLUMES)
    counts = {path: _page_count(path) for path in [*used, *others]}
    volumes = [path for path in counts if counts[path] > 1 and not _is_of_one_file(path, scans)]
    for path in sorted(volumes, key=lambda path: counts[path] != len(scans)):
        try:
            return by_order(scans, path)
        except InputError:
            if is_usual(path) and len(volumes) == 1 and len(scans) > 1:
                raise
    return None


def _is_of_one_file(path: Path, scans: list[Scan]) -> bool:
    """Return whether the OCR is that of one TIFF or PDF among other, perhaps damaged, scans."""
    own = [scan for scan in scans if _key(scan.path.stem) in _list_stems(path)]
    is_volume = len(own) > 1 or any(scan.problem for scan in own)
    return is_volume and (own[0] != scans[0] or _page_count(path) != len(scans))


Pairs = Iterator[tuple[str, Path]]
"""A page's name, and its OCR."""


def _pair_by_affix(bare: list[Scan], spare: list[Path], scans: list[Scan]) -> Pairs:
    """Yield pairs for names such as `0001_alto.xml`, the commonest prefix and suffix first."""
    by_stem, found = defaultdict(list), defaultdict[tuple[str, str], list[tuple[str, Path]]](list)
    for scan in bare:
        by_stem[_key(scan.path.stem)].append(scan)
    named, common = defaultdict[tuple[str, str, str], Namesakes](Namesakes), _common(scans)
    for path in spare:
        stem = _list_stems(path)[0]
        cuts = [mark.start() for mark in SEPARATOR.finditer(stem)]
        for start, end in product([0, *(cut + 1 for cut in cuts)], [*cuts, len(stem)]):
            if stem[start:end] in by_stem:
                named[stem[:start], stem[start:end], stem[end:]].add(path)
    for (prefix, stem, suffix), same in named.items():
        owners = by_stem[stem]
        for scan in owners:
            is_alone = scan.path == owners[0].path == owners[-1].path
            paths = same.paths if is_alone else same.find_in_part(scan.path, common)
            found[prefix, suffix] += ((scan.name, path) for path in paths)
    given: dict[str, Path] = {}
    for affixes, pairs in sorted(found.items(), key=lambda item: -len(item[1])):
        if len(pairs) > 1 or not numbers_in("".join(affixes)):  # one number may be chance
            used = set(given.values())
            given = {n: p for n, p in pairs if p not in used and classify_markup(p) == OCR} | given
    yield from given.items()


def _by_named_image(bare: list[Scan], spare: list[Path], scans: list[Scan]) -> Pairs:
    return _match_keys(
        bare,
        lambda scan: _key(scan.path.stem),
        spare,
        lambda p: _key(file_name(read_image_name(p))),
    )


def _pair_by_folder(bare: list[Scan], spare: list[Path], scans: list[Scan]) -> Pairs:
    """Yield a pair for each folder with one image file and one OCR file."""
    files = Counter(path.parent for path in {scan.path for scan in scans})
    beside = defaultdict(list)
    for path in spare:
        beside[path.parent].append(path)
    if len(files) > 1:
        for home, frames in groupby(bare, key=lambda scan: scan.path.parent):
            own = (
                [p for p in beside.get(home, []) if classify_markup(p) == OCR]
                if files[home] == 1
                else []
            )
            yield from ((scan.name, own[0]) for scan in frames if own)


def _pair_by_numbers(bare: list[Scan], spare: list[Path], scans: list[Scan]) -> Pairs:
    """Yield pairs such as `mc_0001.jp2` and `alto_0001.xml`, where no name has fitted."""
    if len(bare) == len(scans) > 1:
        yield from _match_keys(
            bare, lambda scan: numbers_in(scan.name)[-1:], spare, lambda p: numbers_in(p.stem)[-1:]
        )


def _match_keys(
    scans: list[Scan],
    of_scan: Callable[[Scan], Hashable],
    files: list[Path],
    of_file: Callable[[Path], Hashable],
) -> Pairs:
    """Yield the pairs whose key no other scan has, and no other file in that folder."""
    keys = {path: of_file(path) for path in files if classify_markup(path) == OCR}
    owners, rivals = Counter(map(of_scan, scans)), Counter((p.parent, k) for p, k in keys.items())
    texts = {key: path for path, key in reversed(keys.items()) if rivals[path.parent, key] == 1}
    for scan in scans:
        if (key := of_scan(scan)) and owners[key] == 1 and key in texts:
            yield scan.name, texts[key]


def share_volume_ocr(scans: list[Scan]) -> list[Scan]:
    """Return the scans, each with its own page of an OCR file that has as many pages."""
    sharing = defaultdict(list)
    for scan in (scan for scan in scans if scan.ocr_page is None):
        sharing[scan.ocr_path].append(scan)
    paired = {
        scan.name: scan
        for path, group in sharing.items()
        if path and 1 < len(group) == _page_count(path)
        for scan in by_order(group, path)
    }
    return [paired.get(scan.name, scan) for scan in scans]


def _page_count(path: Path) -> int:
    try:
        return len(read_ocr(path))
    except InputError:
        return 0


def by_order(scans: list[Scan], path: Path) -> list[Scan]:
    count = _page_count(path)
    if not count:  # each page says why the file is unreadable, and does without it
        return [replace(scan, ocr_path=path) for scan in scans]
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
    return [
        scan
        if position is None
        else replace(scan, ocr_path=path, ocr_page=position if count > 1 else None)
        for position, scan in zip(positions, scans, strict=True)
    ]
