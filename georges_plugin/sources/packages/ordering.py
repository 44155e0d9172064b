"""The order of pages that only their names give, and whether it is in doubt."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from georges_plugin.sources.listing import name_some, natural_key

ROMAN = re.compile(r"(|.*[^a-z])((?=[ivxlc])c{0,3}(?:xc|xl|l?x{0,3})(?:ix|iv|v?i{0,3}))")
VALUES = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100}
INSERTED = re.compile(r"(?<=\d)[-_ ]?(bis|ter|quater)(?=[-_ ]?[rv]?$)")
NUMBER = re.compile(r"\d+")


def numbers_in(name: str) -> tuple[int, ...]:
    return tuple(int(digits[:18]) for digits in NUMBER.findall(name))


def page_key(path: Path) -> tuple[int, ...] | str:
    """Return what the versions of one page share: the last number in the stem, else the stem."""
    return numbers_in(path.stem)[-1:] or path.stem


def sort_pages(paths: Sequence[Path]) -> list[Path]:
    """Return the paths in order: roman numerals, then 2 before 10, and 9bis after 9.

    >>> [p.stem for p in sort_pages([*map(Path, "f10r f9bisr f9v f9r".split())])]
    ['f9r', 'f9v', 'f9bisr', 'f10r']
    >>> [p.stem for p in sort_pages([*map(Path, "p_1 p_ix p_v p_iv".split())])]
    ['p_iv', 'p_v', 'p_ix', 'p_1']
    """
    romans = {path: found for path in paths if (found := ROMAN.fullmatch(path.stem.casefold()))}
    if not any(len(found[2]) > 1 for found in romans.values()) or len(romans) < 2:
        romans = {}  # they are only letters

    def key(path: Path) -> tuple[object, ...]:
        name = INSERTED.sub(
            lambda found: "~" * len(found[1]) * (1 + (found[1] != "bis")), path.stem
        )
        if found := romans.get(path):
            return [found[1], -1, "", roman_value(found[2]), ""], path.name
        return natural_key(name)[0], path.stem, path.name

    return sorted(paths, key=key)


def roman_value(numeral: str) -> int:
    """Return the number that a roman numeral in lower case stands for."""
    values = [VALUES[letter] for letter in numeral]
    return sum(-v if v < after else v for v, after in zip(values, [*values[1:], 0], strict=True))


def doubt_order(paths: Sequence[Path]) -> tuple[str, ...]:
    """Return a warning, or none if the names differ first in a number or a letter."""
    series = defaultdict(list)
    for path in paths:
        series[re.sub(r"\d.*|(?<![a-z])[a-z]$", "", path.stem.casefold())].append(path.stem)
    if len(series) < 2:
        return ()
    firsts = name_some([stems[0] for stems in series.values()])
    return (
        f"the order of the pages is in doubt, since they are not named in one series: {firsts}",
    )
