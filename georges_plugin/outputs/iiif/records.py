"""The record, on each canvas, of the triple applied."""

from collections.abc import Iterable, Iterator

from georges_plugin.model.folder import make_address
from georges_plugin.model.kinds import AS_SCANNED, PICTURE, TEXT
from georges_plugin.model.report import PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.sources.manifests.canvases import Slot, canvases, slots
from georges_plugin.sources.manifests.nodes import Node, put

LABEL = {"en": ["Cleaning (GEORGES)"], "fr": ["Nettoyage (GEORGES)"]}
WITHOUT_TRIPLE = {PICTURE: "picture: paper lightened", AS_SCANNED: "as scanned"}


def put_record(canvas: Node, page: PageResult) -> None:
    prediction, kind = page.prediction, page.treatment.kind if page.treatment else TEXT
    text = "black level {:g}, white level {:g}, gamma {:g}".format(*prediction.triple)
    value = WITHOUT_TRIPLE.get(
        kind, f"{text}; curve {prediction.curve}; method {prediction.method}"
    )
    put(canvas, "metadata", {"label": LABEL, "value": {"none": [value]}}, by="label")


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
