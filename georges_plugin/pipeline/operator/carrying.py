"""Giving other pages a change that was drawn on one page: only that change, and to their scale."""

from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from georges_plugin.model.affine import Affine
from georges_plugin.model.box import Box
from georges_plugin.model.decision import Decision, Zone
from georges_plugin.model.frames import Leaf
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.regions import Region

Shape = TypeVar("Shape", bound=Region | Zone)
DRAWN = "zones", "things", "split", "angles", "crops"  # the keys of a decision
SAME_SHAPE = 1.12  # the ratio within which two scans have the same proportions
SAME_PLACE = 0.7  # the share that two boxes have in common, of all that they cover

OTHER_SHAPE = "the scan has another shape"
NO_SUCH_SHAPE = "the scan has no such outline or zone"
OTHER_SPLIT = "the scan is split differently"
CUTS_PRINT = "the split would cut its print"
WITHHELD = "the page is withheld"


class UnfitError(Exception):
    """The change does not fit a scan. The message says why."""


class Published(NamedTuple):
    """This is a page as the operator sees it, with the `leaves` that were found in its scan."""

    result: PageResult
    size: tuple[int, int]
    leaves: tuple[Leaf, ...]

    @property
    def regions(self) -> tuple[Region, ...] | None:
        return self.result.treatment.things if self.result.treatment else None


class Carrying(NamedTuple):
    """The `changes` are made on the page `origin`, which had the decision `before`.

    If they are a `copy`, each of their keys is carried whole, and else only where it differs.
    """

    changes: dict[str, Any]
    origin: Published
    before: Decision
    copy: bool

    def changes_for(self, page: Published, old: Decision) -> dict[str, Any]:
        """Return the changes for another page, whose decision is `old`, or raise `UnfitError`."""
        keys = [key for key in DRAWN if key in self.changes and self._draws(key)]
        if not keys:
            return self.changes
        if page.result.withheld:
            raise UnfitError(WITHHELD)
        across, down = (own / its for own, its in zip(page.size, self.origin.size, strict=True))
        if keys != ["angles"] and not 1 / SAME_SHAPE < across / down < SAME_SHAPE:
            raise UnfitError(OTHER_SHAPE)
        was = replace(self.before, things=self.origin.regions)
        was, now = (one.scaled(across, down) for one in (was, replace(was, **self.changes)))
        carried = self.changes | {key: getattr(now, key) for key in keys}
        if "zones" in keys and not self.copy:
            carried["zones"] = _carry_shapes(was.zones, now.zones, old.zones)
        if "things" in keys:
            if page.regions is None:
                raise UnfitError(NO_SUCH_SHAPE)
            carried["things"] = _carry_shapes(was.things or (), now.things or (), page.regions)
            carried = _keep_settled(page.result) | carried
        if (
            "split" in keys
            and _cuts(now.split, page)
            and not _cuts(self.changes["split"], self.origin)
        ):
            raise UnfitError(CUTS_PRINT)
        count = len(page.result.frames) if carried.get("split") is None else 1 + bool(now.split)
        for key in {"angles", "crops"}.intersection(keys):
            if len(getattr(now, key)) != count:
                raise UnfitError(OTHER_SPLIT)
            if not self.copy:
                carried[key] = self._carry_halves(key, carried[key], getattr(old, key))
        return carried

    def _draws(self, key: str) -> bool:
        """Return whether the change of this key names places, and does not merely end them."""
        value = self.changes[key]
        return bool(value) or (value is not None and key in ("zones", "things") and not self.copy)

    def _carry_halves(
        self, key: str, new: tuple[Any, ...], own: tuple[Any, ...]
    ) -> tuple[Any, ...]:
        """Return a page's own angles or crops, with the new one for each half that was changed."""
        unset = (None,) * len(new)
        before, own = (v if len(v) == len(new) else unset for v in (getattr(self.before, key), own))
        rows = zip(before, self.changes[key], new, own, strict=True)
        return tuple(kept if was == now else value for was, now, value, kept in rows)


def _carry_shapes(
    was: tuple[Shape, ...], now: tuple[Shape, ...], own: tuple[Shape, ...]
) -> tuple[Shape, ...]:
    """Return a page's own shapes, without those like the ones that went, and with the new ones."""
    kept: list[Shape] = list(own)
    added: list[Shape] = [shape for shape in now if shape not in was]
    for gone in (shape for shape in was if shape not in now):
        overlaps = [_overlap(gone.box, one.box) * (one.sort == gone.sort) for one in kept]
        if max(overlaps, default=0) < SAME_PLACE:
            raise UnfitError(NO_SUCH_SHAPE)
        place = overlaps.index(max(overlaps))
        kept[place : place + 1] = [added.pop(0)] if added else []
    return (*kept, *(shape for shape in added if shape not in kept))


def _overlap(one: Box, other: Box) -> float:
    width = max(min(one.right, other.right) - max(one.x, other.x), 0)
    height = max(min(one.bottom, other.bottom) - max(one.y, other.y), 0)
    covered = one.width * one.height + other.width * other.height - width * height
    return width * height / covered if covered else 0


def _keep_settled(page: PageResult) -> dict[str, Any]:
    """Return as decisions what the page's group settled. Once outlines are set, it has no say."""
    assert page.treatment
    kind = {"treatment": page.treatment.kind} if "kind" in page.settled else {}
    return kind | ({"colour": "grey"} if "colour" in page.settled else {})


def _cuts(split: tuple[float, ...] | None, page: Published) -> bool:
    """Return whether a split runs through the print of either leaf of a spread."""
    if not split or len(page.leaves) < 2:
        return False
    middle = sum(split) / 2, page.size[1] / 2
    places = ((leaf.block, Affine.levelling(leaf.angle).point(middle)[0]) for leaf in page.leaves)
    return any(block and block.x < x < block.right for block, x in places)
