"""What kind of page it is. Harm is worse than dirt, so in doubt it is the gentler kind."""

import re
from collections.abc import Iterable

import cv2
import numpy as np

from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.predictions import MAYBE
from georges_plugin.imaging.morphology import dilate, square
from georges_plugin.imaging.resampling import halve
from georges_plugin.model.kinds import AS_SCANNED, PICTURE, TEXT, Kind, Verdict
from georges_plugin.model.regions import LEAF

# What catalogues call these pages, in English, French, German, Italian, Spanish and Dutch.
SIDE = r"(front|back|rear|upper|lower|inside|outside|inner|outer)"
# Such a name may only say which side is meant: "Couverture sociale" is a chapter.
FRENCH_SIDE = r"(sup|inf|int|ext|ant|post)([ée]ri(eure?|ore?)|\.)?|avant|arrière|recto|verso|[1-4]"
SOUTHERN_SIDE = rf"{FRENCH_SIDE}|intern[ao]|estern[ao]|delantera|trasera|front(al|e)|retro"
COVER_NAMES = re.compile(
    rf"({SIDE} )*(cover|board|binding|spine|paste ?down|end ?paper|end ?sheet)s?( {SIDE})*"
    r"|(fore|head|tail|top|bottom) edge|colou?r ?(card|chart|checker|target|scale)|target"
    rf"|(\d\w* de )?couv(erture|\.)?( ({FRENCH_SIDE}))*|reliure|dos"
    rf"|(contre)?plat( ({FRENCH_SIDE}))+|mire"
    rf"|tranches?( ({FRENCH_SIDE}|latérale|de (tête|queue|gouttière)))?"
    r"|(vorder|rück|hinter)?(deckel|einband|spiegel|umschlag)|(buch)?rücken"
    r"|(buch|kopf|fuß|fuss|vorder|ober|unter|seiten|gold|farb)schnitt|farb(keil|karte|tafel)"
    rf"|(piatto|coperta|copertina|cubierta)( ({SOUTHERN_SIDE}))*|dorso|lomo"
    r"|(voor|achter)plat|omslag"
)
PICTURE_NAMES = re.compile(r"map|plate|fold ?out|frontispiece|carte|planche|karte|tafel")
# Pictures cover this much of a plate, or of one that is named so, whose text takes less than that.
PLATE, NAMED_PLATE, HARDLY_WRITTEN = 0.2, 0.1, 0.02
NEARLY = 1.6  # within this factor of those two, a page is unsure whether it is a plate
# Between these probabilities of having no leaf, a page is unsure whether it has one.
MAY_BE_COVER, NO_LEAF = 0.0625, 0.95
WHITE = 250  # the grey from which a place counts as white
SOME_INK, BLACK_INK = 83, 25  # greys of a clean page


def classify_page(layout: Layout, names: Iterable[str | None] = ()) -> Verdict:
    """Return the kind of page. `names` are what the library's records call it."""
    is_cover = layout.predictions.cover_probability > MAYBE or is_called_a_cover(names)
    if (is_cover and layout.chosen is None) or not layout.of_type(LEAF):
        return Verdict(AS_SCANNED)
    if _is_clean(layout):
        return Verdict(AS_SCANNED, is_clean=True)
    return Verdict(PICTURE if _plate_score(layout, names) > 1 else TEXT)


def list_possible_kinds(
    layout: Layout, names: Iterable[str | None], verdict: Verdict, pictured: float
) -> tuple[Kind, ...]:
    """Return the kinds that the page may be. Pictures cover the share `pictured` of it."""
    cover_probability = layout.predictions.cover_probability
    if verdict.is_clean or cover_probability > NO_LEAF or is_called_a_cover(names):
        return (verdict.kind,)
    if verdict.kind == AS_SCANNED:
        is_plate = pictured > PLATE and layout.given is None
        return (
            (PICTURE if is_plate else TEXT, AS_SCANNED)
            if cover_probability > MAYBE
            else (AS_SCANNED,)
        )
    is_between = 1 / NEARLY < _plate_score(layout, names) < NEARLY
    kinds: tuple[Kind, ...] = (TEXT, PICTURE) if is_between else (verdict.kind,)
    return (*kinds, AS_SCANNED) if cover_probability > MAY_BE_COVER else kinds


def is_called_a_cover(names: Iterable[str | None]) -> bool:
    """Return whether the library's records call the page a cover, a chart or the like."""
    return is_named(names, COVER_NAMES)


def is_telling(name: str | None) -> bool:
    """Return whether a record that calls a page so says something of its kind."""
    return is_named([name], COVER_NAMES) or is_named([name], PICTURE_NAMES)


def _plate_score(layout: Layout, names: Iterable[str | None]) -> float:
    """Return a score that is above 1 for a plate."""
    if layout.given is not None:  # whoever found the pictures expects the rest to get its triple
        return 0
    pictured = np.count_nonzero(layout.pictures)
    leaf = max(int(pictured + np.count_nonzero(layout.paper)), 1)
    written = np.count_nonzero((layout.dark_marks > 0.5) & layout.paper)
    least = NAMED_PLATE if is_named(names, PICTURE_NAMES) else PLATE
    return float(min(pictured / (least * leaf), HARDLY_WRITTEN * leaf / max(int(written), 1e-6)))


def is_named(names: Iterable[str | None], pattern: re.Pattern[str]) -> bool:
    return any(pattern.fullmatch(_normalise_name(name)) for name in names if name)


def _normalise_name(name: str) -> str:
    """Return a page's name in small letters, with spaces between its words.

    >>> list(map(_normalise_name, ["[Front Cover]", "cover_back", "FrontCover"]))
    ['front cover', 'cover back', 'front cover']
    """
    return " ".join(re.sub(r"(?<=[a-z])(?=[A-Z])|[-_,:()\[\]]", " ", name).lower().split())


def _is_clean(layout: Layout) -> bool:
    """Return whether the page is black on white already, as a bitonal or digital one is."""
    darkest = np.minimum.reduce(cv2.split(layout.copy))
    if np.mean(darkest[::4, ::4] >= WHITE) < 0.3:
        return False
    darkest_near = halve(cv2.erode(darkest, square(3)))
    inked = (layout.dark_marks > 0.5) & layout.paper
    bare = ~dilate(inked | ~layout.paper | (darkest_near <= SOME_INK), 2)
    is_white = bare.any() and np.percentile(halve(darkest)[bare], 3) >= WHITE
    return bool(is_white and inked.any() and np.percentile(darkest_near[inked], 5) < BLACK_INK)
