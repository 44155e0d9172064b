"""Finding the anchor word on a page whose OCR misread it."""

from georges_plugin.imaging.spotting.candidates import Candidate, find_word_boxes, select_candidates
from georges_plugin.imaging.spotting.search import spot
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.ocr import OcrPage, Word

# On a page without the word, the best matches are words that only look alike, such as "du".
CERTAIN = 0.82


def spot_anchor_words(grey: Pixels, ocr: OcrPage, word: str, example: Pixels) -> list[Word]:
    whole = Box(0, 0, *example.shape[::-1])
    wanted = Candidate("", whole, whole, example)
    boxes = [found.box for found in find_word_boxes(grey, ocr)]
    candidates = select_candidates(wanted, "", grey, boxes)
    return [Word(word, match.tight) for match, _ in spot(wanted, candidates, CERTAIN)]
