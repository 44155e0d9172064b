"""What is said about a document as a whole."""

import re
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, get_args

Direction = Literal["left-to-right", "right-to-left", "top-to-bottom", "bottom-to-top"]
Behavior = Literal["paged", "individuals", "continuous"]
DIRECTIONS, BEHAVIORS = get_args(Direction), get_args(Behavior)
RIGHTS = "Rights"  # the label of a statement of rights in words

Entry = tuple[str, str]
"""A label and its value, as plain text."""

ADDRESS = re.compile(
    r"(?:creativecommons\.org/(?:licenses|publicdomain)/[\w+-]+/\d\.\d(?:/[a-z]{2,3}(?=/|$|\s))?"
    r"|rightsstatements\.org/(?:vocab|page)/[\w-]+/\d\.\d)",
    re.IGNORECASE,
)
BY_NAME = re.compile(
    r"\bcc[ _-]?(by(?:[ _-]nc)?(?:[ _-](?:sa|nd))?)\b"
    r"(?:[ _-](\d\.\d)(?:(?<!4\.0)[ _-]([a-z]{2})$)?)?"
)
PUBLIC_DOMAIN = {r"\bcc[ -]?0\b": "zero", r"\bpdm\b|public domain mark": "mark"}


@dataclass(frozen=True)
class Metadata:
    """`rights` is an address that IIIF allows, and `attribution` must be shown with the images.

    `behavior` is as someone asked for it. Without it, a book that `is_bound` may be shown as paged.
    """

    title: str | None = None
    entries: tuple[Entry, ...] = ()
    summary: str | None = None
    rights: str | None = None
    attribution: str | None = None
    direction: Direction | None = None
    behavior: Behavior | None = None
    is_bound: bool = False

    def over(self, other: "Metadata") -> "Metadata":
        """With what only the other says. A licence comes with its words, or not at all."""
        own = {label.casefold() for label, _ in self.entries}
        if self.rights or RIGHTS.casefold() in own:
            other, own = replace(other, rights=None), own | {RIGHTS.casefold()}
        merged = {f.name: getattr(self, f.name) or getattr(other, f.name) for f in fields(self)}
        others = (entry for entry in other.entries if entry[0].casefold() not in own)
        return replace(Metadata(**merged), entries=(*self.entries, *others))

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"entries": list(map(list, self.entries))}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Metadata":
        return replace(cls(**data), entries=tuple(map(tuple, data.get("entries", ()))))


def licensed(statements: list[str]) -> Metadata:
    """Statements that name different licences give none. Their words are always kept."""
    named = {address for text in statements if (address := rights_address(text))}
    words = (text for text in dict.fromkeys(statements) if len(named) != 1 or not _is_bare(text))
    return Metadata(
        entries=tuple((RIGHTS, text) for text in words),
        rights=named.pop() if len(named) == 1 else None,
    )


def _is_bare(text: str) -> bool:
    return bool(rights_address(text)) and " " not in text


def rights_address(text: str) -> str | None:
    """Of the Creative Commons or RightsStatements.org licence that the text names.

    >>> rights_address("See https://creativecommons.org/licenses/by-sa/3.0/de/deed.fr")
    'http://creativecommons.org/licenses/by-sa/3.0/de/'
    >>> rights_address("CC BY-NC 4.0"), rights_address("All rights reserved")
    ('http://creativecommons.org/licenses/by-nc/4.0/', None)
    """
    if found := ADDRESS.search(text):
        return f"http://{found[0].replace('/page/', '/vocab/')}/"
    lower = text.lower()
    # The DFG Viewer's bare codes, such as cc-by, stand for version 4.0. Other words must say.
    if (found := BY_NAME.search(lower)) and (found[2] or re.fullmatch(r"[a-z-]+", text)):
        parts = re.sub(r"[ _]", "-", found[1]), found[2] or "4.0", found[3]
        return f"http://creativecommons.org/licenses/{'/'.join(filter(None, parts))}/"
    tool = next((tool for sign, tool in PUBLIC_DOMAIN.items() if re.search(sign, lower)), None)
    return tool and f"http://creativecommons.org/publicdomain/{tool}/1.0/"
