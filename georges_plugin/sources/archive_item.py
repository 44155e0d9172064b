"""An item of the Internet Archive: files that share a name and differ by their ending."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.document import Document, Scan
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES
from georges_plugin.sources.listing import entries
from georges_plugin.sources.ocr.reader import read_ocr
from georges_plugin.storage.markup import Element, read_xml

# Best first. The camera's own images, `_orig_jp2`, are not cropped as the OCR is.
SCANS = ("_jp2", "_jp2.zip", "_tif", "_tif.zip", "_jpg", "_jpg.zip", "_images.zip", ".pdf")
OCR = ("_hocr.html", "_hocr.html.gz", "_abbyy.gz", "_abbyy.xml", "_abbyy", "_chocr.html.gz")
RECORDS = ("_meta.xml", "_files.xml", "_scandata.xml")
OTHER_VERSIONS = re.compile(r".*_(orig|raw|bw|text|encrypted)")
THUMBNAIL = "__ia_thumb.jpg"


@dataclass(frozen=True)
class Book:
    """`scans` is a folder, a ZIP file or a PDF."""

    name: str
    scans: Path

    def file(self, *endings: str) -> Path | None:
        paths = (self.scans.with_name(self.name + ending) for ending in endings)
        return next((path for path in paths if path.is_file()), None)

    def owns(self, path: Path) -> bool:
        """Whether a file or folder of the item is only another version of this book."""
        return path.name == THUMBNAIL or bool(re.match(rf"{re.escape(self.name)}[_.]", path.name))


def find_books(folder: Path) -> list[Book]:
    """None, unless the folder is an item. Most items hold one."""
    content = entries(folder)
    if not any(p.name == THUMBNAIL or p.name.endswith((*OCR, *RECORDS)) for p in content):
        return []
    books: dict[str, Book] = {}
    for ending in SCANS:
        for path in content:
            name = path.name.removesuffix(ending)
            if name != path.name and not OTHER_VERSIONS.fullmatch(name):
                books.setdefault(name, Book(name, path))
    # Beside loose scans, a PDF is only made from them.
    is_loose = any(p.suffix.lower() in IMAGE_SUFFIXES and p.name != THUMBNAIL for p in content)
    return [book for book in books.values() if not (is_loose and book.scans.suffix == ".pdf")]


def book_of(scans: Path) -> Book | None:
    """The book, if these are its scans, in whichever of their forms."""
    ending = next((ending for ending in SCANS if scans.name.endswith(ending)), "")
    book = Book(scans.name.removesuffix(ending), scans)
    return book if ending and book.file(*OCR, *RECORDS) else None


def described(document: Document, book: Book, *, with_ocr: bool) -> Document:
    """With the item's title, page numbers and OCR, and without the leaves that it withholds."""
    warnings, title, leaves = list(document.warnings), None, {}
    try:
        records = [path for path in entries(book.scans.parent) if path.name.endswith("_meta.xml")]
        if path := book.file("_meta.xml") or next(iter(records), None):
            title = " ".join(read_xml(path).findtext("{*}title", "").split())
        if path := book.file("_scandata.xml"):
            leaves = _leaves(read_xml(path), document.scans)
    except InputError as error:
        warnings.append(f"no title or page numbers: {error}")
    scans = [_with_leaf(scan, leaves.get(scan.name)) for scan in document.scans]
    withheld = [
        name for name, leaf in leaves.items() if _text(leaf, "addToAccessFormats") == "false"
    ]
    shown = [scan for scan in scans if scan.name not in withheld] or scans
    if len(shown) < len(scans):
        warnings.append(f"left out, as the item's scandata.xml asks: {', '.join(withheld)}")
    if with_ocr and (path := book.file(*OCR)):
        try:
            shown = _with_ocr(shown, scans, path)
        except InputError as error:
            warnings.append(f"the OCR was not used: {error}")
    return replace(document, scans=tuple(shown), warnings=tuple(warnings), title=title or None)


def _leaves(scandata: Element, scans: tuple[Scan, ...]) -> dict[str, Element]:
    """By page name, whose last digits are the number of its leaf."""
    numbered = {page.get("leafNum"): page for page in scandata.iter("{*}page")}
    numbers = {scan.name: re.search(r"_0*([0-9]+)$", scan.name) for scan in scans}
    return {name: numbered[n[1]] for name, n in numbers.items() if n and n[1] in numbered}


def _text(leaf: Element, name: str) -> str:
    return leaf.findtext("{*}" + name, "").strip()


def _with_leaf(scan: Scan, leaf: Element | None) -> Scan:
    if leaf is None:
        return scan
    return replace(
        scan, label=_text(leaf, "pageNumber") or None, role=_text(leaf, "pageType") or None
    )


def _with_ocr(shown: list[Scan], every: list[Scan], path: Path) -> list[Scan]:
    count = len(read_ocr(path))
    read = next((scans for scans in (shown, every) if len(scans) == count), None)
    if read is None:
        raise InputError(path, f"holds {count} page(s), but there are {len(shown)} scan(s)")
    positions = {scan.name: position for position, scan in enumerate(read)}
    return [replace(scan, ocr_path=path, ocr_page=positions[scan.name]) for scan in shown]
