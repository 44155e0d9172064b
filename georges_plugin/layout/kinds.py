"""What kind of page it is. Harm is worse than dirt, so in doubt it is the gentler kind."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import cv2
import numpy as np

from georges_plugin.layout.finding import Layout
from georges_plugin.layout.maps import grown, square
from georges_plugin.layout.sight import MAYBE
from georges_plugin.layout.views import halved
from georges_plugin.model.kinds import AS_SCANNED, PICTURE, TEXT, Kind
from georges_plugin.model.things import LEAF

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
# Pictures cover this much of the leaf of a plate, whose text takes less than that.
PLATE, HARDLY_WRITTEN = 0.2, 0.02
WHITE = 250  # the grey from which a place counts as white


class Verdict(NamedTuple):
    """`is_clean`: it is as scanned for being clean already, so its borders may still go."""

    kind: Kind
    is_clean: bool = False


def page_kind(layout: Layout, names: Iterable[str | None] = ()) -> Verdict:
    """`names` are what the library's records call the page. An operator's things outrank them."""
    spelt = [_spelling(name) for name in names if name]
    is_cover = layout.sight.leafless > MAYBE or any(map(COVER_NAMES.fullmatch, spelt))
    if (is_cover and layout.chosen is None) or not layout.of_sort(LEAF):
        return Verdict(AS_SCANNED)
    if _is_clean(layout):
        return Verdict(AS_SCANNED, is_clean=True)
    if layout.given is not None:  # whoever found the pictures expects the rest to get its triple
        return Verdict(TEXT)
    pictured = np.count_nonzero(layout.pictures)
    leaf = max(int(pictured + np.count_nonzero(layout.paper)), 1)
    written = np.count_nonzero((layout.dark_marks > 0.5) & layout.paper)
    least = PLATE / 2 if any(map(PICTURE_NAMES.fullmatch, spelt)) else PLATE
    is_plate = pictured > least * leaf and written < HARDLY_WRITTEN * leaf
    return Verdict(PICTURE if is_plate else TEXT)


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
    inked = (layout.dark_marks > 0.5) & layout.paper
    bare = ~grown(inked | ~layout.paper | (darkest_near < WHITE / 3), 2)
    is_white = bare.any() and np.percentile(halved(darkest)[bare], 3) >= WHITE
    return bool(is_white and inked.any() and np.percentile(darkest_near[inked], 5) < WHITE / 10)
