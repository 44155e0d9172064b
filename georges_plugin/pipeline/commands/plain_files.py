"""Cleaning a document into plain image files, and doing some of its pages again for review."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import pluggy

from georges_plugin.casebase.decisions import Decisions
from georges_plugin.errors import GeorgesError, InputError
from georges_plugin.log import get_logger
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Document
from georges_plugin.model.frames import ENDINGS, side_of
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.page_result import Derivatives, PageResult
from georges_plugin.model.report import REPORT_NAME, Report
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.iiif.derivatives import published_files
from georges_plugin.outputs.iiif.report_file import load_report
from georges_plugin.outputs.iiif.revising import revise_entries
from georges_plugin.outputs.ledger import Ledger
from georges_plugin.outputs.plain import ImageFiles, ReframedFiles
from georges_plugin.outputs.replacing import ReplacedFiles
from georges_plugin.pipeline.commands.run import clean_again
from georges_plugin.pipeline.folder.adoption import load_policy
from georges_plugin.pipeline.folder.approvals import Approvals
from georges_plugin.pipeline.folder.journal import Entry, Journal
from georges_plugin.pipeline.folder.lock import claim
from georges_plugin.pipeline.folder.plain_output import FILES, PlainOutput, locate
from georges_plugin.pipeline.folder.recipe import RECIPE, make_recipe
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.starting import clean_pages
from georges_plugin.sources.listing import name_some
from georges_plugin.sources.references import is_remote
from georges_plugin.storage.atomic import clear_stale_drafts, write_json, write_together

log = get_logger(__name__)


def choose_files(document: Document, output: Path, suffix: str, settings: Settings) -> ImageFiles:
    kind = ReframedFiles if settings.reframes or settings.upright else ImageFiles
    return kind.checked(document, output, suffix)


def clean_into(
    manager: pluggy.PluginManager,
    source: Path | str,
    document: Document,
    files: ImageFiles,
    settings: Settings,
    plain: PlainOutput | None,
) -> Report:
    """Clean the document into the files. Those of a `plain` output get a record for review."""
    clear_stale_drafts(files.output if files.is_folder else files.output.parent)
    # A georges.toml may ask for these, but they belong to a published folder.
    settings = replace(
        settings, pdf=False, pdf_parts=False, search=False, bitonal=False, keep_original=False
    )
    with _open_record(plain) as record:
        if record:
            report = _clean_and_record(manager, source, document, files, settings, record)
        else:
            report = _bind_cleaner(manager, files, settings, None, document)()
    report = _warn_of_leftovers(report, files)
    report = replace(report, pages=tuple(replace(p, derivatives=None) for p in report.pages))
    manager.hook.georges_document_done(report=report, output=files.output)
    return report


def redo_files(
    manager: pluggy.PluginManager,
    document: Document,
    plain: PlainOutput,
    settings: Settings,
    names: list[str],
    restored: Sequence[PageResult] = (),
) -> None:
    """Write these pages again, under the guards of their command. The caller claims the record."""
    ledger = Ledger.of(plain.process, plain.into) if plain.process else None
    if ledger:
        scans = tuple(scan for scan in document.scans if scan.name in names)
        files: ImageFiles = ReplacedFiles.of(replace(document, scans=scans), ledger, None, False)
    else:
        files = choose_files(document, plain.folder, plain.suffix or ".png", settings)
    record, settings = plain.record, replace(settings, redo_approved=True)
    own = _list_intact(record, map(Journal(record).read, names))
    bind = partial(_bind_cleaner, manager, files, settings, record)
    pages = clean_again(bind, document, record, names, restored)
    _delete_unused(record, own, pages)
    record_files(plain, pages)


def record_files(plain: PlainOutput, pages: Sequence[PageResult]) -> None:
    """Give these pages their new results in the record, and in the report of a host's step."""
    (stored, report), new = load_report(plain.record), {page.scan.name: page for page in pages}
    revised = report.with_pages([new.get(page.scan.name, page) for page in report.every_page])
    revise_entries(stored, revised, pages)
    write_json(plain.record / REPORT_NAME, stored, durable=True)
    if plain.process:
        entries = [entry | {"published": None} for entry in stored["pages"]]
        Ledger.of(plain.process, plain.into).close(stored | {"pages": entries})


@contextmanager
def _open_record(plain: PlainOutput | None) -> Iterator[Path | None]:
    """Yield the claimed record, or None. The files matter more than being able to review them."""
    with ExitStack() as stack:
        try:
            if plain:
                stack.enter_context(claim(plain.record))
                plain.save()
        except (GeorgesError, OSError) as error:
            log.warning("these files cannot be reviewed, since no record is kept: %s", error)
            plain = None
        yield plain.record if plain else None


def _clean_and_record(
    manager: pluggy.PluginManager,
    source: Path | str,
    document: Document,
    files: ImageFiles,
    settings: Settings,
    record: Path,
) -> Report:
    journal, earlier = Journal(record), list[PageResult]()
    with suppress(InputError):
        earlier += load_report(record)[1].pages
    approvals = Approvals(record, Decisions.of(settings.casebase, document.folder))
    approved, before = approvals.of(earlier), {}
    for scan in document.scans:
        before[scan.name] = entry = journal.read(scan.name)
        if entry.result and not _is_in_place(replace(entry.result, scan=scan), document, files):
            journal.write(scan.name, entry.blank())
    # The ALTO beside a turned page goes with its turn.
    turned = _list_intact(record, (e for e in before.values() if e.result and e.result.scan.turn))
    report = _bind_cleaner(manager, files, settings, record, document)()
    stale = _list_intact(record, (before[page.scan.name] for page in report.withheld))
    stale |= {name for name in turned if name.endswith(".xml") and not report.failed}
    _delete_unused(record, stale, report.pages)
    if report.every_page:
        origin = source if is_remote(str(source)) else Path(source)
        recipe = make_recipe(origin, settings)
        write_together({record / REPORT_NAME: report.to_json(), record / RECIPE: recipe})
    ended = approvals.carry_over(approved, report) if approved else None
    return replace(report, ended_approvals=ended)


def _is_in_place(page: PageResult, document: Document, files: ImageFiles) -> bool:
    """Return whether an earlier result lies in just the files that the page would get today."""
    if not page.derivatives:
        return True
    is_backwards = document.metadata.direction == "right-to-left"
    if len(page.frames) > 1 and is_backwards != (side_of(page.frames[0]) > 0):
        return False
    if isinstance(files, ReplacedFiles) and len(files.existing[page.scan.name]) > 1:
        return False
    return Path(page.derivatives.service).suffix == files.path(page.scan).suffix


def _bind_cleaner(
    manager: pluggy.PluginManager,
    files: ImageFiles,
    settings: Settings,
    record: Path | None,
    document: Document,
) -> partial[Report]:
    return partial(
        clean_pages,
        *(manager, document, settings, partial(_save, files)),
        publishes_ocr=settings.reframes,
        keeps_pages=isinstance(files, ReplacedFiles),
        approvals=load_policy(record, document, settings, settings) if record else None,
    )


def _save(files: ImageFiles, _: object, page: Page, ocr: OcrPage, cleaned: Pixels) -> Derivatives:
    files.save(page, cleaned)
    paths, written = files.paths(page), []
    for part, path in zip(page.parts, paths, strict=False):
        alto = FILES + path.with_suffix(".xml").name
        written.append(
            Derivatives(*part.frame.size, FILES + path.name, ocr=alto, ocr_format="alto")
        )
    first, *others = written or [Derivatives(*page.size, FILES + paths[0].name)]
    return replace(first, second=next(iter(others), None))


def _list_intact(record: Path, entries: Iterable[Entry]) -> set[str]:
    """Return the files of those entries whose files are still as we wrote them."""
    intact = (entry.result for entry in entries if Journal(record).is_intact(entry))
    return _list_files(filter(None, intact))


def _list_files(pages: Iterable[PageResult]) -> set[str]:
    return {
        name for page in pages if page.derivatives for name in published_files(page.derivatives)
    }


def _delete_unused(record: Path, own: set[str], pages: Sequence[PageResult]) -> None:
    for name in own - _list_files(pages):
        locate(record, name).unlink(missing_ok=True)


def _warn_of_leftovers(report: Report, files: ImageFiles) -> Report:
    """Return the report with a warning if a file of a withheld page is there, but not as ours."""
    whole = [files.path(page.scan) for page in report.withheld]
    paths = (path.with_stem(path.stem + end) for path in whole for end in ("", *ENDINGS))
    if left := [path.name for path in paths if path.exists()]:
        warning = (
            f"these files of withheld pages were there already; delete them: {name_some(left)}"
        )
        return replace(report, document=report.document.warned(warning))
    return report
