"""`georges batch`: every document under a root, with a IIIF collection and a summary."""

import logging
import os
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import pluggy

from georges_plugin.errors import DiskFullError, InputError, OutputError, explain, find_full_disk
from georges_plugin.log import PACKAGE, get_logger, log_about, log_error, replay
from georges_plugin.model.folder import COLLECTION_NAME, MANIFEST_NAME, STATE_FOLDER, make_address
from georges_plugin.model.report import SUMMARY_FORMAT, SUMMARY_NAME, SUMMARY_VERSION, exit_code
from georges_plugin.model.version import __version__
from georges_plugin.outputs.guards import keep_apart
from georges_plugin.pipeline.folder.document_paths import (
    DocumentPath,
    keep_paths,
    name_documents,
    warn_of_left_behind,
)
from georges_plugin.pipeline.folder.lock import claim
from georges_plugin.pipeline.folder.recipe import read_base_url
from georges_plugin.pipeline.plugins import plugin_manager
from georges_plugin.pipeline.workers.capacity import default_jobs
from georges_plugin.pipeline.workers.cluster import own_pool, run_on_cluster
from georges_plugin.pipeline.workers.pool import DIED, Died, Pool
from georges_plugin.sources.configuration import load_settings
from georges_plugin.sources.manifests.nodes import Node, read_json
from georges_plugin.sources.packages.collection import Collection
from georges_plugin.sources.pauses import keep_pauses_in, share_pauses
from georges_plugin.storage.atomic import is_torn, write_together
from georges_plugin.storage.scratch import clear_abandoned

Outcome = dict[str, Any]
_manager: pluggy.PluginManager | None = None

log = get_logger(__name__)


@dataclass(frozen=True)
class DocumentJob:
    """It asks for one document. Its paths are absolute, since it may run on another machine.

    Unless it `moves` to the `base_url` of the collection, a published document keeps its own.
    In the folder `pauses`, the documents tell each other which servers ask to be left alone.
    """

    name: str
    source: Path
    output: Path
    base_url: str
    moves: bool
    options: dict[str, Any]
    pauses: Path | None = None


def run_job(job: DocumentJob) -> Outcome:
    """Publish one document. Only a full disk raises an error, so that the collection goes on."""
    global _manager
    try:
        _manager = _manager or plugin_manager()
        settings = load_settings(job.source, document=job.name, **job.options)
        kept = None if job.moves else read_base_url(job.output)
        with share_pauses(job.pauses):
            report = _manager.hook.georges_process_document(
                manager=_manager,
                source=job.source,
                output=job.output,
                settings=replace(settings, base_url=kept or make_address(job.base_url, job.name)),
            )
    except Exception as error:
        if full := find_full_disk(error, job.output):
            raise DiskFullError(full.path, full.cause) from None
        with log_about(job.name):
            log_error(log, explain(error), error)
        return _as_failure(job, explain(error))
    return {
        "name": job.name,
        "pages": len(report.pages),
        "withheld": len(report.withheld),
        "doubtful": sum(page.doubtful for page in report.pages),
        "standing": len(report.standing),
        "ended_approvals": len(report.ended_approvals or ()),
        "joined": list(report.document.joined),
        "errors": [failure.error for failure in report.failed],
        "warnings": report.warnings,
    }


def _as_failure(job: DocumentJob, cause: str) -> Outcome:
    message = cause if str(job.source) in cause else f"{job.source}: {cause}"
    counts = {"pages": 0, "withheld": 0, "doubtful": 0, "standing": 0, "ended_approvals": 0}
    return {"name": job.name, **counts, "joined": [], "errors": [message], "warnings": []}


def run_batch(
    root: Path,
    output: Path,
    options: dict[str, Any],
    scheduler: str | None,
    heard: Callable[[Outcome, int], None],
) -> dict[str, Any]:
    """Publish a collection and return its summary. `heard` gets each outcome and their number."""
    if not root.is_dir():
        raise InputError(root, "no such folder")
    root, output = root.resolve(), output.resolve()
    keep_apart(output, [root])
    _check_ours(output)
    settings = load_settings(root, document="", **options)
    moves = settings.has_address
    base_url = settings.base_url if moves else read_base_url(output) or settings.base_url
    found = Collection(root, output)
    if settings.new_addresses:
        places, warnings = name_documents(root, found.documents), list[str]()
    else:
        places, warnings = keep_paths(root, output, found.documents)
    jobs = list(_make_jobs(places, output, base_url, moves, options))
    if not jobs:
        raise InputError(root, "holds no scans")
    outcomes = {}
    with claim(output), keep_pauses_in(_pauses(output)):
        if scheduler:
            results = _run_there(jobs, scheduler)
        else:
            results = _run_here(jobs, settings.jobs or default_jobs())
        with closing(results):
            for outcome in results:
                outcomes[outcome["name"]] = outcome
                heard(outcome, len(jobs))
        warnings = [*found.warnings, *warnings, *warn_of_left_behind(output, set(outcomes))]
        summary = _summarise(base_url, [outcomes[job.name] for job in jobs], warnings)
        files = {output / SUMMARY_NAME: summary}
        collections = _build_collections(root.name, base_url, jobs)
        files |= {output / name: collection for name, collection in collections.items()}
        write_together(files)
    return summary


def _make_jobs(
    places: dict[Path, DocumentPath],
    output: Path,
    base_url: str,
    moves: bool,
    options: dict[str, Any],
) -> Iterator[DocumentJob]:
    options = {**options, "casebase": options.get("casebase") or os.environ.get("GEORGES_CASEBASE")}
    for source, (name, relative) in places.items():
        own = options_for(options, relative)
        yield DocumentJob(name, source, output / name, base_url, moves, own, _pauses(output))


def options_for(options: dict[str, Any], relative: Path) -> dict[str, Any]:
    """Return the options for the document at this path under the root."""
    own = {
        name: Path(options[name]).resolve()
        for name in ("casebase", "cache", "ocr")
        if options.get(name)
    }
    return options | own | ({"ocr": own["ocr"] / relative} if "ocr" in own else {})


def _pauses(output: Path) -> Path:
    return output / STATE_FOLDER / "pauses"


def _serial(job: DocumentJob) -> DocumentJob:
    return replace(job, options={**job.options, "jobs": 1})


def _run_here(jobs: list[DocumentJob], size: int) -> Generator[Outcome, None, None]:
    """Yield the outcomes. Many documents run side by side, and a few share the cores in turn."""
    are_few = len(jobs) < 2 * size and size > 1
    try:
        with Pool(1 if are_few else size) as pool:
            yield from _run_in(pool, jobs if are_few else map(_serial, jobs))
    finally:
        clear_abandoned()  # of the workers that died, or were stopped


def _run_in(pool: Pool, jobs: Iterable[DocumentJob]) -> Iterator[Outcome]:
    for job, outcome in pool.run(run_job, jobs):
        # Run again with its pages in workers, so that only the page at fault is lost.
        again = replace(job, options={**job.options, "jobs": 2})
        if isinstance(outcome, Died):
            with Pool(1) as alone:
                ((_, outcome),) = alone.run(run_job, [again])
        yield _as_failure(job, DIED) if isinstance(outcome, Died) else outcome


def _run_there(jobs: list[DocumentJob], scheduler: str) -> Generator[Outcome, None, None]:
    task = partial(_run_as_task, PACKAGE.getEffectiveLevel())
    with closing(run_on_cluster(scheduler, task, map(_serial, jobs))) as results:
        for job, outcome in results:
            if isinstance(outcome, DiskFullError):
                raise outcome
            if isinstance(outcome, Exception):
                yield _as_failure(job, explain(outcome))
            elif isinstance(outcome, Died):
                yield _as_failure(job, DIED)
            else:
                replay(outcome.pop("log", ()))
                yield outcome


def _run_as_task(log_level: int, job: DocumentJob) -> Outcome:
    """Return a document's outcome on a cluster, with its log for the client."""
    kept: list[logging.LogRecord] = []
    pool = own_pool()
    pool.log_level, pool.on_records = log_level, lambda records: kept.extend(records)
    (outcome,) = _run_in(pool, [job])
    return outcome | {"log": kept}


def _summarise(base_url: str, documents: list[Outcome], warnings: list[str]) -> dict[str, Any]:
    pages, errors = sum(d["pages"] for d in documents), sum(len(d["errors"]) for d in documents)
    return {
        "format": SUMMARY_FORMAT,
        "version": SUMMARY_VERSION,
        "software": __version__,
        "base_url": base_url,
        "exit_code": exit_code(pages + sum(d["withheld"] for d in documents), errors),
        "pages": pages,
        "errors": errors,
        "warnings": warnings,
        "documents": documents,
    }


def _build_collections(title: str, base_url: str, jobs: Iterable[DocumentJob]) -> dict[str, Node]:
    """Return the collections. A document that failed stays listed if it was published before."""
    from georges_plugin.outputs.iiif.collections import build_collections

    manifests = {}
    for job in jobs:
        if (path := job.output / MANIFEST_NAME).is_file() and not is_torn(path):
            manifests[job.name] = read_json(path) | {
                "items": [],
                "structures": [],
            }  # to save memory
    return build_collections(title, base_url, manifests) if manifests else {}


def _check_ours(output: Path) -> None:
    existing = [output / n for n in (COLLECTION_NAME, SUMMARY_NAME) if (output / n).exists()]
    if not existing or ((output / STATE_FOLDER).is_dir() and is_torn(output / SUMMARY_NAME)):
        return
    summary = read_json(output / SUMMARY_NAME) if (output / SUMMARY_NAME).exists() else None
    if not isinstance(summary, dict) or summary.get("format") != SUMMARY_FORMAT:
        raise OutputError(existing[0], "was not written by GEORGES and would be lost")
    if summary.get("version") != SUMMARY_VERSION:
        raise OutputError(output, "was written by a newer GEORGES; upgrade georges-plugin")
