"""The logical structure of a METS file, which becomes the table of contents."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

from georges_plugin.model.namespaces import XLINK
from georges_plugin.sources.descriptions.description import DescribedPage, Division
from georges_plugin.sources.descriptions.facts import HREF, one_line
from georges_plugin.sources.descriptions.records import read_short_title
from georges_plugin.storage.markup import Element

# Newspapers are divided down to their paragraphs. Without a label, these are no entry.
UNLISTED_TYPE = re.compile(
    r"|body.*|content|heading|(sub)?title|paragraph|text.*|main|front|back|image|caption|author",
    re.IGNORECASE,
)


class Outline:
    """It ties the divisions to the pages, by links or by the files that they point to.

    `sections` are the file's valid records, by id.
    """

    def __init__(
        self, root: Element, pages: list[DescribedPage], sections: Mapping[str, Element]
    ) -> None:
        self._sections, self._pages = sections, defaultdict(set)
        for position, page in enumerate(pages):
            for key in filter(None, page.ids):
                self._pages[key].add(position)
        self._links: dict[str | None, list[list[str]]] = defaultdict(list)
        for link in root.iterfind("{*}structLink/{*}smLink"):
            self._links[link.get(f"{{{XLINK}}}from")].append([link.get(f"{{{XLINK}}}to", "")])
        for group in root.iterfind("{*}structLink/{*}smLinkGrp"):
            ends = [end.get(HREF, "").lstrip("#") for end in group]
            for end in filter(None, ends):
                self._links[end].append(ends)

    def parts(self, parent: Element) -> tuple[Division, ...]:
        return tuple(part for div in parent.iterchildren("{*}div") for part in self._listed(div))

    def _listed(self, division: Element) -> tuple[Division, ...]:
        parts, kind = self.parts(division), division.get("TYPE", "").rpartition(":")[2]
        records = (
            self._sections[key] for key in list_record_ids(division) if key in self._sections
        )
        label = one_line(division.get("LABEL")) or next(
            filter(None, map(read_short_title, records)), ""
        )
        if kind.lower() == "page" and not one_line(division.get("LABEL")):
            return parts
        if not label and UNLISTED_TYPE.fullmatch(kind):
            return parts
        ids = filter(None, (part.get("ID") for part in division.iter("{*}div")))
        groups = {id(ends): ends for own in ids for ends in self._links.get(own, ())}
        keys = {*list_file_ids([division]), *(key for ends in groups.values() for key in ends)}
        pages = frozenset(position for key in keys for position in self._pages.get(key, ()))
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", kind).capitalize()
        return (Division(label or spaced, kind, pages, parts),) if pages else ()


def list_file_ids(elements: Iterable[Element]) -> list[str]:
    pointers = (p for element in elements for p in element.iter("{*}fptr", "{*}area"))
    return list(dict.fromkeys(p.get("FILEID", "") for p in pointers if p.get("FILEID")))


def list_record_ids(division: Element) -> list[str]:
    return (division.get("DMDID") or division.get("MDID", "")).split()
