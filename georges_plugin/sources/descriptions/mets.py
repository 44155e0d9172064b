"""Reading METS 1 and 2: the metadata, the pages with their files, and the logical structure."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from georges_plugin.errors import InputError
from georges_plugin.model.metadata import Metadata
from georges_plugin.model.rights import find_rights_address
from georges_plugin.sources.descriptions.description import DescribedPage, Description, Division
from georges_plugin.sources.descriptions.mets_rights import rights_sections
from georges_plugin.sources.descriptions.records import (
    XLINK,
    read_mods_title,
    read_records,
    statements_in,
)
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES
from georges_plugin.sources.ocr.lines import parse_length
from georges_plugin.storage.markup import Element, read_xml

SOME_PAGES = "Part of the document"  # starts a statement of rights that is not about all of it
MASTERS = re.compile(r"master|orig|preserv", re.IGNORECASE)
PAGE_TYPE = re.compile(r"(.*[:_ -])?(page|seite|leaf)", re.IGNORECASE)
# Newspapers are divided down to their paragraphs. Without a label, these are no entry.
UNLISTED_TYPE = re.compile(
    r"|body.*|content|heading|(sub)?title|paragraph|text.*|main|front|back|image|caption|author",
    re.IGNORECASE,
)


class File(NamedTuple):
    group: str
    href: str
    is_image: bool


def read_mets(path: Path) -> Description:
    """Return what a METS file describes. It may be wrapped in an OAI-PMH answer."""
    if (root := next(read_xml(path).iter("{*}mets"), None)) is None:
        raise InputError(path, "not an image, a METS file or a IIIF manifest")
    files, maps = _read_files(root), root.findall("{*}structMap") + root.findall("{*}structSec/*")
    logical = [m for m in maps if m.get("TYPE", "").lower() == "logical"]
    physical = [m for m in maps if m.get("TYPE", "").lower() == "physical"]
    chosen = next(iter(physical or [m for m in maps if m not in logical] or maps), None)
    pages = [] if chosen is None else _pages(chosen, files)
    contents = _Outline(root, pages).parts(logical[0]) if logical else ()
    return Description(path, _read_metadata(root, [*logical, *maps], pages), tuple(pages), contents)


def _read_files(root: Element) -> dict[str, File]:
    """Return the images and the OCR files, by id."""
    located = defaultdict(list)
    for file in root.iterfind("{*}fileSec//{*}file"):
        places = (item for place in file.iterfind("{*}FLocat") for item in place.items())
        if hrefs := [value for name, value in places if name.endswith(("href", "LOCREF"))]:
            href = min(hrefs, key=lambda text: text.startswith("http"))
            located[next(file.iterancestors())].append((file, href))
    files = {}
    for group, members in located.items():
        # A group of unlike files is one page's, and each file states its own use.
        is_mixed = len({file.get("MIMETYPE") or Path(href).suffix for file, href in members}) > 1
        shared = next(filter(None, (at.get("USE") for at in (group, *group.iterancestors()))), "")
        for file, href in members:
            own, media_type = file.get("USE"), file.get("MIMETYPE", "")
            use = own if own and (is_mixed or not shared) else shared or group.get("ID", "")
            suffix = Path(href).suffix.lower()
            is_image = media_type.startswith("image/") or suffix in (*IMAGE_SUFFIXES, ".pdf")
            if is_image or (
                "tei" not in media_type and re.search("xml|html|hocr", media_type + suffix)
            ):
                files[file.get("ID", "")] = File(use, href, is_image)
    return files


def _file_ids(elements: Iterable[Element]) -> list[str]:
    pointers = (p for element in elements for p in element.iter("{*}fptr", "{*}area"))
    return list(dict.fromkeys(p.get("FILEID", "") for p in pointers if p.get("FILEID")))


def _pages(structure: Element, files: dict[str, File]) -> list[DescribedPage]:
    divisions = list(_page_divisions(structure, files))
    orders = [parse_length(division.get("ORDER")) for division in divisions]
    if None not in orders and len(set(orders)) == len(orders):  # volumes may each count from 1
        divisions.sort(key=lambda division: parse_length(division.get("ORDER")) or 0)
    pages = []
    for division in divisions:
        label = (division.get("ORDERLABEL") or "").strip(" -") or division.get("LABEL") or None
        ids, grouped = _file_ids([division]), defaultdict(list)
        for file in filter(None, map(files.get, ids)):
            grouped[file.group, file.is_image].append(file.href)
        # The simplest files have one division, which points to every image.
        count = max(map(len, grouped.values()), default=1) if len(divisions) == 1 else 1
        if count == 1:  # two groups may have one name, and the masters' folder then tells
            for hrefs in grouped.values():
                hrefs.sort(key=lambda href: not MASTERS.search(href))
        around = (*division.iter("{*}div"), *division.iterancestors("{*}div"))
        known_as = frozenset([*ids, *(part.get("ID", "") for part in around)])
        for n in range(count):
            images, texts = (
                {use: at[n] for (use, kind), at in grouped.items() if kind == wanted and at[n:]}
                for wanted in (True, False)
            )
            named = label if label != "uncounted" and count == 1 else None
            pages.append(DescribedPage(named, images, texts, known_as))
    return pages


def _page_divisions(parent: Element, files: dict[str, File]) -> Iterator[Element]:
    for division in parent.iterchildren("{*}div"):
        if _is_page(division, files):
            yield division
        else:
            yield from _page_divisions(division, files)


def _is_page(division: Element, files: dict[str, File]) -> bool:
    """Return whether a division is a page: below it lie only its own areas or files."""

    def images(elements: Iterable[Element]) -> set[File]:
        return {files[key] for key in _file_ids(elements) if key in files and files[key].is_image}

    parts = list(division.iterdescendants("{*}div"))
    if not parts:
        return True
    if any(PAGE_TYPE.fullmatch(part.get("TYPE", "")) for part in parts):
        return False
    every = images([division])
    if PAGE_TYPE.fullmatch(division.get("TYPE", "")):
        return len({file.group for file in every}) == len(every)
    return bool(every) and every == images(division.iterchildren("{*}fptr"))


class _Outline:
    """This is the logical structure. It is tied to the pages by links, or by pointing to files."""

    def __init__(self, root: Element, pages: list[DescribedPage]) -> None:
        self._pages, self._links = defaultdict(set), defaultdict(list)
        for position, page in enumerate(pages):
            for key in filter(None, page.ids):
                self._pages[key].add(position)
        for link in root.iterfind("{*}structLink/{*}smLink"):
            self._links[link.get(f"{XLINK}from")].append(link.get(f"{XLINK}to", ""))
        for group in root.iterfind("{*}structLink/{*}smLinkGrp"):
            ends = [end.get(f"{XLINK}href", "").lstrip("#") for end in group]
            for end in ends:
                self._links[end] += ends
        sections = root.iter("{*}dmdSec", "{*}md")
        self._titles = {section.get("ID"): read_mods_title(section) for section in sections}

    def parts(self, parent: Element) -> tuple[Division, ...]:
        return tuple(part for div in parent.iterchildren("{*}div") for part in self._listed(div))

    def _listed(self, division: Element) -> tuple[Division, ...]:
        parts, kind = self.parts(division), division.get("TYPE", "").rpartition(":")[2]
        label = _first([division.get("LABEL"), *map(self._titles.get, _described_by(division))])
        if not label and (UNLISTED_TYPE.fullmatch(kind) or kind.lower() == "page"):
            return parts
        ids = [division.get("ID") for division in division.iter("{*}div")]
        keys = [*_file_ids([division]), *(key for own in ids if own for key in self._links[own])]
        pages = frozenset(position for key in keys for position in self._pages[key])
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", kind).capitalize()
        return (Division(label or spaced, kind, pages, parts),) if pages else ()


def _first(texts: Iterable[str | None]) -> str | None:
    return next((" ".join(text.split()) for text in texts if text and text.strip()), None)


def _read_metadata(root: Element, maps: list[Element], pages: list[DescribedPage]) -> Metadata:
    """Return the metadata of the whole, and not that of its chapters or pages."""
    records = {record.get("ID"): record for record in root.iter("{*}dmdSec", "{*}md")}
    tops = [div for structure in maps for div in structure.iterfind("{*}div")]
    # A volume lies within the division of its work or series, which points to another file.
    own = [div for top in tops if top.find("{*}mptr") is not None for div in top.iterfind("{*}div")]
    tops = [*own[:1], *tops]
    of_whole = [key for div in tops for key in _described_by(div)]
    of_parts = {key for div in root.iter("{*}div") for key in _described_by(div)}
    keys = [*of_whole, *(key for key in records if key not in of_parts)] or list(records)[:1]
    of_document = [records[key] for key in dict.fromkeys(keys) if key in records]
    rights, of_some_pages = rights_sections(root, tops, pages)
    of_some_pages += [records[key] for key in records if key in of_parts and key not in keys]
    facts = [("title", div.get("LABEL")) for div in (*tops, root)]
    facts += [("form", div.get("TYPE")) for div in (*tops, root)]
    if 2 * sum(bool(page.label) for page in pages) > len(pages):
        facts.append(("form", "book"))
    facts += [("direction", said.text) for said in root.iter("{*}readingOrder")]
    whole = [text for record in (*of_document, *rights) for text in statements_in(record)]
    licence = find_rights_address(*whole)
    for record in of_some_pages:
        terms = statements_in(record)
        if not (licence and find_rights_address(*whole, *terms) == licence):
            facts += [("rights", f"{SOME_PAGES}: {text}") for text in terms if text not in whole]
    return read_records([*of_document, *rights], facts)


def _described_by(division: Element) -> list[str]:
    return (division.get("DMDID") or division.get("MDID", "")).split()
