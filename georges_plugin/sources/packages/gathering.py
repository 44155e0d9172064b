"""Which files under a folder are the pages of one book. `run` and `batch` both ask this."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, pairwise, zip_longest
from pathlib import Path
from typing import Any

from georges_plugin.errors import InputError
from georges_plugin.model.settings import NEW_ADDRESSES
from georges_plugin.sources.images.decoding import list_page_frames
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES, JP2_SUFFIXES, TIFF_SUFFIXES
from georges_plugin.sources.listing import name_some
from georges_plugin.sources.packages import folders as names
from georges_plugin.sources.packages.folders import is_named, rank
from georges_plugin.sources.packages.members import (
    MAX_DEPTH,
    OCR,
    ZIP_SUFFIXES,
    Folder,
    classify_markup,
    find_mets,
    is_markup,
    is_record,
)
from georges_plugin.sources.packages.ordering import doubt_order, numbers_in, page_key, sort_pages
from georges_plugin.sources.packages.parts import Evidence, PublishedFiles, are_one_series

PDF = {".pdf"}
FORMATS = TIFF_SUFFIXES, JP2_SUFFIXES, {".png"}  # best first, and before all others
SMALL = re.compile(rf"(?P<before>.+?)[-_. ]+({names.SMALL})|({names.SMALL})[-_. ]+(?P<after>.+)")
COPIES = "these were taken for copies of the scans with their stems"
NO_EVIDENCE = Evidence()
LAST = len(names.VERSIONS)


@dataclass(frozen=True)
class Book:
    """A book has its `pages` in order, `copies` of them, and the folders of `others` within it.

    `doubts` are about the order, which a description may still settle. `rank` is that of the best
    name among the folders that hold it.
    """

    pages: tuple[Path, ...]
    copies: tuple[Path, ...] = ()
    others: tuple[Folder, ...] = ()
    doubts: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    rank: int = LAST


def gather(folder: Folder, evidence: Evidence = NO_EVIDENCE) -> Book | None:
    """Return the book in a folder, or None unless its own layout shows it to be one."""
    if book := _gather(folder, IMAGE_SUFFIXES, MAX_DEPTH, evidence):
        return _with_published_copies(book, evidence.published)
    book = _gather(folder, PDF, MAX_DEPTH, evidence)
    if not book or len(book.pages) < 2:
        return None
    texts = (path for below in folder.tree(2) for path in below.files)
    return book if _is_ocr_of(texts, book) and all(map(_is_one_page, book.pages)) else None


def gather_all(folder: Folder, evidence: Evidence = NO_EVIDENCE) -> Book | None:
    """Return the book in a folder that was given as one document."""
    while not (book := gather(folder, evidence)):
        below = _with_scans(folder, IMAGE_SUFFIXES)
        if len(below) != 1:
            return _unnamed_parts(folder, _sort_parts(below), evidence) if below else None
        (folder,) = below
    return book


def _unnamed_parts(folder: Folder, below: list[Folder], evidence: Evidence) -> Book:
    """Join folders that are not called parts, if there is evidence for it; else refuse them."""
    parts = [book for part in below if (book := gather_all(part, evidence))]
    numbers = [numbers_in(path.stem) for part in parts for path in part.pages]
    runs_on = all(numbers) and all(one < other for one, other in pairwise(numbers))
    own_names = [part.path.name for part in below]
    are_related = evidence.is_described or are_one_series(own_names)
    if evidence.asked or (are_related and (evidence.is_packed or runs_on)):
        order = name_some(own_names)
        doubt = f"these folders were taken for the parts of one book, in this order: {order}"
        return replace(book := _joined(parts), doubts=(*book.doubts, doubt))
    if not (kept := list(filter(evidence.published.has_part, below))):
        advice = "unpack it for georges batch" if evidence.is_packed else "use georges batch"
        raise InputError(
            folder.path,
            f"has scans in several folders ({name_some(own_names)}); give one of them, "
            f"or {advice}, "
            "or say with --join-folders that they are one book",
        )
    book = _joined([book for part in kept if (book := gather_all(part, evidence))])
    others = (part for part in below if part not in kept)
    return replace(_as_published(book, kept), others=(*book.others, *others))


def _as_published(book: Book, parts: list[Folder]) -> Book:
    """Return the book with a warning that only its earlier publication joins these folders."""
    warning = (
        f"nothing shows that these folders are one book, but they stay one because they are "
        f"published so: {name_some([part.path.name for part in parts])}; {NEW_ADDRESSES}"
    )
    return replace(book, warnings=(*book.warnings, warning))


def _with_published_copies(book: Book, published: PublishedFiles) -> Book:
    """Return the book with those of its copies as pages that are published beside their masters."""
    homes = {path.parent for path in book.pages}
    new = {page_key(path) for path in book.pages if path.name not in published.file_names}
    kept = [
        path
        for path in book.copies
        if path.name in published.file_names and homes == {path.parent}
        if page_key(path) not in new
    ]
    if not kept:
        return book
    warning = (
        "these look like copies of other scans, but stay pages because they are published so: "
        f"{name_some([path.name for path in kept])}; {NEW_ADDRESSES}"
    )
    return replace(
        book,
        pages=tuple(sort_pages([*book.pages, *kept])),
        copies=tuple(path for path in book.copies if path not in kept),
        warnings=(*(text for text in book.warnings if not text.startswith(COPIES)), warning),
    )


def _with_scans(folder: Folder, suffixes: set[str]) -> list[Folder]:
    return [
        f for f in folder.folders if not is_named(f.path, names.THUMBNAILS) and f.holds(suffixes)
    ]


def _gather(folder: Folder, suffixes: set[str], depth: int, evidence: Evidence) -> Book | None:
    loose = _gather_loose(folder.having(suffixes))
    below = _with_scans(folder, suffixes) if depth else []
    books: dict[Folder, Book | None] = {}

    def inner(part: Folder) -> Book | None:
        if part not in books:
            books[part] = _gather(part, suffixes, depth - 1, evidence)
        return books[part]

    chapters = partial(_gather_chapters, evidence)
    for layout in (
        _gather_versions,
        _gather_sides,
        _gather_page_folders,
        chapters,
        _gather_beside_ocr,
    ):
        if below and (found := layout(folder, loose, below, inner)):
            book, taken = found[0], set(found[1])
            break
    else:
        if not loose:
            return None
        book, taken = loose, set()
    others = (
        part
        for part in below
        if part not in taken and not is_named(part.path, names.OCR_FOLDER, *names.DERIVATIVES)
        if not (is_named(part.path, *names.SCAN_FOLDERS) and inner(part))
    )
    return replace(book, others=(*book.others, *others))


def _gather_loose(files: list[Path]) -> Book | None:
    """Return a book of these files, with only the best form of a page that has several."""
    stems, small = {path.stem.casefold() for path in files}, list[Path]()
    by_stem: dict[str, list[Path]] = defaultdict(list)
    for path in files:
        found = SMALL.fullmatch(path.stem.casefold())
        is_small = found and (found["before"] or found["after"]) in stems
        (small if is_small else by_stem[path.stem.casefold()]).append(path)
    twins = [sorted(paths, key=_format) for paths in by_stem.values() if len(paths) > 1]
    copies = [
        path
        for best, *others in twins
        for path in others
        if _format(best) < _format(path) and (len(twins) > 1 or _format(best) < 2)
    ]
    if not (pages := sort_pages(list({*files} - {*copies, *small}))):
        return None
    shown = name_some([path.name for path in copies])
    warnings = (f"{COPIES}: {shown}",) if copies else ()
    return Book(tuple(pages), (*copies, *small), doubts=doubt_order(pages), warnings=warnings)


def _format(path: Path) -> int:
    return next(
        (n for n, known in enumerate(FORMATS) if path.suffix.lower() in known), len(FORMATS)
    )


Inner = Callable[[Folder], Book | None]
Found = tuple[Book, list[Folder]] | None
"""A layout's book, and the folders that it accounts for."""


def _gather_versions(
    folder: Folder, loose: Book | None, below: list[Folder], inner: Inner
) -> Found:
    """Return masters beside their copies as one book. A lone cover picture is not the book."""
    found = {
        part: replace(book, rank=min(book.rank, rank(part.path.name, names.VERSIONS)))
        for part in below
        if is_named(part.path, *names.VERSIONS) and (book := inner(part))
    }
    usual = [part for part in found if is_named(part.path, *names.SCAN_FOLDERS)]
    counts = Counter(book.rank for book in found.values())
    alone = [part for part in found if counts[found[part].rank] == 1]
    if not (alone or (found and all(_are_same(*pair) for pair in pairwise(found.values())))):
        return None
    best = min(alone or found, key=lambda f: (found[f].rank, _format(found[f].pages[0])))
    book = found[best]
    if loose:
        is_master = book.rank <= len(names.MASTER_FOLDERS)
        is_more = len(book.pages) + _are_same(book, loose) > len(loose.pages)
        book = book if is_master and is_more else loose
    same = [part for part in found if _are_same(book, found[part])]
    if not (usual or len(same) + bool(loose) > 1):
        return None
    others = [*(found[part] for part in same), loose if loose and _are_same(book, loose) else None]
    copies = (path for other in others if other and other is not book for path in other.pages)
    return (
        (replace(book, copies=(*book.copies, *copies)), same) if book is not loose or same else None
    )


def _are_same(one: Book, other: Book) -> bool:
    """Return whether most pages of the shorter have the numbers or stems of the longer's."""
    ours, theirs = (set(map(page_key, b.pages)) for b in (one, other))
    return 2 * len(ours & theirs) > max(len(ours), len(theirs))


def _gather_sides(folder: Folder, loose: Book | None, below: list[Folder], inner: Inner) -> Found:
    """Return odd and even pages, which were photographed one side at a time, as one book."""
    for pair in names.SIDES:
        sides = [
            [part for part in below if is_named(part.path, rf"(.*[-_ ])?({name})([-_ ]?pages?)?")]
            for name in pair
        ]
        if [len(side) for side in sides] != [1, 1] or loose:
            continue
        taken = [side[0] for side in sides]
        if (first := inner(taken[0])) and (second := inner(taken[1])):
            book, merged = _joined([first, second]), sort_pages([*first.pages, *second.pages])
            odd = set(first.pages)
            turns = sum((one in odd) != (other in odd) for one, other in pairwise(merged))
            if len({path.stem for path in merged}) == len(merged) and 2 * turns >= len(merged):
                return replace(book, pages=tuple(merged)), taken
            pages = filter(None, chain(*zip_longest(first.pages, second.pages)))
            listed = " and ".join(side.path.name for side in taken)
            doubt = f"the order of the pages is in doubt: those of {listed} were taken in turn"
            return replace(book, pages=tuple(pages), doubts=(*book.doubts, doubt)), taken
    return None


def _gather_page_folders(
    folder: Folder, loose: Book | None, below: list[Folder], inner: Inner
) -> Found:
    """Return folders of one page each as one book, if they are numbered from the start."""
    numbered = {f: n for f in below if (n := re.fullmatch(names.PAGE_FOLDER, f.path.name.lower()))}
    if len(numbered) < max(len(below), 2) or (loose and len(loose.pages) > 1):
        return None
    is_called_so = all(found[2] for found in numbered.values())
    if not is_called_so and max(int(n[3][:18]) for n in numbered.values()) > 2 * len(below):
        return None
    books = [book and _one_page(book) for book in map(inner, below)]
    if not all(books) or any(find_mets(part.files) for part in below):
        return None
    book = _joined([book for book in books if book])
    is_described = any(map(is_record, folder.files))
    is_stream = all(rank(path.stem, names.DATASTREAMS) < 3 for path in book.pages)
    return (book, below) if is_called_so or is_described or is_stream else None


def _one_page(book: Book) -> Book | None:
    def worth(path: Path) -> int:
        place = rank(path.stem, names.DATASTREAMS)
        return 0 if place == len(names.DATASTREAMS) else place

    best, *others = sorted(book.pages, key=worth)
    return Book((best,), (*book.copies, *others)) if all(map(worth, others)) else None


def _gather_chapters(
    evidence: Evidence, folder: Folder, loose: Book | None, below: list[Folder], inner: Inner
) -> Found:
    """Return as one book the folders that are one series of parts, or are published as one."""
    chapters = [part for part in below if is_named(part.path, names.CHAPTER)]
    bodies = [part for part in below if is_named(part.path, names.BODY)]
    ends = [part for part in below if is_named(part.path, names.FRONT, names.BACK)]
    alike = list(dict.fromkeys([*chapters, *bodies, *ends]))
    if not (chapters or bodies):
        return None
    if evidence.asked:
        return _join_parts(loose, alike, inner)
    sure = []
    is_series = not chapters or are_one_series([part.path.name for part in chapters])
    if is_series and not any(find_mets(part.files) for part in alike):
        sure = [part for part in alike if part not in ends or is_named(part.path, names.ENDS)]
        sure = list(dict.fromkeys([*chapters, *sure]))
    if 2 * len(sure) < len(below):  # it is a shelf of books
        sure = []
    kept = [part for part in alike if part not in sure and evidence.published.has_part(part)]
    found = _join_parts(loose, [*sure, *kept], inner)
    return (_as_published(found[0], found[1]), found[1]) if found and kept else found


def _join_parts(loose: Book | None, folders: list[Folder], inner: Inner) -> Found:
    """Return the parts as one book. Loose scans, such as a cover, come before them."""
    taken = _sort_parts(folders)
    parts = [book for part in taken if (book := inner(part))]
    if len(parts) < max(len(taken), 1 if loose else 2):
        return None
    if not loose:
        return _joined(parts), taken
    last = tuple(path for path in loose.pages if is_named(Path(path.stem), names.BACK))
    first = replace(loose, pages=tuple(path for path in loose.pages if path not in last), doubts=())
    return _joined([first, *parts, Book(last)]), taken


def _sort_parts(parts: list[Folder]) -> list[Folder]:
    """Return the parts by their numbers if all start with one, and else with the front first."""
    by_name = {Path(f"{part.path.name}.part"): part for part in parts}
    ordered = [by_name[name] for name in sort_pages(list(by_name))]
    if all(part.path.name[0].isdigit() for part in parts):
        return ordered
    return sorted(
        ordered, key=lambda f: 2 * is_named(f.path, names.BACK) - is_named(f.path, names.FRONT)
    )


def _gather_beside_ocr(
    folder: Folder, loose: Book | None, below: list[Folder], inner: Inner
) -> Found:
    """Return the book in one folder of scans of any name, whose OCR lies outside it."""
    if loose or len(below) > 1 or folder.having(ZIP_SUFFIXES) or not (book := inner(below[0])):
        return None
    places = [folder, *(f for f in folder.folders if f not in below)]
    places += [
        f for place in places[1:] for f in place.folders if is_named(f.path, names.OCR_FOLDER)
    ]
    is_inside = _is_ocr_of((path for f in below[0].tree(2) for path in f.files), book)
    is_outside = _is_ocr_of((path for place in places for path in place.files), book)
    return (book, below) if is_outside and not is_inside else None


def _is_ocr_of(files: Iterable[Path], book: Book) -> bool:
    """Return whether half of the book's pages have OCR of their stem or number among these."""
    keys = set(map(page_key, book.pages))
    texts = [p for p in files if is_markup(p) and page_key(p) in keys]
    return 2 * len(texts) >= len(keys) and any(classify_markup(path) == OCR for path in texts)


def _is_one_page(path: Path) -> bool:
    try:
        return len(list_page_frames(path)) == 1
    except InputError:
        return True  # it fails by name


def _joined(parts: Sequence[Book]) -> Book:
    def all_of(name: str) -> tuple[Any, ...]:
        return tuple(dict.fromkeys(value for part in parts for value in getattr(part, name)))

    lists = {name: all_of(name) for name in ("pages", "copies", "others", "doubts", "warnings")}
    return Book(**lists, rank=min(part.rank for part in parts))
