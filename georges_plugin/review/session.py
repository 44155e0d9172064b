"""What an operator changes in a published document, and undoes."""

import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass, field, replace

from georges_plugin.casebase.decisions import Decisions
from georges_plugin.casebase.early import EarlyCases
from georges_plugin.casebase.location import named_casebase
from georges_plugin.casebase.store import Record, load_record, record_of
from georges_plugin.errors import GeorgesError, UsageError, explain
from georges_plugin.hookspecs import hookimpl
from georges_plugin.log import get_logger, log_error
from georges_plugin.model.decision import Decision
from georges_plugin.model.lessons import Lesson
from georges_plugin.model.tones import USUAL_TONES
from georges_plugin.model.triple import Curve, Triple
from georges_plugin.pipeline.commands.run import redo_pages
from georges_plugin.pipeline.folder.approvals import Approvals
from georges_plugin.pipeline.folder.changes import (
    PENDING,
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
from georges_plugin.pipeline.operator.approving import (
    keys_to_approve,
    open_published,
    read_approval_keys,
    with_approval,
)
from georges_plugin.pipeline.operator.revising import Revise, Spreading, revise_decisions
from georges_plugin.pipeline.operator.teaching_cases import (
    NoTextError,
    build_case,
    make_provenance,
    make_taught_finder,
)
from georges_plugin.pipeline.operator.teaching_lessons import NOTHING_TO_TEACH, make_lesson
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.review.open_page import PageHolder
from georges_plugin.review.volume import Volume


@dataclass
class Progress:
    """`spared` names the pages that the last change left alone, as corrected by hand.

    `ended` gives the reason for each page whose approval that change ended.
    """

    done: int = 0
    total: int = 0
    running: bool = False
    error: str | None = None
    spared: Sequence[str] = ()
    ended: Mapping[str, str] = field(default_factory=dict)

    @hookimpl
    def georges_page_done(self) -> None:
        self.done += 1


class Session:
    def __init__(self, volume: Volume, holder: PageHolder) -> None:
        self.volume, self.holder = volume, holder
        self.progress, self.history = Progress(), list[Change]()
        self._busy = threading.Lock()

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
                names=[other for other in planned.names if other not in spreading.spared],
                records=self._untaught(name) | {record["fingerprint"]: record} if record else {},
            )

        self._change(1 + len(others), change)

    def decide(self, names: list[str], revise: Revise) -> None:
        self._change(len(names), lambda: self._deciding(names, revise))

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
            keys = {name: key_of(volume.output, volume.result(name)) for name in names}
            self._check_stamp(seen)  # a run may have begun meanwhile
            change = self._deciding(
                names, lambda page, old: with_approval(old, keys[page.name], is_approved)
            )
            self._write(change)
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
                raise UsageError(NOTHING_TO_TEACH)
            self._write(Change(names, volume.casebase, lessons=lessons))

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

    def undo(self) -> None:
        def undo() -> None:
            drop_files(self.volume.output, self._apply(self.history[-1]).kept)
            self.history.pop()

        if not self.history:
            raise UsageError("nothing to undo")
        self._start(len(self.history[-1].names), undo)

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
            origin = make_provenance(page, None, record["anchor_word"], record["anchor_count"])
            return record | asdict(triple) | asdict(origin) | {"curve": curve}
        with self.holder.open(volume, name) as opened:
            if not (measured := opened.words):
                return None
            return record_of(build_case(opened.page, measured, triple, curve, None))

    def _deciding(self, names: list[str], revise: Revise) -> Change:
        volume = self.volume
        pages = (open_published(volume.output, volume.scan(name)) for name in names)
        where = volume.settings.casebase, volume.document.folder
        return Change(names, volume.casebase, *revise_decisions(pages, revise, *where))

    def _apply(self, change: Change) -> Change:
        """Make a change, and return the one that undoes it. If one page fails, none is changed."""
        volume, output = self.volume, self.volume.output
        with claim(output):
            put_back_pending(output)
            self._remember_casebase()
            earlier = [volume.result(name) for name in change.names if change.redraws]
            approvals = Approvals(
                output, Decisions.of(volume.settings.casebase, volume.document.folder)
            )
            approved = approvals.of(earlier)
            with reversibly(output, change.inverse(earlier)) as inverse:
                change.write_to_bases()
                if has_files(output, change):
                    put_back_files(output, change)
                elif change.redraws:
                    self._redraw(change)
                if change.redraws:
                    refresh_pdf(volume.manager, output)
                    ended = approvals.carry_over(approved, volume.report)
            if change.redraws:
                self.progress.ended = ended
                make_tidier(output).tidy(change.names)
            if not approved:  # another release may have drawn what was approved
                drop_files(output, inverse.kept)
        return inverse

    def _write(self, change: Change) -> None:
        """Make a change that concerns only the case base."""
        inverse = replace(change, redraws=False).inverse(())
        self._remember_casebase()
        change.write_to_bases()
        self.history.append(inverse)

    def _check_stamp(self, seen: object) -> None:
        if seen not in (None, str(self.volume.stamp)):
            raise UsageError("the document was published again meanwhile; reload this page")

    def _remember_casebase(self) -> None:
        remember_casebase(self.volume.output, named_casebase(self.volume.settings.casebase))

    def _redraw(self, change: Change) -> None:
        volume, manager = self.volume, self.volume.manager
        if not manager.is_registered(self.progress):
            manager.register(self.progress)
        with ExitStack() as turn:
            turn.enter_context(self.holder.cleared())
            if len(change.names) > 1:  # they go to workers, and other pages can be looked at
                turn.close()
            given = manager, volume.document, volume.output, volume.settings
            redo_pages(*given, change.names, change.earlier)

    def _change(self, steps: int, plan: Callable[[], Change]) -> None:
        self._start(steps, lambda: self.history.append(self._apply(plan())))

    def _claim(self) -> None:
        if not self._busy.acquire(blocking=False):
            raise UsageError("an earlier change is still being saved")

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
                log_error(get_logger(__name__), progress.error, error)
            finally:
                progress.running = False
                self._busy.release()

        threading.Thread(target=run, daemon=True).start()
