"""What the readers of all catalogue records share."""

import re
from collections.abc import Iterable, Iterator

from georges_plugin.model import namespaces
from georges_plugin.model.rights import ABOUT_METADATA
from georges_plugin.storage.markup import Element, local_name

Fact = tuple[str, str | None]
"""It is named by the label that it gets in the manifest, or in lower case if it gets none."""

LABELS = (
    *("Creator", "Contributor", "Date", "Place", "Publisher", "Edition", "Extent", "Language"),
    *("Subject", "Held by", "Shelfmark", "Identifier"),
)
OWN_LABEL = "label:"  # starts the name of a fact whose label is not among those
HREF = f"{{{namespaces.XLINK}}}href"
# Catalogues put these round the words that do not count for sorting: "<<Les>> moulins".
NON_FILING = re.compile(r"[\x88\x89\x98\x9c]|<<([^<>]*)>>|¬(\S[^¬]*)¬")
# A record that forgets to declare its namespace gets that of its envelope.
NO_NAMESPACE = "", namespaces.METS, f"{namespaces.METS}v2", namespaces.OAI


def one_line(text: str | None) -> str:
    return " ".join((text or "").split())


def drop_non_filing_marks(text: str) -> str:
    """Return the text with its articles, but without the marks round them.

    >>> drop_non_filing_marks("<<Les>> moulins"), drop_non_filing_marks("¬Die¬ Mühlen")
    ('Les moulins', 'Die Mühlen')
    """
    return NON_FILING.sub(lambda found: found[1] or found[2] or "", text)


def namespace_of(element: Element) -> str:
    """Return the element's namespace, or "" if it has none of its own."""
    namespace = str(element.tag).rpartition("}")[0].removeprefix("{")
    return "" if namespace in NO_NAMESPACE else namespace


def state_rights(texts: Iterable[str | None], scope: str | None) -> Iterator[Fact]:
    """Yield statements of rights. One that is about a part only starts with that `scope`."""
    for text in filter(one_line, texts):
        yield "rights", f"{scope}: {text}" if scope else text


def find_scope(element: Element) -> str | None:
    """Return "Metadata" if a statement of rights is marked as that of the record itself."""
    marks = (value for value in element.values() if not value.startswith("http"))
    return (
        "Metadata" if is_about_record(element) or any(map(ABOUT_METADATA.search, marks)) else None
    )


def is_about_record(element: Element) -> bool:
    """Return whether it lies in the part of an OAI-PMH answer that describes the record itself."""
    return any(local_name(above) == "about" for above in element.iterancestors())
