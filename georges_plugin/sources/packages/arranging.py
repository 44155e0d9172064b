"""Laying a description over the scans that were found: their order, labels, OCR and contents."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.document import Scan, Section
from georges_plugin.model.settings import Settings
from georges_plugin.sources.descriptions.description import DescribedPage, Description, Division
from georges_plugin.sources.listing import name_some
from georges_plugin.sources.manifests.canvases import file_name
from georges_plugin.sources.packages.listed import ListedPage, fetch, make_page_names
from georges_plugin.sources.packages.members import OCR, classify_markup
from georges_plugin.sources.packages.parts import PublishedFiles
from georges_plugin.sources.packages.scans import frames_of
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


@dataclass(frozen=True)
class Arranged:
    """`placed` has the scans of each described page, by its position. The `withheld` are names."""

    scans: list[Scan]
    placed: dict[int, list[Scan]]
    warnings: tuple[str, ...] = ()
    withheld: tuple[str, ...] = ()


def label_scans(description: Description, scans: Sequence[Scan]) -> Arranged:
    """Return the scans arranged by a description that has one page for each, in their order."""
    pairs = list(zip(scans, description.pages, strict=True))
    named = [replace(scan, label=page.label, role=page.role) for scan, page in pairs]
    withheld = tuple(scan.name for scan, page in pairs if page.is_withheld)
    placed = {position: [scan] for position, scan in enumerate(named)}
    if description.is_reversed:
        named.reverse()
    return Arranged(named, placed, withheld=withheld * (len(withheld) < len(scans)))


class Arranger:
    """It finds the files that a METS file lists: where that says, or among the `found` by stem.

    If the METS file `is_given`, it alone says what the pages are, and an absent one fails.
    """

    def __init__(
        self,
        mets: Description,
        found: Sequence[Scan],
        references: References,
        settings: Settings,
        is_given: bool,
        published: PublishedFiles,
    ) -> None:
        self._mets, self._references, self._settings = mets, references, settings
        self._found, self._is_given, self._published = found, is_given, published
        self._frames: dict[Path, list[Scan]] = defaultdict(list)
        for scan in found:
            self._frames[scan.path].append(scan)
        stems = Counter(_stem(path.name) for path in self._frames)
        self._by_stem = {_stem(p.name): p for p in self._frames if stems[_stem(p.name)] == 1}
        self._by_place = {path.resolve(): path for path in self._frames}
        self._images = self._group("images", IMAGE_GROUPS, settings.image_group)
        self._files = [self._file(page) for page in mets.pages]

    @property
    def count(self) -> int:
        """The number of its pages whose scans are here."""
        return sum(map(bool, self._files))

    def arrange(self) -> Arranged:
        name, pages = self._mets.path.name, self._mets.pages
        texts = self._group("texts", OCR_GROUPS, self._settings.ocr_group)
        listed = {
            position: ListedPage((self._image(page),), page.texts.get(texts), page.label)
            for position, page in enumerate(pages)
            if page.images
        }
        names = dict(zip(listed, make_page_names(list(listed.values())), strict=True))
        keeps_names = not self._is_given and len({scan.path.parent for scan in self._found}) == 1
        placed, warnings, absent = dict[int, list[Scan]](), list[str](), []
        listings, turns = Counter(self._files), Counter[Path]()
        for position, page in listed.items():
            if not (path := self._files[position]) and not self._is_given:
                absent.append(file_name(page.images[0]))
                continue
            scan, said = fetch(
                page, names[position], self._references, self._settings, path, self._is_given
            )
            warnings += said
            scan = replace(scan, role=pages[position].role)
            frames = self._frames.get(scan.path) or (
                [] if scan.problem else frames_of(scan.path, "")
            )
            own = [
                replace(
                    scan,
                    name=f"{scan.name}-{n:04}" if len(frames) > 1 else scan.name,
                    frame=frame.frame,
                    problem=scan.problem
                    or (frame.problem if len(frames) > 1 or not self._is_given else None),
                )
                for n, frame in enumerate(frames, 1)
            ] or [scan]
            if keeps_names and scan.path in self._frames:
                own = [replace(new, name=old.name) for new, old in zip(own, frames, strict=True)]
            turn, turns[scan.path] = turns[scan.path], turns[scan.path] + 1
            if len(own) > 1 and listings[path] > 1:  # it lists each frame of the file
                own = own[turn : turn + 1]
            elif turn and keeps_names:
                own = []
            placed[position] = own if len(own) < 2 else [replace(s, label=None) for s in own]
        if bare := [str(n + 1) for n in range(len(pages)) if n not in listed]:
            warnings.append(f"{name} lists no image for page(s) {name_some(bare)}")
        if absent:
            warnings.append(
                f"{name} lists {len(absent)} page(s) whose scans are not here: {name_some(absent)}"
            )
        scans = [scan for own in placed.values() for scan in own]
        if unlisted := [] if self._is_given else self._unlisted(scans):
            shown = name_some([scan.name for scan in unlisted])
            warnings.append(
                f"{name} does not list these scans, which come last in the order: {shown}"
            )
        return Arranged([*scans, *unlisted], placed, tuple(warnings))

    def _unlisted(self, placed: list[Scan]) -> list[Scan]:
        """Return the scans that the file does not list. A copy of a listed page is none of them."""
        shown, names = {(scan.path, scan.frame) for scan in placed}, {scan.name for scan in placed}
        files = {scan.path for scan in placed}
        stems = {_stem(href) for page in self._mets.pages for href in page.images.values()}
        copies = self._list_copies(files, stems)
        return [
            scan
            for scan in self._found
            if scan.path not in copies or self._published.has(scan.path)
            if (scan.path, scan.frame) not in shown and scan.name not in names
            if scan.path in files
            or self._by_stem.get(stem := _stem(scan.path.name)) != scan.path
            or stem not in stems
        ]

    def _list_copies(self, files: set[Path], stems: set[str]) -> set[Path | None]:
        """Return the files of other groups that are versions of the pages, which are `files`."""
        copies = set[Path | None]()
        for group, hrefs in self._mets.groups.items():
            found = {href: self._at_hand(href) for href in hrefs}
            is_derived = rank_image_group(group) > IMAGE_GROUPS.index("")
            is_version = is_derived or len(hrefs) >= len(self._mets.pages)
            if files.isdisjoint(found.values()):
                copies |= {
                    path for href, path in found.items() if is_version or _stem(href) in stems
                }
        return copies

    def _image(self, page: DescribedPage) -> str:
        return page.images.get(self._images) or min(page.images.values(), key=_is_pdf)

    def _file(self, page: DescribedPage) -> Path | None:
        """Return the scan that was found, unless the METS file has a master for that copy."""
        if not page.images:
            return None
        is_barred = self._is_given and self._references.is_barred(self._image(page))
        stems = [] if is_barred else map(_stem, (self._image(page), *page.images.values()))
        same = next(filter(None, map(self._by_stem.get, stems)), None)
        hrefs = page.images.items()
        group = next((group for group, href in hrefs if same and self._at_hand(href) == same), None)
        is_copy = (
            group is not None and rank_image_group(group) > rank_image_group(self._images) == 0
        )
        best = self._at_hand(self._image(page))
        return (
            (best or same)
            if self._is_given or self._settings.image_group or is_copy
            else same or best
        )

    def _at_hand(self, href: str) -> Path | None:
        path = self._references.at_hand(href)
        return path and self._by_place.get(path.resolve(), path)

    def _group(self, kind: str, ranking: tuple[str, ...], asked: str | None) -> str:
        """Return the best of the groups that have files here, or else of those to download."""
        groups = defaultdict(list)
        for page in self._mets.pages:
            for group, href in getattr(page, kind).items():
                groups[group].append(href)
        if asked and asked not in groups:
            raise InputError(
                self._mets.path, f"has no file group {asked}, only: {', '.join(groups)}"
            )

        def rank(group: str) -> tuple[int, ...]:
            here = next(filter(None, map(self._references.at_hand, groups[group])), None)
            is_other = (
                here is not None and kind == "texts" and classify_markup(here) not in (OCR, None)
            )
            is_lost = not (here or groups[group][0].startswith("http"))
            return is_other, not here, is_lost, _is_pdf(groups[group][0]), _rank(group, ranking)

        best = asked or min(groups, key=rank, default="")
        return "" if best in groups and not asked and rank(best)[0] else best


def rank_image_group(group: str) -> int:
    """Return 0 for a file group of masters, and more for each lesser version."""
    return _rank(group, IMAGE_GROUPS)


def _rank(group: str, ranking: tuple[str, ...]) -> int:
    matching = (
        n for n, pattern in enumerate(ranking) if pattern and re.search(pattern, group.lower())
    )
    return max(matching, default=ranking.index(""))


def _stem(reference: str) -> str:
    return unicodedata.normalize("NFC", file_name(reference)).removesuffix(".pdf")


def _is_pdf(reference: str) -> bool:
    return reference.lower().endswith(".pdf")


def make_outline(
    contents: tuple[Division, ...], placed: dict[int, list[Scan]]
) -> tuple[tuple[Section, ...], dict[str, str]]:
    """Return the contents, and each page's role: the kind of the innermost part that has it."""
    roles = {}

    def sections(divisions: tuple[Division, ...]) -> Iterator[Section]:
        for division in divisions:
            scans = (scan for n in sorted(division.pages) for scan in placed.get(n, ()))
            if names := tuple(scan.name for scan in scans):
                roles.update(dict.fromkeys(names, division.kind))
                yield Section(division.label, names, tuple(sections(division.parts)))

    return tuple(sections(contents)), roles
