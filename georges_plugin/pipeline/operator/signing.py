"""Signing approvals and taught cases, and reading back what an approval was given for."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from georges_plugin.casebase.signatures import Signature
from georges_plugin.casebase.store import Record
from georges_plugin.errors import GeorgesError
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.folder.approval_grounds import digest_cleaning
from georges_plugin.pipeline.folder.changes import Stored
from georges_plugin.pipeline.folder.journal import Entry, Grounds, Journal
from georges_plugin.pipeline.folder.recipe import load_recipe


class ApprovedPage(NamedTuple):
    """An approval was given for the image with the checksum `pixels`, made on these `grounds`.

    The `result` has its triple and lessons. The grounds have only the settings of the cleaning.
    """

    pixels: str | None
    grounds: Grounds
    result: PageResult

    @classmethod
    def of(cls, signature: Signature) -> "ApprovedPage | None":
        """Return what a signature says was approved, or None if it does not say."""
        with suppress(ValueError, LookupError, TypeError, AttributeError, GeorgesError):
            data = json.loads(signature.approved or "")
            return cls(
                data["pixels"], Grounds(*data["grounds"]), PageResult.from_json(data["result"])
            )
        return None


def sign(decisions: Stored, signatures: Iterable[Signature]) -> Stored:
    """Return the decisions, each with the signatures that are about its page."""
    by_page = defaultdict(list)
    for signature in signatures:
        by_page[signature.fingerprint].append(signature)
    return [
        (base, row._replace(signatures=(*row.signatures, *by_page[row.fingerprint])))
        for base, row in decisions
    ]


def sign_case(record: Record, operator: str | None) -> Signature:
    return Signature(record["fingerprint"], record["added"], record["added"], operator)


def sign_approvals(
    decisions: Stored,
    output: Path,
    published: Settings,
    keys: Mapping[str, Sequence[str]],
    operator: str | None,
) -> Stored:
    """Return the decisions with their new approvals signed. `keys` are by the pages' names."""
    added, cleaning = datetime.now(UTC).isoformat(timespec="seconds"), ""
    with suppress(GeorgesError):  # the earliest folders do not say how they were published
        cleaning = digest_cleaning(load_recipe(output, published)[1])
    owners = {key: row.fingerprint for _, row in decisions for key in row.choices.approvals}
    signatures = (
        Signature(
            owners[key], key, added, operator, _describe(Journal(output).read(name), cleaning)
        )
        for name, (key, *_) in keys.items()
        if key in owners
    )
    return sign(decisions, signatures)


def _describe(entry: Entry, cleaning: str) -> str | None:
    if not (entry.result and entry.grounds):
        return None
    page = entry.result
    result = PageResult(page.scan, page.prediction, page.measurement, lessons=page.lessons)
    grounds = entry.grounds._replace(settings=cleaning)
    return json.dumps({"pixels": entry.pixels, "grounds": grounds, "result": result.to_json()})
