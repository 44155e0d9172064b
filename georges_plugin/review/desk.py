"""The one page that the server has open. A large page takes hundreds of megabytes."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import NOWHERE
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.settings import Settings
from georges_plugin.model.treatment import Treatment
from georges_plugin.pipeline.drawing import Easel
from georges_plugin.pipeline.lending import Lenders
from georges_plugin.pipeline.measuring import Measured, find_anchors, measure, measure_alone
from georges_plugin.pipeline.seeing import seen
from georges_plugin.pipeline.values import Example
from georges_plugin.plugins import naming_plugins
from georges_plugin.review.volume import Volume
from georges_plugin.runtime.pool import release_freed_memory
from georges_plugin.runtime.reuse import Reuse
from georges_plugin.sources.page import Page


@dataclass(frozen=True)
class OpenPage:
    """The treatment is the published one. `measured` is None if it shows no text to measure."""

    volume: Volume
    page: Page
    ocr: OcrPage
    treatment: Treatment
    measured: Measured | None
    settings: Settings
    easel: Easel

    def render(self, treatment: Treatment, prediction: Prediction) -> Pixels:
        """The page exactly as it would be published with this treatment."""
        with naming_plugins(self.volume.manager.hook):
            return self.easel.draw(treatment, prediction)


class Desk:
    """Requests take turns at it. None may keep a page beyond its turn."""

    def __init__(self) -> None:
        self._turn, self._glance = threading.RLock(), threading.Lock()
        self._open: dict[object, OpenPage] = {}

    @contextmanager
    def cleared(self) -> Iterator[None]:
        """A turn for other work that needs all the memory."""
        with self._turn, self._glance:
            self._clear()
            yield

    @contextmanager
    def glance(self) -> Iterator[None]:
        """A turn to decode one image and let it go, beside the work on the open page."""
        with self._glance:
            yield
            release_freed_memory()

    @contextmanager
    def open(self, volume: Volume, name: str) -> Iterator[OpenPage]:
        with self._turn:
            if (key := (volume.output, name, volume.stamp)) not in self._open:
                self._clear()
                self._open[key] = _open(volume, name)
            yield self._open[key]

    def measured(self, volume: Volume, name: str) -> Measured | None:
        with self.open(volume, name) as opened:
            return opened.measured

    def _clear(self) -> None:
        self._open.clear()
        release_freed_memory()


def _open(volume: Volume, name: str) -> OpenPage:
    """The page is measured as the run measured it."""
    result, report = volume.result(name), volume.report
    hook, scan = volume.manager.hook, volume.scan(name)
    partners = result.treatment.other_sides if result.treatment else []
    rows = volume.document.neighbours(scan)
    around = [[s for s in row[:1] if s.name in partners] for row in rows]
    page, chosen = Page.of(scan), volume.choices(name)
    settings = chosen.over(replace(volume.settings, lang=report.language))
    memory = Reuse.of(hook, volume.output, volume.settings, None).recall(scan, None)
    used, like = result.measurement, None
    if used.basis == "spotted_word" and (
        having := [other for other in report.pages if other.measurement.example]
    ):
        lender = Lenders(having, report.document.places, {}).nearest(scan)
        like = Example(volume.scan(lender.scan.name), lender.measurement.example or NOWHERE)
    with naming_plugins(hook):
        ocr = memory.recognised() or hook.georges_read_ocr(page=page, settings=volume.settings)
        front = seen(hook, settings, page, ocr, around, chosen)
        if like and (anchors := find_anchors(hook, settings, page, ocr, used.anchor_word, like)):
            measured: Measured | None = measure(hook, settings, front, ocr, anchors)
        else:
            measured = measure_alone(hook, settings, front, ocr)
    treatment = result.treatment or Treatment.of(name, result.prediction, used.tones, settings)
    return OpenPage(
        volume, page, ocr, treatment, measured, settings, Easel(hook, settings, front, ocr)
    )
