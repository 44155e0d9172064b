"""`georges pages`: setting and listing decisions by the names of the pages."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from georges_plugin.casebase.decisions import Decisions, StoredDecision, load_approvals
from georges_plugin.casebase.lesson_table import find_lesson, swap_lessons
from georges_plugin.casebase.location import find_writable_casebase, named_casebase
from georges_plugin.casebase.store import add_cases, record_of
from georges_plugin.casebase.strays import stray_decisions
from georges_plugin.errors import GeorgesError, InputError, Refusal, UsageError
from georges_plugin.model.decision import Decision
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.lessons import TEACHABLE, Lesson
from georges_plugin.model.settings import Settings
from georges_plugin.model.tones import USUAL_TONES
from georges_plugin.model.triple import Curve, Triple
from georges_plugin.outputs.iiif.report_file import load_report
from georges_plugin.pipeline.folder.changes import store
from georges_plugin.pipeline.folder.recipe import read_named_casebase, remember_casebase
from georges_plugin.pipeline.operator.approving import (
    keys_to_approve,
    open_published,
    read_approval_keys,
    with_approval,
)
from georges_plugin.pipeline.operator.revising import (
    Spreading,
    make_relisting,
    make_revision,
    number_scans,
    revise_decisions,
)
from georges_plugin.pipeline.operator.signing import sign, sign_approvals, sign_case
from georges_plugin.pipeline.operator.teaching_cases import (
    NoTextError,
    make_case,
    make_taught_finder,
)
from georges_plugin.pipeline.operator.teaching_lessons import (
    NOTHING_TO_TEACH,
    list_outdated_keys,
    make_lesson,
)
from georges_plugin.pipeline.plugins import plugin_manager
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.withholding import find_listing

RANGE = ".."


def select_scans(document: Document, names: Sequence[str]) -> list[Scan]:
    """Return the named scans. A name is a stem, or `FIRST..LAST` for a range of them."""
    places, found = _index_names(document), set[int]()
    for name in names:
        ends = [name] if name in places else name.split(RANGE, 1)
        if missing := [end for end in ends if end not in places]:
            raise UsageError(f"{document.name} has no page named {missing[0]!r}")
        first, last = sorted((places[ends[0]], places[ends[-1]]))
        found.update(range(first, last + 1))
    return [document.scans[place] for place in sorted(found)]


def _index_names(document: Document) -> dict[str, int]:
    """Return each scan's position by its stem, and by its published name where that is free."""
    return document.places | {scan.stem: place for place, scan in enumerate(document.scans)}


class PageChanges(NamedTuple):
    """`changes` are by the keys of `Decision`, and `listing` by those of `Listing`.

    To number the pages from a `first` label, it must be known which scans are `split`.
    """

    changes: dict[str, Any]
    triple: Triple | None
    curve: Curve
    overwrites: bool
    resets: bool
    teaches: bool = False
    listing: dict[str, Any] | None = None
    first: str | None = None
    split: frozenset[str] = frozenset()
    operator: str | None = None

    @property
    def changes_pages(self) -> bool:
        cleans = self.changes or self.triple or self.resets or self.teaches
        return bool(cleans or self.listing or self.first is not None)


class Outcome(NamedTuple):
    """The `spared` pages kept a triple of their own. `taught` has the ids of new cases.

    The lessons of the `retaught` pages followed their decisions. `labels` are those of a numbering.
    """

    pages: int
    bases: list[Path]
    spared: list[str]
    taught: list[int]
    retaught: list[str]
    labels: list[str]


def set_pages(
    document: Document, names: Sequence[str], settings: Settings, wishes: PageChanges
) -> Outcome:
    scans, change = select_scans(document, names), make_revision(wishes.changes)
    places = _index_names(document)
    origin = document.scans[
        places[names[0] if names[0] in places else names[0].partition(RANGE)[0]]
    ]
    spreading = _make_spreading(document, origin, len(scans) > 1, settings, wishes)
    manager, base = plugin_manager(), find_writable_casebase(settings.casebase, document.folder)
    keys = [key for key in TEACHABLE if key in wishes.changes or wishes.resets]
    if not (wishes.changes or wishes.triple):
        keys = list(TEACHABLE)  # whatever was decided before
    labels = {} if wishes.first is None else number_scans(wishes.first, scans, wishes.split)
    listings = {scan.name: dict(wishes.listing or {}) for scan in scans}
    for name, label in labels.items():
        listings[name]["label"] = label
    relist = make_relisting(document, listings)
    cases, lessons, retaught = [], dict[str, Lesson | None](), []
    if wishes.teaches and wishes.triple:
        cases.append(make_case(manager, origin, wishes.triple, wishes.curve, None, settings))

    def revise(page: Page, old: Decision) -> Decision:
        kept = Decision(approved=old.approved, listings=old.listings) if wishes.resets else old
        new = relist(page, change(page, kept))
        if wishes.teaches and keys:
            lessons[page.fingerprint] = make_lesson(manager, document, settings, page, new, keys)
        elif outdated := list_outdated_keys(find_lesson(base, page.fingerprint), kept, new):
            lessons[page.fingerprint] = make_lesson(
                manager, document, settings, page, new, outdated
            )
            retaught.append(page.name)
        return spreading.revise(page, new) if spreading else new

    _, decided = revise_decisions(
        map(Page.of, scans), revise, settings.casebase, document.folder, wishes.operator
    )
    if wishes.teaches and not (cases or wishes.resets or any(lessons.values())):
        raise Refusal(NOTHING_TO_TEACH)
    signed = (sign_case(record_of(case), wishes.operator) for case in cases)
    bases, taught = store(sign(decided, signed)), add_cases(base, cases) if cases else []
    taught += swap_lessons(base, lessons) if lessons else []
    spared = spreading.spared if spreading else []
    return Outcome(len(scans), bases, spared, taught, retaught, list(labels.values()))


def _make_spreading(
    document: Document, origin: Scan, has_others: bool, settings: Settings, wishes: PageChanges
) -> Spreading | None:
    if not wishes.triple:
        return None
    chosen, tones = (wishes.triple, wishes.curve), USUAL_TONES
    try:
        if has_others:
            tones = make_case(plugin_manager(), origin, *chosen, None, settings).index.tones
    except NoTextError:
        cause = "shows no text; name first the page for which you chose the triple"
        raise NoTextError(origin.path, cause) from None
    taught = make_taught_finder(settings.casebase, document.folder)
    return Spreading(origin.name, *chosen, tones, taught, wishes.overwrites)


def approve_pages(
    document: Document,
    names: Sequence[str],
    settings: Settings,
    output: Path,
    is_approved: bool,
    operator: str | None = None,
) -> int:
    scans, keys = select_scans(document, names), {}
    report = load_report(output)[1]
    published = {page.scan.name: page for page in report.pages}
    for scan in scans:
        if not (page := published.get(scan.name)):
            raise InputError(scan.path, f"is not published in {output}")
        keys[scan.name] = (keys_to_approve if is_approved else read_approval_keys)(output, page)
    _, decided = revise_decisions(
        (open_published(output, scan) for scan in scans),
        lambda page, old: with_approval(old, keys[page.name], is_approved),
        settings.casebase,
        document.folder,
    )
    store(sign_approvals(decided, output, report.settings, keys, operator))
    if not read_named_casebase(output):
        remember_casebase(output, named_casebase(settings.casebase))
    return len(scans)


def list_split(output: Path) -> frozenset[str]:
    """Return the names of the scans that a published folder has split in two."""
    pages = load_report(output)[1].every_page
    return frozenset(page.scan.name for page in pages if len(page.frames) > 1)


def list_approved(document: Document, settings: Settings, output: Path) -> set[str]:
    approvals = load_approvals(settings.casebase, document.folder)
    pages = load_report(output)[1].pages
    return {page.scan.name for page in pages if approvals & {*read_approval_keys(output, page)}}


def list_decisions(
    document: Document, casebase: Path | None
) -> Iterator[tuple[Scan, dict[str, Any] | GeorgesError]]:
    """Yield each page with what was decided about it, or with why it cannot be read.

    A triple that the page was taught as a case is given as `taught`.
    """
    known = Decisions.of(casebase, document.folder)
    taught = make_taught_finder(casebase, document.folder)
    scans = {scan.stem: scan for scan in document.scans}
    for scan in document.scans:
        try:
            if scan.problem:
                raise GeorgesError(scan.problem)
            page = Page.of(scan)
            chosen = known.about(page.fingerprint).on_scan(scan).to_json() if known else {}
            if known and (listings := known.listings(page.fingerprint)):
                chosen |= find_listing(listings, scan, page.fingerprint, scans).to_json()
            yield scan, chosen | ({"taught": list(triple)} if (triple := taught(page)) else {})
        except GeorgesError as error:
            yield scan, error


def forget_strays(document: Document, casebase: Path | None) -> list[StoredDecision]:
    """Remove the document's decisions that find none of its pages, and return them."""
    if not (known := Decisions.of(casebase, document.folder)):
        return []
    for scan in document.scans:
        if scan.problem:
            raise GeorgesError(scan.problem)
    fingerprints = {Page.of(scan).fingerprint for scan in document.scans}
    strays = stray_decisions(document, known, fingerprints)
    store([(base, row._replace(choices=Decision())) for base, row in strays])
    return [row for _, row in strays]
