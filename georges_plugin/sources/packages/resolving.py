"""The one resolver: it joins a package's members and its description into a document."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

from georges_plugin.errors import InputError
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.metadata import Metadata
from georges_plugin.model.settings import Settings
from georges_plugin.sources.descriptions import archive_item, hathitrust
from georges_plugin.sources.descriptions.description import Description
from georges_plugin.sources.descriptions.mets import read_mets
from georges_plugin.sources.descriptions.record_files import read_record_files
from georges_plugin.sources.listing import name_some
from georges_plugin.sources.manifests.canvases import file_name
from georges_plugin.sources.packages import leftovers
from georges_plugin.sources.packages.arranging import Arranged, Arranger, label_scans, make_outline
from georges_plugin.sources.packages.inventory import Inventory, Opener, no_scans
from georges_plugin.sources.packages.listed import check_usable
from georges_plugin.sources.packages.members import (
    OCR,
    Folder,
    classify_markup,
    find_mets,
    is_markup,
    is_record,
)
from georges_plugin.sources.packages.pairing import by_order, pair, pair_given, share_volume_ocr
from georges_plugin.sources.packages.scans import list_scans
from georges_plugin.sources.references import References, is_remote

PROCESS_METADATA = "meta.xml"  # of Goobi and Kitodo
USUAL_NAMES = PROCESS_METADATA, "mets.xml"
MOST_TRIED = 6  # METS files, from the top down: some packages have one for each page too
MOST_RECORDS = 6  # files; any more are those of the articles, and are listed as unused


class Resolver:
    """`given` is a METS file that the user named. With `only_found`, it adds no scan of its own."""

    def __init__(
        self,
        inventory: Inventory,
        opener: Opener,
        settings: Settings,
        given: Path | None = None,
        only_found: bool = False,
    ) -> None:
        self._inventory, self._opener, self._settings = inventory, opener, settings
        self._given, self._only_found = given, only_found
        foreign = {p for top in inventory.book.others for f in top.tree() for p in f.files}
        self._foreign = foreign
        self._files = [p for p in (*inventory.members, *inventory.nearby) if p not in foreign]
        self._warnings = [*inventory.warnings, *inventory.book.warnings]
        self._used = {inventory.container, settings.manifest, *(u.archive for u in opener.unpacked)}
        self._listed, self._cited = set[str](), set[Path | None]()

    def document(self) -> Document:
        inventory = self._inventory
        left_empty = frozenset().union(*(done.left_empty for done in self._opener.unpacked))
        found = list_scans(inventory.book.pages, left_empty)
        description, arranged = self._described(found)
        if not arranged.scans:
            raise no_scans(Folder(inventory.folder))
        twins = [scan.name for scan in arranged.scans if scan.name == scan.path.name]
        if len(twins) > 1:
            self._warnings.append(f"scans share a stem, and each is a page: {name_some(twins)}")
        if arranged.withheld:
            asks = f"left out, as the item's scandata.xml asks: {', '.join(arranged.withheld)}"
            self._warnings.append(asks)
        contents, roles = make_outline(description.contents, arranged.placed)
        scans = [
            self._shown(replace(scan, role=scan.role or roles.get(scan.name)))
            for scan in self._with_ocr(arranged)
        ]
        self._warnings += description.warnings
        metadata = self._with_records(description, scans)
        unused = self._unused([*found, *scans] if arranged.withheld else scans)
        if not (metadata.title or self._settings.said.title):
            self._warnings += leftovers.warn_of_unread(unused, scans)
        warnings = (*self._warnings, *arranged.warnings, *leftovers.warnings_about(unused))
        return Document(
            inventory.name,
            inventory.folder,
            tuple(scans),
            tuple(map(self._opener.shown, warnings)),
            is_one_image=len(found) == 1 and not (inventory.members or inventory.container),
            contents=contents,
            container=inventory.container,
            unpacked=tuple(self._opener.unpacked),
            unused=unused,
            joined=self._joined(arranged.scans),
        ).described(metadata, self._settings)

    def _joined(self, scans: Sequence[Scan]) -> tuple[str, ...]:
        """Return the folders of the package that hold the scans, if there are several."""
        members = set(self._inventory.members)
        homes = {scan.path.parent: scan.path for scan in scans if scan.path in members}
        names = (Path(self._name(path)).parent.as_posix() for path in homes.values())
        return tuple(names) if len(homes) > 1 else ()

    def _described(self, found: list[Scan]) -> tuple[Description, Arranged]:
        """Return the order by an item's records, a METS file, a PDF's catalogue, or the names."""
        inventory, own = self._inventory, Description(self._inventory.folder, Metadata())
        plain = Arranged(found, {}, inventory.book.doubts)
        catalogue = self._catalogue(found)
        if inventory.item:
            records = [path for path in self._files if path.name.endswith("_meta.xml")]
            record = inventory.item.file("_meta.xml") or next(iter(records), None)
            self._used |= {record, *map(inventory.item.file, archive_item.RECORDS)}
            try:
                own = archive_item.read_item(inventory.item, found, record)
                if not catalogue:
                    return own, label_scans(own, found)
            except InputError as error:
                self._warnings.append(f"no title or page numbers: {error}")
        elif chosen := self._mets(found):
            own, arranged = chosen
            self._used.add(own.path)
            self._listed = {file_name(href) for hrefs in own.groups.values() for href in hrefs}
            if arranged:
                return _with_catalogue(own, catalogue), arranged
        elif submission := self._submission(found):
            labelled = label_scans(submission, found)
            return submission, replace(labelled, warnings=plain.warnings)
        if catalogue:
            own = replace(_with_catalogue(own, catalogue), contents=catalogue.contents)
            return own, label_scans(catalogue, found)
        return replace(own, contents=()), plain

    def _submission(self, found: list[Scan]) -> Description | None:
        path = found[0].path.with_name(hathitrust.FILE_NAME) if found else None
        if not path or path not in self._inventory.members:
            return None
        self._used.add(path)
        try:
            return hathitrust.read_submission(path, found)
        except InputError as error:
            self._warnings.append(f"no page numbers: {error}")
            return None

    def _catalogue(self, found: list[Scan]) -> Description | None:
        pages = self._inventory.book.pages
        if len(pages) != 1 or pages[0].suffix.lower() != ".pdf":
            return None
        from georges_plugin.sources.descriptions.catalogue import read_catalogue

        with suppress(InputError):  # its pages say why
            return read_catalogue(pages[0], found)
        return None

    def _mets(self, found: list[Scan]) -> tuple[Description, Arranged | None] | None:
        """Return the METS file that has most pages. Without any, it may still have metadata."""
        tried = [(mets, self._arranger(mets, found)) for mets in self._mets_files()]
        if not tried:
            return None
        mets, arranger = max(tried, key=lambda pair: pair[1].count)
        is_member = mets.path in self._inventory.members
        if self._given or not found:
            arranged = arranger.arrange()
            check_usable(mets.path, arranged.scans)
            return mets, arranged
        if arranger.count and (is_member or self._is_about(mets, arranger.count, found)):
            return mets, arranger.arrange()
        if not is_member or (len(tried) > 1 and mets.path.name.lower() not in USUAL_NAMES):
            return None
        if any(page.images for page in mets.pages):
            self._warnings.append(
                f"{mets.path.name} lists none of these scans, so its order and labels are not used"
            )
        return mets, None

    def _is_about(self, mets: Description, count: int, found: list[Scan]) -> bool:
        """Return whether a METS file outside the package is about this book, and not another."""
        folder = self._inventory.folder.resolve().name
        hrefs = [href.replace("\\", "/") for page in mets.pages for href in page.images.values()]
        is_named = self._inventory.container or any(f"{folder}/" in unquote(href) for href in hrefs)
        return 2 * count > len(found) and bool(is_named or folder in mets.path.name)

    def _mets_files(self) -> Iterator[Description]:
        if self._given:
            yield read_mets(self._given)
            return
        if not (self._inventory.members or self._inventory.container):
            return  # one image
        known = [path for path in self._inventory.members if path.name.lower() in USUAL_NAMES]
        damaged = [path for path in known if not classify_markup(path)]
        paths = dict.fromkeys([*find_mets(self._files), *damaged])
        by_depth = sorted(
            paths, key=lambda p: (len(Path(self._name(p)).parts), p.name != PROCESS_METADATA)
        )
        for path in by_depth[:MOST_TRIED]:
            try:
                yield read_mets(path)
            except InputError as error:
                self._used.add(path)
                self._warnings.append(f"no title or labels: {error}")

    def _arranger(self, mets: Description, found: list[Scan]) -> Arranger:
        """Return a METS file's arranger. A host's own file never adds a scan."""
        is_given = bool(self._given) or not found
        follows = is_given or not (self._only_found or mets.path.name == PROCESS_METADATA)
        references = References(
            mets.path.parent, self._settings, follows=follows, peek=self._opener.peek
        )
        return Arranger(
            mets, found, references, self._settings, is_given, self._opener.evidence.published
        )

    def _with_ocr(self, arranged: Arranged) -> list[Scan]:
        every, item, given = (
            share_volume_ocr(arranged.scans),
            self._inventory.item,
            self._settings.ocr,
        )
        shown = [scan for scan in every if scan.name not in arranged.withheld]
        if given:
            return self._from_given(shown, given)
        if item and (volume := item.file(*archive_item.OCR)):
            try:
                with suppress(InputError):  # it may have the withheld pages too
                    return by_order(shown, volume)
                return [s for s in by_order(every, volume) if s.name not in arranged.withheld]
            except InputError as error:
                self._used.add(volume)
                self._warnings.append(f"the OCR was not used: {error}")
        files = [path for path in self._files if path not in self._used]
        if self._given and not self._settings.allow_outside:
            top = self._given.parent.resolve()
            files = [
                p
                for p in files
                if not p.is_symlink() or (p.exists() and p.resolve().is_relative_to(top))
            ]
        usable = [scan for scan in shown if not (scan.problem and scan.path == Path(scan.name))]
        paired = {scan.name: scan for scan in pair(usable, files, self._inventory.folder)}
        return [paired.get(scan.name, scan) for scan in shown]

    def _from_given(self, scans: list[Scan], given: Path) -> list[Scan]:
        paired, left = pair_given(scans, given)
        if self._inventory.members and left:
            self._warnings += leftovers.warnings_about({leftovers.TEXTS: [p.name for p in left]})
        return paired

    def _with_records(self, description: Description, scans: Sequence[Scan]) -> Metadata:
        """Return the description's metadata, with what the package's catalogue records add."""
        references = References(description.path.parent, self._settings)
        here = {href: references.at_hand(href) for href in description.cited if not is_remote(href)}
        cited = [path for href in description.records if (path := here.get(href))]
        # A page's own record, or a technical one, is accounted for by the METS file.
        self._cited = {path for path in here.values() if path not in cited}
        paths = list(dict.fromkeys([*cited, *self._find_records(scans)]))[:MOST_RECORDS]
        self._used.update(paths)
        said, warnings = read_record_files(paths)
        self._warnings += warnings
        metadata = description.metadata.joined(said)
        if description.has_record:
            return metadata
        if cited and said.title:  # a division's label has only stood in for it
            return replace(metadata, title=said.title)
        if not said.title and (
            absent := [href for href in description.records if not here.get(href)]
        ):
            self._warnings.append(
                f"{description.path.name} has its record elsewhere, where it is not read: "
                f"{name_some(absent)}"
            )
        return metadata

    def _find_records(self, scans: Sequence[Scan]) -> list[Path]:
        """Return the files that hold the records of the document, and not those of its pages."""
        taken = self._used | self._cited | self._foreign
        records = [p for p in self._inventory.members if p not in taken and is_record(p)]
        stems = {scan.path.stem for scan in scans}
        if len(stems) > 1:
            records = [path for path in records if not leftovers.is_about_page(path, stems)]
        depths = [len(Path(self._name(path)).parts) for path in records]
        least = min(depths, default=0)
        top = [path for path, depth in zip(records, depths, strict=True) if depth == least]
        if len({path.parent for path in top} & {scan.path.parent for scan in scans}) > 1:
            top = []  # each page has a folder of its own
        return [*top, *(path for path in self._inventory.records if path not in taken)]

    def _shown(self, scan: Scan) -> Scan:
        """Return the scan with its place in its archive, and any damage that unpacking found."""
        if (origin := self._opener.shown(str(scan.path))) == str(scan.path):
            return scan
        damage = next(
            (u.damaged[scan.path] for u in self._opener.unpacked if scan.path in u.damaged), None
        )
        problem = f"{scan.path}: {damage}" if damage else scan.problem
        return replace(scan, origin=origin, problem=problem and self._opener.shown(problem))

    def _unused(self, scans: Sequence[Scan]) -> leftovers.Unused:
        inventory, copies = self._inventory, set(self._inventory.book.copies)
        used = (
            self._used
            | self._cited
            | {path for scan in scans for path in (scan.path, scan.ocr_path)}
        )
        used = {Path(os.path.normpath(path.absolute())) for path in used if path}
        left = [
            path
            for path in dict.fromkeys([*inventory.members, *inventory.records])
            if Path(os.path.normpath(path.absolute())) not in used
            if not (
                is_markup(path)
                and (path in self._foreign or (self._settings.ocr and classify_markup(path) == OCR))
            )
        ]

        def is_copy(path: Path) -> bool:
            top = Path(Path(self._name(path)).parts[0])
            is_listed = file_name(path.name) in self._listed
            is_form = (
                inventory.item and path.parent != scans[0].path.parent and inventory.item.owns(top)
            )
            return path in copies or is_listed or bool(is_form)

        return leftovers.sort_unused(left, scans, is_copy, self._name)

    def _name(self, path: Path) -> str:
        """Return a file's name as its owner knows it, from the top of the package."""
        shown, inventory = Path(self._opener.shown(str(path))), self._inventory
        is_part = inventory.item and inventory.item.scans == inventory.container
        for top in None if is_part else inventory.container, inventory.folder:
            if top and shown != top and shown.is_relative_to(top):
                return shown.relative_to(top).as_posix()
        return shown.name


def _with_catalogue(own: Description, catalogue: Description | None) -> Description:
    """Return the package's `own` description, with the metadata that a PDF adds to it."""
    if not catalogue:
        return own
    return replace(
        own,
        metadata=own.metadata.joined(catalogue.metadata),
        warnings=(*own.warnings, *catalogue.warnings),
    )
