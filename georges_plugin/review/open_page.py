"""The one page that the server has open, since a large page takes hundreds of megabytes."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from georges_plugin.imaging.cleaning.ground import Ground
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.settings import Settings
from georges_plugin.model.treatment import Treatment
from georges_plugin.pipeline.cache import StageCache
from georges_plugin.pipeline.folder.journal import Journal
from georges_plugin.pipeline.plugins import naming_plugins
from georges_plugin.pipeline.stages.analyse import prepare_page
from georges_plugin.pipeline.stages.analysis import MeasuredWords
from georges_plugin.pipeline.stages.measuring import measure_alone
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.render import clean, find_ground, with_treatment
from georges_plugin.pipeline.workers.pool import release_freed_memory
from georges_plugin.review.volume import Volume


@dataclass(frozen=True)
class OpenPage:
    """This is a prepared page with its published treatment. Without text, it has no `words`."""

    volume: Volume
    page: Page
    ocr: OcrPage
    treatment: Treatment
    words: MeasuredWords | None
    settings: Settings

    def render(self, treatment: Treatment, prediction: Prediction) -> Pixels:
        """Return the page exactly as it would be published with this treatment."""
        with naming_plugins(hook := self.volume.manager.hook):
            page = with_treatment(hook, self.settings, self.page, self.ocr, treatment)
            return clean(hook, self.settings, page, self.ocr, prediction)

    def find_ground(self) -> Ground | None:
        with naming_plugins(hook := self.volume.manager.hook):
            page = with_treatment(hook, self.settings, self.page, self.ocr, self.treatment)
            return find_ground(page, self.ocr)


class PageHolder:
    """It holds the one open page. Requests take turns, and none may keep a page beyond its turn."""

    def __init__(self) -> None:
        self._turn, self._glance = threading.RLock(), threading.Lock()
        self._open: dict[object, OpenPage] = {}

    @contextmanager
    def cleared(self) -> Iterator[None]:
        """Take a turn for other work that needs all the memory."""
        with self._turn, self._glance:
            self._clear()
            yield

    @contextmanager
    def glance(self) -> Iterator[None]:
        """Take a turn to decode one image and let it go, beside the work on the open page."""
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

    def measured(self, volume: Volume, name: str) -> MeasuredWords | None:
        with self.open(volume, name) as opened:
            return opened.words

    def _clear(self) -> None:
        self._open.clear()
        release_freed_memory()


def _open(volume: Volume, name: str) -> OpenPage:
    """Prepare a page for rendering. Its words are those that the run measured, if it stored any."""
    result, scan, decision = volume.result(name), volume.scan(name), volume.choices(name)
    partners = result.treatment.other_sides if result.treatment else []
    around = [[s for s in row if s.name in partners] for row in volume.document.neighbours(scan)]
    context, page = volume.load_context(), Page.of(scan)
    settings = decision.over(replace(volume.settings, lang=volume.report.language))
    journal = Journal(volume.output)
    stored = journal.read(name).analysis if journal.fingerprint(scan) else None
    with naming_plugins(hook := context.hook):
        ocr = StageCache(context, journal).read_ocr(page)
        page = prepare_page(hook, settings, page, ocr, around, decision)
        words = (stored and stored.words) or measure_alone(hook, settings, page, ocr)
    tones = result.measurement.tones
    treatment = result.treatment or Treatment.of(name, result.prediction, tones, settings)
    return OpenPage(volume, page, ocr, treatment, words, settings)
