"""Finding a page's anchor words, and measuring their dirtiness index."""

from collections.abc import Sequence
from dataclasses import replace

import pluggy

from georges_plugin.imaging.dirtiness.anchors import pick_median_box
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.languages import detect_language, known_language
from georges_plugin.model.ocr import OcrPage, Word
from georges_plugin.model.page_result import Measurement
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.stages.analysis import MeasuredWords
from georges_plugin.pipeline.stages.open_scan import OpenScan
from georges_plugin.pipeline.stages.other_side import read_other_page
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.values import SHORT_WORDS, Example
from georges_plugin.storage.scratch_cache import TEXT


def measure_words(
    hook: pluggy.HookRelay,
    settings: Settings,
    page: Page,
    ocr: OcrPage,
    word: str | None,
    example: Example | None = None,
) -> MeasuredWords | None:
    """Return how the `word` looks, or any short words if that is None; or None if there are none.

    With an `example`, the word is sought by that image, and not by what the OCR has read.
    """
    given = {"page": Page(page.master), "ocr": ocr, "word": word, "settings": settings}
    found: Sequence[Word] | None = None
    if not example:
        found = hook.georges_find_anchor_words(**given)
    else:
        image = read_other_page(
            lambda: _crop(page.master.open_neighbour(example.scan), example.box)
        )
        if image is not None and image.size:
            found = hook.georges_spot_anchor_words(example=image, **given)
    if not found:
        return None
    if word:
        basis = "spotted_word" if example else "anchor_word"
    else:
        basis = SHORT_WORDS if found[0].text else "ink_shapes"
    index = hook.georges_compute_index(page=page, ocr=ocr, anchor_words=found, settings=settings)
    words = MeasuredWords(index, tuple(Box(*map(float, one.box)) for one in found), word, basis)
    if basis == "anchor_word":
        _crop(page.master, pick_median_box(words.boxes))  # another page may need it as its example
    return words


def _crop(master: OpenScan, box: Box) -> Pixels:
    """Return the greys in a box. The scan is decoded only if they are not in the scratch cache."""
    key = "example", master.key, tuple(box)
    return master.cache.get_or_make(TEXT, key, lambda: master.grey[box.slices()].copy())


def measure_alone(
    hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage
) -> MeasuredWords | None:
    """Measure a page without its volume: by the anchor word if it has that, else by any text."""
    text = (found.text for found in ocr.words())
    word = settings.word or (known_language(settings.lang) or detect_language(text)).anchor_word
    given = hook, settings, page, ocr
    return measure_words(*given, word) or measure_words(*given, None)


def summarise(words: MeasuredWords) -> Measurement:
    """Return what the report says about the measured words."""
    summary = words.index.summary(words.basis, words.word, len(words.boxes))
    example = pick_median_box(words.boxes) if words.basis == "anchor_word" and words.boxes else None
    return replace(summary, example=example)
