"""Reframing along the way of a volume: what is seen of the leaves, planned, and cut."""

from collections.abc import Mapping
from dataclasses import replace

import pluggy

from georges_plugin.errors import InputError
from georges_plugin.layout.finding import Layout
from georges_plugin.layout.kinds import page_kind
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.box import Box
from georges_plugin.model.choices import Choices
from georges_plugin.model.document import Document
from georges_plugin.model.frames import Bearings, Frame, page_names
from georges_plugin.model.kinds import AS_SCANNED, Verdict
from georges_plugin.model.loss import Loss
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.values import Job
from georges_plugin.reframing.bearings import leaves_of
from georges_plugin.reframing.doubts import NAME_TAKEN, SPLIT_AS_PUBLISHED
from georges_plugin.reframing.planning import Format, formats_of, frames_of, sample_of
from georges_plugin.sources.page import Page
from georges_plugin.sources.parts import framed_parts

MOST_GROWTH = 9  # times the scan's area, for a frame that someone else has set


def bearings_of(page: Page, layout: Layout, settings: Settings, chosen: Choices) -> Bearings:
    is_cover = page_kind(layout, (page.scan.label, page.scan.role)) == Verdict(AS_SCANNED)
    leaves, doubt = found, _ = leaves_of(layout, settings, Choices())
    # To split a published page, or to join its halves, would change their addresses.
    kept = page.scan.published_split if settings.splits and chosen.split is None else None
    is_held = kept is not None and bool(kept) != (len(found) > 1 and not is_cover)
    if is_held:
        is_cover, chosen = False, replace(chosen, split=kept)
        found = leaves_of(layout, settings, Choices(split=kept))[0]
    if chosen.is_framed or chosen.things is not None:
        leaves, doubt = leaves_of(layout.with_things(chosen.things), settings, chosen)
    if is_held:
        doubt = SPLIT_AS_PUBLISHED
    return Bearings(page.size, leaves, () if is_cover else found, doubt, is_cover)


class Framer:
    """Plans each page's frames. To crop, it must first have `seen` every page of its sample."""

    def __init__(
        self, document: Document, settings: Settings, seen: Mapping[str, Bearings]
    ) -> None:
        self._document, self._settings, self._seen = document, settings, dict(seen)
        self.sample = [scan.name for scan in sample_of(document.scans)] if settings.crops else []
        self._formats: list[Format] | None = None

    def see(self, name: str, bearings: Bearings | None) -> None:
        if bearings and name in self.sample:
            self._seen[name] = bearings

    def awaits(self, name: str) -> bool:
        return name in self.sample and name not in self._seen

    def framed(self, job: Job) -> Job:
        """With the frames in reading order."""
        planned, bearings, document = job.planned, job.look.found.bearings, self._document
        if not (bearings and planned.treatment):
            return job
        if self._formats is None and self._settings.crops:
            seen = (self._seen[name] for name in self.sample if name in self._seen)
            self._formats = formats_of(leaf for one in seen for leaf in one.found)
        # Its group or the operator may know better than the page whether it is a cover.
        is_kept, is_sorted = planned.treatment.kind == AS_SCANNED, self._settings.audits
        is_cover = (is_kept and "kind" in planned.settled) or (
            bearings.is_cover and (is_kept or not is_sorted)
        )
        names = page_names(job.scan.name, len(bearings.leaves))
        if is_cover and not job.chosen.is_framed:
            bearings = Bearings(bearings.size)
        elif len(names) > 1 and any(name in document.places for name in names):
            bearings = Bearings(bearings.size, doubt=NAME_TAKEN)
        frames = frames_of(bearings, self._formats, job.chosen)
        is_backwards = document.metadata.direction == "right-to-left"
        treatment = replace(planned.treatment, frames=frames[:: -1 if is_backwards else 1])
        doubts = [Loss(bearings.doubt, (Box(0, 0, *bearings.size),))] if bearings.doubt else []
        planned = replace(planned, treatment=treatment, losses=(*planned.losses, *doubts))
        return job._replace(planned=planned)


def reframed(
    hook: pluggy.HookRelay, settings: Settings, page: Page, ocr: OcrPage, cleaned: Pixels
) -> Page:
    """The page with its final frames in its treatment, and with the parts that they give."""
    assert page.treatment
    given = hook.georges_reframe_page(
        page=page, ocr=ocr, cleaned=cleaned, frames=page.treatment.frames, settings=settings
    )
    frames = tuple(given) if isinstance(given, list | tuple) else ()
    if not (len(frames) in (1, 2) and all(isinstance(frame, Frame) for frame in frames)):
        raise InputError(page.scan.path, "georges_reframe_page must return one or two frames")
    for frame in frames:
        area = frame.size[0] * frame.size[1]
        if min(frame.size) < 1 or area > MOST_GROWTH * page.size[0] * page.size[1]:
            raise InputError(
                page.scan.path, "a frame of {} by {} pixels does not suit it".format(*frame.size)
            )
    frames = tuple(
        replace(frame, scan_size=page.size, box=Box(*map(round, frame.box))) for frame in frames
    )
    parts = framed_parts(page.scan, ocr, cleaned, frames)
    return replace(page, treatment=replace(page.treatment, frames=frames), parts=parts)
