"""Making a change: in the case base, and in the published folder or the plain files."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from georges_plugin.casebase.decisions import Decisions
from georges_plugin.casebase.location import named_casebase
from georges_plugin.errors import GeorgesError
from georges_plugin.model.page_result import PageResult
from georges_plugin.outputs.iiif.revising import record_pages
from georges_plugin.pipeline.commands.plain_files import record_files, redo_files
from georges_plugin.pipeline.commands.run import redo_pages
from georges_plugin.pipeline.folder.approvals import Approvals
from georges_plugin.pipeline.folder.changes import (
    Change,
    drop_files,
    has_files,
    make_tidier,
    put_back_files,
    put_back_pending,
    reversibly,
)
from georges_plugin.pipeline.folder.lock import claim
from georges_plugin.pipeline.folder.pdf import refresh_pdf
from georges_plugin.pipeline.folder.recipe import remember_casebase
from georges_plugin.pipeline.folder.text import refresh_text
from georges_plugin.review.volume import Volume


def apply_change(volume: Volume, change: Change) -> tuple[Change, dict[str, str]]:
    """Return the change that undoes this one, and why each approval that it ended did.

    If one page fails, none is changed.
    """
    output = volume.output
    with claim(output):
        put_back_pending(output)
        note_casebase(volume)
        earlier = [volume.result(name) for name in change.names]
        approvals = Approvals(
            output, Decisions.of(volume.settings.casebase, volume.document.folder)
        )
        approved = approvals.of(page for page in earlier if change.redraws and not page.withheld)
        make = _change_files if volume.plain else _change_folder
        inverse, ended = make(
            volume,
            change,
            change.inverse(earlier),
            lambda: approvals.carry_over(approved, volume.report),
        )
        if any(volume.result(page.scan.name).withheld and not page.withheld for page in earlier):
            drop_files(output)  # the folder is public, so it keeps no copy of a withheld page
        elif not approved:  # another release may have drawn what was approved
            drop_files(output, inverse.kept)
    return inverse, ended


def note_casebase(volume: Volume) -> None:
    remember_casebase(volume.output, named_casebase(volume.settings.casebase))


def _change_folder(
    volume: Volume, change: Change, inverse: Change, carry_over: Callable[[], dict[str, str]]
) -> tuple[Change, dict[str, str]]:
    output = volume.output
    with reversibly(output, inverse) as inverse:
        change.write_to_bases()
        if not change.redraws:
            record_pages(output, _relabel(volume, change), volume.settings)
        elif has_files(output, change):
            put_back_files(output, change)
            record_pages(output, _relabel(volume, change), volume.settings)
        else:
            given = volume.manager, volume.document, output, volume.settings
            redo_pages(*given, change.names, change.earlier)
        refresh_pdf(volume.manager, output)
        refresh_text(output)
        ended = carry_over()
    make_tidier(output).tidy(change.names)
    return inverse, ended


def _change_files(
    volume: Volume, change: Change, inverse: Change, carry_over: Callable[[], dict[str, str]]
) -> tuple[Change, dict[str, str]]:
    """No earlier file is ever put back, since the folder is another program's. It is made again."""

    def make(step: Change) -> None:
        assert volume.plain
        step.write_to_bases()
        if step.redraws:
            given = volume.manager, volume.document, volume.plain, volume.settings
            redo_files(*given, step.names, step.earlier)
        else:
            record_files(volume.plain, _relabel(volume, step))

    try:
        make(change)
    except BaseException:
        with suppress(GeorgesError, OSError):
            make(inverse)
        raise
    return inverse, carry_over()


def _relabel(volume: Volume, change: Change) -> list[PageResult]:
    return [replace(volume.result(n), label=volume.listing(n).label) for n in change.names]
