"""Short labels for pages whose names are long."""

import re
from collections.abc import Iterable, Sequence
from itertools import takewhile

LONG = 16  # characters
PIECE = re.compile(r"\d+|[^\W\d_]+|.", re.DOTALL)  # a number or a word is never cut


def shorten(labels: Sequence[str]) -> list[str]:
    """Return the labels, the long ones without the start and the end that they all share.

    >>> shorten(["bsb10123456_00109_master", "bsb10123456_00110_master", "Cover"])
    ['…00109…', '…00110…', 'Cover']
    >>> shorten(["a_long_name_of_a_page", "a_long_name_of_a_page_2"])
    ['…page', '…page_2']
    """
    long = {label: PIECE.findall(label) for label in labels if len(label) > LONG}
    if len(long) < 2:
        return list(labels)
    fewest = min(map(len, long.values()))
    start = min(_count_shared(long.values()), fewest - 1)
    end = min(_count_shared(pieces[::-1] for pieces in long.values()), fewest - 1 - start)
    before, after = "…" if start else "", "…" if end else ""
    short = {
        label: before + "".join(pieces[start : len(pieces) - end]) + after
        for label, pieces in long.items()
    }
    return [short.get(label, label) for label in labels]


def _count_shared(names: Iterable[list[str]]) -> int:
    """Return how many pieces they all start with."""
    return len(list(takewhile(lambda pieces: len(set(pieces)) == 1, zip(*names, strict=False))))
