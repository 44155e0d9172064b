"""A document's metadata as a MODS record, which our own reader reads back as the same."""

import re
from collections.abc import Iterator

from georges_plugin.model.metadata import RIGHTS, Metadata
from georges_plugin.outputs.bag.elements import Maker
from georges_plugin.sources.descriptions.mods import ENTRY_PATHS
from georges_plugin.storage.markup import Element

MODS, OWN = Maker("mods"), Maker("georges")
RELATORS = {"Creator": "aut", "Contributor": "ctb"}
# The elements that each label's text is nested in.
PATHS = ENTRY_PATHS | {"Date": "originInfo/dateIssued"}
SHARED = "originInfo", "physicalDescription"  # one of these holds all that is said


def make_mods(title: str, metadata: Metadata) -> Element:
    record = MODS.mods(MODS.titleInfo(MODS.title(title)))
    extension, has_date = MODS.extension(), False
    for label, text in metadata.entries:
        if label in RELATORS:
            role = MODS.roleTerm(RELATORS[label], type="code", authority="marcrelator")
            record.append(MODS.name(MODS.namePart(text), MODS.role(role)))
        elif label == RIGHTS:
            record.append(MODS.accessCondition(text, type="use and reproduction"))
        elif label in PATHS and not (label == "Date" and has_date):
            _put(record, re.split("/+", PATHS[label]), text)
            has_date |= label == "Date"
        else:
            extension.append(OWN.entry(text, label=label))
    if metadata.summary:
        record.append(MODS.abstract(metadata.summary))
    if metadata.rights:
        record.append(MODS.accessCondition(type="use and reproduction", xlink_href=metadata.rights))
    extension.extend(_describe_viewing(metadata))
    record.append(extension)
    return record


def _put(record: Element, path: list[str], text: str) -> None:
    parent = record
    for tag in path[:-1]:
        child = parent.find(f"{{*}}{tag}") if tag in SHARED else None
        if child is None:
            parent.append(child := getattr(MODS, tag)())
        parent = child
    parent.append(getattr(MODS, path[-1])(text))


def _describe_viewing(metadata: Metadata) -> Iterator[Element]:
    if metadata.direction:
        yield OWN.direction(metadata.direction)
    if metadata.behavior:
        yield OWN.behavior(metadata.behavior)
    yield OWN.bound("true" if metadata.is_bound else "false")
