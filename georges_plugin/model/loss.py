"""What the audit found."""

from typing import Any, NamedTuple

from georges_plugin.model.box import Box


class Loss(NamedTuple):
    """A loss is a finding of the audit in these boxes, which are in the scan's pixels.

    Only the reports of releases before 0.4 have losses that are `mended`, and so no doubts.
    """

    reason: str
    boxes: tuple[Box, ...]
    mended: bool = False

    def to_json(self) -> dict[str, Any]:
        return self._asdict() | {"boxes": [list(box) for box in self.boxes]}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Loss":
        return cls(data["reason"], tuple(Box(*box) for box in data["boxes"]), data["mended"])
