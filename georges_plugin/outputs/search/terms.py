"""From printed words, or from a query, to the terms by which they are compared."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from georges_plugin.model.ocr import UNSPACED, Line
from georges_plugin.sources.ocr.lines import HYPHENS

# Letters that Unicode does not take apart, and those that Arabic writers use for each other.
ALIKE = str.maketrans(
    {"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ı": "i", "ꝛ": "r", "ʼ": " "}
    | {"\u0649": "\u064a", "\u06cc": "\u064a", "\u06a9": "\u0643", "\u0629": "\u0647"}
    | {"\u0671": "\u0627", "\u0640": ""}
)
VOICING = "\u3099\u309a"  # these marks make another kana
TERM = re.compile(rf"{UNSPACED.pattern}|(?:(?!{UNSPACED.pattern})\S)+")


class Term(NamedTuple):
    """A term is printed in the words `first` to `last` of its page, which count from 0.

    In Chinese and Japanese, each character is a term, and takes the `share` from and to of a word.
    """

    text: str
    first: int
    last: int
    share: tuple[float, float] = (0, 1)


@lru_cache(maxsize=50_000)
def split_terms(text: str) -> tuple[str, ...]:
    """Return the terms in a text, without case, accents, ligatures or punctuation.

    >>> split_terms("L'Œuvre ﬁnie, déjà !"), split_terms("東京2020")
    (('l', 'oeuvre', 'finie', 'deja'), ('東', '京', '2020'))
    """
    letters = []
    for letter in unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", text).casefold()):
        category = unicodedata.category(letter)
        if category[0] in "LN" or category == "Mc" or letter in VOICING:
            letters.append(letter)
        elif category not in ("Mn", "Me", "Cf"):
            letters.append(" ")
    return tuple(TERM.findall(unicodedata.normalize("NFC", "".join(letters).translate(ALIKE))))


def list_terms(lines: Sequence[Line]) -> tuple[list[Term], list[Term]]:
    """Return a page's terms as they are printed, and with its broken words joined."""
    printed, joined, number = list[Term](), list[Term](), 0
    broken: tuple[int, str] | None = None  # the number of a first half, and any whole word
    for line in lines:
        for word in line.words:
            own = _place_terms(word.text, number)
            printed += own
            if broken and own:
                _join(joined, own, *broken)
            elif word.whole and word is not line.words[-1]:  # its first half is on another page
                joined += (Term(text, number, number) for text in split_terms(word.whole))
            else:
                joined += own
            broken, number = None if own else broken, number + 1
        if line.words and joined and number - joined[-1].last <= 2:
            last = line.words[-1]
            is_second_half = joined[-1].first < joined[-1].last == number - 1
            if last.text.endswith(HYPHENS) or (last.whole and not is_second_half):
                broken = joined[-1].first, last.whole
    if broken and broken[1]:
        _join(joined, [], *broken)
    return printed, joined


def _place_terms(text: str, number: int) -> list[Term]:
    terms = split_terms(text)
    if len(terms) < 2 or not UNSPACED.search(text):
        return [Term(term, number, number) for term in terms]
    letters, placed, start = max(len(text), sum(map(len, terms))), [], 0
    for term in terms:
        start = max(text.find(term, start), start)
        share = round(start / letters, 3), round(min((start + len(term)) / letters, 1), 3)
        placed.append(Term(term, number, number, share))
        start += len(term)
    return placed


def _join(terms: list[Term], second: list[Term], first: int, whole: str) -> None:
    """Add the terms of a second half to those that end with its first half."""
    last = second[0].last if second else first
    if whole:
        while terms and terms[-1].first >= first:
            terms.pop()
        terms += (Term(text, first, last) for text in split_terms(whole))
    elif UNSPACED.match(second[0].text):
        terms += second
    else:
        terms += [Term(terms.pop().text + second[0].text, first, last), *second[1:]]
