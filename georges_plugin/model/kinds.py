"""The kinds of page, from the most thorough treatment to the gentlest."""

from typing import Final, Literal

Kind = Literal["text", "picture", "as-scanned"]
TEXT: Final = "text"
PICTURE: Final = "picture"
AS_SCANNED: Final = "as-scanned"
KINDS: tuple[Kind, ...] = (TEXT, PICTURE, AS_SCANNED)
