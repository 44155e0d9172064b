"""Where a cleaned page came from, what made it, and who decided about it."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

SOFTWARE = "georges-plugin"


class Fixity(NamedTuple):
    """This is the SHA-256 of all the bytes of a `file`."""

    file: str
    sha256: str


class Plugin(NamedTuple):
    name: str
    version: str | None


class Act(NamedTuple):
    """A page was decided or approved on this `date`, by an `operator` if a name was set."""

    date: str | None
    operator: str | None


@dataclass(frozen=True)
class Provenance:
    """A page was `made` from one `frame` of its `master`, by this release of the `software`.

    There are two `results` if the scan was split. `weights` has the SHA-256 of each network. For a
    page that was approved before provenance was recorded, some of this is not known. Nothing here
    names a person, since it is published.
    """

    master: Fixity
    frame: int
    results: tuple[Fixity, ...]
    made: str | None = None
    software: str | None = None
    weights: dict[str, str] = field(default_factory=dict, hash=False)
    plugins: tuple[Plugin, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return {
            "master": self.master._asdict() | {"frame": self.frame},
            "results": [result._asdict() for result in self.results],
            "made": self.made,
            "software": self.software,
            "weights": self.weights,
            "plugins": [plugin._asdict() for plugin in self.plugins],
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Provenance":
        master = data["master"]
        return cls(
            Fixity(master["file"], master["sha256"]),
            master["frame"],
            tuple(Fixity(**result) for result in data["results"]),
            data["made"],
            data["software"],
            dict(data["weights"]),
            tuple(Plugin(**plugin) for plugin in data["plugins"]),
        )
