"""A document's table of contents as the ranges of its manifest."""

from collections.abc import Iterator
from itertools import count

from georges_plugin.model.document import Section
from georges_plugin.model.folder import CONTENTS, make_address
from georges_plugin.outputs.iiif.plan import Regeneration
from georges_plugin.sources.manifests.nodes import Node, id_of


def put_ranges(plan: Regeneration, contents: tuple[Section, ...], base_url: str) -> None:
    """Add the contents as ranges, unless the manifest has its own. Empty ones are left out."""
    numbers = count(1)

    def ranges(sections: tuple[Section, ...]) -> Iterator[tuple[Section, Node]]:
        for section in sections:
            own_id = make_address(base_url, f"{CONTENTS}/{next(numbers)}")
            if items := list(members(section)):
                label = {"none": [section.label]}
                yield section, {"id": own_id, "type": "Range", "label": label, "items": items}

    def members(section: Section) -> Iterator[Node]:
        """Yield a section's parts, and between them the canvases that are in no part."""
        parts = list(ranges(section.parts))
        covered = {name for part, _ in parts for name in part.pages}
        for name in section.pages:
            yield from (node for part, node in parts if part.pages[0] == name)
            if name not in covered:
                canvases = dict.fromkeys(id_of(slot.canvas) for slot in plan.places.get(name, ()))
                yield from ({"id": canvas, "type": "Canvas"} for canvas in canvases)

    if not plan.manifest.get("structures") and (found := [node for _, node in ranges(contents)]):
        plan.manifest["structures"] = found
