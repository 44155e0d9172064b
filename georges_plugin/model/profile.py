"""How a page is laid out, in few enough numbers to compare it with every other."""

from base64 import b64decode, b64encode
from dataclasses import dataclass
from typing import Any, Final, NamedTuple

from georges_plugin.model.box import Box
from georges_plugin.model.kinds import Kind, Verdict
from georges_plugin.model.regions import LEAF, MIDDLE, Fold, Region

BLACK: Final = "black"
SPECKED: Final = "specked"
COLOURED: Final = "coloured"


class Traits(NamedTuple):
    """Traits say how a page is laid out, not what it shows. A mirrored page has the same.

    `shape` is the logarithm of its width over its height. `leaf` is a share of the scan, and `bed`
    one of its rim. `pictures`, `drawings`, `keepsakes` and `coloured` ink are roots of such shares,
    and `marks` rises from 0 on a blank page to near 1 on a full one. `paper` is a grey from 0 to 1;
    `redness`, `yellowness` and `ink` are shares of that grey.
    """

    shape: float
    leaf: float
    bed: float
    pictures: float
    drawings: float
    keepsakes: float
    marks: float
    coloured: float
    paper: float
    redness: float
    yellowness: float
    ink: float

    @property
    def is_written(self) -> bool:
        """Return whether it has enough marks to tell the tone of its ink."""
        return self.marks > 0.4


class Mount(NamedTuple):
    """A seeming cover has these `regions`, should its margins, of this colour, be `paper`."""

    paper: tuple[float, ...]
    regions: tuple[Region, ...]

    def to_json(self) -> list[Any]:
        return [self.paper, [region.to_json() for region in self.regions]]

    @classmethod
    def from_json(cls, data: list[Any]) -> "Mount":
        return cls(tuple(data[0]), tuple(map(Region.from_json, data[1])))


@dataclass(frozen=True)
class Profile:
    """A profile is what a page says of itself, whatever an operator or the other pages say.

    `lean` is -1 or 1 if one side of the scan is plainly darker, which tells rectos from versos, and
    else 0. Its `verdict` is one of the `kinds` that it may be, and `is_explained` if the page is
    clean or the library's records name it. The `colour` of a text page is `SPECKED` if it has some,
    but perhaps none that anyone meant. The `miniature` is a JPEG file.

    Its `folds` are not yet cut from its regions, since the page alone is unsure of them.
    `bound_side` is as in `Fold`, and `paper` is in RGB.
    """

    traits: Traits
    size: tuple[int, int]
    lean: int
    verdict: Verdict
    kinds: tuple[Kind, ...]
    is_explained: bool
    regions: tuple[Region, ...]
    colour: str
    is_sure_of_leaf: bool
    miniature: bytes
    folds: tuple[Fold, ...] = ()
    bound_side: int = MIDDLE
    paper: tuple[float, ...] = ()
    mount: Mount | None = None

    @property
    def frame(self) -> Box:
        """The box round its leaves."""
        leaves = [region.box for region in self.regions if region.sort == LEAF]
        return Box.around(leaves) if leaves else Box(0, 0, *self.size)

    def to_json(self) -> dict[str, Any]:
        regions = [region.to_json() for region in self.regions]
        miniature, mount = b64encode(self.miniature).decode(), self.mount and self.mount.to_json()
        return vars(self) | {"regions": regions, "miniature": miniature, "mount": mount}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Profile":
        parts: dict[str, Any] = {
            "traits": Traits(*data["traits"]),
            "size": tuple(data["size"]),
            "regions": tuple(
                map(Region.from_json, data.pop("things", None) or data.get("regions", ()))
            ),
            "verdict": Verdict(*data["verdict"]),
            "kinds": tuple(data["kinds"]),
            "miniature": b64decode(data["miniature"]),
            "folds": tuple(map(Fold.from_json, data.get("folds", ()))),
            "paper": tuple(data.get("paper", ())),
            "mount": data.get("mount") and Mount.from_json(data["mount"]),
        }
        return cls(**data | parts)
