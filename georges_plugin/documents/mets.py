"""METS: the title of a document, and the order, labels and files of its pages."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

from georges_plugin.documents.listed import ListedPage, with_pages
from georges_plugin.documents.model import Document
from georges_plugin.documents.references import References
from georges_plugin.errors import InputError
from georges_plugin.iiif.source import file_name
from georges_plugin.images.suffixes import IMAGE_SUFFIXES
from georges_plugin.limits import read_limited
from georges_plugin.markup import Element, MarkupError, decode, local_name, parse_xml
from georges_plugin.ocr.lines import length
from georges_plugin.settings import Settings

# Best first. A group that matches none ranks at the empty pattern.
IMAGE_GROUPS = (
    r"master|preserv|archiv|orig|^local$|^ocr-d-img$",
    r"max|presentation|^images?$|tif",
    "",
    r"default|viewing",
    r"thumb|^min$|bin|teaser",
)
OCR_GROUPS = (r"fulltext|alto", r"ocr(?!-d)|word|content", "", r"seg|bin")


@dataclass(frozen=True)
class MetsPage:
    """`images` and `texts` map the name of a file group to the reference of the page's file."""

    label: str | None
    images: dict[str, str]
    texts: dict[str, str]


def read_mets(path: Path) -> tuple[str | None, list[MetsPage]]:
    try:
        root = parse_xml(decode(read_limited(path)))
    except MarkupError as error:
        raise InputError(path, str(error)) from None
    if local_name(root) != "mets":
        raise InputError(path, "not an image, a METS file or a IIIF manifest")
    return _title(root), _pages(root)


def mets_document(path: Path, settings: Settings) -> Document:
    title, pages = read_mets(path)
    references = References(path.parent, settings)
    choose = _Chooser(path, references)
    images = choose([page.images for page in pages], IMAGE_GROUPS, settings.image_group)
    texts = choose([page.texts for page in pages], OCR_GROUPS, settings.ocr_group)
    listed = [
        ListedPage(image, page.texts.get(texts), page.label)
        for page in pages
        if (image := page.images.get(images) or next(iter(page.images.values()), None))
    ]
    document = Document(path.resolve().parent.name, path.parent, (), title=title)
    return with_pages(document, path, listed, references, settings)


def described_by(document: Document, path: Path) -> Document:
    """The document with the title and page labels of the METS file in its folder."""
    try:
        title, pages = read_mets(path)
    except InputError as error:
        return replace(document, warnings=(*document.warnings, f"no title or labels: {error}"))
    place = {file_name(href): n for n, page in enumerate(pages) for href in page.images.values()}
    scans = [
        replace(scan, label=pages[place[scan.name]].label) if scan.name in place else scan
        for scan in document.scans
    ]
    if all(scan.name in place for scan in scans):
        scans.sort(key=lambda scan: place[scan.name])
    return replace(document, scans=tuple(scans), title=title)


@dataclass(frozen=True)
class _Chooser:
    path: Path
    references: References

    def __call__(
        self, pages: list[dict[str, str]], ranking: tuple[str, ...], asked: str | None
    ) -> str:
        """The best of the groups that have files here; failing that, of those to be downloaded."""
        groups = defaultdict(list)
        for page in pages:
            for group, href in page.items():
                groups[group].append(href)
        if asked and asked not in groups:
            raise InputError(self.path, f"has no file group {asked}, only: {', '.join(groups)}")

        def rank(group: str) -> tuple[bool, bool, int]:
            matching = (n for n, p in enumerate(ranking) if p and re.search(p, group.lower()))
            at_hand = any(map(self.references.is_at_hand, groups[group]))
            remote = groups[group][0].startswith("http")
            return not at_hand, not at_hand and not remote, max(matching, default=ranking.index(""))

        return asked or min(groups, key=rank, default="")


def _pages(root: Element) -> list[MetsPage]:
    files = {}
    for file in root.iterfind("{*}fileSec//{*}file"):
        parent = next(file.iterancestors())
        hrefs = [
            v for at in file.iterfind("{*}FLocat") for k, v in at.items() if k.endswith("href")
        ]
        if hrefs:
            href = min(hrefs, key=lambda text: text.startswith("http"))
            files[file.get("ID")] = (
                parent.get("USE") or parent.get("ID", ""),
                href,
                file.get("MIMETYPE", ""),
            )
    maps = root.findall("{*}structMap")
    physical = [m for m in maps if m.get("TYPE", "").lower() == "physical"] or maps
    divisions = [d for d in physical[0].iter("{*}div") if d.find("{*}div") is None] if maps else []
    if all(length(division.get("ORDER")) is not None for division in divisions):
        divisions.sort(key=lambda division: length(division.get("ORDER")) or 0)
    pages = []
    for division in divisions:
        label = (division.get("ORDERLABEL") or "").strip(" -") or division.get("LABEL") or None
        page = MetsPage(None if label == "uncounted" else label, {}, {})
        for pointer in division.iter("{*}fptr", "{*}area"):
            group, href, media_type = files.get(pointer.get("FILEID"), ("", "", ""))
            suffix = Path(href).suffix.lower()
            if media_type.startswith("image/") or suffix in IMAGE_SUFFIXES:
                page.images.setdefault(group, href)
            elif "tei" not in media_type and re.search("xml|html|hocr", media_type + suffix):
                page.texts.setdefault(group, href)
        pages.append(page)
    return pages


def _title(root: Element) -> str | None:
    candidates = [
        *(
            info.findtext("{*}title")
            for info in root.iterfind(".//{*}mods/{*}titleInfo")
            if not info.get("type")
        ),
        *(e.text for e in root.iterfind(".//{*}metadata[@name='TitleDocMain']")),
        *(e.get("LABEL") for e in root.iterfind("{*}structMap/{*}div")),
        root.get("LABEL"),
    ]
    return next((" ".join(text.split()) for text in candidates if text and text.strip()), None)
