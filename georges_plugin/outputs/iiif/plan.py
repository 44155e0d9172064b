"""What regenerating a library's manifest will change, known before any page is cleaned."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from georges_plugin.model.document import Document
from georges_plugin.model.folder import MANIFEST_NAME, make_address
from georges_plugin.model.metadata import UNCLEAR_RIGHTS
from georges_plugin.model.page_result import PageResult
from georges_plugin.model.report import Report
from georges_plugin.model.rights import names_a_licence
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.iiif.listing import restore_listing
from georges_plugin.outputs.iiif.matching import match_scans
from georges_plugin.outputs.iiif.rebasing import rebase
from georges_plugin.outputs.iiif.reframing import reframe_canvases
from georges_plugin.sources.manifests.canvases import Slot, canvases, load_manifest, slots
from georges_plugin.sources.manifests.nodes import Node, id_of

SAME_SHAPE = 0.03
NOWHERE = "withheld, but no canvas is known to be its own; check that none shows it"


@dataclass(frozen=True)
class Regeneration:
    """`places` lists, by page name, the images of `manifest` that the page replaces.

    Those in `matched` also hold the images of which a canvas shows only a region.
    """

    manifest: Node
    places: dict[str, list[Slot]]
    ours: tuple[str, ...]
    matched: dict[str, list[Slot]] = field(default_factory=dict)

    def reframed(
        self, pages: Iterable[PageResult], settings: Settings
    ) -> tuple["Regeneration", list[str]]:
        """Return the plan with a place for each published page, and notes. The manifest changes."""
        places, notes = reframe_canvases(self.manifest, self.places, pages, settings.base_url)
        return replace(self, places=places), notes

    @property
    def warnings(self) -> list[str]:
        """A warning if the manifest's terms name a licence, but not as that of all its images."""
        terms = json.dumps(self.manifest.get("requiredStatement"))
        if self.manifest.get("rights") or not names_a_licence([terms]):
            return []
        return [f"in your manifest, {UNCLEAR_RIGHTS}"]

    def notes(self, report: Report) -> list[str]:
        """Return a sentence for each canvas that is not simply replaced. This uses the plan up."""
        sizes = {page.scan.name: _list_sizes(page) for page in report.pages if page.derivatives}
        names = {id(slot.image): name for name, found in self.places.items() for slot in found}
        notes = [f"{name}: cleaned, but on no canvas" for name in sizes if not self.places[name]]
        hidden = {id(s.canvas) for p in report.withheld for s in self.matched[p.scan.name]}
        notes += (
            f"{p.scan.name}: {NOWHERE}" for p in report.withheld if not self.matched[p.scan.name]
        )
        for canvas in (canvas for canvas in canvases(self.manifest) if id(canvas) not in hidden):
            every = slots(canvas)
            replaced = [slot for slot in every if names.get(id(slot.image)) in sizes]
            if not replaced:
                notes.append(f"{id_of(canvas)}: left as it was: {_why(every, names)}")
            elif len(replaced) < len(every):
                notes.append(f"{id_of(canvas)}: {len(replaced)} of its {len(every)} images cleaned")
            for slot in replaced:
                shapes = sizes[name := names[id(slot.image)]]
                width, height = slot.extent[2:]
                if all(abs(w * height / (h * width) - 1) > SAME_SHAPE for w, h in shapes):
                    notes.append(f"{id_of(canvas)}: {name} has other proportions; is it this page?")
        return notes + self.reframed(report.pages, report.settings)[1]


def _list_sizes(page: PageResult) -> list[tuple[int, int]]:
    """Return the sizes that a page's canvas may be made for."""
    each = page.derivatives.each if page.derivatives else []
    own = [size for files in each for size in ((files.width, files.height), files.true_size)]
    return own + [frame.file_size for frame in page.frames]


def plan_regeneration(
    document: Document, settings: Settings, previous: Settings | None, output: Path | None = None
) -> Regeneration | None:
    """Return the plan, or None without a manifest. That may be ours, from the `previous` run."""
    path = settings.manifest or document.manifest
    if path is None:
        return None
    manifest = load_manifest(path)
    if previous and id_of(manifest) == make_address(previous.base_url, MANIFEST_NAME):
        if output:
            restore_listing(manifest, output)
        manifest = rebase(manifest, previous, settings)
    places = match_scans(manifest, document.scans, path, settings.own_images)
    # A static service cannot cut regions, so an image shown through a selector has to stay.
    whole = {name: [slot for slot in found if not slot.cropped] for name, found in places.items()}
    return Regeneration(manifest, whole, settings.own_images, places)


def _why(every: list[Slot], names: dict[int, str]) -> str:
    if not every:
        return "it has no image"
    if any(id(slot.image) in names for slot in every):
        return "its page failed"
    if any(slot.cropped for slot in every):
        return "it shows a region of its image"
    return "no scan is named after one of its images" if len(every) > 1 else "it has no scan"
