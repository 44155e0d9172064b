"""Recognising the pages that release 0.1 was taught, whose greys it decoded in another way."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from georges_plugin.casebase.schema import STARTER, reading
from georges_plugin.reasoning.cases import Cases
from georges_plugin.sources.images.early import early_fingerprints
from georges_plugin.sources.page import Page


@dataclass(frozen=True)
class EarlyCases:
    fingerprints: frozenset[str] = frozenset()

    @classmethod
    def of(cls, path: Path | None) -> "EarlyCases":
        if not path or path == STARTER or not path.exists():
            return cls()
        query = "SELECT fingerprint FROM cases WHERE origin != 'starter' AND software LIKE '0.1.%'"
        with reading(path) as connection:
            return cls(frozenset(row[0] for row in connection.execute(query)))

    def alias(self, page: Page) -> str | None:
        """The fingerprint of the page's early case, if that is not the page's own."""
        if not self.fingerprints or page.fingerprint in self.fingerprints:
            return None
        return min(self.fingerprints & early_fingerprints(*page.master.key), default=None)

    def knowing(self, page: Page, cases: Cases) -> Cases:
        """The cases, with this page's under today's fingerprint. A later case of it wins."""
        if not self.fingerprints or page.fingerprint in cases.fingerprints:
            return cases
        known = np.where(
            cases.fingerprints == self.alias(page), page.fingerprint, cases.fingerprints
        )
        return replace(cases, fingerprints=known)
