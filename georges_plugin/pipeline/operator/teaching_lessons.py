"""Teaching more than a triple: from a decision about a page to a lesson for the pages like it."""

from collections.abc import Collection
from dataclasses import replace
from datetime import UTC, datetime

import pluggy

from georges_plugin.casebase.lesson_table import find_lesson
from georges_plugin.casebase.location import find_writable_casebase
from georges_plugin.imaging.groups.places import describe_zone
from georges_plugin.model.decision import Decision
from georges_plugin.model.document import Document
from georges_plugin.model.lessons import TEACHABLE, Lesson
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.plugins import naming_plugins
from georges_plugin.pipeline.stages.analyse import find_layout, prepare_page, profile_page
from georges_plugin.pipeline.stages.page import Page

NOTHING_TO_TEACH = "nothing to teach: first decide a kind, a colour, margins or a zone"


def make_lesson(
    manager: pluggy.PluginManager,
    document: Document,
    settings: Settings,
    page: Page,
    decided: Decision,
    keys: Collection[str] = TEACHABLE,
) -> Lesson | None:
    """Return the page's lesson with what was `decided` about these keys, or None if empty."""
    old = find_lesson(find_writable_casebase(settings.casebase, document.folder), page.fingerprint)
    switches = {key: getattr(decided, key) for key in keys if key != "zones"}
    choices = replace(old.choices if old else Decision(), **switches)
    places, zones = (old.places if old else (), ()) if "zones" not in keys else ((), decided.zones)
    if not (places or zones or choices.to_json()):
        return None
    with naming_plugins(hook := manager.hook):
        neighbours = document.neighbours(page.scan)
        page = prepare_page(hook, settings, Page.of(page.scan), OcrPage(), neighbours, Decision())
        found = profile_page(page, page.layout or find_layout(hook, settings, page, OcrPage()))
    # To the millisecond, since the last word counts.
    added = datetime.now(UTC).isoformat(timespec="milliseconds")
    origin = page.fingerprint, page.scan.home, page.name, added
    places += tuple(describe_zone(zone, found) for zone in zones)
    return Lesson(*origin, found.traits, found.lean, choices, places, old.id if old else 0)


def list_outdated_keys(lesson: Lesson | None, old: Decision, new: Decision) -> list[str]:
    """Return what a page's lesson teaches, and the operator has now decided otherwise."""
    taught = lesson.teaches if lesson else {}
    return [key for key in TEACHABLE if key in taught and getattr(old, key) != getattr(new, key)]
