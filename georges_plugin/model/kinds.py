"""The kinds of page, from the most thorough treatment to the gentlest."""

from typing import Final, Literal, NamedTuple

Kind = Literal["text", "picture", "as-scanned"]
TEXT: Final = "text"
PICTURE: Final = "picture"
AS_SCANNED: Final = "as-scanned"
KINDS: tuple[Kind, ...] = (TEXT, PICTURE, AS_SCANNED)


class Verdict(NamedTuple):
    """A page that `is_clean` is as scanned for being clean already, so its borders may still go."""

    kind: Kind
    is_clean: bool = False
