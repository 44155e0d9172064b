"""What the audit can find, and why a scan may not be reframed, in the words of the report."""

from typing import Any, NamedTuple

from georges_plugin.model.box import Box

STROKES, COLOUR, TONES = "strokes went", "a colour went", "the tones of a picture went"
BLEACHED = "a dark or coloured page came out blank"
NO_PAPER = "a picture that fills the page has changed its tones: it may be better as scanned"
TAB = "a black shape at the edge was whitened: it may be a printed tab"
FOLD = "the fold, or a piece of the facing page, is left"
BLOTCH, RAG = "a blotch is left on the paper", "a rag of the margin is left"
MAY_BE_COVER = "this may be a cover, which should stay as scanned"
MAY_BE_LEAF = "this was left as scanned, but it may be a leaf"
UNSURE = "it is unclear what lies here"
# These are said of the scan, before it is drawn.
BEFOREHAND = MAY_BE_COVER, MAY_BE_LEAF, UNSURE
# How grave each is, from 0.5 to 1. Harm is worse than dirt. Any other reason lies between the two.
HARM, DOUBT, DIRT = 0.9, 0.7, 0.5
GRAVITY = {
    **dict.fromkeys([STROKES, COLOUR, TONES, BLEACHED, TAB], HARM),
    **dict.fromkeys([BLOTCH, RAG, FOLD, MAY_BE_LEAF], DIRT),
}


MAY_BE_SPREAD = "this may be a spread, but its gutter is unclear, so it was not reframed"
TOO_STEEP = "this lies at more than five degrees, so it was not reframed"
NAME_TAKEN = "another scan has the name of one of its halves, so it was not reframed"
SPLIT_AS_PUBLISHED = (
    "this stays split or whole as it is published, to keep its address; see --new-addresses"
)
MAY_BE_TURNED = "it is unclear which way up this is, so it was not turned"
NOT_REFRAMED = MAY_BE_TURNED, MAY_BE_SPREAD, TOO_STEEP, NAME_TAKEN, SPLIT_AS_PUBLISHED


class Loss(NamedTuple):
    """A loss is a finding of the audit in these boxes, which are in the scan's pixels.

    Only the reports of releases before 0.4 have losses that are `mended`, and so no doubts.
    """

    reason: str
    boxes: tuple[Box, ...]
    mended: bool = False

    def to_json(self) -> dict[str, Any]:
        return self._asdict() | {"boxes": [list(box) for box in self.boxes]}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Loss":
        return cls(data["reason"], tuple(Box(*box) for box in data["boxes"]), data["mended"])
