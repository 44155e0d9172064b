"""The record, on each canvas, of the triple applied."""

from collections.abc import Iterable

from georges_plugin.iiif.layout import address
from georges_plugin.iiif.nodes import Node, put
from georges_plugin.iiif.source import canvases, slots
from georges_plugin.prediction import Prediction
from georges_plugin.report import PageResult
from georges_plugin.settings import Settings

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
