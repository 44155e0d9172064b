"""The marks of the blind rating, section 6.2 of the paper."""

from collections import defaultdict
from datetime import UTC, datetime
from pathlib import Path
from statistics import fmean, pstdev
from typing import Any

from georges_plugin.casebase.schema import reading, writing

MARKS = (1, 2, 3, 4)


def add_rating(path: Path, fingerprint: str, page: str, rater: str, marks: dict[str, int]) -> None:
    """Store one rater's marks for the versions of a page, in place of any earlier ones."""
    now = datetime.now(UTC).isoformat(timespec="seconds")
    with writing(path) as connection:
        connection.executemany(
            "REPLACE INTO ratings VALUES (?, ?, ?, ?, ?, ?)",
            [(fingerprint, rater, method, mark, page, now) for method, mark in marks.items()],
        )


def tabulate_ratings(path: Path) -> list[dict[str, Any]]:
    """Return the ratings by method, best first. A version is `best` if none has a higher mark."""
    if not path.exists():
        return []
    with reading(path) as connection:
        rows = connection.execute(
            "SELECT method, mark, mark = max(mark) OVER (PARTITION BY fingerprint, rater) "
            "FROM ratings"
        ).fetchall()
    marks, best = defaultdict(list), defaultdict[str, int](int)
    for method, mark, is_best in rows:
        marks[method].append(mark)
        best[method] += is_best
    table = [
        {
            "method": name,
            "pages": len(given),
            "mean": fmean(given),
            "deviation": pstdev(given),
            "best": best[name],
        }
        for name, given in marks.items()
    ]
    return sorted(table, key=lambda row: (-fmean(marks[str(row["method"])]), row["method"]))
