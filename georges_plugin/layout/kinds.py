"""What kind of page it is. Harm is worse than dirt, so in doubt it is the gentler kind."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.layout.finding import Layout
from georges_plugin.layout.maps import grown, hulls, square
from georges_plugin.layout.views import halved
from georges_plugin.model.kinds import AS_SCANNED, PICTURE, TEXT, Kind
from georges_plugin.model.regions import KEPT

# What catalogues call these pages, in English, French, German, Italian, Spanish and Dutch.
SIDE = r"(front|back|rear|upper|lower|inside|outside|inner|outer)"
COVER_NAMES = re.compile(
    rf"({SIDE} )*(cover|board|binding|spine|paste ?down|end ?paper|end ?sheet)s?( {SIDE})*"
    r"|(fore|head|tail|top|bottom) edge|colou?r ?(card|chart|checker|target|scale)"
    r"|(\d\w* de )?couv(erture|\.)?( \w+)?|reliure|dos|(contre)?plat (sup|inf)\w+|tranche.*|mire"
    r"|(vorder|rück|hinter)?(deckel|einband|spiegel|umschlag)|(buch)?rücken|\w+schnitt"
    r"|farb(keil|karte|tafel)|(piatto|coperta|copertina|cubierta)( \w+)?|dorso|lomo|\w*plat|omslag"
)
PICTURE_NAMES = re.compile(r"map|plate|fold ?out|frontispiece|carte|planche|karte|tafel")
# The shares of the scan, and of the leaf, that look like a cover.
SURELY_KEPT, PERHAPS_KEPT = 0.4, 0.12
# Shares of the leaf: pictures cover this much of a plate, or that much if it has hardly any text.
ALL_PICTURE, MAINLY_PICTURE, NAMED_PICTURE, HARDLY_WRITTEN = 0.7, 0.3, 0.1, 0.025
FULL_FRAME, UNDRAWN = 0.8, 0.04  # a loose photograph fills the leaf; a map has more lines than this
WHITE, DARK, BLACK = 250, 90, 25  # greys
CLEAN_SHARE = 0.97  # of the bare paper


class Verdict(NamedTuple):
    """`is_clean`: it is as scanned for being clean already, so its borders may still go."""

    kind: Kind
    is_clean: bool = False
    may_be_cover: bool = False


def page_kind(layout: Layout, names: Iterable[str | None] = ()) -> Verdict:
    """`names` are what the library's records call the page."""
    spelt = [_spelling(name) for name in names if name]
    if looks_like_cover(layout) or any(map(COVER_NAMES.fullmatch, spelt)):
        return Verdict(AS_SCANNED)
    if _is_clean(layout):
        return Verdict(AS_SCANNED, is_clean=True)
    if layout.given is not None:  # whoever found the pictures expects the rest to get its triple
        return Verdict(TEXT)
    leaf = max(int(np.count_nonzero(~layout.surround & ~layout.kept)), 1)
    pictured = int(np.count_nonzero(layout.pictures)) / leaf
    framed = int(np.count_nonzero(hulls(layout.pictures))) / leaf
    if framed > FULL_FRAME and np.mean(layout.dark_marks > 0.5) < UNDRAWN:
        return Verdict(AS_SCANNED)
    least = NAMED_PICTURE if any(map(PICTURE_NAMES.fullmatch, spelt)) else MAINLY_PICTURE
    is_plate = pictured > ALL_PICTURE
    if least < pictured <= ALL_PICTURE:
        written = (layout.dark_marks > 0.5) & ~grown(layout.pictures | layout.surround, 3)
        is_plate = int(np.count_nonzero(written)) < HARDLY_WRITTEN * leaf
    on_leaf = layout.odds[KEPT][~layout.kept | layout.pictures]
    return Verdict(
        PICTURE if is_plate else TEXT, may_be_cover=bool(on_leaf.sum() > PERHAPS_KEPT * leaf)
    )


def looks_like_cover(layout: Layout) -> bool:
    return bool(layout.odds[KEPT].mean() > SURELY_KEPT)


def _spelling(name: str) -> str:
    """
    >>> _spelling("[Front Cover]"), _spelling("cover_back"), _spelling("FrontCover")
    ('front cover', 'cover back', 'front cover')
    """
    return " ".join(re.sub(r"(?<=[a-z])(?=[A-Z])|[-_,:()\[\]]", " ", name).lower().split())


def _is_clean(layout: Layout) -> bool:
    """Black on white already: bitonal, born digital, or cleaned before."""
    darkest = np.minimum.reduce(cv2.split(layout.copy))
    if np.mean(darkest[::4, ::4] >= WHITE) < 0.3:
        return False
    darkest_near = halved(cv2.erode(darkest, square(3)))
    inked = (layout.dark_marks > 0.5) & ~layout.pictures
    bare = ~grown(
        inked | layout.pictures | layout.surround | layout.kept | (darkest_near < DARK), 2
    )
    is_white = bare.any() and np.mean(halved(darkest)[bare] >= WHITE) > CLEAN_SHARE
    return bool(is_white and inked.any() and np.percentile(darkest_near[inked], 5) < BLACK)
