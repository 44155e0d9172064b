"""The record, on each canvas, of the triple applied."""

from collections.abc import Iterable, Iterator

from georges_plugin.model.folder import make_address
from georges_plugin.model.kinds import AS_SCANNED, PICTURE, TEXT
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.sources.manifests.canvases import Slot, canvases, slots
from georges_plugin.sources.manifests.nodes import Node, as_list, put

LABEL = {"en": ["Cleaning (GEORGES)"], "fr": ["Nettoyage (GEORGES)"]}
WITHOUT_TRIPLE = {PICTURE: "picture: paper lightened", AS_SCANNED: "as scanned"}


def put_record(canvas: Node, page: PageResult, settings: Settings) -> None:
    """Tell readers in one line what was done to the page, unless the settings leave that out."""
    if not settings.cleaning_note:
        return drop_entry(canvas, LABEL)
    kind, triple = page.treatment.kind if page.treatment else TEXT, page.prediction.triple
    levels = "black level {:g}, white level {:g}, gamma {:g}".format(*(round(v, 2) for v in triple))
    text = WITHOUT_TRIPLE.get(kind, levels) + ("; reframed" if page.frame else "")
    return put(canvas, "metadata", {"label": LABEL, "value": {"none": [text]}}, by="label")


def drop_entry(canvas: Node, label: Node) -> None:
    """Remove the canvas's metadata entry with this label."""
    entries = as_list(canvas.get("metadata"))
    others = [one for one in entries if not (isinstance(one, dict) and one.get("label") == label)]
    if len(others) < len(entries):
        del canvas["metadata"]
        canvas |= {"metadata": others} if others else {}


def find_showings(
    manifest: Node, pages: Iterable[PageResult], settings: Settings
) -> Iterator[tuple[Slot, PageResult]]:
    """Yield the slots that show these published pages, in order, each with its page."""
    shown = {}
    for page in pages:
        if published := page.derivatives:
            static, path = make_address(settings.base_url, published.service), published.service
            shown[static if published.sizes else settings.service_address(path)] = page
    for canvas in canvases(manifest):
        yield from ((s, shown[s.identity]) for s in slots(canvas) if s.identity in shown)
