"""OCR of a scan that is turned, by us or by its EXIF tag. It may have been read either way up."""

from dataclasses import replace

import numpy as np

from georges_plugin.model.affine import Affine
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.ocr import Line, OcrPage
from georges_plugin.sources.ocr.lines import spread_tokens
from georges_plugin.sources.ocr.placement import measure_ink_fit, place_on_image

# What shows the stored image upright: swap the axes, then mirror x, then mirror y.
STEPS = {
    2: (False, True, False),
    3: (False, True, True),
    4: (False, False, True),
    5: (True, False, False),
    6: (True, True, False),
    7: (True, True, True),
    8: (True, False, True),
}
ORIENTATIONS = {90: 6, 180: 3, 270: 8}  # by degrees clockwise


def place_on_turned_image(
    ocr: OcrPage, grey: Pixels, dpi: float | None, orientation: int
) -> OcrPage:
    """Return the OCR in the pixels of the upright `grey`, whichever way it was read."""
    swap, mirror_x, mirror_y = STEPS[orientation]
    height, width = grey.shape
    stored = grey[:: -1 if mirror_y else 1, :: -1 if mirror_x else 1]
    stored = np.ascontiguousarray(stored.T if swap else stored)

    mirror = Affine(1 - 2 * mirror_x, 0, width * mirror_x, 0, 1 - 2 * mirror_y, height * mirror_y)
    turn = (Affine(0, 1, 0, 1, 0, 0) if swap else Affine()).then(mirror)

    upright = place_on_image(ocr, (width, height), dpi, lambda: grey)
    as_stored = place_on_image(ocr, (stored.shape[1], len(stored)), dpi, lambda: stored)
    turned = turn_ocr(as_stored, turn, (width, height))
    return max(upright, turned, key=lambda page: measure_ink_fit(grey, page))


def turn_ocr(ocr: OcrPage, turn: Affine, size: tuple[int, int]) -> OcrPage:
    """Return the OCR on the image of this `size` that the `turn` gives."""

    def line(old: Line) -> Line:
        words = [replace(word, box=turn.box(word.box)) for word in old.words]
        if all(word.estimated for word in words):
            guesses = spread_tokens([word.text for word in words], turn.box(old.box))
            words = [replace(w, box=guess.box) for w, guess in zip(words, guesses, strict=True)]
        baseline = tuple(map(turn.point, old.baseline))
        return Line(tuple(words), turn.box(old.box), baseline, old.hyphen)

    lines, placement = tuple(map(line, ocr.lines)), (ocr.placement or Affine()).then(turn)
    return replace(ocr, lines=lines, width=size[0], height=size[1], placement=placement)
