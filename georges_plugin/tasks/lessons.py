"""Teaching more than a triple: from a decision about a page to a lesson for the pages like it."""

from collections.abc import Collection
from dataclasses import replace
from datetime import UTC, datetime

import pluggy

from georges_plugin.casebase.lessons import lesson_about
from georges_plugin.casebase.location import find_writable_casebase
from georges_plugin.model.choices import Choices
from georges_plugin.model.document import Document
from georges_plugin.model.lessons import TEACHABLE, Lesson
from georges_plugin.model.ocr import OcrPage
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.seeing import laid_out, profile, seen
from georges_plugin.plugins import naming_plugins
from georges_plugin.sources.page import Page
from georges_plugin.volume.places import place_of

NOTHING_TO_TEACH = "nothing to teach: first decide a kind, a colour, margins or a zone"


def lesson_of(
    manager: pluggy.PluginManager,
    document: Document,
    settings: Settings,
    page: Page,
    decided: Choices,
    keys: Collection[str] = TEACHABLE,
) -> Lesson | None:
    """The page's lesson so far, with what was `decided` about these keys. None if that is empty."""
    old = lesson_about(find_writable_casebase(settings.casebase, document.folder), page.fingerprint)
    switches = {key: getattr(decided, key) for key in keys if key != "zones"}
    choices = replace(old.choices if old else Choices(), **switches)
    places, zones = (old.places if old else (), ()) if "zones" not in keys else ((), decided.zones)
    if not (places or zones or choices.to_json()):
        return None
    with naming_plugins(hook := manager.hook):
        page = seen(hook, settings, page, OcrPage(), document.neighbours(page.scan), Choices())
        found = profile(page if page.layout else laid_out(hook, settings, page, OcrPage()))
    assert found
    # To the millisecond, since the last word counts.
    added = datetime.now(UTC).isoformat(timespec="milliseconds")
    origin = page.fingerprint, page.scan.home, page.name, added
    places += tuple(place_of(zone, found) for zone in zones)
    return Lesson(*origin, found.traits, found.lean, choices, places, old.id if old else 0)
