"""The order in which the blocks of a page are read, where its OCR says."""

from collections.abc import Iterable

from georges_plugin.storage.markup import Element


def sort_by_reading_order(lines: Iterable[Element], ids: Iterable[str | None]) -> list[Element]:
    """Return the lines in order. Each goes by its nearest ancestor that is among the `ids`.

    Those that are in none keep their place after the line before them.
    """
    ranks = {key: rank for rank, key in enumerate(dict.fromkeys(filter(None, ids)))}
    ranked, last = [], -1
    for line in lines:
        keys = (at.get("id") or at.get("ID") for at in (line, *line.iterancestors()))
        last = next((ranks[key] for key in keys if key in ranks), last)
        ranked.append((last, line))
    return [line for _, line in sorted(ranked, key=lambda pair: pair[0])]
