"""Giving the ordinary pages of a volume one size, and their print one place. It sees no pixels."""

import math
from collections.abc import Iterable, Sequence
from statistics import median
from typing import NamedTuple, TypeVar

from georges_plugin.model.affine import Affine
from georges_plugin.model.box import Box, bounding_box
from georges_plugin.model.decision import Decision
from georges_plugin.model.frames import Frame, Geometry, Leaf

Item = TypeVar("Item")
RUNS, RUN = 4, 6  # the sample of a long volume: so many runs of so many pages
ALIKE = 1.15  # the ratio within which two leaves are of one format
SMALLER = 1.35  # and that within which a smaller leaf still gets the format's size
FULL = 0.93  # of the usual block's side
NEAR = 0.03  # of the page's height: a block that starts so near the usual place is put there
BLUR = 0.004  # of the leaf's longer side
AIR = 0.01  # of the page's side, kept round the marks


class PageFormat(NamedTuple):
    """A size of page, with the size of its usual `block` of print and the margin `above` that."""

    width: int
    height: int
    block: tuple[float, float] | None
    above: float


def sample_pages(pages: Sequence[Item]) -> Sequence[Item]:
    """Return the pages that decide the formats, so that the others need not wait."""
    if len(pages) <= (RUNS + 1) * RUN:
        return pages
    starts = (len(pages) * (2 * run + 1) // (2 * RUNS) - RUN // 2 for run in range(RUNS))
    return [page for start in starts for page in pages[start : start + RUN]]


def find_formats(leaves: Iterable[Leaf]) -> list[PageFormat]:
    """Return the formats, the commonest first. Each holds all of its leaves and their marks."""
    left, formats = list(leaves), []
    while left:
        groups = ([b for b in left if _is_like(b.paper, a.paper[2:], ALIKE)] for a in left)
        group = max(groups, key=len)
        if len(group) < 2:
            break
        formats.append(_fit_format(group))
        left = [leaf for leaf in left if leaf not in group]
    return formats


def _fit_format(leaves: Sequence[Leaf]) -> PageFormat:
    needs = [_needed_box(leaf) for leaf in leaves]
    usual = median(need.width for need in needs), median(need.height for need in needs)
    needs = [need for need in needs if _is_like(need, usual, ALIKE)] or needs
    width, height = math.ceil(max(n.width for n in needs)), math.ceil(max(n.height for n in needs))
    blocks = [(leaf.block, leaf.paper) for leaf in leaves if leaf.block]
    if not blocks:
        return PageFormat(width, height, None, 0)
    # Many pages end short, so the usual block is that of the fuller half.
    full = sorted(blocks, key=lambda pair: pair[0].height)[len(blocks) // 2 :]
    size = median(block.width for block, _ in full), median(block.height for block, _ in full)
    above = median(block.y - paper.y + (height - paper.height) / 2 for block, paper in full)
    return PageFormat(width, height, size, above)


def make_frames(
    geometry: Geometry, formats: Sequence[PageFormat] | None, chosen: Decision
) -> tuple[Frame, ...]:
    """Return a scan's frames from left to right. Without `formats`, nothing is cropped."""
    leaves, size = geometry.leaves, geometry.size
    crops = chosen.crops if formats is not None and len(chosen.crops) == len(leaves) else ()
    frames = []
    for number, leaf in enumerate(leaves):
        if crop := crops and crops[number]:
            frames.append(Frame(size, crop, leaf.angle, leaf.half, by_hand=True))
        else:
            box = _keep_uncropped(leaf, size) if formats is None else _crop(leaf, formats)
            frames.append(Frame.of_level(size, box, leaf.angle, leaf.half))
    return tuple(frames) or (Frame.whole(size),)


def move_to_hold(box: Box, marks: Box | None) -> Box:
    """Return the box, moved as little as it must to hold the marks, and larger if need be."""
    if not marks:
        return box
    width, height = max(box.width, marks.width), max(box.height, marks.height)
    x, y = min(box.x, marks.x), min(box.y, marks.y)
    return Box(max(x, marks.right - width), max(y, marks.bottom - height), width, height)


def _keep_uncropped(leaf: Leaf, size: tuple[int, int]) -> Box:
    whole = bounding_box(leaf.half.outline(size)) if leaf.half else Box(0, 0, *size)
    if not leaf.angle:
        return whole
    return move_to_hold(
        _centre_on(Affine.levelling(leaf.angle).point(whole.middle), whole[2:]), leaf.marks
    )


def _crop(leaf: Leaf, formats: Sequence[PageFormat]) -> Box:
    """Return the box of a leaf's format. One of no format, such as a fold-out, has its own."""
    need = _needed_box(leaf)
    shape = next((shape for shape in formats if _fits(leaf, shape)), None)
    if not shape:
        return need
    box = _centre_on(need.middle, shape[:2])
    if (block := leaf.block) and shape.block:
        is_full = (
            FULL < a / max(b, 1) < 1 / FULL for a, b in zip(block[2:], shape.block, strict=True)
        )
        is_wide, is_tall = is_full
        if is_wide:
            box = box._replace(x=block.middle[0] - box.width / 2)
        if is_tall or abs(block.y - box.y - shape.above) < NEAR * box.height:
            box = box._replace(y=block.y - shape.above)
    if marks := leaf.marks:
        spare = (
            min(AIR * side, max(side - own, 0) / 2)
            for side, own in zip(box[2:], marks[2:], strict=True)
        )
        box = move_to_hold(box, marks.grown(*spare))
    return box


def _fits(leaf: Leaf, shape: PageFormat) -> bool:
    """Return whether a leaf suits a format. One a little larger loses some blank margin."""
    pairs = zip(leaf.paper[2:], shape[:2], strict=True)
    return all(side / SMALLER < own < side * ALIKE for own, side in pairs)


def _needed_box(leaf: Leaf) -> Box:
    """Return the box round a leaf and its marks, whose true edges may lie a little outside."""
    spare = BLUR * max(leaf.paper[2:])
    return Box.around(filter(None, (leaf.paper, leaf.marks and leaf.marks.grown(spare, spare))))


def _is_like(box: Box, size: Sequence[float], ratio: float) -> bool:
    return all(b / ratio <= a <= b * ratio for a, b in zip(box[2:], size, strict=True))


def _centre_on(middle: tuple[float, float], size: Sequence[float]) -> Box:
    return Box(middle[0] - size[0] / 2, middle[1] - size[1] / 2, size[0], size[1])
