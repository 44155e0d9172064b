"""Reading MARC 21 and UNIMARC, in XML or in the exchange format ISO 2709.

The two share a syntax, but their tags mean different things. See https://www.loc.gov/marc/ and
IFLA's UNIMARC manual.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from georges_plugin.errors import InputError
from georges_plugin.sources.descriptions.facts import Fact, namespace_of, one_line, state_rights
from georges_plugin.storage.limits import read_limited
from georges_plugin.storage.markup import NOT_XML, Element, local_name

MARC_21, UNIMARC = "marc21", "unimarc"
BINARY_SUFFIXES = {".mrc", ".marc", ".iso2709", ".2709"}
# The tags of each fact, and the code of its subfield.
MARC_21_FIELDS = {
    "title": ("245", "a"),
    "subtitle": ("245", "b"),
    "part": ("245", "np"),
    "Edition": ("250", "a"),
    "Extent": ("300", "a"),
    "Subject": ("600 610 630 650 651", "a"),
    "Held by": ("852", "a"),
    "Shelfmark": ("852", "j"),
    "Identifier": ("020 022 024", "a"),
    "summary": ("520", "a"),
}
UNIMARC_FIELDS = {
    "title": ("200", "a"),
    "subtitle": ("200", "e"),
    "part": ("200", "hi"),
    "Language": ("101", "a"),
    "Edition": ("205", "a"),
    "Extent": ("215", "a"),
    "Subject": ("600 601 605 606 607", "a"),
    "Held by": ("852", "a"),
    "Shelfmark": ("852", "j"),
    "Identifier": ("010 011", "a"),
    "summary": ("330", "a"),
}
IMPRINT = "Place", "Publisher", "Date"
AUTHORS = re.compile(r"aut|cre|cmp|author|joint author|composer|070|230")  # relators of both
# Owners, donors and binders belong to one copy.
OF_ONE_COPY = re.compile(r"fmo|own|dnr|bnd|former owner|owner|donor|binder|110|320|390")
# By the leader: what is deleted, and records of authorities, holdings and classifications.
DELETED, NOT_BIBLIOGRAPHIC = "d", frozenset("quvwxyz")
BOOKS = re.compile(r"[abcdt][ms]")  # text or music, as a monograph or a serial
NO_LANGUAGE = "und", "mul", "zxx"
# The punctuation that leads to the next subfield. A full stop after an abbreviation stays.
PUNCTUATION = re.compile(r"[ /:;,=]+$|(?<=[\d\])])\.$|(?<=[^\W\d]{5})\.$")


class Field(NamedTuple):
    tag: str
    indicators: str
    subfields: list[tuple[str, str]]

    def texts(self, codes: str) -> list[str]:
        """Return the subfields with these codes, without their closing punctuation."""
        return [PUNCTUATION.sub("", text) for code, text in self.subfields if code in codes]


class Record:
    def __init__(self, root: Element) -> None:
        self.leader = root.findtext("{*}leader") or ""
        self.controls = {c.get("tag"): c.text or "" for c in root.iterfind("{*}controlfield")}
        self.fields = [
            Field(
                field.get("tag", ""),
                (field.get("ind1") or " ") + (field.get("ind2") or " "),
                [(part.get("code") or "?", one_line(part.text)) for part in field],
            )
            for field in root.iterfind("{*}datafield")
        ]

    def tagged(self, tags: str) -> list[Field]:
        return [field for field in self.fields if field.tag in tags.split()]

    def texts(self, tags: str, codes: str) -> list[str]:
        return [text for field in self.tagged(tags) for text in field.texts(codes)]


def is_marc(element: Element) -> bool:
    """Return whether it is a record in MARC's syntax, whatever its tags mean."""
    namespace = namespace_of(element).lower()
    is_named = local_name(element) == "record" and (not namespace or "marc" in namespace)
    return is_named and element.find("{*}datafield") is not None


def find_dialect(root: Element) -> str | None:
    """Return `MARC_21` or `UNIMARC`, or None unless it is a valid record of a book in either."""
    leader = root.findtext("{*}leader") or ""
    if leader[5:6] == DELETED or leader[6:7] in NOT_BIBLIOGRAPHIC:
        return None
    if stated := re.sub(r"\W", "", root.get("format", "")).lower():
        return stated if stated in (MARC_21, UNIMARC) else None
    # Koha and others export UNIMARC in the namespace of MARC 21, so only the title's tag tells.
    tags = {field.get("tag") for field in root}
    if "200" in tags and "245" not in tags:
        return UNIMARC
    return MARC_21 if tags & {"245", "008", "506", "540"} else None


def read_marc(root: Element) -> Iterator[Fact]:
    record, is_unimarc = Record(root), find_dialect(root) == UNIMARC
    for name, where in (UNIMARC_FIELDS if is_unimarc else MARC_21_FIELDS).items():
        yield from ((name, text) for text in record.texts(*where))
    yield from _read_unimarc(record) if is_unimarc else _read_marc_21(record)
    yield "Identifier", record.controls.get("001")
    if BOOKS.fullmatch(record.leader[6:8]):
        yield "form", "book"


def _read_marc_21(record: Record) -> Iterator[Fact]:
    for field in record.tagged("100 110 111 700 710 711"):
        if not field.texts("t"):  # with a title, it names another work
            yield from _name(field, " ".join(field.texts("ab")), field.tag < "700")
    # The second indicator of 264: 1 is publication and 0 production. Others are such as copyright.
    events = [[f for f in record.tagged("264") if f.indicators[1] == code] for code in "10 "]
    imprints = record.tagged("260") or next(filter(None, events), [])
    coded = record.controls.get("008", "")
    yield from _read_imprint(imprints, "abc", coded[7:11])
    # A language's code has three letters, and old records run several together.
    codes = re.findall(r"[a-z]{3}", " ".join(record.texts("041", "a")) or coded[35:38])
    yield from (("Language", code) for code in codes if code not in NO_LANGUAGE)
    for field in record.tagged("506 540"):
        if field.tag == "540" or field.indicators[0] != "0":  # 506 with 0 restricts nothing
            yield from _read_terms(field, "afu", "3")


def _read_unimarc(record: Record) -> Iterator[Fact]:
    for field in record.tagged("700 701 702 710 711 712"):
        yield from _name(field, ", ".join(field.texts("ab")), not field.tag.endswith("2"))
    # The second indicator of 214: 0 is publication and 1 production.
    events = [[f for f in record.tagged("214") if f.indicators[1] == code] for code in "01 "]
    coded = "".join(text for field in record.tagged("100") for _, text in field.subfields)
    yield from _read_imprint(next(filter(None, events), record.tagged("210")), "acd", coded[9:13])
    yield "Identifier", record.controls.get("003")  # the record's lasting address
    for field in record.tagged("371"):
        yield from _read_terms(field, "a", "8")


def _name(field: Field, name: str, is_main: bool) -> Iterator[Fact]:
    roles = [role.lower().rstrip(".") for role in field.texts("4e")]
    if is_main or any(map(AUTHORS.fullmatch, roles)):
        yield "Creator", name
    elif not (roles and all(map(OF_ONE_COPY.fullmatch, roles))):
        yield "Contributor", name


def _read_imprint(fields: list[Field], codes: str, coded_year: str) -> Iterator[Fact]:
    """Yield the place, publisher and date in these subfields. The coded year stands in."""
    for label, code in zip(IMPRINT, codes, strict=True):
        texts = [text for field in fields for text in field.texts(code)]
        if label == "Date" and not texts and re.fullmatch(r"[12]\d{3}", coded_year):
            texts = [coded_year]
        yield from ((label, text) for text in texts)


def _read_terms(field: Field, codes: str, scope_code: str) -> Iterator[Fact]:
    texts = (text.rstrip(" /:;,=") for code, text in field.subfields if code in codes)
    return state_rights(texts, next(iter(field.texts(scope_code)), None))


def read_binary_marc(path: Path) -> Element:
    """Return the records of an ISO 2709 file, as a collection in XML."""
    import pymarc

    data, collection = read_limited(path), etree.Element("collection")
    is_utf_8 = data.decode("utf-8", "ignore").encode() == data and b"\x1b" not in data
    for record in pymarc.MARCReader(data, force_utf8=is_utf_8, hide_utf8_warnings=True):
        if record is None:
            if len(collection):
                break  # such as a line's end after the last record
            raise InputError(path, "not a MARC record in ISO 2709, or a damaged one")
        root = etree.SubElement(collection, "record")
        etree.SubElement(root, "leader").text = NOT_XML.sub(" ", str(record.leader))
        for field in record.fields:
            tag = NOT_XML.sub(" ", field.tag)
            if field.is_control_field():
                etree.SubElement(root, "controlfield", tag=tag).text = NOT_XML.sub(
                    " ", field.data or ""
                )
                continue
            first, second = (NOT_XML.sub(" ", mark) for mark in field.indicators or "  ")
            element = etree.SubElement(root, "datafield", tag=tag, ind1=first, ind2=second)
            for code, text in field.subfields:
                part = etree.SubElement(element, "subfield", code=NOT_XML.sub(" ", code))
                part.text = NOT_XML.sub("", text)
        if not is_utf_8 and find_dialect(root) == UNIMARC:
            raise InputError(path, "UNIMARC is read only in UTF-8; export the record in that")
    return collection
