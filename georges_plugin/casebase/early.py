"""Recognising the pages that release 0.1 was taught, whose greys it decoded in another way."""

from dataclasses import dataclass
from pathlib import Path

from georges_plugin.casebase.schema import STARTER, reading
from georges_plugin.sources.images.early import early_fingerprints
from georges_plugin.sources.master import Master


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

    def alias(self, master: Master) -> str | None:
        """Return the fingerprint of the page's early case, if that is not the page's own."""
        if not self.fingerprints or master.fingerprint in self.fingerprints:
            return None
        return min(
            self.fingerprints & early_fingerprints(master.scan.path, master.scan.frame),
            default=None,
        )
