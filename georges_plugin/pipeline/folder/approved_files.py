"""Making an approved page follow a run, without cleaning it again.

Its image stays byte for byte. Only its name, the order of its halves and the other forms in which
it is offered can change.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from georges_plugin.imaging.reframing.cutting import cut
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.frames import Frame, page_names, side_of
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.page_result import Derivatives, PageResult
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.iiif.derivatives import (
    list_extra_files,
    published_files,
    wants_original,
    write_original,
)
from georges_plugin.outputs.iiif.image_service import set_bitonal
from georges_plugin.outputs.parts import Part, move_ocr
from georges_plugin.pipeline.folder.approval_grounds import ApprovalPolicy, approval_keys
from georges_plugin.pipeline.folder.approvals import Approved
from georges_plugin.pipeline.folder.journal import Entry, Journal
from georges_plugin.pipeline.plugins import is_extended
from georges_plugin.pipeline.provenance import sum_files
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.values import Context
from georges_plugin.sources.master import Master
from georges_plugin.sources.ocr.legibility import keep_legible
from georges_plugin.storage.atomic import link_or_copy, staged


def move_approved(
    output: Path, document: Document, was: Mapping[str, str], approved: Mapping[str, Approved]
) -> None:
    """Copy the files of each approved page to its new name, or swap the halves of a spread.

    `was` gives the pages' published names. All is read before anything is replaced, since pages
    may be taking each other's names.
    """
    journal, entries = Journal(output), dict[str, Entry]()
    is_backwards = document.metadata.direction == "right-to-left"
    with ExitStack() as drafts:
        for scan in (scan for scan in document.scans if scan.name in approved and scan.name in was):
            entry = journal.read(was[scan.name])
            if not (old := entry.result) or not (old.derivatives and old.treatment):
                continue
            is_turned = len(old.frames) > 1 and is_backwards != (side_of(old.frames[0]) > 0)
            if not (is_turned or old.scan.name != scan.name):
                continue
            is_approved = not set(approved[scan.name].keys).isdisjoint(approval_keys(old, entry))
            if not (is_approved and journal.is_intact(entry)):
                continue
            halves, names = old.as_published(), page_names(scan.name, len(old.frames))
            step, moved = -1 if is_turned else 1, []
            entries[scan.name] = journal.mark_unfinished(scan.name)
            for half, name in zip(halves[::step], names, strict=True):
                assert half.derivatives
                moved.append(_rename(half.derivatives, half.scan.name, name))
                pairs = zip(*map(published_files, (half.derivatives, moved[-1])), strict=True)
                extras = zip(*map(list_extra_files, (half.derivatives, moved[-1])), strict=True)
                for source, target in *pairs, *(e for e in extras if (output / e[0]).exists()):
                    link_or_copy(output / source, drafts.enter_context(staged(output / target)))
            result = replace(
                old,
                scan=scan,
                treatment=replace(old.treatment, frames=old.frames[::step]),
                derivatives=_join(moved),
                provenance=old.provenance and replace(old.provenance, results=()),
            )
            entries[scan.name] = replace(
                entry,
                result=result,
                owned=entries[scan.name].owned,
                unfinished=entries[scan.name].unfinished,
                approved_as=approved[scan.name].keys,
                keys={},
                layers=None,
            )
    for name, entry in entries.items():
        journal.write(name, journal.resealed(entry))


def _rename(files: Derivatives, old: str, new: str) -> Derivatives:
    def moved(path: str | None) -> str | None:
        return path and path.replace(f"/{old}", f"/{new}", 1)

    return replace(
        files,
        service=moved(files.service) or "",
        ocr=moved(files.ocr),
        text=moved(files.text),
        original=moved(files.original),
    )


def _join(files: list[Derivatives]) -> Derivatives:
    return replace(files[0], second=files[1] if len(files) > 1 else None)


def keep_approved(
    context: Context, policy: ApprovalPolicy, page: Page, read_ocr: Callable[[], OcrPage]
) -> PageResult | None:
    """Return the result of an approved page that can stand, in the forms that the run asks for."""
    journal, settings = policy.journal, context.settings
    if page.name not in policy.approved:
        return None
    entry = journal.read(page.name)
    result = policy.standing(page.scan, entry) if journal.is_intact(entry) else None
    if not result:
        return None
    if not (result.provenance and result.provenance.results):  # it has moved, or is an early one
        summed = sum_files(result, journal.locate)
        known = result.provenance or replace(summed, software=entry.software)
        result = replace(result, provenance=replace(known, results=summed.results))
        journal.write(page.name, entry := replace(entry, result=result))
    if _lacks_forms(result, settings):
        if is_extended(context.hook, ["georges_emit_derivatives"]):
            return None  # only the plugin can write its own files
        approvals = tuple(policy.keys(entry))
        journal.mark_unfinished(page.name)
        result = _write_forms(page, result, journal.output, settings)
        entry = journal.resealed(replace(entry, result=result, approved_as=approvals, keys={}))
        journal.write(page.name, entry)
    if settings.pdf and entry.layers != journal.layers(result, settings):
        _write_layers(page, keep_legible(read_ocr()), result, journal.output, settings)
        journal.write(page.name, replace(entry, layers=journal.layers(result, settings)))
    return result


def _write_layers(
    page: Page, ocr: OcrPage, result: PageResult, output: Path, settings: Settings
) -> None:
    """Write the layers for the PDF from the page's published images."""
    from georges_plugin.outputs.pdf.page_file import write_layers

    for half, files in _halves(result):
        name, frame = half.scan.name, half.frame or Frame.whole(page.size)
        image = Master(Scan(name, output / files.full_image))
        text = move_ocr(page.scan, ocr, frame, name) if half.frame else ocr
        part = Part(name, image.in_srgb(image.pixels), text, frame)
        write_layers(replace(page, treatment=result.treatment), [part], output, settings)


def _lacks_forms(result: PageResult, settings: Settings) -> bool:
    """Return whether the run asks for other forms of the page than it is published in."""
    return any(
        files.bitonal != settings.bitonal
        or bool(files.original) != wants_original(result.scan, half.frame, settings)
        for half, files in _halves(result)
    )


def _write_forms(page: Page, result: PageResult, output: Path, settings: Settings) -> PageResult:
    """Return the page with or without its uncleaned and its bitonal image, as the run asks."""
    done = []
    for half, files in _halves(result):
        name, frame = half.scan.name, half.frame or Frame.whole(page.size)
        if not wants_original(page.scan, half.frame, settings):
            files = replace(files, original=None)
        elif not files.original:
            files = replace(files, original=write_original(page, name, frame, output, settings))
        if files.bitonal != settings.bitonal:
            from georges_plugin.imaging.bitonal.choice import find_published_ink

            ink = None
            if settings.bitonal:
                cleaned = Master(Scan(name, output / files.full_image)).pixels
                ink = find_published_ink(cut(page.grey, frame), cleaned)
            set_bitonal(output / files.service, ink)
        done.append(replace(files, bitonal=settings.bitonal))
    return replace(result, derivatives=_join(done))


def _halves(result: PageResult) -> Iterator[tuple[PageResult, Derivatives]]:
    return ((half, half.derivatives) for half in result.as_published() if half.derivatives)
