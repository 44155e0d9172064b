"""Places on a document's pages as annotations on its canvases."""

from collections.abc import Iterable, Mapping

from georges_plugin.model.box import Box
from georges_plugin.model.document import Document
from georges_plugin.model.folder import canvas_address, make_address
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.iiif.plan import plan_regeneration
from georges_plugin.sources.manifests.nodes import Node, id_of
from georges_plugin.sources.manifests.upgrade import CONTEXT


class Highlighter:
    """The canvases are those of the library's manifest, else those that `georges run` makes."""

    def __init__(self, document: Document, settings: Settings) -> None:
        self._plan, self._base_url = plan_regeneration(document, settings, None), settings.base_url

    def page(
        self,
        name: str,
        places: Iterable[tuple[str, Box, str | None]],
        sizes: Mapping[str, tuple[int, int]],
    ) -> Node:
        """Return the annotation page `name`. Each place is a page, a box on it, and any tag."""
        page_id = make_address(self._base_url, name)
        targets = (
            (t, tag) for page, box, tag in places for t in self._targets(page, box, sizes[page])
        )
        items = [
            {
                "id": f"{page_id}#{number}",
                "type": "Annotation",
                "motivation": "tagging" if tag else "highlighting",
                **({"body": {"type": "TextualBody", "value": tag}} if tag else {}),
                "target": target,
            }
            for number, (target, tag) in enumerate(targets, 1)
        ]
        return {"@context": CONTEXT, "id": page_id, "type": "AnnotationPage", "items": items}

    def _targets(self, page: str, box: Box, size: tuple[int, int]) -> Iterable[str]:
        canvases = [(canvas_address(self._base_url, page), Box(0, 0, *size))]
        if self._plan:
            slots = self._plan.places.get(page, [])
            canvases = [(str(id_of(slot.canvas)), Box(*slot.extent)) for slot in slots]
        for canvas, extent in canvases:
            across, down = extent.width / size[0], extent.height / size[1]
            x, y = extent.x + max(box.x, 0) * across, extent.y + max(box.y, 0) * down
            yield f"{canvas}#xywh={x:.0f},{y:.0f},{box.width * across:.0f},{box.height * down:.0f}"
