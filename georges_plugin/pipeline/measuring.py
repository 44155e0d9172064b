"""From a page to its anchor words, and from those to its dirtiness index."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import pluggy

from georges_plugin.dirtiness.anchors import middling
from georges_plugin.dirtiness.index import DirtinessIndex
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.document import Scan
from georges_plugin.model.languages import detect_language, known_language
from georges_plugin.model.ocr import OcrPage, Word
from georges_plugin.model.report import Measurement
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.sides import front_of
from georges_plugin.sources.neighbours import borrowed
from georges_plugin.sources.page import Page


@dataclass(frozen=True)
class Measured:
    index: DirtinessIndex
    measurement: Measurement
    anchors: Sequence[Word]


class Example(NamedTuple):
    """Where another page has the anchor word."""

    scan: Scan
    box: Box

    def cut_from(self, page: Page) -> Pixels:
        """The word's greys. The page is decoded only if they are not on its shelf."""
        key = "example", page.key, tuple(self.box)
        return page.shelf.kept(key, lambda: page.grey[self.box.slices()].copy())


def measure(
    hook: pluggy.HookRelay,
    settings: Settings,
    page: Page,
    ocr: OcrPage,
    word: str | None,
    like: Example | None = None,
) -> Measured | None:
    """By `word`, as the OCR read it or as it looks `like`; without one, by any short words."""
    given = {"page": page, "ocr": ocr, "settings": settings}
    if like:
        example = borrowed(lambda: like.cut_from(Page(like.scan, page.shelf)))
        if example is None:
            return None
        found = example.size and hook.georges_spot_anchor_words(word=word, example=example, **given)
    else:
        found = hook.georges_find_anchor_words(word=word, **given)
    if not found:
        return None
    index = hook.georges_compute_index(
        page=front_of(hook, settings, page), ocr=ocr, anchor_words=found, settings=settings
    )
    by_word, by_any = (
        "spotted_word" if like else "anchor_word",
        "short_words" if found[0].text else "ink_shapes",
    )
    measurement = index.summary(by_word if word else by_any, word, len(found))
    if word and not like:
        box = Box(*map(float, middling([anchor.box for anchor in found])))
        measurement = replace(measurement, example=box)
        Example(page.scan, box).cut_from(page)
    return Measured(index, measurement, found)


def measure_alone(
    hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage
) -> Measured | None:
    """For a page on its own: by the anchor word if it has it, else by any text."""
    text = (found.text for found in ocr.words())
    word = settings.word or (known_language(settings.lang) or detect_language(text)).anchor_word
    return measure(hook, settings, page, ocr, word) or measure(hook, settings, page, ocr, None)
