"""Every hook. A page goes through four stages, and may change to another process after the second.

    analyse   read the OCR -> other side -> layout -> pictures -> anchor words -> dirtiness index
    decide    predict the triple
    render    clean the page -> audit
    deliver   reframe -> emit the derivatives

A plugin implements any of them with `@georges_plugin.hookimpl` and takes only the arguments that
it needs. Where the first result wins, the built-in implementation comes last: return a value to
replace it, return None to leave the page to it, or use `wrapper=True` to adjust its result.

Hooks marked "worker" run in a worker process when pages run in parallel. An exception raised in
one of them fails that page alone.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import pluggy

if TYPE_CHECKING:
    from georges_plugin.imaging.dirtiness.index import DirtinessIndex
    from georges_plugin.imaging.layout.layout import Layout
    from georges_plugin.model.arrays import Mask, Pixels
    from georges_plugin.model.document import Document, Scan
    from georges_plugin.model.frames import Frame
    from georges_plugin.model.ocr import OcrPage, Word
    from georges_plugin.model.page_result import Derivatives, PageFailure, PageResult
    from georges_plugin.model.prediction import Prediction
    from georges_plugin.model.reasons import Loss
    from georges_plugin.model.report import Report
    from georges_plugin.model.settings import Settings
    from georges_plugin.model.tones import Tones
    from georges_plugin.pipeline.stages.page import Page
    from georges_plugin.reasoning.cases import Cases

PROJECT = "georges"
hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)

PAGE_HOOKS: dict[str, tuple[str, ...]] = {}
Spec = TypeVar("Spec", bound=Callable[..., Any])


def _page_hook(*stages: str) -> Callable[[Spec], Spec]:
    """Mark a hook that runs in workers. A plugin for it has a say in these stages."""

    def mark(spec: Spec) -> Spec:
        PAGE_HOOKS[spec.__name__] = stages
        return hookspec(spec, firstresult=True)

    return mark


@hookspec(firstresult=True)
def georges_process_document(
    manager: pluggy.PluginManager, source: Path | str, output: Path, settings: Settings
) -> Report | None:
    """Clean the document at `source` and publish it in `output`: the one hook that a host calls.

    Calls the hooks below through `manager`. Main process; the first result wins.
    """


@_page_hook("analyse", "render")
def georges_read_ocr(page: Page, settings: Settings) -> OcrPage | None:
    """Return the page's OCR, in the pixels of the scan.

    Worker; the first result wins.
    """


@_page_hook("analyse")
def georges_find_anchor_words(
    page: Page, ocr: OcrPage, word: str | None, settings: Settings
) -> Sequence[Word] | None:
    """Return the occurrences of `word`, with boxes tight around the ink.

    A page that returns none goes on to the next hook. If no page of the document has the word,
    this is called again with `word=None`: any short words will do then. Not called when the user
    gives the triple. Worker; the first result wins.
    """


@_page_hook("analyse")
def georges_spot_anchor_words(
    page: Page, ocr: OcrPage, word: str, example: Pixels, settings: Settings
) -> Sequence[Word] | None:
    """Return the occurrences of `word` on a page where the hook above found none.

    `example` is the word in grey, cut from the nearest page that has it. A page that returns none
    takes a neighbour's triple. Only with the method `combined`. Worker; the first result wins.
    """


@_page_hook("analyse", "render")
def georges_find_other_side(
    page: Page, before: Sequence[Page], after: Sequence[Page], settings: Settings
) -> Page | Literal[False] | None:
    """Return the page that is the other side of this leaf, or False if there is none.

    `before` and `after` hold up to two pages each, nearest first. If the result matches what shows
    through, that is removed from the `page` which the index, the layout, the cleaning and the audit
    get. A scan that is wider than high may show two leaves, so it is asked about twice, with
    `page.half` as "left" and as "right". Called only if the other side is to be used.
    Worker; the first result wins.
    """


@_page_hook("analyse")
def georges_compute_index(
    page: Page, ocr: OcrPage, anchor_words: Sequence[Word], settings: Settings
) -> DirtinessIndex | None:
    """Measure how the anchor words look. Called only if there are some.

    Worker; the first result wins.
    """


@_page_hook()
def georges_predict_triple(
    page: Page, index: DirtinessIndex, cases: Cases, settings: Settings
) -> Prediction | None:
    """Choose the triple for a page that has an index.

    Worker; the first result wins.
    """


@_page_hook("analyse", "render")
def georges_find_layout(page: Page, settings: Settings) -> Layout | None:
    """Return what lies where on the page. Not called where a triple alone is applied.

    Worker; the first result wins.
    """


@_page_hook("analyse", "render")
def georges_find_pictures(page: Page, ocr: OcrPage, settings: Settings) -> Mask | None:
    """Return where the pictures are, as booleans the size of the scan.

    They replace those of the layout. Called only if pictures are protected.
    Worker; the first result wins.
    """


@_page_hook("render")
def georges_clean_page(
    page: Page,
    ocr: OcrPage,
    prediction: Prediction,
    tones: Tones,
    pictures: Mask | None,
    settings: Settings,
) -> Pixels | None:
    """Return the cleaned page: 8-bit grey or RGB, the size of the scan, so that the OCR stays true.

    `tones` are those of the page that the triple was predicted for. The page has its `layout` and
    its `treatment`. Worker; the first result wins.
    """


@_page_hook("render")
def georges_audit_page(page: Page, cleaned: Pixels, settings: Settings) -> Sequence[Loss] | None:
    """Return what the cleaned page has lost, and what is left on it that should have gone.

    `cleaned` has the operator's zones. The result is reported, and changes no pixel. Called once,
    and only if pictures are protected. Worker; the first result wins.
    """


@_page_hook("render")
def georges_reframe_page(
    page: Page, ocr: OcrPage, cleaned: Pixels, frames: Sequence[Frame], settings: Settings
) -> Sequence[Frame] | None:
    """Return the frame of each page that the scan gives: one, or two in reading order.

    `frames` are those planned for the volume. The pixels, the OCR and all else follow the result.
    Called only if a step of reframing is asked for. Worker; the first result wins.
    """


@_page_hook("render")
def georges_emit_derivatives(
    page: Page, ocr: OcrPage, cleaned: Pixels, output: Path, settings: Settings
) -> Derivatives | None:
    """Write the page's image service and OCR under `output`, and say where they are.

    `ocr` and `cleaned` are those of the whole scan; a reframed page has its `parts` too.
    Not called by `georges clean`. Worker; the first result wins.
    """


@hookspec
def georges_list_dependencies(scan: Scan, settings: Settings) -> Sequence[object] | None:
    """Return all that this plugin's work on the scan depends on, so that a rerun can skip the page.

    List texts, numbers and paths; a path counts by its content. The scan, its OCR, the settings
    with the plugin's own table, and the plugin's version and source file count already, so `[]` is
    often enough. Without this hook, or given None, each page that the plugin has a say in is
    redone. Worker; every plugin answers for itself.
    """


@hookspec
def georges_page_done(result: PageResult | PageFailure, document: Document) -> None:
    """Hear that a page is finished or has failed. Pages come in no fixed order.

    Main process; every implementation is called.
    """


@hookspec(firstresult=True)
def georges_build_manifest(
    report: Report, output: Path, settings: Settings
) -> dict[str, Any] | None:
    """Return the manifest, as JSON data, once every page is done.

    Also called by `georges manifest --manifest`, but not by `georges clean`.
    Main process; the first result wins.
    """


@hookspec(firstresult=True)
def georges_build_pdf(
    report: Report, pages: Mapping[str, Path], output: Path, settings: Settings
) -> Path | None:
    """Write the document's PDF to `output`, a draft that then takes its place, and return that.

    `pages` gives, by name, a PDF file of each page that is done, and the `report` lists the
    halves of a split scan as two pages. Called with `--pdf`, by `georges clean -o FILE.pdf`, and
    after each change in review. Main process; the first result wins.
    """


@hookspec
def georges_document_done(report: Report, output: Path) -> None:
    """Hear that a document is finished: the manifest and report, if any, are on disk.

    Main process; every implementation is called.
    """
