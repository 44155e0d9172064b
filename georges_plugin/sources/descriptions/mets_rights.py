"""Which sections on rights in a METS file are about the whole document."""

import re
from collections import defaultdict

from georges_plugin.sources.descriptions.description import DescribedPage
from georges_plugin.sources.descriptions.records import statements_in
from georges_plugin.storage.markup import Element, local_name

MOST_RIGHTS = 10  # sections that say the same, and are read only for their owner
OTHER_FILES = re.compile(r"thumb|\bmin\b|teaser|text|ocr(?!-d)|alto|xml|pdf", re.IGNORECASE)
WITHDRAWN = re.compile(
    r"superseded|delet|deprecat|obsolet|withdrawn|inactive|invalid", re.IGNORECASE
)


def is_valid(section: Element) -> bool:
    """Return whether a section still holds. METS leaves the words of its STATUS to each library."""
    return not WITHDRAWN.search(section.get("STATUS", ""))


def rights_sections(
    root: Element, tops: list[Element], pages: list[DescribedPage]
) -> tuple[list[Element], list[Element]]:
    """Return the sections on rights that hold for every page, and those that hold for some.

    A section that nothing points to is about the whole document.
    """
    users = defaultdict(list)
    for element in root.iter("{*}div", "{*}file", "{*}fileGrp", "{*}area"):
        for key in element.get("ADMID", "").split():
            users[key].append(element)
    places = defaultdict(set)
    for position, page in enumerate(pages):
        for key in filter(None, page.ids):
            places[key].add(position)

    def covered(user: Element) -> set[int]:
        if user in tops:
            return set(range(len(pages)))
        if local_name(user) == "area":
            return set()
        files = [file.get("ID", "") for file in user.iter("{*}file") if _is_page_image(file)]
        files += [pointer.get("FILEID", "") for pointer in user.iter("{*}fptr")]
        return {position for key in files for position in places[key]}

    # Some files repeat one statement in a section for each page.
    sections, reach = defaultdict(list), defaultdict[tuple[str, ...], set[int]](set)
    for section in filter(is_valid, root.iter("{*}rightsMD")):
        said = tuple(statements_in(section))
        sections[said].append(section)
        keys = section.get("ID", ""), next(section.iterancestors()).get("ID", "")
        own = [user for key in keys for user in users[key]]
        if len(reach[said]) < len(pages):
            reach[said].update(*(map(covered, own) if own else [range(len(pages))]))
    whole, some = list[Element](), list[Element]()
    for said, alike in sections.items():
        is_whole = not said or len(reach[said]) == len(pages)
        (whole if is_whole else some).extend(alike[:MOST_RIGHTS])
    return whole, some


def _is_page_image(file: Element) -> bool:
    """Return whether the file is a page's image, and neither its thumbnail nor its text."""
    uses = " ".join(part.get("USE", "") for part in (file, *file.iterancestors()))
    return not OTHER_FILES.search(f"{uses} {file.get('MIMETYPE')}")
