"""Shrinking a case base."""

import sqlite3
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

from georges_plugin.casebase.schema import STARTER, reading
from georges_plugin.casebase.store import load_cases, remove_cases
from georges_plugin.errors import CaseBaseError
from georges_plugin.reasoning.maintenance import select_representatives
from georges_plugin.storage.atomic import staged


def prune(path: Path, share: float, output: Path | None) -> tuple[int, int, Path | None]:
    """Keep `share` of the cases, in `output` or else in place, where a copy of the whole stays.

    Returns the counts before and after, and that copy.
    """
    if output and output.exists():
        raise CaseBaseError(output, "exists already, and its cases would be lost")
    if not output and path == STARTER:
        raise CaseBaseError(path, "the starter cases are read-only; give -o FILE for the result")
    cases = load_cases(path)
    dropped = set(cases.ids.tolist()) - set(select_representatives(cases, share).tolist())
    backup = None
    if not output and dropped:
        names = (path.with_name(f"{path.stem}.before-prune-{n}{path.suffix}") for n in count(1))
        backup = next(name for name in names if not name.exists())
    if copy := output or backup:
        with staged(copy) as draft, reading(path) as whole, closing(sqlite3.connect(draft)) as to:
            whole.backup(to)
    if dropped:
        remove_cases(output or path, dropped)
        with closing(sqlite3.connect(output or path)) as base, suppress(sqlite3.OperationalError):
            base.execute("VACUUM")  # it only frees space, so it may give way to another user
    return len(cases), len(cases) - len(dropped), backup
