"""Where a page is unsure of its leaf, the leaves of the pages like it say where that lies."""

from collections.abc import Sequence

import cv2
import numpy as np

from georges_plugin.imaging.groups.miniature import SIDE, Miniature
from georges_plugin.imaging.layout.predictions import MAYBE, SURE
from georges_plugin.imaging.morphology import dilate, opening
from georges_plugin.imaging.polygons import as_outline, fill_polygons, trace_outlines
from georges_plugin.imaging.resampling import resize
from georges_plugin.model.arrays import Mask
from georges_plugin.model.kinds import PICTURE
from georges_plugin.model.profile import Profile
from georges_plugin.model.regions import LEAF, Region

NOTICEABLE, WORTH_MENDING = 0.012, 0.006  # of the scan
AGREED = 0.8  # of the other pages
FINE = 6 * SIDE, 6 * SIDE  # about the grid that the outlines were traced on
SAME_PAPER, CONCEIVABLE = 0.08, 0.05  # a share of the paper's colour; a probability


def is_sure_of_leaf(miniature: Miniature, leaf: Mask) -> bool:
    missed, taken = _find_in_question(miniature, leaf)
    return bool(np.mean(missed | taken) < NOTICEABLE)


def _find_in_question(miniature: Miniature, leaf: Mask) -> tuple[Mask, Mask]:
    """Return the places outside the leaf that may be of it, and those inside that may not."""
    is_paper = miniature.unlike_paper < SAME_PAPER
    missed = ~leaf & is_paper & (miniature.leaf > CONCEIVABLE)
    taken = leaf & ~is_paper & (miniature.leaf < SURE) & (miniature.marks < MAYBE)
    return opening(np.pad(missed, 2), 2)[2:-2, 2:-2], opening(taken, 1)


def settle_leaves(profile: Profile, others: Sequence[Profile]) -> tuple[Region, ...] | None:
    """Return the page's regions with mended leaves, or None if the `others` change nothing."""
    own, miniature = _leaf(profile), Miniature.unpacked(profile.miniature)
    votes = np.mean([_leaf(other) for other in others], axis=0)
    missed, taken = _find_in_question(miniature, _coarse(own))
    missed, taken = missed & _coarse(votes >= AGREED), taken & _coarse(votes == 0)
    if np.mean(missed | taken) < WORTH_MENDING:
        return None
    # The strip between the missed place and the old outline may hold a rule or a line of print.
    leaf = own | (resize(dilate(missed, 3), FINE) & (votes > 0.5))
    leaf &= ~(resize(dilate(taken, 1), FINE) & (votes == 0))
    scale = np.divide(profile.size, FINE)
    leaves = (
        Region(LEAF, as_outline(line * scale, profile.size)) for line in trace_outlines(leaf, 1)
    )
    others_now = (
        _retype_on_leaf(region, leaf, profile) for region in profile.regions if region.sort != LEAF
    )
    return (*leaves, *others_now)


def _retype_on_leaf(region: Region, leaf: Mask, profile: Profile) -> Region:
    """Return a keepsake as a picture if it now lies on the leaf, and any other as it is."""
    inside = _cover([region], profile.size)
    is_on_leaf = inside.any() and leaf[dilate(inside, 2)].all()
    return region._replace(sort=PICTURE) if is_on_leaf else region


def _leaf(profile: Profile) -> Mask:
    return _cover([region for region in profile.regions if region.sort == LEAF], profile.size)


def _cover(regions: Sequence[Region], size: tuple[int, int]) -> Mask:
    return fill_polygons(
        (np.multiply(region.outline, np.divide(FINE, size)) for region in regions), FINE
    )


def _coarse(mask: Mask) -> Mask:
    shares = cv2.resize(mask.view(np.uint8) * 255, (SIDE, SIDE), interpolation=cv2.INTER_AREA)
    return np.asarray(shares > 127)
