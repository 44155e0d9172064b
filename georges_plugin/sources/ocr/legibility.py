"""Keeping what Tesseract only guessed out of the published text."""

import re
from dataclasses import replace

from georges_plugin.model.ocr import OcrPage
from georges_plugin.sources.ocr.hocr import BBOX, serialise_hocr, walk_hocr_lines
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
    sure, every = count_sure_letters(ocr)
    if sure < MIN_SURE_SHARE * every:
        return OcrPage(warnings=(NONSENSE,))
    root = parse_html(decode(ocr.generated))
    lines = [(line, list(map(_reading, words))) for line, words in walk_hocr_lines(root)]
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


def count_sure_letters(ocr: OcrPage) -> tuple[int, int]:
    """Return how many letters lie in the words that Tesseract is sure of, and in all its words."""
    lines = walk_hocr_lines(parse_html(decode(ocr.generated or b"<html/>")))
    every = [_reading(word) for _, words in lines for word in words]
    sure = (text for text, value in every if value >= SURE and _letters(text) >= MIN_LETTERS)
    return sum(map(len, sure)), sum(len(text) for text, _ in every)


def count_level_letters(ocr: OcrPage, least: int) -> int:
    """Return the letters of words with this confidence, but not those that were read sideways."""
    lines = walk_hocr_lines(parse_html(decode(ocr.generated or b"<html/>")))
    level = (words for line, words in lines if _is_level(line))
    readings = (_reading(word) for words in level for word in words)
    return sum(
        len(text) for text, value in readings if value >= least and _letters(text) >= MIN_LETTERS
    )


def _is_level(line: Element) -> bool:
    found = BBOX.search(line.get("title", ""))
    left, top, right, bottom = map(float, found[1].split()) if found else (0, 0, 0, 0)
    return right - left > bottom - top
