"""The record, on each canvas and in the report, of the triple applied."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from georges_plugin.iiif.report_file import load_report
from georges_plugin.model.folder import MANIFEST_NAME, address
from georges_plugin.model.kinds import AS_SCANNED, PICTURE, TEXT
from georges_plugin.model.report import REPORT_NAME, PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.sources.manifests.canvases import canvases, slots
from georges_plugin.sources.manifests.nodes import Node, put, read_json
from georges_plugin.storage.atomic import write_together

LABEL = {"en": ["Cleaning (GEORGES)"], "fr": ["Nettoyage (GEORGES)"]}
WITHOUT_TRIPLE = {PICTURE: "picture: paper lightened", AS_SCANNED: "as scanned"}


def put_record(canvas: Node, page: PageResult) -> None:
    prediction, kind = page.prediction, page.treatment.kind if page.treatment else TEXT
    text = "black level {:g}, white level {:g}, gamma {:g}".format(*prediction.triple)
    value = WITHOUT_TRIPLE.get(
        kind, f"{text}; curve {prediction.curve}; method {prediction.method}"
    )
    put(canvas, "metadata", {"label": LABEL, "value": {"none": [value]}}, by="label")


def record_pages(output: Path, pages: Sequence[PageResult], settings: Settings) -> None:
    """Give these pages new results. The manifest may have been edited, so nothing else changes."""
    stored, report = load_report(output)
    new = {page.scan.name: page.to_json() for page in pages}
    if all(new.get(old.scan.name) in (None, old.to_json()) for old in report.pages):
        return
    stored["pages"] = [new.get(page["name"], page) for page in stored["pages"]]
    for canvas, page in shown_on(manifest := read_json(output / MANIFEST_NAME), pages, settings):
        put_record(canvas, page)
    write_together({output / MANIFEST_NAME: manifest, output / REPORT_NAME: stored})


def shown_on(
    manifest: Node, pages: Iterable[PageResult], settings: Settings
) -> Iterator[tuple[Node, PageResult]]:
    """The canvases that show these pages, in order, each with its page."""
    shown = {}
    for page in pages:
        if published := page.derivatives:
            static, path = address(settings.base_url, published.service), published.service
            shown[static if published.sizes else settings.service_address(path)] = page
    for canvas in canvases(manifest):
        yield from ((canvas, shown[s.identity]) for s in slots(canvas) if s.identity in shown)
