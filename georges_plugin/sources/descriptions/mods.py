"""Reading a MODS record."""

import re
from collections.abc import Iterator

from georges_plugin.model.namespaces import GEORGES
from georges_plugin.sources.descriptions.facts import (
    HREF,
    OWN_LABEL,
    Fact,
    find_scope,
    namespace_of,
    one_line,
    state_rights,
)
from georges_plugin.sources.descriptions.named_values import read_named_values
from georges_plugin.storage.markup import Element, local_name

ENTRY_PATHS = {
    "Place": "originInfo/place/placeTerm",
    "Publisher": "originInfo/publisher",
    "Edition": "originInfo/edition",
    "Extent": "physicalDescription/extent",
    "Language": "language/languageTerm",
    "Subject": "subject/topic",
    "Held by": "location/physicalLocation",
    "Shelfmark": "location//shelfLocator",
    "Identifier": "identifier",
}
PATHS = ENTRY_PATHS | {"summary": "abstract", "form": "genre"}
AUTHORS = re.compile(r"|aut|cre|cmp|author|creator|composer|auteur|verfasser(in)?", re.IGNORECASE)
# The origin of the digital copy, and the other events in a book's life besides its publication.
OF_THE_COPY = re.compile(r"digiti[sz]|electronic ed", re.IGNORECASE)
OTHER_EVENTS = "distribution", "manufacture"


def is_mods(element: Element) -> bool:
    namespace = namespace_of(element)
    return local_name(element) == "mods" and (not namespace or "loc.gov/mods" in namespace)


def read_mods(mods: Element) -> Iterator[Fact]:
    yield from _read_title(mods)
    for name in _at(mods, "name"):
        roles = [one_line(role.text) for role in _at(name, "role/roleTerm")] or [""]
        pieces = sorted(_at(name, "namePart"), key=lambda part: part.get("type") != "family")
        shown = name.findtext("{*}displayForm") or ", ".join(one_line(p.text) for p in pieces)
        yield "Creator" if any(map(AUTHORS.fullmatch, roles)) else "Contributor", shown
    unwanted = {part for element in _list_unwanted(mods) for part in element.iter()}
    dates = [date for date in _at(mods, "originInfo/dateIssued") if date not in unwanted]
    dates = dates or [date for date in _at(mods, "originInfo/dateCreated") if date not in unwanted]
    ends = [one_line(date.text) for date in dates if date.get("point")]
    yield "Date", "–".join(ends) or next((date.text for date in dates), None)
    for label, path in PATHS.items():
        for found in _at(mods, path):
            if found not in unwanted and not (label == "Place" and found.get("type") == "code"):
                yield label, found.text
    for condition in _at(mods, "accessCondition"):
        texts = condition.get(HREF), " ".join(map(str, condition.itertext()))
        yield from state_rights(texts, find_scope(condition))
    for extension in _at(mods, "extension"):
        yield from read_named_values(extension)
        yield from _read_own_extension(extension)


def read_main_title(mods: Element) -> str | None:
    """Return a title without its subtitle and part, as a table of contents has it."""
    if (info := _title_info(mods)) is None:
        return None
    article, title = (one_line(info.findtext(f"{{*}}{name}")) for name in ("nonSort", "title"))
    space = "" if article.endswith(("'", "’", "-")) else " "
    return one_line(article + space + title) or None


def _read_title(mods: Element) -> Iterator[Fact]:
    # A volume may have only the title of the whole work.
    hosts = [item for item in _at(mods, "relatedItem") if item.get("type") == "host"]
    yield "title", next(filter(None, map(read_main_title, [mods, *hosts])), None)
    parts = []
    if (info := _title_info(mods)) is not None:
        yield "subtitle", info.findtext("{*}subTitle")
        parts = _at(info, "partNumber") + _at(info, "partName")
    yield from (("part", part.text) for part in parts or _at(mods, "part/detail/number"))


def _title_info(mods: Element) -> Element | None:
    """Return the title that is marked as primary, or else one that is no variant."""

    def rank(info: Element) -> tuple[bool, bool]:
        return info.get("usage") != "primary", bool(info.get("type") or info.get("otherType"))

    return min(_at(mods, "titleInfo"), key=rank, default=None)


def _list_unwanted(mods: Element) -> Iterator[Element]:
    """Yield the elements that are cancelled, private, or about something other than the book."""
    origins = _at(mods, "originInfo")
    is_published = any(origin.get("eventType") == "publication" for origin in origins)
    for origin in origins:
        event = origin.get("eventType")
        is_of_copy = OF_THE_COPY.search(f"{event} {origin.findtext('{*}edition')}")
        if is_of_copy or (is_published and event in OTHER_EVENTS):
            yield origin
    for element in mods.iterchildren("{*}*"):
        if element.get("invalid") == "yes" or element.get("shareable") == "no":
            yield element
    yield from (language for language in _at(mods, "language") if language.get("objectPart"))


def _read_own_extension(extension: Element) -> Iterator[Fact]:
    """Yield what the record in one of our own bags says beyond MODS."""
    for element in extension.iterchildren(f"{{{GEORGES}}}*"):
        if local_name(element) == "entry":
            yield OWN_LABEL + element.get("label", ""), element.text
        else:
            yield f"own {local_name(element)}", element.text


def _at(element: Element, path: str) -> list[Element]:
    """Return the elements at a path, in the record's own namespace."""
    namespace = str(element.tag).removesuffix(local_name(element)) or "{}"
    return element.findall(re.sub(r"\w+", lambda name: namespace + name[0], path))
