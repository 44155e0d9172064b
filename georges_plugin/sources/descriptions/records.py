"""Catalogue records: MODS, MARC, Dublin Core, and those of hosts and of the Internet Archive."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from georges_plugin.model.metadata import Metadata, derive_licence
from georges_plugin.model.rights import ABOUT_METADATA
from georges_plugin.sources.manifests.nodes import strip_markup
from georges_plugin.storage.markup import Element, local_name

Facts = Iterator[tuple[str, str | None]]
"""Each is named by the label that it gets in the manifest, or in lower case if it gets none."""

LABELS = (
    *("Creator", "Contributor", "Date", "Place", "Publisher", "Edition", "Extent", "Language"),
    *("Subject", "Held by", "Shelfmark", "Identifier"),
)
# What the records that are mere lists of names and values call each fact.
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
DSPACE_QUALIFIERS = None, "none", "author", "issued", "iso", "uri", "abstract"
MARC = {
    "Creator": ("100 110", "a"),
    "Contributor": ("700 710", "a"),
    "Place": ("260 264", "a"),
    "Publisher": ("260 264", "b"),
    "Date": ("260 264", "c"),
    "Edition": ("250", "a"),
    "Extent": ("300", "a"),
    "Subject": ("650", "a"),
}
MODS = {
    "Place": "originInfo/place/placeTerm",
    "Publisher": "originInfo/publisher",
    "Edition": "originInfo/edition",
    "Extent": "physicalDescription/extent",
    "Language": "language/languageTerm",
    "Subject": "subject/topic",
    "Held by": "location/physicalLocation",
    "Shelfmark": "location//shelfLocator",
    "Identifier": "identifier",
    "summary": "abstract",
    "form": "genre",
}
AUTHORS = re.compile(r"|aut|cre|cmp|author|creator|composer|auteur|verfasser(in)?", re.IGNORECASE)
OF_THE_COPY = re.compile(r"digiti[sz]|electronic ed", re.IGNORECASE)
BOUND = re.compile(
    r"(.*[ _:])?(monograph\w*|volume|book|manuscript|codex|issue|periodical|texts)", re.IGNORECASE
)
RIGHT_TO_LEFT = re.compile(
    r"ar|ara(bic)?|he|heb(rew)?|fa|fas|per(sian)?|ur|urdu?|yi|yid(dish)?|syr(iac)?|ota|pus|arc|jrb"
)
XLINK = "{http://www.w3.org/1999/xlink}"
RESOURCE = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}resource"


def read_records(
    records: Iterable[Element], more: Iterable[tuple[str, str | None]] = ()
) -> Metadata:
    """Return the records' metadata. The first to say a thing wins, but all give their rights."""
    known: dict[str, list[str]] = defaultdict(list)
    for facts in *map(_facts, records), more:
        settled = {name for name in known if name not in ("rights", "form")}
        for name, value in facts:
            if name not in settled and (text := one_line(strip_markup(value or ""))):
                known[name].append(text)

    def first(name: str) -> str | None:
        return next(iter(known[name]), None)

    rights = derive_licence(known["rights"])
    entries = [(label, text) for label in LABELS for text in dict.fromkeys(known[label])]
    languages = [RIGHT_TO_LEFT.fullmatch(text.lower()) for text in known["Language"]]
    said = (first("direction") or "").lower()
    is_backwards = said in ("rl", "rtl", "r2l", "right-to-left", "true")
    is_backwards |= not said and bool(languages) and all(languages)
    return replace(
        rights,
        title=_join_title(first("title"), first("subtitle"), known["part"]),
        entries=(*entries, *rights.entries),
        summary=first("summary"),
        attribution=first("attribution"),
        direction="right-to-left" if is_backwards else None,
        is_bound=any(map(BOUND.fullmatch, known["form"])),
    )


def one_line(text: str | None) -> str:
    return " ".join((text or "").split())


def _join_title(title: str | None, subtitle: str | None, parts: list[str]) -> str | None:
    """Return a title with its subtitle and its parts.

    >>> _join_title("Les moulins", "notes", ["Tome 2"]), _join_title("Essais.", None, ["2"])
    ('Les moulins: notes. Tome 2', 'Essais. 2')
    """
    whole = ": ".join(filter(None, [title and title.rstrip(" :") if subtitle else title, subtitle]))
    for part in dict.fromkeys(parts if whole else ()):
        whole = whole if whole.endswith(f" {part}") else f"{whole.rstrip('.')}. {part}"
    return whole or None


def _facts(record: Element) -> Facts:
    if (mods := next(record.iter("{*}mods"), None)) is not None:
        yield from _mods(mods)
    if next(record.iter("{*}datafield"), None) is not None:
        yield from _marc(record)
    elif mods is None:
        yield from _listed(record)
    else:
        for extension in mods.iterfind("{*}extension"):
            yield from _listed(extension, only_named=True)


def read_mods_title(record: Element) -> str | None:
    """Return a title without its subtitle and part, as a table of contents has it."""
    mods = next(record.iter("{*}mods"), None)
    return None if mods is None else _main_title(_title_info(mods))


def _title_info(mods: Element) -> Element | None:
    infos = mods.findall("{*}titleInfo")
    return min(infos, key=lambda info: bool(info.get("type")), default=None)


def _main_title(info: Element | None) -> str | None:
    if info is None:
        return None
    article, title = (one_line(info.findtext(f"{{*}}{name}")) for name in ("nonSort", "title"))
    space = "" if article.endswith(("'", "’", "-")) else " "
    return one_line(article + space + title) or None


def _at(element: Element, path: str) -> list[Element]:
    return element.findall(re.sub(r"(\w+)", r"{*}\1", path))


def _mods(mods: Element) -> Facts:
    info = _title_info(mods)
    if not _main_title(info):  # a volume may have only the title of the whole work
        hosts = (item for item in _at(mods, "relatedItem") if item.get("type") == "host")
        yield "title", next((_main_title(_title_info(host)) for host in hosts), None)
    if info is not None:
        yield from [("title", _main_title(info)), ("subtitle", info.findtext("{*}subTitle"))]
    parts = [] if info is None else _at(info, "partNumber") + _at(info, "partName")
    yield from (("part", part.text) for part in parts or _at(mods, "part/detail/number"))
    for name in _at(mods, "name"):
        roles = [one_line(role.text) for role in _at(name, "role/roleTerm")] or [""]
        pieces = sorted(_at(name, "namePart"), key=lambda part: part.get("type") != "family")
        shown = name.findtext("{*}displayForm") or ", ".join(one_line(p.text) for p in pieces)
        yield "Creator" if any(map(AUTHORS.fullmatch, roles)) else "Contributor", shown
    of_copy = {
        part
        for origin in _at(mods, "originInfo")
        if OF_THE_COPY.search(f"{origin.get('eventType')} {origin.findtext('{*}edition')}")
        for part in origin.iter()
    }
    dates = _at(mods, "originInfo/dateIssued") or _at(mods, "originInfo/dateCreated")
    dates = [date for date in dates if date not in of_copy]
    ends = [one_line(date.text) for date in dates if date.get("point")]
    yield "Date", "–".join(ends) or next((date.text for date in dates), None)
    for label, path in MODS.items():
        for found in _at(mods, path):
            if found not in of_copy and not (label == "Place" and found.get("type") == "code"):
                yield label, found.text
    for condition in _at(mods, "accessCondition"):
        texts = condition.get(f"{XLINK}href"), " ".join(map(str, condition.itertext()))
        yield from _rights(texts, _scope_of(condition))


def _rights(texts: Iterable[str | None], scope: str | None) -> Facts:
    """Yield statements of rights. One that is about a part only starts with that `scope`."""
    for text in filter(one_line, texts):
        yield "rights", f"{scope}: {text}" if scope else text


def _scope_of(element: Element) -> str | None:
    """Return "Metadata" if a statement of rights is marked as that of the record itself."""
    marks = (value for name, value in element.items() if not value.startswith("http"))
    is_about_record = any(local_name(above) == "about" for above in element.iterancestors())  # OAI
    return "Metadata" if is_about_record or any(map(ABOUT_METADATA.search, marks)) else None


def statements_in(record: Element) -> list[str]:
    """Return what a record says about rights, as plain text."""
    texts = (value for name, value in _facts(record) if name == "rights")
    return [text for value in texts if (text := one_line(strip_markup(value or "")))]


def _marc(record: Element) -> Facts:
    def texts(tags: str, codes: str) -> Iterator[str]:
        for field in (f for f in record.iter("{*}datafield") if f.get("tag") in tags.split()):
            found = (part.text or "" for part in field if part.get("code", "?") in codes)
            yield from (text.rstrip(" /:;,=") for text in found)

    for name, codes in ("title", "a"), ("subtitle", "b"), ("part", "np"):
        yield from ((name, text) for text in texts("245", codes))
    yield from ((label, text) for label, where in MARC.items() for text in texts(*where))
    for field in record.iter("{*}datafield"):
        is_restriction = (field.get("tag"), field.get("ind1")) == ("506", "1")
        if field.get("tag") == "540" or is_restriction:
            parts = [(part.get("code"), (part.text or "").rstrip(" /:;,=")) for part in field]
            materials = next((text for code, text in parts if code == "3"), None)
            yield from _rights((text for code, text in parts if code in ("a", "f", "u")), materials)


def _listed(record: Element, only_named: bool = False) -> Facts:
    for element in record.iter("{*}*"):
        name = element.get("name") or element.get("element")
        if element.get("qualifier") not in DSPACE_QUALIFIERS or (only_named and not name):
            continue
        name = (name or local_name(element)).lower()
        if fact := next((f for f, names in NAMES.items() if re.fullmatch(names, name)), None):
            items = [item.text for item in element.iter("{*}li", "{*}displayName")]
            texts = items or [element.get(RESOURCE) or element.text]
            if fact == "rights":
                yield from _rights(texts, _scope_of(element))
            else:
                yield from ((fact, text) for text in texts)


def find_label(name: str) -> str | None:
    """Return our label for what a list of names and values calls `name`.

    >>> find_label("Author"), find_label("Binding")
    ('Creator', None)
    """
    return next((k for k in LABELS if re.fullmatch(NAMES.get(k, k), name, re.IGNORECASE)), None)
