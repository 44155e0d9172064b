"""The files that the pages in a case base came from.

A base knows a page by the fingerprint of its pixels. The checksum of its file finds that
fingerprint again, should a later release decode the file to other pixels.
"""

import re
import sqlite3
from typing import NamedTuple

from georges_plugin.casebase.schema import format_version
from georges_plugin.model.document import Scan
from georges_plugin.sources.master import Master
from georges_plugin.storage.checksums import scan_checksum

FIRST_VERSION = 4  # of the case base, that has the table
CELL = re.compile(r"([0-9a-f]{64}) (\d{1,15}) (\d{1,6})x(\d{1,6})")


class ScanFile(NamedTuple):
    """This is a frame of a file of `length` bytes. Its fingerprint is of `width` by `height`."""

    fingerprint: str
    checksum: str
    length: int
    width: int
    height: int

    @classmethod
    def of(cls, master: Master) -> "ScanFile":
        scan = master.scan
        sides = zip(master.stored_header.size, scan.scale, strict=True)
        size = (round(side / factor) for side, factor in sides)
        checksum = scan_checksum(scan.path, scan.frame)
        return cls(master.fingerprint, checksum, scan.path.stat().st_size, *size)

    def to_cell(self) -> str:
        return f"{self.checksum} {self.length} {self.width}x{self.height}"

    @classmethod
    def from_cell(cls, fingerprint: str, cell: str) -> "ScanFile":
        """Read what `to_cell` wrote. Raises ValueError if it is damaged."""
        found = CELL.fullmatch(cell)
        if not found or not (int(found[3]) and int(found[4])):
            raise ValueError("scan_file is damaged")
        return cls(fingerprint, found[1], int(found[2]), int(found[3]), int(found[4]))


def put_file(connection: sqlite3.Connection, file: ScanFile) -> None:
    connection.execute("INSERT OR REPLACE INTO files VALUES (?, ?, ?, ?, ?)", file)


def find_file(connection: sqlite3.Connection, condition: str, *values: object) -> ScanFile | None:
    """Return the first file that meets an SQL condition."""
    if format_version(connection) < FIRST_VERSION:
        return None
    query = f"SELECT {', '.join(ScanFile._fields)} FROM files WHERE {condition} LIMIT 1"
    row = connection.execute(query, values).fetchone()
    return ScanFile(*row) if row else None


def find_file_of(
    connection: sqlite3.Connection, scan: Scan, checksum: str | None = None
) -> ScanFile | None:
    """Return a scan's stored file. Its `checksum` is worked out only for a known length."""
    length = scan.path.stat().st_size
    if not find_file(connection, "length = ?", length):
        return None
    checksum = checksum or scan_checksum(scan.path, scan.frame)
    return find_file(connection, "length = ? AND checksum = ?", length, checksum)
