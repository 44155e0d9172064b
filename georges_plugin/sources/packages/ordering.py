"""The order of pages that only their names give, and whether it is in doubt."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from georges_plugin.sources.listing import name_some, natural_key

LAST_WORD = re.compile(r"(|.*[^a-z])([a-z]+)", re.DOTALL)
ROMAN = re.compile(r"(?=[ivxlc])c{0,3}(xc|xl|l?x{0,3})(ix|iv|v?i{0,3})")
VALUES = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100}
INSERTIONS = "bis", "ter", "quater"
INSERTED = re.compile(rf"(?<=\d)[-_ ]?({'|'.join(INSERTIONS)})(?=[-_ ]?[rv]?$)")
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
    romans = _find_romans(paths)

    def key(path: Path) -> tuple[object, ...]:
        if roman := romans.get(path):
            return [*natural_key(roman.before)[0], -1, "", roman.value, roman.side], path.name
        name = INSERTED.sub(lambda found: "~" * (1 + INSERTIONS.index(found[1])), path.stem)
        return natural_key(name)[0], path.stem, path.name

    return sorted(paths, key=key)


class Roman(NamedTuple):
    """A name ends in a numeral of this `value`, and then in the `side` of the leaf, if any."""

    before: str
    value: int
    side: str


def _find_romans(paths: Sequence[Path]) -> dict[Path, Roman]:
    """Return the names that end in roman numerals. Among `1r` and `1v`, the v is no five."""
    series, romans = defaultdict[str, dict[Path, re.Match[str]]](dict), dict[Path, Roman]()
    for path in paths:
        if found := LAST_WORD.fullmatch(path.stem.casefold()):
            series[NUMBER.sub("#", found[1])][path] = found
    for names in series.values():
        has_sides = any(f[2].endswith("r") and ROMAN.fullmatch(f[2][:-1]) for f in names.values())
        own, longest = {}, 0
        for path, found in names.items():
            side = found[2][-1] if has_sides and found[2][-1] in "rv" else ""
            if ROMAN.fullmatch(numeral := found[2].removesuffix(side)):
                own[path] = Roman(found[1], roman_value(numeral), side)
                longest = max(longest, len(found[2]))
        if len(own) > 1 and longest > 1:  # else they are only letters
            romans |= own
    return romans


def roman_value(numeral: str) -> int:
    """Return the number that a roman numeral in lower case stands for."""
    values = [VALUES[letter] for letter in numeral]
    return sum(-v if v < after else v for v, after in zip(values, [*values[1:], 0], strict=True))


def doubt_order(paths: Sequence[Path]) -> tuple[str, ...]:
    """Return a warning if the order of these sorted pages is in doubt, or not the plain one."""
    series, romans = defaultdict(list), _find_romans(paths)
    for path in paths:
        name = romans[path].before if path in romans else path.stem.casefold()
        series[re.sub(r"\d.*|(?<![a-z])[a-z]$", "", name)].append(path.stem)
    if len(series) > 1:
        firsts = name_some([stems[0] for stems in series.values()])
        return (
            f"the order of the pages is in doubt, since they are not named in one series: {firsts}",
        )
    plain = [natural_key(path.stem)[0] for path in paths]
    if all(one <= other for one, other in pairwise(plain)):
        return ()
    moved = name_some([path.stem for path in paths if path in romans or INSERTED.search(path.stem)])
    return (f"these pages were put in order as roman numerals or inserted leaves: {moved}",)
