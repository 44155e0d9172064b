"""Keeping what Tesseract only guessed out of the published text."""

import re
from dataclasses import replace

from georges_plugin.model.ocr import OcrPage
from georges_plugin.sources.ocr.hocr import serialise_hocr, walk_hocr_lines
from georges_plugin.sources.ocr.reader import parse_ocr
from georges_plugin.storage.markup import Element, decode, parse_html

CONFIDENCE = re.compile(r"\bx_wconf\s+(\d{1,9})")
SURE, HOPELESS = 75, 30  # Tesseract's confidence in a word, out of 100
# Real text, even of 1643, has over a third of its letters in sure words. Covers, handwriting and
# other alphabets stay under that.
MIN_SURE_SHARE = 0.35
MIN_LETTERS = 3  # in a word that counts as sure: any speck makes a sure "a"
NONSENSE = (
    "Tesseract could not read this page, so no text is published for it. If it is print in "
    "another script or in black letter, name a model for it with --tesseract-model"
)


def keep_legible(ocr: OcrPage) -> OcrPage:
    """Return generated OCR without its hopeless lines, or none if the rest is no text either."""
    if not ocr.generated or ocr.format != "hocr":
        return ocr
    root = parse_html(decode(ocr.generated))
    lines = [(line, list(map(_reading, words))) for line, words in walk_hocr_lines(root)]
    every = [reading for _, readings in lines for reading in readings]
    sure = (text for text, value in every if value >= SURE and _letters(text) >= MIN_LETTERS)
    if sum(map(len, sure)) < MIN_SURE_SHARE * sum(len(text) for text, _ in every):
        return OcrPage(warnings=(NONSENSE,))
    hopeless = [
        line
        for line, readings in lines
        if sum(len(text) * (value - HOPELESS) for text, value in readings) < 0
    ]
    for line in hopeless:
        next(line.iterancestors()).remove(line)
    if not hopeless:
        return ocr
    hocr = serialise_hocr(root)
    return replace(parse_ocr(hocr)[0], generated=hocr)


def _reading(word: Element) -> tuple[str, int]:
    confidence = CONFIDENCE.search(word.get("title", ""))
    return "".join(word.itertext()).strip(), int(confidence[1]) if confidence else 100


def _letters(text: str) -> int:
    return sum(map(str.isalnum, text))
