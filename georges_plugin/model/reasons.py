"""What the audit says, in the words of the report."""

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
