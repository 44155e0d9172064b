"""Finding a word or a phrase in an index, and completing a word that is being typed."""

import sqlite3
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from georges_plugin.model.box import Box
from georges_plugin.outputs.search.index import unpack_words
from georges_plugin.outputs.search.terms import split_terms

CONTEXT = 40  # characters before and after a hit, at least
MOST_SUGGESTIONS, CANDIDATES = 15, 300
COUNTED_PAGES = 100
PUNCTUATION = " .,;:!?()[]«»“”\"'"
ROWS = (
    "SELECT terms.rowid, canvas, words, printed, joined FROM terms JOIN pages ON id = terms.rowid "
    "WHERE terms MATCH ? AND terms.rowid >= ? ORDER BY terms.rowid"
)


class Hit(NamedTuple):
    """A hit is the one with this `number` in the index's `row`. Its `parts` have one line each."""

    row: int
    number: int
    canvas: str
    parts: list[tuple[str, Box]]
    before: str
    after: str

    @property
    def text(self) -> str:
        return " ".join(text for text, _ in self.parts)


class Span(NamedTuple):
    """It runs from the share `start` of the word `first` to the share `end` of the word `last`."""

    first: int
    start: float
    last: int
    end: float


def find_hits(
    index: sqlite3.Connection, query: str, start: tuple[int, int] = (0, 0)
) -> Iterator[Hit]:
    """Yield the hits in reading order, from this row and number on. The query is only text."""
    if not (terms := split_terms(query)):
        return
    # No term holds a quote or a space, so FTS5 takes this for nothing but a phrase.
    phrase = " ".join(terms)
    for row, canvas, blob, *streams in index.execute(ROWS, (f'"{phrase}"', start[0])):
        page, spans = unpack_words(blob), dict[tuple[int, float], Span]()
        for stream, places in zip(streams, page["places"], strict=True):
            for place in _find_phrase(stream, phrase):
                first, last = places[place], places[place + len(terms) - 1]
                span = Span(first[0], (first[2:] or [0])[0], last[1], (last[3:] or [1])[0])
                spans.setdefault(span[:2], span)
        for number, span in enumerate(sorted(spans.values())):
            if (row, number) >= start:
                yield Hit(row, number, canvas, *_describe(page["words"], span))


def suggest_words(index: sqlite3.Connection, typed: str, least: int = 1) -> list[tuple[str, int]]:
    """Return the commonest words that start so, as they are printed, with their counts."""
    if not (terms := split_terms(typed)):
        return []
    *before, last = terms
    query = (
        "SELECT term, cnt FROM vocabulary WHERE term >= ? AND term < ? AND col = 'joined' LIMIT ?"
    )
    found = index.execute(query, (last, last + chr(0x10FFFF), CANDIDATES)).fetchall()
    ranked = sorted((pair for pair in found if pair[1] >= least), key=lambda pair: -pair[1])
    suggestions = []
    for term, count in ranked[:MOST_SUGGESTIONS]:
        phrase = " ".join([*before, term])
        if hit := next(find_hits(index, phrase), None):
            printed = hit.text.strip(PUNCTUATION).lower()
            shown = printed if split_terms(printed) == (*before, term) else phrase
            suggestions.append((shown, _count_phrase(index, phrase) if before else count))
    return sorted(suggestions, key=lambda pair: split_terms(pair[0]))


def _count_phrase(index: sqlite3.Connection, phrase: str) -> int:
    """Return how often a phrase occurs on the first pages that have it."""
    query = "SELECT joined FROM terms WHERE terms MATCH ? LIMIT ?"
    rows = index.execute(query, (f'"{phrase}"', COUNTED_PAGES))
    return max(sum(f" {stream} ".count(f" {phrase} ") for (stream,) in rows), 1)


def _find_phrase(stream: str, phrase: str) -> Iterator[int]:
    """Yield the number of each term at which the phrase starts."""
    text, wanted = f" {stream} ", f" {phrase} "
    number, seen, place = 0, 0, text.find(wanted)
    while place >= 0:
        number, seen = number + text.count(" ", seen, place), place
        yield number
        place = text.find(wanted, place + len(wanted) - 1)


def _describe(words: Sequence[Any], span: Span) -> tuple[list[tuple[str, Box]], str, str]:
    """Return a span's text and box in each line, and the text before and after it."""
    pieces = []
    for number in range(span.first, span.last + 1):
        text, line, *box = words[number]
        start, end = (
            span.start if number == span.first else 0,
            span.end if number == span.last else 1,
        )
        letters = len(text.rstrip())
        stop = round(end * letters) if number == span.last else None
        pieces.append((line, text[round(start * letters) : stop], _cut_box(Box(*box), start, end)))
    parts = []
    for _, group in groupby(pieces, lambda piece: piece[0]):
        _, texts, boxes = zip(*group, strict=True)
        parts.append(("".join(texts).strip(), Box.around(boxes)))
    first, last = words[span.first][0], words[span.last][0]
    before = first[: round(span.start * len(first.rstrip()))]
    after = last[round(span.end * len(last.rstrip())) :]
    for word in words[max(span.first - CONTEXT, 0) : span.first][::-1]:
        before = word[0] + before if len(before) < CONTEXT else before
    for word in words[span.last + 1 : span.last + CONTEXT]:
        after += word[0] if len(after) < CONTEXT else ""
    return parts, before, after.rstrip()


def _cut_box(box: Box, start: float, end: float) -> Box:
    """Return this share of a word's box, along its longer side."""
    if box.height > box.width:
        return box._replace(y=box.y + start * box.height, height=(end - start) * box.height)
    return box._replace(x=box.x + start * box.width, width=(end - start) * box.width)
