"""A document as its METS file describes it: which files are its pages, and in what order."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.document import Document, Scan, Section
from georges_plugin.model.settings import Settings
from georges_plugin.sources.leftovers import passed_over
from georges_plugin.sources.listed import ListedPage, with_pages
from georges_plugin.sources.listing import some
from georges_plugin.sources.manifests.canvases import file_name
from georges_plugin.sources.mets_file import Division, Mets, read_mets
from georges_plugin.sources.references import References

# Best first. A group that matches none ranks at the empty pattern.
IMAGE_GROUPS = (
    r"master|preserv|archiv|orig|^local$|^ocr-d-img$",
    r"max|presentation|^images?$|tif",
    "",
    r"default|viewing",
    r"thumb|^min$|bin|teaser",
)
OCR_GROUPS = (r"fulltext|alto", r"ocr(?!-d)|word|content", "", r"seg|bin")


def mets_document(path: Path, settings: Settings, output: Path | None = None) -> Document:
    mets, references = read_mets(path), References(path.parent, settings)
    choose = _Chooser(path, references)
    images = choose([page.images for page in mets.pages], IMAGE_GROUPS, settings.image_group)
    texts = choose([page.texts for page in mets.pages], OCR_GROUPS, settings.ocr_group)
    listed = {
        position: ListedPage((image,), page.texts.get(texts), page.label)
        for position, page in enumerate(mets.pages)
        if (image := page.images.get(images) or next(iter(page.images.values()), None))
    }
    document = Document(path.resolve().parent.name, path.parent, (), title=mets.title)
    document = with_pages(document, path, list(listed.values()), references, settings)
    if bare := [str(n + 1) for n in range(len(mets.pages)) if n not in listed]:
        document = document.warned(f"{path.name} lists no image for page(s) {some(bare)}")
    paged = {file_name(href) for page in mets.pages for href in page.images.values()}
    used = [scan.path for scan in document.scans]
    left = passed_over(path.parent, used, lambda p: p.stem in paged and p.is_file(), output)
    return _structured(document.warned(*left), mets, dict(zip(listed, document.scans, strict=True)))


def described_by(document: Document, path: Path) -> Document:
    """The document with the title, page labels and contents of the METS file in its folder."""
    try:
        mets = read_mets(path)
    except InputError as error:
        return document.warned(f"no title or labels: {error}")
    place = {
        file_name(href): n for n, page in enumerate(mets.pages) for href in page.images.values()
    }
    scans = [
        replace(scan, label=mets.pages[place[scan.name]].label) if scan.name in place else scan
        for scan in document.scans
    ]
    if all(scan.name in place for scan in scans):
        scans.sort(key=lambda scan: place[scan.name])
    positions = {place[scan.name]: scan for scan in scans if scan.name in place}
    return _structured(replace(document, scans=tuple(scans), title=mets.title), mets, positions)


def _structured(document: Document, mets: Mets, scans: dict[int, Scan]) -> Document:
    """With its table of contents. A page's role is the kind of the innermost part that has it."""
    roles = {}

    def sections(divisions: tuple[Division, ...]) -> Iterator[Section]:
        for division in divisions:
            if names := tuple(scans[n].name for n in sorted(division.pages) if n in scans):
                roles.update(dict.fromkeys(names, division.kind))
                yield Section(division.label, names, tuple(sections(division.parts)))

    contents = tuple(sections(mets.contents))
    with_roles = tuple(replace(scan, role=roles.get(scan.name)) for scan in document.scans)
    return replace(document, scans=with_roles, contents=contents)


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
