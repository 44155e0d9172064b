"""The record, on each canvas, of the triple applied."""

from collections.abc import Iterable

from georges_plugin.model.folder import address
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.report import PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.sources.manifests.canvases import canvases, slots
from georges_plugin.sources.manifests.nodes import Node, put

LABEL = {"en": ["Cleaning (GEORGES)"], "fr": ["Nettoyage (GEORGES)"]}


def put_record(canvas: Node, prediction: Prediction) -> None:
    text = "black level {:g}, white level {:g}, gamma {:g}".format(*prediction.triple)
    value = f"{text}; curve {prediction.curve}; method {prediction.method}"
    put(canvas, "metadata", {"label": LABEL, "value": {"none": [value]}}, by="label")


def update_records(manifest: Node, pages: Iterable[PageResult], settings: Settings) -> None:
    """Rewrite the record on the canvases that show these pages."""
    predictions = {}
    for page in pages:
        if published := page.derivatives:
            static, path = address(settings.base_url, published.service), published.service
            predictions[static if published.sizes else settings.service_address(path)] = (
                page.prediction
            )
    for canvas in canvases(manifest):
        for slot in slots(canvas):
            if slot.identity in predictions:
                put_record(canvas, predictions[slot.identity])
