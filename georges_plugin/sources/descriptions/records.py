"""Finding the catalogue records in a piece of XML, by their formats, and merging what they say."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from georges_plugin.model.metadata import BEHAVIORS, DIRECTIONS, Metadata, derive_licence
from georges_plugin.sources.descriptions import dublin_core, marc, mods, named_values
from georges_plugin.sources.descriptions.facts import (
    LABELS,
    OWN_LABEL,
    Fact,
    drop_non_filing_marks,
    find_scope,
    is_about_record,
    one_line,
    state_rights,
)
from georges_plugin.sources.manifests.nodes import strip_markup
from georges_plugin.storage.markup import Element, local_name

Reader = Callable[[Element], Iterator[Fact]]
# The richest format comes first.
READERS: tuple[Reader, ...] = (
    mods.read_mods,
    marc.read_marc,
    dublin_core.read_graph,
    dublin_core.read_properties,
    named_values.read_list,
)
BOUND = re.compile(
    r"(.*[ _:])?(monograph\w*|volume|book|manuscript|codex|issue|periodical|texts)", re.IGNORECASE
)
RIGHT_TO_LEFT = re.compile(
    r"ar|ara(bic)?|he|heb(rew)?|fa|fas|per(sian)?|ur|urdu?|yi|yid(dish)?|syr(iac)?|ota|pus|arc|jrb"
)
# Terms of use must not be lost for their format, so in a section on rights these are always read.
TERMS_OF_USE = re.compile(r"rights(declaration)?|licen[cs]e|accesscondition", re.IGNORECASE)


class Record(NamedTuple):
    root: Element
    read: Reader


def find_records(element: Element) -> Iterator[Record]:
    """Yield the records that we can read, in whatever envelope they lie."""
    if mods.is_mods(element):
        yield Record(element, mods.read_mods)
    elif marc.is_marc(element):
        if marc.find_dialect(element):
            yield Record(element, marc.read_marc)
    elif element.tag == dublin_core.GRAPH:
        yield Record(element, dublin_core.read_graph)
    elif dublin_core.has_properties(element):
        yield Record(element, dublin_core.read_properties)
    elif named_values.is_list(element):
        yield Record(element, named_values.read_list)
    else:
        for child in element.iterchildren("{*}*"):
            yield from find_records(child)


def read_records(holders: Iterable[Element], more: Iterable[Fact] = ()) -> Metadata:
    """Return the metadata of the records in these elements, and of some `more` facts."""
    return merge_facts([*map(list_facts, holders), more])


def list_facts(holder: Element) -> list[Fact]:
    """Return what the records in an element say."""
    records = list(find_records(holder))
    facts = [
        (name, text)
        for root, read in records
        for name, text in read(root)
        if name == "rights" or not is_about_record(root)
    ]
    if not records and local_name(holder) == "rightsMD":
        for element in holder.iterdescendants("{*}*"):
            if TERMS_OF_USE.fullmatch(local_name(element)):
                facts += state_rights([element.text], find_scope(element))
    return facts


def merge_facts(sources: Iterable[Iterable[Fact]]) -> Metadata:
    """Return the metadata. The first source to say a thing wins, but all give their rights."""
    known: dict[str, list[str]] = defaultdict(list)
    for facts in sources:
        settled = {name for name in known if name not in ("rights", "form")}
        if "title" in settled:  # another record's subtitle may be in this title already
            settled.add("subtitle")
        for name, value in facts:
            if name not in settled and (text := _plain(value)):
                known[name].append(text)

    def first(name: str) -> str | None:
        return next(iter(known.get(name, ())), None)

    rights = derive_licence(known["rights"])
    names = [*LABELS, *(name for name in known if name.startswith(OWN_LABEL))]
    entries = [(n.removeprefix(OWN_LABEL), text) for n in names for text in known[n]]
    languages = [RIGHT_TO_LEFT.fullmatch(text.lower()) for text in known["Language"]]
    said = (first("direction") or "").lower().replace("_", "-")
    is_backwards = said in ("rl", "rtl", "r2l", "right-to-left", "true")
    is_backwards |= not said and bool(languages) and all(languages)
    direction = first("own direction") or ("right-to-left" if is_backwards else None)
    is_bound = any(map(BOUND.fullmatch, known["form"]))
    return replace(
        rights,
        title=_join_title(first("title"), first("subtitle"), known["part"]),
        entries=(*dict.fromkeys(entries), *rights.entries),
        summary=first("summary"),
        attribution=first("attribution"),
        direction=next((one for one in DIRECTIONS if one == direction), None),
        behavior=next((one for one in BEHAVIORS if one == first("own behavior")), None),
        is_bound=first("own bound") == "true" if first("own bound") else is_bound,
    )


def _plain(value: str | None) -> str:
    return one_line(strip_markup(drop_non_filing_marks(value or "")))


def _join_title(title: str | None, subtitle: str | None, parts: list[str]) -> str | None:
    """Return a title with its subtitle and its parts.

    >>> _join_title("Les moulins", "notes", ["Tome 2"]), _join_title("Essais.", None, ["2"])
    ('Les moulins: notes. Tome 2', 'Essais. 2')
    """
    whole = ": ".join(filter(None, [title and title.rstrip(" :") if subtitle else title, subtitle]))
    for part in dict.fromkeys(parts if whole else ()):
        whole = whole if whole.endswith(f" {part}") else f"{whole.rstrip('.')}. {part}"
    return whole or None


def read_short_title(holder: Element) -> str | None:
    """Return a title without its subtitle and part, as a table of contents has it."""
    for root, read in find_records(holder):
        if read is mods.read_mods:
            return _plain(mods.read_main_title(root)) or None
        return next((_plain(text) for name, text in read(root) if name == "title"), None)
    return None


def statements_in(holder: Element) -> list[str]:
    """Return what the records in an element say about rights, as plain text."""
    texts = (_plain(value) for name, value in list_facts(holder) if name == "rights")
    return list(filter(None, texts))
