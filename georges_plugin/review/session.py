"""What an operator changes in a published document, and undoes."""

import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from georges_plugin.casebase.early import EarlyCases
from georges_plugin.casebase.lesson_table import find_lesson
from georges_plugin.casebase.store import Record, load_record, record_of
from georges_plugin.errors import GeorgesError, Refusal, explain
from georges_plugin.hookspecs import hookimpl
from georges_plugin.log import get_logger, log_error
from georges_plugin.model.decision import Decision, Zone
from georges_plugin.model.lessons import Lesson
from georges_plugin.model.listing import LISTED
from georges_plugin.model.tones import USUAL_TONES
from georges_plugin.model.triple import Curve, Triple
from georges_plugin.pipeline.folder.changes import PENDING, Change, drop_files, put_back_pending
from georges_plugin.pipeline.folder.lock import claim
from georges_plugin.pipeline.folder.pdf import refresh_pdf
from georges_plugin.pipeline.operator.approving import (
    keys_to_approve,
    open_published,
    read_approval_keys,
    with_approval,
)
from georges_plugin.pipeline.operator.carrying import DRAWN, Carrying, UnfitError
from georges_plugin.pipeline.operator.revising import (
    Revise,
    Spreading,
    make_relisting,
    make_revision,
    number_scans,
    revise_decisions,
)
from georges_plugin.pipeline.operator.signing import sign, sign_approvals, sign_case
from georges_plugin.pipeline.operator.teaching_cases import (
    NoTextError,
    build_case,
    make_case_provenance,
    make_taught_finder,
)
from georges_plugin.pipeline.operator.teaching_lessons import (
    NOTHING_TO_TEACH,
    list_outdated_keys,
    make_lesson,
)
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.review.applying import apply_change, note_casebase
from georges_plugin.review.history import Step, take_latest
from georges_plugin.review.open_page import PageHolder
from georges_plugin.review.volume import Volume
from georges_plugin.sources.listing import name_some

STILL_SAVING = "Not done: the last change is still being saved."
CHANGED_ELSEWHERE = "Not done: {0} was changed elsewhere meanwhile. You now see it as it is."
PUBLISHED_AGAIN = "Not done: the document was published again meanwhile. You now see it as it is."
NOT_IN_A_HOST = (
    "A host keeps its own list of pages and their OCR, so withhold, turn or label this page there."
)


@dataclass
class Progress:
    """`spared` names the pages that the last change left alone, as corrected by hand.

    `ended` gives the reason for each page whose approval that change ended, and `unfit` for each
    that it did not fit. An `error` that can be translated has a `template` and `values`.
    """

    done: int = 0
    total: int = 0
    running: bool = False
    error: str | None = None
    spared: Sequence[str] = ()
    ended: Mapping[str, str] = field(default_factory=dict)
    unfit: dict[str, str] = field(default_factory=dict)
    template: str | None = None
    values: Sequence[str] = ()

    @hookimpl
    def georges_page_done(self) -> None:
        self.done += 1


class Session:
    def __init__(self, volume: Volume, holder: PageHolder, operator: str | None = None) -> None:
        self.volume, self.holder, self.operator = volume, holder, operator
        self.progress, self.history, self.undone = Progress(), list[Step](), list[Step]()
        self._busy = threading.Lock()

    def check_seen(self, seen: Mapping[str, object]) -> None:
        """Refuse a change unless its pages still have the states that its maker has `seen`."""
        if self._busy.locked():
            raise Refusal(STILL_SAVING)
        decisions = self.volume.decisions()
        if changed := [n for n, state in seen.items() if state != self.volume.state(n, decisions)]:
            raise Refusal(CHANGED_ELSEWHERE, name_some(changed))

    def teach(
        self, name: str, triple: Triple, curve: Curve, others: Sequence[str], overwrites: bool
    ) -> None:
        """Make the page `name` a case, and carry its triple to the greys of the `others`."""
        volume, result = self.volume, self.volume.result(name)

        def change() -> Change:
            has_triple = result.measurement.basis != "not_text"
            if not has_triple and (others or triple != result.prediction.triple):
                raise NoTextError(volume.scan(name).path, "is not treated as text")
            record = self._record(name, triple, curve) if has_triple else None
            tones = result.measurement.tones or USUAL_TONES
            taught = make_taught_finder(volume.settings.casebase, volume.document.folder)
            spreading = Spreading(name, triple, curve, tones, taught, overwrites)

            def revise(page: Page, old: Decision) -> Decision:
                if page.name == name and (record or not has_triple):
                    return old.without_triple()
                return spreading.revise(page, old)

            planned = self._deciding([name, *others], revise)
            self.progress.spared = spreading.spared
            return replace(
                planned,
                decisions=sign(
                    planned.decisions, [sign_case(record, self.operator)] if record else []
                ),
                names=[other for other in planned.names if other not in spreading.spared],
                records=self._untaught(name) | {record["fingerprint"]: record} if record else {},
            )

        self._change(1 + len(others), change)

    def decide(
        self,
        names: list[str],
        changes: dict[str, Any],
        added: tuple[Zone, ...] = (),
        origin: str | None = None,
        copy: bool = False,
    ) -> None:
        """Change these keys of the pages' decisions, and add these zones.

        What is drawn was drawn on the page `origin`, from which the others get it to their scale.
        """
        volume, changes = self.volume, dict(changes)
        listed = {key: changes.pop(key) for key in LISTED if key in changes}
        if volume.is_host and (listed or "turn" in changes):
            raise Refusal(NOT_IN_A_HOST)
        relist = make_relisting(volume.document, dict.fromkeys(names, listed))
        carrying = None
        if origin in names and (added or changes.keys() & set(DRAWN)):
            before = volume.choices(origin)
            if added:
                changes, added = (
                    changes | {"zones": (*changes.get("zones", before.zones), *added)},
                    (),
                )
            carrying = Carrying(changes, volume.published(origin), before, copy)

        def revise(page: Page, old: Decision) -> Decision:
            own = changes
            if carrying and page.name != origin:
                try:
                    own = carrying.changes_for(volume.published(page.name), old)
                except UnfitError as error:
                    self.progress.unfit[page.name] = str(error)
                    return old
            return relist(page, make_revision(own, added)(page, old))

        def change() -> Change:
            planned = self._deciding_and_teaching(names, revise)
            fitting = [name for name in names if name not in self.progress.unfit]
            return replace(
                planned, names=fitting, redraws=bool(changes or added) or "withheld" in listed
            )

        self._change(len(names), change)

    def number(self, names: list[str], first: str) -> None:
        """Label the pages by counting on from the `first` label."""
        volume = self.volume
        if volume.is_host:
            raise Refusal(NOT_IN_A_HOST)
        split = [name for name in names if len(volume.result(name).frames) > 1]
        labels = number_scans(first, list(map(volume.scan, names)), split)
        relist = make_relisting(volume.document, {n: {"label": labels[n]} for n in names})
        self._change(len(names), lambda: replace(self._deciding(names, relist), redraws=False))

    def forget(self, name: str, others: Sequence[str], overwrites: bool) -> None:
        """Predict the triples again. Unless it `overwrites`, `others` lose only carried ones."""
        untaught: dict[str, Record | None] = {}

        def revise(page: Page, old: Decision) -> Decision:
            if page.name == name or overwrites:
                untaught.update(self._untaught(page.name))
            return old.without_triple() if page.fingerprint in untaught or old.chosen_for else old

        names = [name, *others]
        self._change(len(names), lambda: replace(self._deciding(names, revise), records=untaught))

    def redo(self, names: list[str]) -> None:
        self._change(len(names), lambda: Change(names, self.volume.casebase))

    def approve(self, names: list[str], is_approved: bool, seen: object = None) -> None:
        """Approve pages at once, without decoding any. `seen` is the stamp of what was shown."""
        volume, key_of = self.volume, keys_to_approve if is_approved else read_approval_keys
        self._claim()
        try:
            self._check_stamp(seen)
            names = [name for name in names if not volume.result(name).withheld]
            keys = {name: key_of(volume.output, volume.result(name)) for name in names}
            self._check_stamp(seen)  # a run may have begun meanwhile
            change = self._deciding(
                names, lambda page, old: with_approval(old, keys[page.name], is_approved)
            )
            published = volume.output, volume.report.settings
            signed = sign_approvals(change.decisions, *published, keys, self.operator)
            self._remember(self._store(replace(change, decisions=signed)))
        finally:
            self._busy.release()

    def give_lessons(self, names: list[str], is_taught: bool) -> None:
        """Teach what was decided about these pages to those like them, or no longer."""
        volume = self.volume

        def teach() -> None:
            lessons: dict[str, Lesson | None] = {}
            for name in names:
                page, given = open_published(volume.output, volume.scan(name)), volume.settings
                decided = volume.choices(name) if is_taught else Decision()
                with self.holder.glance():
                    lesson = make_lesson(volume.manager, volume.document, given, page, decided)
                lessons[page.fingerprint] = lesson
                self.progress.done += 1
            if is_taught and not any(lessons.values()):
                raise Refusal(NOTHING_TO_TEACH)
            self._remember(self._store(Change(names, volume.casebase, lessons=lessons)))

        self._start(len(names), teach)

    def recover(self) -> None:
        """Put back a change that an earlier server left halfway."""
        output = self.volume.output
        if (output / PENDING).exists() and self._busy.acquire(blocking=False):
            try:
                with suppress(GeorgesError, OSError), claim(output):
                    put_back_pending(output)
                    refresh_pdf(self.volume.manager, output)
            finally:
                self._busy.release()

    def undo(self, asked: object = None) -> None:
        """Take back the last change, unless another than that is `asked` for by its id."""
        self._go_back(take_latest(self.history, asked, "undo"), self.history, self.undone)

    def reapply(self, asked: object = None) -> None:
        """Make the change again that was undone last."""
        self._go_back(take_latest(self.undone, asked, "redo"), self.undone, self.history)

    def _go_back(self, step: Step, source: list[Step], target: list[Step]) -> None:
        def go_back() -> None:
            change = step.plan_way_back()
            # Only a label is in the report; an approval or a lesson concerns the base alone.
            pairs = zip(change.replaced, change.decisions, strict=True)
            is_listed = any(a.choices.listings != b.choices.listings for (_, a), (_, b) in pairs)
            inverse = self._apply(change) if change.redraws or is_listed else self._store(change)
            source.remove(step)
            target.append(Step.just_made(inverse))

        self._start(len(step.back.names), go_back)

    def _untaught(self, name: str) -> dict[str, Record | None]:
        """Return the change that removes the page's case, under any fingerprint that it has."""
        page = open_published(self.volume.output, self.volume.scan(name))
        alias = EarlyCases.of(self.volume.casebase).alias(page.master)
        return dict.fromkeys(filter(None, [page.fingerprint, alias]))

    def _record(self, name: str, triple: Triple, curve: Curve) -> Record | None:
        """Return the page's case, with the index that its published triple was chosen for."""
        volume, used = self.volume, self.volume.result(name).measurement
        if used.basis in ("not_text", "decision"):
            return None
        page, base = open_published(volume.output, volume.scan(name)), volume.casebase
        record = load_record(base, page.fingerprint) if base.exists() else None
        if not record and used.neighbour:
            record = self._record(used.neighbour, triple, curve)
        if record:
            origin = make_case_provenance(page, None, record["anchor_word"], record["anchor_count"])
            return record | asdict(triple) | asdict(origin) | {"curve": curve}
        with self.holder.open(volume, name) as opened:
            if not (measured := opened.words):
                return None
            return record_of(build_case(opened.page, measured, triple, curve, None))

    def _deciding(self, names: list[str], revise: Revise) -> Change:
        volume = self.volume
        pages = (open_published(volume.output, volume.scan(name)) for name in names)
        where = volume.settings.casebase, volume.document.folder
        return Change(
            names, volume.casebase, *revise_decisions(pages, revise, *where, self.operator)
        )

    def _deciding_and_teaching(self, names: list[str], revise: Revise) -> Change:
        """Return the change of decisions. A page's lesson follows what it has taught."""
        volume, lessons = self.volume, dict[str, Lesson | None]()

        def follow(page: Page, old: Decision) -> Decision:
            new = revise(page, old)
            if keys := list_outdated_keys(find_lesson(volume.casebase, page.fingerprint), old, new):
                given = volume.manager, volume.document, volume.settings
                with self.holder.glance():
                    lessons[page.fingerprint] = make_lesson(*given, page, new, keys)
            return new

        return replace(self._deciding(names, follow), lessons=lessons)

    def _apply(self, change: Change) -> Change:
        """Make a change, and return the one that undoes it."""
        if not (manager := self.volume.manager).is_registered(self.progress):
            manager.register(self.progress)
        with ExitStack() as turn:
            turn.enter_context(self.holder.cleared())
            if len(change.names) > 1:  # they go to workers, and other pages can be looked at
                turn.close()
            inverse, self.progress.ended = apply_change(self.volume, change)
        return inverse

    def _store(self, change: Change) -> Change:
        """Make a change that concerns only the case base, and return the one that undoes it."""
        inverse = replace(change, redraws=False).inverse(())
        note_casebase(self.volume)
        change.write_to_bases()
        return inverse

    def _remember(self, inverse: Change) -> None:
        self.history.append(Step.just_made(inverse))
        for step in self.undone:
            if step.back.kept:
                drop_files(self.volume.output, step.back.kept)
        self.undone.clear()

    def _check_stamp(self, seen: object) -> None:
        if seen not in (None, str(self.volume.stamp)):
            raise Refusal(PUBLISHED_AGAIN)

    def _change(self, steps: int, plan: Callable[[], Change]) -> None:
        self._start(steps, lambda: self._remember(self._apply(plan())))

    def _claim(self) -> None:
        if not self._busy.acquire(blocking=False):
            raise Refusal(STILL_SAVING)

    def _start(self, steps: int, work: Callable[[], None]) -> None:
        """Start the work in the background, since a whole book takes minutes."""
        self._claim()
        progress = self.progress
        vars(progress).update(vars(Progress(total=steps, running=True)))

        def run() -> None:
            try:
                work()
            except Exception as error:
                progress.error = explain(error)
                if isinstance(error, Refusal):
                    progress.template, progress.values = error.template, error.values
                log_error(get_logger(__name__), progress.error, error)
            finally:
                progress.running = False
                self._busy.release()

        threading.Thread(target=run, daemon=True).start()
