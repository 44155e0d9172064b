"""Reading the catalogue records that lie in files of their own."""

from collections.abc import Sequence
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.metadata import Metadata
from georges_plugin.sources.descriptions.facts import is_about_record
from georges_plugin.sources.descriptions.marc import BINARY_SUFFIXES, read_binary_marc
from georges_plugin.sources.descriptions.records import (
    READERS,
    Record,
    find_records,
    list_facts,
    merge_facts,
    read_short_title,
)
from georges_plugin.storage.markup import read_xml

UNREAD = "holds no valid record in MODS, MARC 21, UNIMARC or Dublin Core"


def read_record_files(paths: Sequence[Path]) -> tuple[Metadata, list[str]]:
    """Return what the files say together, the richest format first, and any warnings."""
    warnings, read = list[str](), list[tuple[Path, list[Record]]]()
    for path in paths:
        try:
            is_binary = path.suffix.lower() in BINARY_SUFFIXES
            records = list(find_records(read_binary_marc(path) if is_binary else read_xml(path)))
            notes = [record for record in records if is_about_record(record.root)]
            if not (own := [record for record in records if not is_about_record(record.root)]):
                raise InputError(path, UNREAD)
        except InputError as error:
            warnings.append(f"no title or metadata: {error}")
            continue
        if len(own) > 1:
            warnings.append(f"{path.name} holds {len(own)} records, and only the first is used")
        read.append((path, [own[0], *notes]))
    read.sort(key=lambda pair: READERS.index(pair[1][0].read))
    titles = ((path.name, own[0].read, read_short_title(own[0].root)) for path, own in read)
    titled = [(name, reader, title) for name, reader, title in titles if title]
    for name, reader, title in titled[1:]:
        best_name, best_reader, best_title = titled[0]
        if reader is best_reader and title != best_title:
            warnings.append(f"{name} has another title than {best_name}, which is used")
    return merge_facts(list_facts(record.root) for _, own in read for record in own), warnings
