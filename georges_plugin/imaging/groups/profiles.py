"""From the layout of a page to its profile."""

from collections.abc import Sequence

import numpy as np

from georges_plugin.imaging.groups.colouring import classify_colour
from georges_plugin.imaging.groups.leaf_votes import is_sure_of_leaf
from georges_plugin.imaging.groups.miniature import SIDE, Miniature
from georges_plugin.imaging.groups.traits import measure_paper, measure_traits
from georges_plugin.imaging.layout.kinds import (
    classify_page,
    is_called_a_cover,
    is_telling,
    list_possible_kinds,
)
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.layout.mounts import find_mount
from georges_plugin.imaging.measures import LUMA
from georges_plugin.model.kinds import AS_SCANNED, TEXT
from georges_plugin.model.profile import BLACK, Profile
from georges_plugin.model.regions import LEAF, MIDDLE

LEANING = 0.06  # of the paper's grey


def make_profile(layout: Layout, names: Sequence[str | None], in_colour: bool) -> Profile:
    """Return a page's profile. `names` are what the library's records call the page."""
    paper, leaves = measure_paper(layout.predictions), layout.of_type(LEAF)
    packed = (miniature := Miniature.of(layout.predictions, paper)).packed()
    traits, verdict = (
        measure_traits(layout.predictions, layout.size, paper),
        classify_page(layout, names),
    )
    has_leaf = verdict.kind != AS_SCANNED
    kinds = list_possible_kinds(layout, names, verdict, traits.pictures**2)
    seems_a_cover = AS_SCANNED in kinds and not (verdict.is_clean or is_called_a_cover(names))
    return Profile(
        traits,
        layout.size,
        _measure_lean(miniature),
        verdict,
        kinds,
        verdict.is_clean or any(map(is_telling, names)),
        layout.regions,
        classify_colour(layout, paper) if in_colour and verdict.kind == TEXT else BLACK,
        not has_leaf or is_sure_of_leaf(miniature, layout.cover(leaves, (SIDE, SIDE))),
        packed,
        tuple(fold for fold in layout.folds.found if has_leaf and not fold.is_sure),
        layout.folds.bound_side if has_leaf else MIDDLE,
        tuple(paper.tolist()),
        find_mount(layout.predictions, layout.size) if seems_a_cover else None,
    )


def _measure_lean(miniature: Miniature) -> int:
    columns = (miniature.ground @ LUMA)[SIDE // 8 : -SIDE // 8].mean(axis=0)
    difference = columns[: SIDE // 16].mean() - columns[-SIDE // 16 :].mean()
    return int(np.sign(difference)) if abs(difference) > LEANING else 0
