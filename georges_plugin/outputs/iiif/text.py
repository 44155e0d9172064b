"""The text of a page as annotations on its canvas."""

from pathlib import Path

from georges_plugin.model.box import Box
from georges_plugin.model.folder import make_address
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.page_result import Derivatives
from georges_plugin.sources.manifests.canvases import Slot
from georges_plugin.sources.manifests.nodes import Node, id_of, read_json
from georges_plugin.sources.manifests.upgrade import CONTEXT
from georges_plugin.storage.atomic import write_json

GRANULARITY = "http://iiif.io/api/extension/text-granularity/context.json"
# Mirador shows no annotation that is only supplementing.
MOTIVATIONS = ["supplementing", "commenting"]


def write_lines(ocr: OcrPage, output: Path, name: str) -> str | None:
    """Keep the lines in image pixels, so that any later manifest can place them."""
    lines = [
        [line.text, *(round(value, 1) for value in line.box)]
        for line in ocr.lines
        if not line.box.is_empty
    ]
    if not lines:
        return None
    path = f"text/{name}/lines.json"
    write_json(output / path, lines, indent=None)
    return path


def write_annotations(
    output: Path, published: Derivatives, slot: Slot, number: int, base_url: str
) -> Node:
    """Write the annotation page for the `number`-th place of the image; return the link to it."""
    lines = published.text or ""
    path = f"{lines.rpartition('/')[0]}/annotations{f'-{number}' if number else ''}.json"
    page_id, canvas_id = make_address(base_url, path), id_of(slot.canvas)
    left, top, width, height = slot.extent
    across, down = width / published.width, height / published.height
    items = []
    for count, (text, *values) in enumerate(read_json(output / lines), 1):
        box = Box(*values)
        x, right = (round(left + min(max(v * across, 0), width)) for v in (box.x, box.right))
        y, bottom = (round(top + min(max(v * down, 0), height)) for v in (box.y, box.bottom))
        if right > x and bottom > y:
            items.append(
                {
                    "id": f"{page_id}#line-{count}",
                    "type": "Annotation",
                    "motivation": MOTIVATIONS,
                    "textGranularity": "line",
                    "body": {"type": "TextualBody", "format": "text/plain", "value": text},
                    "target": f"{canvas_id}#xywh={x},{y},{right - x},{bottom - y}",
                }
            )
    link = {"id": page_id, "type": "AnnotationPage"}
    write_json(
        output / path, {"@context": [GRANULARITY, CONTEXT], **link, "items": items}, indent=None
    )
    return link
