"""Reading METS 1 and 2: the metadata, the pages with their files, and the logical structure."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from georges_plugin.errors import InputError
from georges_plugin.sources.descriptions import mets_records
from georges_plugin.sources.descriptions.description import (
    TARGET,
    DescribedPage,
    Description,
    find_role,
)
from georges_plugin.sources.descriptions.mets_outline import Outline, list_file_ids
from georges_plugin.sources.descriptions.records import read_short_title
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES
from georges_plugin.sources.ocr.lines import parse_length
from georges_plugin.storage.markup import Element, read_xml

MASTERS = re.compile(r"master|orig|preserv", re.IGNORECASE)
PAGE_TYPE = re.compile(r"(.*[:_ -])?(page|seite|leaf)", re.IGNORECASE)
TARGET_TYPE = re.compile(r"(.*[:_ -])?(tech|test)?target", re.IGNORECASE)
# Some files hold codes in place of a label, such as "FRONT_COVER, IMPLICIT_PAGE_NUMBER".
PAGE_TAGS = re.compile(r"[A-Z_]+(, ?[A-Z_]+)*")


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
    divisions = [] if chosen is None else list(_page_divisions(chosen, files))
    divisions, warnings = _sort_divisions(path.name, divisions)
    pages, sections = _read_pages(divisions, files), mets_records.find_sections(root)
    tops = mets_records.list_tops([*logical, *maps], chosen)
    own = mets_records.list_own_sections(root, tops, sections)
    groups = defaultdict(list)
    for file in (file for file in files.values() if file.is_image):
        groups[file.group].append(file.href)
    return Description(
        path,
        mets_records.read_metadata(root, tops, pages, sections, own),
        tuple(pages),
        Outline(root, pages, sections).parts(logical[0]) if logical else (),
        groups=dict(groups),
        records=tuple(mets_records.list_cited(own.values())),
        cited=tuple(mets_records.list_cited([root])),
        warnings=(*warnings, *mets_records.warn_of_unread(path.name, own)),
        has_record=any(map(read_short_title, own.values())),
    )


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


def _sort_divisions(name: str, divisions: list[Element]) -> tuple[list[Element], list[str]]:
    """Return the pages by their ORDER, with a warning if that is not how the file lists them."""
    numbered = [(n, div) for div in divisions if (n := parse_length(div.get("ORDER"))) is not None]
    # Volumes may each count from 1.
    is_usable = len({number for number, _ in numbered}) == len(divisions)
    runs = defaultdict(list)
    for number, division in numbered:
        runs[None if is_usable else division.getparent()].append(number)
    if all(run == sorted(run) for run in runs.values()):
        return divisions, []
    if not is_usable:
        return divisions, [
            f"{name} has missing or repeated values of ORDER, so its pages are taken as listed"
        ]
    by_order = [division for _, division in sorted(numbered, key=lambda pair: pair[0])]
    return by_order, [f"{name} lists its pages out of sequence, so they are put in their ORDER"]


def _read_pages(divisions: list[Element], files: dict[str, File]) -> list[DescribedPage]:
    labels = [division.get("LABEL", "") for division in divisions]
    has_tags = any("_" in label and PAGE_TAGS.fullmatch(label) for label in labels)
    pages = []
    for division, text in zip(divisions, labels, strict=True):
        is_tagged = has_tags and PAGE_TAGS.fullmatch(text)
        label = division.get("ORDERLABEL", "").strip(" -") or (None if is_tagged else text)
        role = find_role(text if is_tagged else division.get("TYPE", ""))
        if TARGET_TYPE.fullmatch(division.get("TYPE", "")):
            role = TARGET
        ids, grouped = list_file_ids([division]), defaultdict(list)
        for key in (key for key in ids if key in files):
            grouped[files[key].group, files[key].is_image].append(key)
        # The simplest files have one division, which points to every image.
        count = max(map(len, grouped.values()), default=1) if len(divisions) == 1 else 1
        if count == 1:  # two groups may have one name, and the masters' folder then tells
            for keys in grouped.values():
                keys.sort(key=lambda key: not MASTERS.search(files[key].href))
        around = [d.get("ID", "") for d in (division, *division.iterancestors("{*}div"))]
        if count == 1:
            around += [*ids, *(part.get("ID", "") for part in division.iter("{*}div"))]
        for n in range(count):
            own = [keys[n] for keys in grouped.values() if n < len(keys)]
            images = {files[key].group: files[key].href for key in own if files[key].is_image}
            texts = {files[key].group: files[key].href for key in own if not files[key].is_image}
            named = label if label and label != "uncounted" and count == 1 else None
            pages.append(DescribedPage(named, images, texts, frozenset([*own, *around]), role))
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
        return {
            files[key] for key in list_file_ids(elements) if key in files and files[key].is_image
        }

    parts = list(division.iterdescendants("{*}div"))
    if not parts:
        return True
    if any(PAGE_TYPE.fullmatch(part.get("TYPE", "")) for part in parts):
        return False
    every = images([division])
    if PAGE_TYPE.fullmatch(division.get("TYPE", "")):
        return len({file.group for file in every}) == len(every)
    return bool(every) and every == images(division.iterchildren("{*}fptr"))
