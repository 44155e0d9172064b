"""The plan of a page: small maps that say what becomes of each pixel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from georges_plugin.imaging.cleaning.colour import Ink, find_coloured_cells
from georges_plugin.imaging.cleaning.fading import find_haze_and_grain, measure_fading, strengthen
from georges_plugin.imaging.cleaning.filter import make_lookup_table
from georges_plugin.imaging.cleaning.floor import Floor
from georges_plugin.imaging.cleaning.ground import Ground
from georges_plugin.imaging.cleaning.marks import (
    PaleMarks,
    find_dirt,
    find_pale_marks,
    find_sure_marks,
)
from georges_plugin.imaging.cleaning.pale_strokes import find_pale_strokes
from georges_plugin.imaging.cleaning.paper import PAPER_GREY, SHARES
from georges_plugin.imaging.cleaning.pictures import Kept, Picture, plan_pictures
from georges_plugin.imaging.cleaning.scan_pixels import ScanPixels
from georges_plugin.imaging.cleaning.sparse_map import SparseMap
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.resampling import upsample
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.kinds import AS_SCANNED, PICTURE, TEXT
from georges_plugin.model.regions import KEEPSAKE
from georges_plugin.model.treatment import Treatment
from georges_plugin.model.triple import Triple

MIN_SIDE = 8  # pixels
ROUND_A_PLATE = Triple(0.15, 0.92, 1)  # as shares of the paper: a gentle one, for captions
Layer = Ink | Picture | Kept


@dataclass(frozen=True, eq=False)
class Writing:
    """These maps, from 0 to 255, say how black on white is drawn. Only the `table` is required.

    The scan is divided by its `paper`, `faded` words gain, and the `table` is the triple. No pixel
    is darker than in the scan unless it is `sure` to be a mark, and it keeps only the share `kept`
    of its darkness. The `pale` marks are then drawn in. Outside `extent`, all is white.
    Last, no stroke on the leaf stays paler than the `floor`.
    """

    table: Pixels
    paper: Pixels | None = None
    faded: SparseMap | None = None
    sure: Pixels | None = None
    kept: Pixels | None = None
    pale: tuple[PaleMarks, ...] = ()
    extent: SparseMap | None = None
    floor: Floor | None = None


@dataclass(frozen=True, eq=False)
class Plan:
    """In a plan, the `layers` lie over the `writing`. `is_rgb` holds even without colour."""

    writing: Writing | None
    layers: tuple[Layer, ...] = ()
    is_rgb: bool = False


def make_ground(
    source: ScanPixels, words: Sequence[Box], layout: Layout | None, treatment: Treatment
) -> Ground | None:
    """Return the page's ground, or None if it stays as scanned or gets only its triple."""
    if not layout or treatment.is_plain or treatment.kind == AS_SCANNED:
        return None
    if min(source.grey.shape) < MIN_SIDE:
        return None
    if treatment.things is None and treatment.kind == PICTURE:
        layout = layout.as_plate()
    layout = layout.with_regions(treatment.things)
    is_grey = treatment.additions.colour == "grey"
    return Ground(source._replace(colours=None) if is_grey else source, words, layout, treatment)


def plan_page(
    source: ScanPixels, ground: Ground | None, layout: Layout | None, treatment: Treatment
) -> Plan:
    """Return the plan of a page.

    The paper is brought everywhere to the grey that it has under the anchor words, so the triple
    means the same with or without flattening.
    """
    colour = treatment.additions.colour
    in_colour = bool(source.colours) and colour != "grey"
    if layout and treatment.kind == AS_SCANNED:
        shown = _mask_as_scanned(layout.with_regions(treatment.things), treatment)
        return Plan(None, (Kept(shown, in_colour, is_sharp=True),), colour == "colour")
    if not ground:
        paper = None if source.gains is None else source.shaded(np.full((1, 1), PAPER_GREY, "u1"))
        return Plan(Writing(make_lookup_table(treatment.triple, treatment.curve), paper))
    layers: list[Layer] = []
    if in_colour and (cells := SparseMap.of(find_coloured_cells(ground, treatment))):
        layers.append(Ink(cells, ground.paper_in_colour))
    layers += plan_pictures(ground, treatment)
    if (layout := ground.layout).kept.any():
        cover = layout.cover(layout.of_type(KEEPSAKE), layout.copy.shape)
        layers.append(Kept(SparseMap.of(cover), in_colour))
    return Plan(_plan_writing(ground, treatment), tuple(layers), colour == "colour")


def _mask_as_scanned(layout: Layout, treatment: Treatment) -> SparseMap:
    if not treatment.additions.margins:
        return SparseMap.of(np.ones(layout.shape, bool))
    return SparseMap.of(~layout.surround)


def _plan_writing(ground: Ground, treatment: Treatment) -> Writing:
    is_text, flattens = treatment.kind == TEXT, treatment.additions.flatten
    if is_text:
        table = make_lookup_table(treatment.triple, treatment.curve, SHARES * treatment.tones.paper)
    else:
        table = make_lookup_table(ROUND_A_PLATE, "stretch", SHARES)
    writing, white = Writing(table, ground.paper), ground.around.view(np.uint8) * 255
    pale, shape = [find_pale_marks(ground, table)], ground.flat.shape
    if flattens:
        writing, white = (
            replace(writing, sure=find_sure_marks(ground)),
            cv2.max(white, find_dirt(ground)),
        )
    white = upsample(white, shape)
    if flattens and is_text:
        extra = upsample(cells := measure_fading(ground), shape)
        writing = replace(writing, faded=SparseMap.of(cells))
        ink = int(table[round(min(treatment.tones.relative_ink, 1) * PAPER_GREY)])
        darkest = cv2.LUT(strengthen(ground.darkest, extra), table)
        white = cv2.max(white, find_haze_and_grain(ground, darkest, ink))
        pale.append(find_pale_strokes(ground, cv2.LUT(strengthen(ground.flat, extra), table)))
    if flattens:
        writing = replace(writing, floor=Floor.of(ground))
    return replace(
        writing, kept=~white, pale=tuple(p for p in pale if p.gains), extent=SparseMap.of(~white)
    )
