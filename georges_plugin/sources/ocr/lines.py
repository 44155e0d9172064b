"""The rules that all formats share for turning marked-up text into lines of words."""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from georges_plugin.model.box import NOWHERE, Box
from georges_plugin.model.ocr import Line, Point, Word, is_backwards

HYPHENS = tuple("-¬\u00ad‐‑⸗=")
TALL, FEWEST_LETTERS = 2, 4  # so many letters in a box so many times as high as wide run up or down
MAX_COORDINATE = 1e10


def parse_numbers(text: str | None) -> list[float]:
    """Return the coordinates in an attribute, or none if one of them is unreadable."""
    try:
        values = [float(part) for part in (text or "").replace(",", " ").split()]
    except ValueError:
        return []
    usable = all(math.isfinite(value) and abs(value) < MAX_COORDINATE for value in values)
    return values if usable else []


def parse_length(text: str | None) -> float | None:
    """Return one number, which may have a decimal comma."""
    values = parse_numbers((text or "").replace(",", "."))
    return values[0] if len(values) == 1 else None


def points(text: str | None) -> tuple[Point, ...]:
    values = parse_numbers(text)
    return tuple(zip(values[::2], values[1::2], strict=False))


def spread_tokens(tokens: Sequence[str], box: Box, is_upward: bool = False) -> list[Word]:
    """Return the tokens as words that share the length of `box` in proportion to their letters.

    In a tall box, they run downwards unless the line `is_upward`.
    """
    composed = [unicodedata.normalize("NFC", token) for token in tokens]
    text, is_tall = " ".join(composed), _is_tall(box, sum(map(len, composed)))
    is_reversed = is_upward if is_tall else is_backwards(text)
    width, height = max(box.width, 0), max(box.height, 0)
    step = (height if is_tall else width) / max(len(text), 1)
    words, offset = [], 0
    for token, letters in zip(tokens, map(len, composed), strict=True):
        start = len(text) - offset - letters if is_reversed else offset
        guess = Box(box.x + start * step, box.y, letters * step, height)
        if is_tall:
            guess = Box(box.x, box.y + start * step, width, letters * step)
        words.append(Word(token, guess, estimated=True))
        offset += letters + 1
    return words


def _is_tall(box: Box, letters: int) -> bool:
    return letters >= FEWEST_LETTERS and box.height > TALL * box.width > 0


def join_letters(letters: Iterable[tuple[str, Box]]) -> list[Word]:
    """Return the words that these letters with their boxes make, up to each space."""
    words = []
    for is_space, run in groupby(letters, key=lambda letter: letter[0].isspace()):
        if not is_space:
            texts, boxes = zip(*run, strict=True)
            known = [box for box in boxes if not box.is_empty]
            words.append(Word("".join(texts), Box.around(known) if known else NOWHERE))
    return words


def make_line(words: Sequence[Word], box: Box, baseline: tuple[Point, ...] = ()) -> Line:
    """Return a line of the words that are not blank. One without a box gets an estimate."""
    kept = [
        word if text == word.text else replace(word, text=text)
        for word in words
        if (text := word.text.strip())
    ]
    boxed = [word.box for word in kept if not word.box.is_empty]
    if box.is_empty and boxed:
        box = Box.around(boxed)
    if len(boxed) < len(kept):
        guesses = spread_tokens([word.text for word in kept], box)
        kept = [
            replace(word, box=guess.box, estimated=True) if word.box.is_empty else word
            for word, guess in zip(kept, guesses, strict=True)
        ]
    is_upward = bool(baseline) and baseline[0][1] - baseline[-1][1] > box.width
    if is_upward and all(word.estimated for word in kept):
        kept = spread_tokens([word.text for word in kept], box, is_upward=True)
    return Line(tuple(kept), box, baseline)


def finish_lines(lines: Sequence[Line]) -> tuple[Line, ...]:
    """Return the lines that are not empty, with both halves of each broken word marked."""
    finished, broken = [], False
    for line in lines:
        words = list(line.words)
        if not words:
            continue
        if broken:
            words[0] = replace(words[0], fragment=True)
        last = words[-1]
        broken = bool(line.hyphen) or last.text.endswith(HYPHENS)
        if broken:
            # Some engines make the hyphen a word of its own.
            first_half = -2 if last.text in HYPHENS and len(words) > 1 else -1
            words[first_half] = replace(words[first_half], fragment=True)
        finished.append(replace(line, words=tuple(words)))
    return tuple(finished)
