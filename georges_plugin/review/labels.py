"""Short labels for pages whose names are long."""

import re
from collections.abc import Iterable, Sequence
from itertools import takewhile

LONG = 16  # characters
PIECE = re.compile(r"\d+|[^\W\d_]+|.", re.DOTALL)  # a number or a word is never cut


def shortened(labels: Sequence[str]) -> list[str]:
    """Long ones lose the start and the end that they all share.

    >>> shortened(["bsb10123456_00109_master", "bsb10123456_00110_master", "Cover"])
    ['…00109…', '…00110…', 'Cover']
    >>> shortened(["a_long_name_of_a_page", "a_long_name_of_a_page_2"])
    ['…page', '…page_2']
    """
    long = {label: PIECE.findall(label) for label in labels if len(label) > LONG}
    if len(long) < 2:
        return list(labels)
    fewest = min(map(len, long.values()))
    start = min(_shared(long.values()), fewest - 1)
    end = min(_shared(pieces[::-1] for pieces in long.values()), fewest - 1 - start)
    short = {
        label: "…" * bool(start) + "".join(pieces[start : len(pieces) - end]) + "…" * bool(end)
        for label, pieces in long.items()
    }
    return [short.get(label, label) for label in labels]


def _shared(names: Iterable[list[str]]) -> int:
    """How many pieces they all start with."""
    return len(list(takewhile(lambda pieces: len(set(pieces)) == 1, zip(*names, strict=False))))
