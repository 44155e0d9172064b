"""What the pages of a group settle for those among them that are unsure, and which stand out.

Only what pages say of themselves counts, so a decision about one page changes no other.
"""

from bisect import bisect
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import median
from typing import NamedTuple

from georges_plugin.imaging.groups.leaf_votes import settle_leaves
from georges_plugin.imaging.groups.likeness import find_groups
from georges_plugin.imaging.groups.neighbours import (
    Profiles,
    is_on_the_volumes_paper,
    select_backed_folds,
)
from georges_plugin.imaging.groups.weight import FLICKER, is_mismeasured, measure_weight
from georges_plugin.imaging.layout.trimming import cut_at
from georges_plugin.model.kinds import AS_SCANNED, KINDS, PICTURE, TEXT, Kind
from georges_plugin.model.page_result import Estimate
from georges_plugin.model.profile import COLOURED, SPECKED, Profile
from georges_plugin.model.regions import KEEPSAKE, Region

SURE_VOTE = 3  # a page that is sure of its kind has so many votes, and any other has one
FEW, MANY = 2, 4  # other pages: enough to settle a matter, and enough to make one page odd
MOSTLY_BLACK = 0.75  # of a group
NEAREST_LEAVES = 10
SMALLER = 0.75  # of the smallest leaf among the others

ODD_KIND = "all the pages like this one are of another kind"
ODD_LEAF = "all the pages like this one have a larger leaf"
ODD_KEEPSAKE = "all the pages like this one have a band, label or chart"
ODD_WEIGHT = "its ink comes out lighter or heavier than on all the pages like it"


@dataclass(frozen=True)
class Settlement:
    """This is what a group settles for one page. Its `kind` `is_backed` if sure pages agree on it,
    and the `regions` have another leaf.

    If it `borrows`, its own triple would make it stand out. `oddities` are what nothing explains.
    A page that seemed a cover `is_mounted` if it has turned out to be a plate or a blank leaf.
    """

    group: int | None = None
    kind: Kind | None = None
    is_backed: bool = False
    is_grey: bool = False
    regions: tuple[Region, ...] | None = None
    borrows: bool = False
    oddities: tuple[str, ...] = ()
    is_mounted: bool = False


ALONE = Settlement()


class Member(NamedTuple):
    name: str
    place: int
    profile: Profile
    estimate: Estimate | None

    @property
    def weight(self) -> float | None:
        return measure_weight(self.profile, self.estimate)

    @property
    def is_mismeasured(self) -> bool:
        return is_mismeasured(self.profile, self.estimate)


def is_sure(profile: Profile | None, estimate: Estimate | None) -> bool:
    """Return whether the page's treatment is the same in any company."""
    if not profile:
        return True
    is_plain = len(profile.kinds) == 1 and profile.colour != SPECKED
    is_outlined = profile.is_sure_of_leaf and not (profile.folds or profile.mount)
    return is_plain and is_outlined and not is_mismeasured(profile, estimate)


def settle(
    names: Sequence[str],
    pages: Mapping[str, Profile | None],
    estimates: Mapping[str, Estimate | None],
) -> dict[str, Settlement]:
    """Return each page's settlement. `names` are in order, since covers lie at the ends."""
    members = [
        Member(name, place, profile, estimates.get(name))
        for place, name in enumerate(names)
        if (profile := pages.get(name))
    ]
    settled: dict[str, Settlement] = {}
    for number, rows in enumerate(find_groups([member.profile.traits for member in members]), 1):
        group = Group(number, [members[row] for row in rows])
        settled |= {m.name: group.settle(m, m.place in (0, len(names) - 1)) for m in group.members}
    profiles = {member.place: member.profile for member in members}
    return {m.name: _consult_neighbours(settled[m.name], m.place, profiles) for m in members}


def _consult_neighbours(own: Settlement, place: int, profiles: Profiles) -> Settlement:
    """Return a page's settlement with what its neighbours in the binding say, alike or not."""
    profile = profiles[place]
    seems_a_cover = AS_SCANNED in (own.kind, profile.verdict.kind)
    if seems_a_cover and profile.mount and is_on_the_volumes_paper(place, profiles):
        regions = profile.mount.regions
        kind: Kind = PICTURE if any(region.sort == PICTURE for region in regions) else TEXT
        oddities = tuple(oddity for oddity in own.oddities if oddity != ODD_KIND)
        return replace(
            own, kind=kind, is_backed=True, regions=regions, oddities=oddities, is_mounted=True
        )
    if folds := select_backed_folds(place, profiles):
        return replace(own, regions=cut_at(own.regions or profile.regions, folds, profile.size))
    return own


class Group:
    def __init__(self, number: int, members: list[Member]) -> None:
        self.number, self.members = number, members
        profiles = [member.profile for member in members]
        self._all = Counter(p.verdict.kind for p in profiles if not p.verdict.is_clean)
        self._sure = Counter(
            p.verdict.kind for p in profiles if len(p.kinds) == 1 and not p.verdict.is_clean
        )
        self._coloured = sum(profile.colour == COLOURED for profile in profiles)
        self._keepsakes = sum(map(_has_keepsake, profiles))
        self._frames = sorted(_framed_share(p) for p in profiles if p.verdict.kind != AS_SCANNED)
        weights = (member.weight for member in members if not member.is_mismeasured)
        self._weights = sorted(weight for weight in weights if weight is not None)
        self._usual_weight = median(self._weights) if len(self._weights) >= FEW else None
        self._with_leaves: dict[int, list[Member]] = {-1: [], 0: [], 1: []}
        for member in members:
            if member.profile.is_sure_of_leaf and member.profile.verdict.kind != AS_SCANNED:
                self._with_leaves[member.profile.lean].append(member)

    def settle(self, member: Member, is_end: bool) -> Settlement:
        profile, others = member.profile, len(self.members) - 1
        kind = self._kind(profile) if len(profile.kinds) > 1 and others else None
        if is_end and AS_SCANNED in profile.kinds and kind != AS_SCANNED:
            kind = None
        is_black = others >= FEW and self._coloured <= (1 - MOSTLY_BLACK) * others
        weight, usual = member.weight, self._usual_weight
        flickers = weight is not None and usual is not None and abs(weight - usual) > FLICKER
        regions = None if profile.is_sure_of_leaf else self._leaves(member)
        return Settlement(
            self.number,
            kind,
            kind is not None and FEW <= self._sure[kind] == self._sure.total(),
            is_black and profile.colour == SPECKED,
            regions,
            flickers and member.is_mismeasured,
            tuple(self._oddities(member, kind, regions is not None)) if others >= MANY else (),
        )

    def _kind(self, profile: Profile) -> Kind:
        """Return the kind with the most votes; on a tie, the gentler one."""

        def votes(kind: Kind) -> tuple[int, int]:
            return self._all[kind] + (SURE_VOTE - 1) * self._sure[kind], KINDS.index(kind)

        return max(profile.kinds, key=votes)

    def _leaves(self, member: Member) -> tuple[Region, ...] | None:
        """Return the page's regions as the nearest pages of the same side would mend them."""
        peers = self._with_leaves[member.profile.lean]
        start = max(bisect(peers, member.place, key=lambda m: m.place) - NEAREST_LEAVES // 2, 0)
        others = [peer.profile for peer in peers[start : start + NEAREST_LEAVES]]
        return settle_leaves(member.profile, others) if len(others) > FEW else None

    def _oddities(self, member: Member, kind: Kind | None, is_mended: bool) -> Iterator[str]:
        profile, count = member.profile, len(self.members)
        own, (usual, most) = profile.verdict.kind, (self._all.most_common(1) or [(TEXT, 0)])[0]
        if most == count - 1 and usual != (kind or own) and not profile.is_explained:
            yield ODD_KIND
        if (kind or own) == AS_SCANNED:
            return
        if self._keepsakes == count - 1 and not _has_keepsake(profile):
            yield ODD_KEEPSAKE
        frames = self._frames
        if len(frames) > MANY and not is_mended and _framed_share(profile) < SMALLER * frames[1]:
            yield ODD_LEAF
        weights, weight = self._weights, member.weight
        if weight is None or len(weights) <= MANY or member.is_mismeasured:
            return
        if not weights[1] - FLICKER < weight < weights[-2] + FLICKER:
            yield ODD_WEIGHT


def _has_keepsake(profile: Profile) -> bool:
    return any(region.sort == KEEPSAKE for region in profile.regions)


def _framed_share(profile: Profile) -> float:
    """Return the share of the scan that the box round the leaves takes."""
    return profile.frame.width * profile.frame.height / (profile.size[0] * profile.size[1])
