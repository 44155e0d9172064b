"""Which records in a METS file are valid, and which of them describe the whole document."""

import re
from collections.abc import Iterable, Mapping

from georges_plugin.model.metadata import Metadata
from georges_plugin.model.rights import find_rights_address
from georges_plugin.sources.descriptions.description import DescribedPage
from georges_plugin.sources.descriptions.facts import HREF
from georges_plugin.sources.descriptions.mets_outline import list_record_ids
from georges_plugin.sources.descriptions.mets_rights import is_valid, rights_sections
from georges_plugin.sources.descriptions.records import find_records, read_records, statements_in
from georges_plugin.sources.listing import name_some
from georges_plugin.storage.markup import Element

SOME_PAGES = "Part of the document"  # starts a statement of rights that is not about all of it
# A division of these types holds the document, which has a record of its own.
SERIES = re.compile(
    r"set|collection|series|periodical|newspaper|journal|multi_?volume(_?work)?|year|month|day",
    re.IGNORECASE,
)
OTHER_USES = "technical", "provenance", "source"  # of the sections in METS 2


def find_sections(root: Element) -> dict[str, Element]:
    """Return the descriptive sections that are still valid, by id."""
    sections = {}
    for number, section in enumerate(root.iter("{*}dmdSec", "{*}md")):
        uses = {part.get("USE", "").lower() for part in (section, *section.iterancestors())}
        if is_valid(section) and uses.isdisjoint(OTHER_USES):
            sections[section.get("ID") or f"number {number + 1}"] = section
    return sections


def list_tops(maps: list[Element], pages_map: Element | None) -> list[Element]:
    """Return the divisions that stand for the whole document, the most particular first."""
    tops, inner = [], []
    for structure in maps:
        for top in structure.iterfind("{*}div"):
            division = top
            while (part := _find_inner(division)) is not None:
                division = part
            inner += [] if division is top else [division]
            tops.append(top)
            # Among the pages, a division that has them all describes them all.
            while structure is pages_map and len(parts := division.findall("{*}div")) == 1:
                if (division := parts[0]).find("{*}fptr") is None and len(division):
                    tops.append(division)
    return list(dict.fromkeys([*inner, *tops]))


def _find_inner(division: Element) -> Element | None:
    """Return the volume or issue within the division of its series, or None."""
    parts = division.findall("{*}div")
    if division.find("{*}mptr") is not None:
        return min(parts, key=lambda part: part.find("{*}mptr") is not None, default=None)
    if len(parts) != 1 or not SERIES.fullmatch(division.get("TYPE", "")):
        return None
    is_document = parts[0].get("TYPE", "").lower() in ("group", "volume", "issue")
    return parts[0] if is_document or SERIES.fullmatch(parts[0].get("TYPE", "")) else None


def list_own_sections(
    root: Element, tops: list[Element], sections: Mapping[str, Element]
) -> dict[str, Element]:
    """Return the sections about the whole document, and not its chapters or pages, best first."""
    of_parts = {key for div in root.iter("{*}div") for key in list_record_ids(div)}
    keys = [key for div in tops for key in _updates_first(list_record_ids(div), sections)]
    keys += _updates_first([key for key in sections if key not in of_parts], sections)
    is_pointed_to = any(map(list_record_ids, tops))
    return {key: sections[key] for key in keys or ([] if is_pointed_to else list(sections)[:1])}


def _updates_first(keys: list[str], sections: Mapping[str, Element]) -> list[str]:
    """Return the valid keys. An update comes first, and so does the newest of its versions."""
    keys = [key for key in keys if key in sections]
    if len({sections[key].get("GROUPID") or key for key in keys}) == 1:
        keys.sort(key=lambda key: sections[key].get("CREATED", ""), reverse=True)
    return sorted(keys, key=lambda key: "update" not in sections[key].get("STATUS", "").lower())


def read_metadata(
    root: Element,
    tops: list[Element],
    pages: list[DescribedPage],
    sections: Mapping[str, Element],
    own: Mapping[str, Element],
) -> Metadata:
    """Return what the document's `own` sections say, with the rights that any section states."""
    rights, of_some_pages = rights_sections(root, tops, pages)
    of_some_pages += [section for key, section in sections.items() if key not in own]
    facts = [("title", div.get("LABEL")) for div in (*tops, root)]
    facts += [("form", div.get("TYPE")) for div in (*tops, root)]
    if 2 * sum(bool(page.label) for page in pages) > len(pages):
        facts.append(("form", "book"))
    facts += [("direction", said.text) for said in root.iter("{*}readingOrder")]
    whole = dict.fromkeys(text for one in (*own.values(), *rights) for text in statements_in(one))
    licence = find_rights_address(*whole)
    for terms in dict.fromkeys(tuple(statements_in(section)) for section in of_some_pages):
        if terms and not (licence and find_rights_address(*whole, *terms) == licence):
            facts += [("rights", f"{SOME_PAGES}: {text}") for text in terms if text not in whole]
    return read_records([*own.values(), *rights], facts)


def list_cited(sections: Iterable[Element]) -> list[str]:
    """Return the references of the files or addresses that hold these sections' records."""
    pointers = (pointer for section in sections for pointer in section.iter("{*}mdRef"))
    return [href for p in pointers if (href := p.get(HREF) or p.get("href") or p.get("LOCREF"))]


def warn_of_unread(name: str, own: Mapping[str, Element]) -> list[str]:
    """Return a warning if any of the document's own sections has a format that is not read."""
    unread = []
    for key, section in own.items():
        wrap = section.find("{*}mdWrap")
        if (
            wrap is not None
            and any(map(str.strip, map(str, wrap.itertext())))
            and not any(find_records(wrap))
        ):
            unread.append(f"{key} ({wrap.get('OTHERMDTYPE') or wrap.get('MDTYPE')})")
    return (
        [f"{name} has record(s) in a format that is not read: {name_some(unread)}"]
        if unread
        else []
    )
