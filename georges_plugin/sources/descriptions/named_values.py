"""Reading the records that are mere lists of names and values.

These are those of Goobi, Kitodo, DSpace and the Internet Archive, and the BnF's refNum.
"""

import re
from collections.abc import Iterator

from georges_plugin.sources.descriptions.facts import (
    LABELS,
    Fact,
    find_scope,
    namespace_of,
    state_rights,
)
from georges_plugin.storage.markup import Element, local_name

# What these records call each fact.
NAMES = {
    "title": "title|titledocmain",
    "subtitle": "titledocsub1?",
    "part": "volume|currentno",
    "Creator": "creator|author|auteur",
    "Contributor": "contributor|editor",
    "Date": "date|issued|created|publicationyear",
    "Place": "placeofpublication",
    "Publisher": "publisher|publishername",
    "Language": "language|doclanguage",
    "Subject": "subject",
    "Held by": "physicallocation",
    "Shelfmark": "call_number|shelfmarksource",
    "Identifier": "identifier|catalogiddigital",
    "summary": "description|abstract",
    "rights": "rights|licen[cs]e(url)?|accesscondition|usageterms|webstatement",
    "attribution": "rightsholder|owner|attributionname",
    "direction": "page-progression|readingorder|_?directionrtl",
    "form": "type|mediatype",
}
REFNUM = "http://bibnum.bnf.fr/ns/refNum"
REFNUM_NAMES = {
    **{"titre": "title", "auteur": "Creator", "editeur": "Publisher", "dateEdition": "Date"},
    "genre": "form",
}
# In these, an attribute has each value's name.
NAMING_ROOTS = "goobi", "kitodo", "dublin_core", "dim"
# Without a namespace, these have an element for each value.
PLAIN_ROOTS = "dc", "qualifieddc", "metadata", "rights"
DSPACE_QUALIFIERS = None, "none", "author", "issued", "iso", "uri", "abstract"


def is_list(element: Element) -> bool:
    name = local_name(element)
    if name in NAMING_ROOTS or element.tag == f"{{{REFNUM}}}bibliographie":
        return True
    is_plain = name in PLAIN_ROOTS and not namespace_of(element)
    return is_plain and any(not len(child) and not namespace_of(child) for child in element)


def read_list(record: Element) -> Iterator[Fact]:
    if namespace_of(record) == REFNUM:
        yield from (
            (REFNUM_NAMES[n], e.text) for e in record if (n := local_name(e)) in REFNUM_NAMES
        )
    elif local_name(record) in NAMING_ROOTS:
        yield from read_named_values(record)
    else:
        for element in record.iterchildren("{*}*"):
            yield from _read_value(local_name(element), element)


def read_named_values(record: Element) -> Iterator[Fact]:
    """Yield the values that are named by an attribute, at any depth."""
    for element in record.iter("{*}*"):
        name = element.get("name") or element.get("element")
        if name and element.get("qualifier") in DSPACE_QUALIFIERS:
            yield from _read_value(name, element)


def _read_value(name: str, element: Element) -> Iterator[Fact]:
    fact = next((f for f, names in NAMES.items() if re.fullmatch(names, name.lower())), None)
    texts = [person.text for person in element.iter("{*}displayName")] or [element.text]
    if fact == "rights":
        yield from state_rights(texts, find_scope(element))
    elif fact:
        yield from ((fact, text) for text in texts)


def find_label(name: str) -> str | None:
    """Return our label for what a list of names and values calls `name`.

    >>> find_label("Author"), find_label("Binding")
    ('Creator', None)
    """
    return next((k for k in LABELS if re.fullmatch(NAMES.get(k, k), name, re.IGNORECASE)), None)
