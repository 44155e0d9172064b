"""The size of the pages whose scans have no resolution, or an absurd one. Their volume tells."""

from collections.abc import Mapping
from pathlib import Path
from statistics import median, median_low
from typing import NamedTuple

import pikepdf

from georges_plugin.sources.listing import name_some

NOTE = "/GeorgesScan"  # in a page's own file: the fields of its `Sheet`
ABSURD = 1.9  # times the usual page, if its pixels are within `ALIKE` times the usual page's
ALIKE = 1.3
SHORTEST, LONGEST = 3, 14400  # units that PDF/A allows a side of a page


class Sizes(NamedTuple):
    """The pages with these names must grow by these `factors`."""

    factors: dict[str, float]
    warnings: list[str]


class Sheet(NamedTuple):
    """A page was laid out at so many `dpi`, and has so many `pixels` on its longer side."""

    dpi: float
    is_known: bool
    pixels: float


def choose_sizes(pages: Mapping[str, Path]) -> Sizes:
    sheets = {name: sheet for name, path in pages.items() if (sheet := _read_sheet(path))}
    known = [sheet for sheet in sheets.values() if sheet.is_known]
    if not known:
        return Sizes({}, [])
    dpi, pixels = median_low(sheet.dpi for sheet in known), median(sheet.pixels for sheet in known)

    def is_absurd(sheet: Sheet) -> bool:
        is_alike = 1 / ALIKE < sheet.pixels / pixels < ALIKE
        return is_alike and len(known) > 2 and not 1 / ABSURD < sheet.dpi / dpi < ABSURD

    factors = {n: s.dpi / dpi for n, s in sheets.items() if not s.is_known or is_absurd(s)}
    warning = (
        f"{len(factors)} scan(s) state no resolution, or an absurd one, so in the PDF they have "
        f"the {dpi:g} dpi of the other pages: {name_some(list(factors))}"
    )
    return Sizes(factors, [warning] if factors else [])


def resize_page(page: pikepdf.Page, factor: float) -> None:
    """Scale a page with all that is on it, as far as PDF/A allows, and remove its note."""
    if NOTE in page.obj:
        del page.obj[NOTE]
    width, height = (float(side) for side in list(page.mediabox)[2:])
    factor = min(max(factor, SHORTEST / min(width, height)), LONGEST / max(width, height))
    if abs(factor - 1) > 1e-6:
        page.obj.MediaBox = [0, 0, round(width * factor, 3), round(height * factor, 3)]
        scaling = f"{factor:.8f} 0 0 {factor:.8f} 0 0 cm\n".encode()
        page.Contents.write(scaling + page.Contents.read_bytes())


def _read_sheet(path: Path) -> Sheet | None:
    with path.open("rb") as file, pikepdf.open(file) as pdf:
        note = pdf.pages[0].obj.get(NOTE)
        return None if note is None else Sheet(float(note[0]), bool(note[1]), float(note[2]))
