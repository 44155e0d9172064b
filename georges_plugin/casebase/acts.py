"""Looking up when a page was decided and approved, and by whom."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from georges_plugin.casebase.decisions import decisions_in
from georges_plugin.casebase.files import find_file_of
from georges_plugin.casebase.merging import moment
from georges_plugin.casebase.schema import reading
from georges_plugin.casebase.signatures import Signature, signatures_in
from georges_plugin.casebase.store import records_in
from georges_plugin.model.clock import clamp
from georges_plugin.model.decision import REVISED
from georges_plugin.model.document import Scan
from georges_plugin.model.provenance import Act


class Acts(NamedTuple):
    """A page was last `decided` by a decision or a case. It has `approvals`, the latest last.

    An approval that an early release stored has an empty date.
    """

    decided: Act | None = None
    approvals: tuple[Signature, ...] = ()

    def find_approval(self, keys: Collection[str]) -> Act | None:
        """Return the latest approval that has one of these keys."""
        own = [one for one in self.approvals if one.act in keys]
        return Act(clamp(own[-1].added), own[-1].operator) if own else None


def load_acts(bases: Sequence[Path], fingerprint: str) -> Acts:
    """Return what was done about a page. The nearest base that decides about it counts."""
    decided, approvals = None, list[Signature]()
    for base in bases:
        with reading(base) as connection:
            signed = {one.act: one for one in signatures_in(connection, fingerprint)}
            rows = list(decisions_in(connection, base, "fingerprint = ?", fingerprint))
            cases = records_in(connection, "WHERE fingerprint = ?", fingerprint)
            dates = [case["added"] or "" for case in cases]
        dates += (row.added for row in rows if row.decides)
        if dates and not decided:
            date = max(dates, key=moment)
            decided = Act(clamp(date), signed[date].operator if date in signed else None)
        keys = (key for row in rows for key in row.choices.approvals if key != REVISED)
        approvals += (signed.get(key) or Signature(fingerprint, key, "") for key in keys)
    return Acts(decided, tuple(sorted(approvals, key=lambda one: moment(one.added))))


def find_fingerprint(bases: Sequence[Path], scan: Scan) -> str | None:
    """Return the fingerprint under which a base knows this very file, without decoding it."""
    for base in bases:
        with reading(base) as connection:
            if file := find_file_of(connection, scan):
                return file.fingerprint
    return None
