"""What is said about a document as a whole."""

from dataclasses import dataclass, fields, replace
from typing import Any, Literal, get_args

from georges_plugin.model.rights import find_rights_address, is_only_about_metadata, names_a_licence

Direction = Literal["left-to-right", "right-to-left", "top-to-bottom", "bottom-to-top"]
Behavior = Literal["paged", "individuals", "continuous"]
DIRECTIONS, BEHAVIORS = get_args(Direction), get_args(Behavior)
RIGHTS = "Rights"  # the label of a statement of rights in words

Entry = tuple[str, str]
"""A label and its value, as plain text."""

UNCLEAR_RIGHTS = (
    "no licence is set, because the statements of rights do not clearly give one to all the "
    "images; viewers show their text instead, and --rights sets a licence"
)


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
        """Return this metadata plus what only the other says. A licence comes with its words."""
        own = {label.casefold() for label, _ in self.entries}
        if self.rights or RIGHTS.casefold() in own:
            other, own = replace(other, rights=None), own | {RIGHTS.casefold()}
        merged = {f.name: getattr(self, f.name) or getattr(other, f.name) for f in fields(self)}
        others = (entry for entry in other.entries if entry[0].casefold() not in own)
        return replace(Metadata(**merged), entries=(*self.entries, *others))

    def joined(self, other: "Metadata") -> "Metadata":
        """Return the same as `over`, but with a licence only if neither contradicts the other."""
        merged, terms = self.over(other), derive_licence([*self.statements, *other.statements])
        entries = (entry for entry in merged.entries if entry[0] != RIGHTS)
        return replace(merged, entries=(*entries, *terms.entries), rights=terms.rights)

    @property
    def statements(self) -> list[str]:
        """All that is said about the rights, in words or by an address."""
        words = [text for label, text in self.entries if label == RIGHTS]
        return [*words, self.rights] if self.rights else words

    @property
    def warnings(self) -> list[str]:
        """A warning if a licence is named, but is not clearly that of all the images."""
        if self.rights or not names_a_licence(self.statements):
            return []
        return [f"{UNCLEAR_RIGHTS}: {' | '.join(self.statements)}"]

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"entries": list(map(list, self.entries))}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Metadata":
        return replace(cls(**data), entries=tuple(map(tuple, data.get("entries", ()))))


def derive_licence(statements: list[str]) -> Metadata:
    """Return the licence that the statements give to the images, if any, with their words."""
    statements = list(dict.fromkeys(statements))
    about_images = [text for text in statements if not is_only_about_metadata(text)]
    if address := find_rights_address(*about_images):
        statements = [text for text in about_images if " " in text]  # the rest repeat the address
    return Metadata(entries=tuple((RIGHTS, text) for text in statements), rights=address)
