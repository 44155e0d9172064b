"""`georges provenance`: what the report records, with the dates and names in the case base."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from georges_plugin.casebase.acts import Acts, load_acts
from georges_plugin.casebase.decisions import list_bases
from georges_plugin.errors import CaseBaseError
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.report import REPORT_NAME, SUMMARY_NAME
from georges_plugin.outputs.iiif.report_file import load_report
from georges_plugin.pipeline.folder.approval_grounds import approval_keys
from georges_plugin.pipeline.folder.journal import Journal
from georges_plugin.pipeline.folder.plain_output import PlainOutput, find_root
from georges_plugin.pipeline.folder.recipe import read_source_and_casebase
from georges_plugin.sources.manifests.nodes import objects, read_json

FORMAT, VERSION = "georges-provenance", 1
Json = dict[str, Any]


def list_provenance(folder: Path, casebase: Path | None) -> Iterator[Json]:
    """Yield each document of a published folder, of a batch, or of a folder of cleaned files."""
    root = find_root(folder)
    if not (root / SUMMARY_NAME).is_file():
        yield _describe(root, casebase)
        return
    for summary in objects(read_json(root / SUMMARY_NAME)):
        for output in (root / str(one.get("name")) for one in objects(summary.get("documents"))):
            if (output / REPORT_NAME).is_file():
                yield _describe(output, casebase)


def _describe(output: Path, casebase: Path | None) -> Json:
    (stored, report), journal = load_report(output), Journal(output)
    source, named = read_source_and_casebase(output)
    if (plain := PlainOutput.load(output)) and plain.process:
        source = plain.process
    if casebase and not casebase.exists():
        raise CaseBaseError(casebase, "no such case base")
    warnings, home = [], source if source.is_dir() else source.parent
    if not (bases := list_bases(casebase or named, home)) and stored.get("casebase") not in (
        None,
        "starter",
    ):
        warnings.append(
            f"the case base {stored['casebase']} was not found, so no decision or approval is "
            "shown; name it with --casebase"
        )
    pages = list[Json]()
    for page in report.pages:
        entry = journal.read(page.scan.name)
        acts = load_acts(bases, entry.fingerprint) if entry.fingerprint else Acts()
        decided, approved = acts.decided, acts.find_approval(approval_keys(page, entry))
        done = {
            "decided": decided and decided._asdict(),
            "approved": approved and approved._asdict(),
        }
        pages += (_describe_page(half) | done for half in page.as_published())
    if count := sum(not page.provenance for page in report.pages):
        warnings.append(
            f"{count} page(s) are from an earlier release; a new run records their provenance"
        )
    return {"name": report.document.name, "pages": pages, "warnings": warnings}


def _describe_page(page: PageResult) -> Json:
    made = page.provenance.to_json() if page.provenance else {}
    treatment = page.treatment and page.treatment.to_json()
    return {
        "name": page.scan.name,
        **made,
        "method": page.prediction.method,
        "treatment": treatment,
    }
