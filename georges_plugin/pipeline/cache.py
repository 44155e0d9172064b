"""The cache round the stages. It lies in a published folder's journal, so a rerun skips pages.

A stage's key names each of its inputs, the code that it runs among them, with a checksum. So the
log can say why a page is redone. If a plugin that has a say in a stage does not list what it
depends on, that stage has no key, and is never skipped.
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import fields, replace

from georges_plugin.log import get_logger, log_time
from georges_plugin.model.decision import Decision
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.reasons import BEFOREHAND, MAY_BE_TURNED, NOT_REFRAMED, SPLIT_AS_PUBLISHED
from georges_plugin.model.report import Report
from georges_plugin.model.settings import INCIDENTAL
from georges_plugin.model.version import __version__
from georges_plugin.pipeline.code_digest import digest_code
from georges_plugin.pipeline.dependencies import identify_plugins
from georges_plugin.pipeline.folder.approval_grounds import ApprovalPolicy
from georges_plugin.pipeline.folder.approved_files import keep_approved
from georges_plugin.pipeline.folder.journal import Entry, Journal, Key
from georges_plugin.pipeline.folder.text import keep_words
from georges_plugin.pipeline.plugins import is_extended
from georges_plugin.pipeline.provenance import trace_page
from georges_plugin.pipeline.stages.analysis import Analysis
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.values import Context, PageState, Request
from georges_plugin.pipeline.stages.withholding import load_listing
from georges_plugin.sources.ocr.loading import read_given_ocr
from georges_plugin.sources.ocr.reader import parse_ocr
from georges_plugin.storage.checksums import digest, file_digest

# These settings count only by what they lead to: the anchor word, the treatment or the OCR.
INDIRECT = ("method", "triple", "lang", "word", "tesseract", "tesseract_model")

log = get_logger(__name__)


class StageCache:
    """Without a `journal`, nothing is cached. Without `approvals`, the journal is only read."""

    def __init__(
        self, context: Context, journal: Journal | None, approvals: ApprovalPolicy | None = None
    ) -> None:
        self._context, self._journal, self._approvals = context, journal, approvals
        settings = context.settings
        names = (field.name for field in fields(settings))
        values = [getattr(settings, name) for name in names if name not in INDIRECT + INCIDENTAL]
        self._settings = values, settings.additions, bool(settings.manifest)

    def read_ocr(self, page: Page) -> OcrPage:
        """Return the page's OCR. Tesseract never reads the same scan twice."""
        if self._context.settings.triple and not self._context.publishes_ocr:
            return OcrPage()
        return page.master.remember("ocr", lambda: self._load_ocr(page) or self._call_reader(page))

    def _call_reader(self, page: Page) -> OcrPage:
        with log_time(log, "reading the OCR"):
            ocr: OcrPage = self._context.hook.georges_read_ocr(
                page=page, settings=self._context.settings
            )
        source = "Tesseract" if ocr.generated else page.scan.ocr_path or "no OCR file"
        log.debug("read %s, with %d line(s) from %s", page.scan.path, len(ocr.lines), source)
        return ocr

    def _load_ocr(self, page: Page) -> OcrPage | None:
        entry = self._read(page.scan)
        if not entry.read or entry.read != self._ocr_key(page.scan):
            return None
        if entry.hocr:
            hocr, warnings = entry.hocr.encode(), self._choose_model(page.scan)[1]
            return replace(parse_ocr(hocr)[0], generated=hocr, warnings=warnings)
        # Tesseract was not needed then, and to find that out again would take decoding.
        return read_given_ocr(page.master) if page.scan.ocr_path else None

    def load_states(self, document: Document, kept: Report | None) -> Iterator[PageState]:
        """Yield each page that is `kept`, with what the journal knows of it."""
        for page in kept.every_page if kept else ():
            if (place := document.places.get(page.scan.name)) is not None:
                scan = document.scans[place]
                yield _as_state(Request(scan), self._read(scan), replace(page, scan=scan))

    def load_turned(self, scan: Scan) -> Scan | None:
        """Return the scan with the turn that it was published with, if nothing has changed."""
        entry = self._read(scan)
        if not (self._approvals and entry.result and entry.grounds and entry.fingerprint):
            return None
        grounds = self._approvals.grounds(scan, entry.fingerprint)
        is_alike = entry.grounds.settings in {grounds.settings, *self._approvals.equivalents}
        if not is_alike or grounds._replace(settings=entry.grounds.settings) != entry.grounds:
            return None
        is_unsure = any(loss.reason == MAY_BE_TURNED for loss in entry.result.losses)
        return replace(scan, turn=entry.result.scan.turn, may_be_turned=is_unsure)

    def load_approved(self, page: Page, request: Request) -> PageState | None:
        """Return an approved page as it is published, unless what it was made from has changed."""
        if not self._approvals:
            return None
        result = keep_approved(self._context, self._approvals, page, lambda: self.read_ocr(page))
        if not result:
            return None
        entry = self._read(page.scan)
        listing = load_listing(self._context, page.scan, entry.fingerprint or "")
        if listing.withheld:
            return None
        log.info("skipped, because it is approved")
        self._keep_words(page, result, is_new=False)
        return _as_state(request, entry, replace(result, label=listing.label))

    def load_analysis(self, page: Page, request: Request) -> Analysis | None:
        """Return the page's stored analysis, if a new one would be the same."""
        entry = self._read(page.scan)
        if not (analysis := entry.analysis):
            return None
        fingerprint = page.scan.alias.fingerprint if page.scan.alias else analysis.fingerprint
        decision = self._context.decision_about(page.scan, fingerprint)
        changes = _compare(entry, "analyse", self._analysis_key(request, analysis, decision))
        if request.is_last and analysis.fallback != request.fallback_digest:
            changes = changes or "the example of its anchor word changed"
        is_held = analysis.geometry and analysis.geometry.doubt == SPLIT_AS_PUBLISHED
        if is_held and self._context.settings.new_addresses:
            changes = changes or "new addresses are asked for"
        if changes:
            log.info("its analysis is out of date, because %s", changes)
            return None
        page.master.fingerprint = fingerprint
        return replace(analysis, fingerprint=fingerprint)

    def load_result(self, page: Page, state: PageState) -> tuple[Entry, PageResult | None]:
        """Return the page's entry, and its result if its published files can stay as they are."""
        if not (self._journal and state.plan and state.analysis):
            return Entry(), None
        page.master.fingerprint = state.analysis.fingerprint
        entry, settings = self._read(page.scan), self._context.settings
        changes = _compare(entry, "render", self._render_key(state))
        if entry.result and entry.result.withheld:
            pass  # it has no files
        elif not (entry.result and self._journal.is_intact(entry)):
            changes = "its files are missing or damaged" if entry.owned else "it is new"
        elif settings.pdf and entry.layers != self._journal.layers(entry.result, settings):
            changes = changes or "its layers for the PDF are missing"
        if changes or not (earlier := entry.result):
            log.info("cleaned, because %s", changes)
            # A run that is killed from here on must not take the old entry for the new files.
            self._journal.write(page.name, replace(entry.blank(), unfinished=True))
            return entry.blank(), None
        log.info("skipped, because nothing that it is made from has changed")
        if earlier.withheld:
            return entry, replace(state.plan, withheld=earlier.withheld, losses=())
        audited = (loss for loss in earlier.losses if loss.reason not in BEFOREHAND + NOT_REFRAMED)
        return entry, replace(
            state.plan,
            treatment=earlier.treatment,
            losses=(*state.plan.losses, *audited),
            derivatives=earlier.derivatives,
            warnings=earlier.warnings,
            lacks_text=earlier.lacks_text,
            pixels=entry.pixels,
            provenance=earlier.provenance,
        )

    def trace(self, result: PageResult, entry: Entry) -> PageResult:
        """Return a page that was just delivered with its provenance, if there is a journal."""
        if not (self._journal and result.derivatives):
            return result
        made = trace_page(
            self._context.hook, self._context.settings, result, self._journal.locate, entry.replaced
        )
        return replace(result, provenance=made)

    def store(self, page: Page, state: PageState, entry: Entry) -> None:
        """Record a finished page, given the `entry` that `load_result` returned for it."""
        analysis, result, settings = state.analysis, state.result, self._context.settings
        if not (self._journal and self._approvals and analysis and result):
            return
        keys = {
            "analyse": self._analysis_key(state.request, analysis, state.decision),
            "render": self._render_key(state),
        }
        grounds = self._approvals.grounds(page.scan, analysis.fingerprint)
        new = replace(
            entry,
            keys={stage: key for stage, key in keys.items() if key},
            result=result,
            analysis=analysis,
            estimate=state.estimate,
            fingerprint=analysis.fingerprint,
            grounds=grounds,
            checksum=grounds.scan,
        )
        if not entry.result:  # the page was rendered anew
            layers = self._journal.layers(result, settings) if settings.pdf else None
            new = replace(new, software=__version__, layers=layers, pixels=result.pixels)
            new = self._journal.resealed(new) if result.derivatives else new
        self._keep_words(page, result, is_new=not entry.result)
        if ocr := page.master.recall("ocr"):
            hocr = ocr.generated.decode("utf-8", "replace") if ocr.generated else None
            new = replace(new, read=self._ocr_key(page.scan), hocr=hocr)
            if ocr.provisional:  # a fault that may pass left it without text, so it is tried again
                new = replace(new, keys={}, read=None, grounds=None)
        if result.withheld:  # the folder is public, so it keeps none of the page's text
            new = replace(new, read=None, hocr=None)
        if json.dumps(new.to_json()) != json.dumps(entry.to_json()):
            self._journal.write(page.name, new)

    def _keep_words(self, page: Page, result: PageResult, is_new: bool) -> None:
        if self._journal and self._context.settings.search:
            keep_words(self._journal.output, result, lambda: self.read_ocr(page), is_new)

    def _read(self, scan: Scan) -> Entry:
        return self._journal.read(scan.name) if self._journal else Entry()

    def _analysis_key(self, request: Request, analysis: Analysis, decision: Decision) -> Key | None:
        rows = request.neighbours if analysis.is_hazy else ()
        inputs = {
            "decision": decision,
            "anchor word": request.word,
            "neighbours": [[(s.name, *_identify(s)) for s in row] for row in rows],
            "early cases": sorted(self._context.early_cases.fingerprints),
            "method": self._context.settings.uses_other_side,
        }
        return self._make_key("analyse", request.scan, inputs)

    def _render_key(self, state: PageState) -> Key | None:
        assert state.plan and state.plan.treatment and state.analysis
        around = (scan for row in state.request.neighbours for scan in row)
        sides = (scan for scan in around if scan.name in state.analysis.other_sides)
        inputs = {
            "treatment": (json.dumps(state.plan.treatment.to_json()), state.plan.ocr_source),
            "other side": list(map(_identify, sides)),
            "decision": (state.listing.withheld, state.decision.turn),
        }
        return self._make_key("render", state.scan, inputs)

    def _make_key(self, stage: str, scan: Scan, own: Mapping[str, object]) -> Key | None:
        plugins = identify_plugins(self._context.hook, stage, scan, self._context.settings)
        if plugins is None:
            return None
        image, text, *described = self._list_inputs(scan)
        inputs = {
            "software": digest_code(stage),
            "settings": self._settings,
            "scan": image,
            "OCR": (text, self._choose_model(scan)),
            "description": described,
            "plugins": plugins,
        }
        return {name: digest(value)[:24] for name, value in {**inputs, **own}.items()}

    def _ocr_key(self, scan: Scan) -> str | None:
        """Return the key of Tesseract's reading. It leaves out the code, to outlast a release."""
        if is_extended(self._context.hook, ["georges_read_ocr"]):
            return None
        settings = self._context.settings
        return digest(digest(settings.lang, settings.tesseract_model), self._list_inputs(scan))

    def _list_inputs(self, scan: Scan) -> tuple[object, ...]:
        image = *_identify(scan), scan.path.name
        text = file_digest(scan.ocr_path), scan.ocr_page, scan.ocr_path and scan.ocr_path.name
        runs, warnings = self._context.settings.runs_tesseract, self._choose_model(scan)[1]
        return image, text, bool(scan.canvas), scan.label, scan.role, runs, warnings

    def _choose_model(self, scan: Scan) -> tuple[str | None, tuple[str, ...]]:
        """Return Tesseract's model and its warnings. A new model has pages read again."""
        if scan.ocr_path or not self._context.settings.runs_tesseract:
            return None, ()
        from georges_plugin.sources.ocr.tesseract import choose_model, name_asked_model

        return choose_model(name_asked_model(self._context.settings))


def _identify(scan: Scan) -> tuple[object, ...]:
    known = file_digest(scan.path), scan.frame
    return (*known, scan.turn) if scan.turn else known


def _compare(entry: Entry, stage: str, key: Key | None) -> str:
    """Return in words how a key differs from the stored one, or "" if it does not."""
    if key is None:
        return "a plugin has a say in it, and does not list what it depends on"
    if not (stored := entry.keys.get(stage)):
        return "an earlier release, a plugin or an interrupted run made it"
    changed = [name for name in key if key[name] != stored.get(name)]
    return f"its {' and '.join(changed)} changed" if changed else ""


def _as_state(request: Request, entry: Entry, result: PageResult) -> PageState:
    analysis = entry.analysis or Analysis(entry.fingerprint or "")
    return PageState(request, analysis, estimate=entry.estimate, result=result)
