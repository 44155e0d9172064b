"""An item of the Internet Archive: files that share a name and differ by their ending."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from georges_plugin.model.document import Scan
from georges_plugin.model.metadata import Metadata
from georges_plugin.sources.descriptions.description import DescribedPage, Description
from georges_plugin.sources.descriptions.records import read_records
from georges_plugin.storage.markup import Element, read_xml

# Best first. The camera's own images, `_orig_jp2`, are not cropped as the OCR is.
SCANS = ("_jp2", "_jp2.zip", "_tif", "_tif.zip", "_jpg", "_jpg.zip", "_images.zip", ".pdf")
OCR = (
    *("_hocr.html", "_hocr.html.gz", "_abbyy.gz", "_abbyy.xml", "_abbyy", "_chocr.html.gz"),
    "_djvu.xml",
)
RECORDS = ("_meta.xml", "_files.xml", "_scandata.xml")
OTHER_VERSIONS = re.compile(r".*_(orig|raw|bw|text|encrypted)")
THUMBNAIL = "__ia_thumb.jpg"


@dataclass(frozen=True)
class Item:
    """An item is one book of the Internet Archive. Its `scans` are a folder, a ZIP or a PDF."""

    name: str
    scans: Path

    @classmethod
    def of(cls, scans: Path) -> "Item | None":
        """Return the item whose scans these are, in any form, if its records lie beside them."""
        ending = next((ending for ending in SCANS if scans.name.endswith(ending)), "")
        item = cls(scans.name.removesuffix(ending), scans)
        return item if ending and item.file(*OCR, *RECORDS) else None

    def file(self, *endings: str) -> Path | None:
        paths = (self.scans.with_name(self.name + ending) for ending in endings)
        return next((path for path in paths if path.is_file()), None)

    def owns(self, path: Path) -> bool:
        """Return whether a file or folder of the item is only another form of this book."""
        return path.name == THUMBNAIL or self.name in list_owners(path)


def list_owners(path: Path) -> list[str]:
    """Return the names of the items that a file may belong to.

    >>> list_owners(Path("vol_1_meta.xml"))
    ['vol', 'vol_1', 'vol_1_meta']
    """
    return [path.name[: mark.start()] for mark in re.finditer(r"[_.]", path.name)]


def find_items(content: Sequence[Path], with_pdfs: bool) -> list[Item]:
    """Return the items among what a folder holds. Most folders hold one."""
    items: dict[str, Item] = {}
    for ending in SCANS if with_pdfs else SCANS[:-1]:
        for path in (path for path in content if path.name.endswith(ending)):
            if (item := Item.of(path)) and not OTHER_VERSIONS.fullmatch(item.name):
                items.setdefault(item.name, item)
    return list(items.values())


def read_item(item: Item, scans: Sequence[Scan], record: Path | None) -> Description:
    """Return an item's description. A page's name ends in its leaf's number.

    `record` is the item's `_meta.xml`.
    """
    metadata = Metadata()
    if record:
        root = read_xml(record)
        holder = [("attribution", root.findtext("{*}contributor"))]
        metadata = read_records([root], holder)
    leaves: dict[str | None, Element] = {}
    if path := item.file("_scandata.xml"):
        root = read_xml(path)
        leaves = {page.get("leafNum"): page for page in root.iter("{*}page")}
        order = read_records([], [("direction", root.findtext(".//{*}page-progression"))])
        metadata = replace(metadata.over(order), is_bound=True)
    numbers = (re.search(r"_0*([0-9]+)$", scan.name) for scan in scans)
    pages = (
        _page(scan, leaves.get(number[1]) if number else None)
        for scan, number in zip(scans, numbers, strict=True)
    )
    return Description(path or record or item.scans, metadata, tuple(pages))


def _page(scan: Scan, leaf: Element | None) -> DescribedPage:
    def text(name: str) -> str | None:
        return None if leaf is None else leaf.findtext("{*}" + name, "").strip() or None

    is_withheld = text("addToAccessFormats") == "false"
    return DescribedPage(
        text("pageNumber"), {"": scan.name}, role=text("pageType"), is_withheld=is_withheld
    )
