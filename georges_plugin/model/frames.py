"""Which part of a scan becomes a page, and how it is turned."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from georges_plugin.model.affine import Affine, Point
from georges_plugin.model.box import Box
from georges_plugin.model.turn import Turn

ENDINGS = "-a", "-b"  # of the two pages of a spread, in reading order
LEFT, RIGHT = -1, 1
TWO_LABELS = re.compile(r"(\D*?[\s.])?([^\s,/+–-]+)\s*[,/+–-]\s*(\D*?[\s.])?([^\s,/+–-]+)")


class Half(NamedTuple):
    """A half is all on one `side` of a gutter, which runs from the x `top` to the x `bottom`."""

    side: int
    top: float
    bottom: float

    def holds(self, point: Point, height: float) -> bool:
        gutter = self.top + (self.bottom - self.top) * point[1] / height
        return (point[0] < gutter) == (self.side == LEFT)

    @property
    def other(self) -> "Half":
        """The other half, from a pixel beyond the gutter, so that rounding loses none to both."""
        return Half(-self.side, self.top - self.side, self.bottom - self.side)

    def outline(self, size: tuple[int, int]) -> list[Point]:
        edge = 0 if self.side == LEFT else size[0]
        return [(edge, 0), (self.top, 0), (self.bottom, size[1]), (edge, size[1])]


@dataclass(frozen=True)
class Frame:
    """The `box`, on a scan of `scan_size`, is turned clockwise by `angle` degrees about its middle.

    What lies in it becomes the page. Beyond the scan, or beyond the `half`, the page is white.
    A box that was set `by_hand` is never widened. If the scan has a `turn`, its size, the box and
    the half are those of the turned scan.
    """

    scan_size: tuple[int, int]
    box: Box
    angle: float = 0
    half: Half | None = None
    by_hand: bool = field(default=False, compare=False)
    turn: Turn | None = None

    @classmethod
    def whole(cls, size: tuple[int, int]) -> "Frame":
        return cls(size, Box(0, 0, *size))

    @classmethod
    def of_level(cls, size: tuple[int, int], box: Box, angle: float, half: Half | None) -> "Frame":
        """Return the frame for a box on the levelled scan. It is put on whole pixels."""
        x, y = Affine.levelling(angle).inverse.point(box.middle)
        width, height = max(round(box.width), 1), max(round(box.height), 1)
        corner = round(x - width / 2), round(y - height / 2)
        return cls(size, Box(*corner, width, height), angle, half)

    @property
    def size(self) -> tuple[int, int]:
        return round(self.box.width), round(self.box.height)

    @property
    def is_whole(self) -> bool:
        """Return whether no pixel moves."""
        return self == Frame.whole(self.scan_size)

    @property
    def matrix(self) -> Affine:
        """The transform from the pixels of the scan to those of the page."""
        x, y = self.box.middle
        turn = Affine.shift(-x, -y).then(Affine.levelling(self.angle))
        return turn.then(Affine.shift(self.box.width / 2, self.box.height / 2))

    @property
    def file_size(self) -> tuple[int, int]:
        """The size of the scan before its turn."""
        return self.turn.size if self.turn else self.scan_size

    @property
    def turning(self) -> Affine:
        """The transform from the pixels of the scan's file to those of the turned scan."""
        return self.turn.matrix if self.turn else Affine()

    @property
    def file_matrix(self) -> Affine:
        """The transform from the pixels of the scan's file to those of the page."""
        return self.turning.then(self.matrix)

    def holds(self, point: Point) -> bool:
        """Return whether this point of the scan is on the page's side of the gutter."""
        return not self.half or self.half.holds(point, self.scan_size[1])

    def to_json(self) -> dict[str, Any]:
        return {
            "scan_size": list(self.scan_size),
            "box": list(self.box),
            "angle": self.angle,
            "half": self.half and self.half._asdict(),
            "by_hand": self.by_hand,
            "matrix": [round(value, 9) + 0.0 for value in self.file_matrix],
            **({"turn": self.turn.degrees} if self.turn else {}),
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Frame":
        half = data["half"] and Half(**data["half"])
        size = tuple(data["scan_size"])
        turn = Turn.of_turned(data.get("turn", 0), size)
        return cls(size, Box(*data["box"]), data["angle"], half, data["by_hand"], turn)


class Leaf(NamedTuple):
    """This is how one leaf lies. The boxes are on the scan as levelled by the `angle`.

    `marks` lie round all that must not be cut, and `block` round the body of its print.
    """

    half: Half | None
    angle: float
    paper: Box
    marks: Box | None
    block: Box | None

    @classmethod
    def from_json(cls, data: list[Any]) -> "Leaf":
        half, angle, paper, marks, block = data
        boxes = Box(*paper), marks and Box(*marks), block and Box(*block)
        return cls(half and Half(*half), angle, *boxes)


@dataclass(frozen=True)
class Geometry:
    """A scan of this `size` has these `leaves`, from left to right. With most doubts, it has none.

    `found` are those seen without the operator's decisions, which must not move other pages. By
    itself, the scan may look as if it `is_cover`, and had no leaf.
    """

    size: tuple[int, int]
    leaves: tuple[Leaf, ...] = ()
    found: tuple[Leaf, ...] = ()
    doubt: str | None = None
    is_cover: bool = False

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Geometry":
        leaves, found = (tuple(map(Leaf.from_json, data[key])) for key in ("leaves", "found"))
        return cls(tuple(data["size"]), leaves, found, data["doubt"], data["is_cover"])


def side_of(frame: Frame) -> int:
    return frame.half.side if frame.half else 0


def page_names(name: str, count: int) -> list[str]:
    """Return the names of the `count` pages that the scan `name` gives."""
    return [name + ending for ending in ENDINGS] if count == len(ENDINGS) else [name]


def split_label(label: str) -> list[str]:
    """Return the labels of the two pages of a spread.

    >>> split_label("f. 3v-4r"), split_label("Plate")
    (['f. 3v', 'f. 4r'], ['Plate-a', 'Plate-b'])
    """
    found = TWO_LABELS.fullmatch(label)
    numbers = [
        re.fullmatch(r"\[?(\d+|[ivxlcdm]+)[rvab]?\]?", found[n], re.I) for n in (2, 4) if found
    ]
    if not (found and all(numbers)):
        return page_names(label, 2)
    return [(found[1] or "") + found[2], (found[3] or found[1] or "") + found[4]]
