"""Deleting the files that no page owns any more, and checking that the others are there."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from georges_plugin.errors import OutputError
from georges_plugin.model.folder import LAYERS, layers_path
from georges_plugin.model.frames import page_names
from georges_plugin.model.page_result import Derivatives
from georges_plugin.model.report import Report
from georges_plugin.model.settings import Settings
from georges_plugin.outputs.iiif.derivatives import list_extra_files, published_files
from georges_plugin.pipeline.folder.journal import Entry, Journal
from georges_plugin.storage.atomic import DRAFT_PREFIX

IN_A_SERVICE = re.compile(r"info\.json|(full|[\d,]+)/(max|[\d,]+)/0/(default|bitonal)\.jpg")


def check_whole(output: Path, report: Report) -> None:
    """Raise an error if any file of the report's pages is missing."""
    for page in report.pages:
        for name in published_files(page.derivatives) if page.derivatives else ():
            if not (output / name).is_file():
                cause = "went missing during the run, so the old manifest stays; run again"
                raise OutputError(output / name, cause)


def list_named_paths(manifest: Any, settings: Settings) -> set[str]:
    """Return the paths in the published folder that a manifest has addresses of."""
    if isinstance(manifest, dict | list):
        values = manifest.values() if isinstance(manifest, dict) else manifest
        return set[str]().union(*(list_named_paths(value, settings) for value in values))
    for start, folder in (f"{settings.base_url}/", ""), (settings.image_service, "images/"):
        if start and isinstance(manifest, str) and manifest.startswith(start):
            return {folder + unquote(manifest.removeprefix(start), errors="surrogateescape")}
    return set()


class Tidier:
    """It spares every file of the `report`'s pages, of those that failed, and of the `manifest`.

    Two scans may have written the same file, as a spread `p1` and a scan `p1-a` do, so a file is
    never deleted merely because one of its writers has gone.
    """

    def __init__(self, output: Path, report: Report, manifest: Any) -> None:
        self._output, self._report, self._manifest = output, report, manifest
        self._journal = Journal(output)
        self._current = {page.scan.name: page.derivatives for page in report.every_page}
        self._withheld = {page.scan.name for page in report.withheld}
        self._failed = {failure.scan.name for failure in report.failed}

    def tidy_all(self) -> None:
        bound = self._report.as_published().document.places
        for path in (self._output / LAYERS).glob("*.pdf"):
            if path.stem not in bound:
                path.unlink()
        self.tidy(self._journal.names())

    def tidy(self, names: Iterable[str]) -> None:
        """Delete what these scans wrote earlier, and bring their journal entries up to date."""
        for name in names:
            entry, current = self._journal.read(name), self._current.get(name)
            owned = tuple(filter(None, [current]))
            if name in self._failed or (entry.owned == owned and owned and not entry.unfinished):
                continue
            if name not in self._withheld:
                owned += tuple(files for files in entry.owned if self._is_still_named(files))
            self.delete_files_of(name, entry, owned)
            if owned or name in self._current:
                self._journal.write(name, replace(entry, owned=owned, unfinished=False))
            else:
                self._journal.path(name).unlink(missing_ok=True)

    def delete_files_of(self, name: str, entry: Entry, spared: Iterable[Derivatives] = ()) -> None:
        """Delete all that the entry's scan has written, unless it is needed or `spared`."""
        written = self._files(entry.owned)
        if entry.unfinished:
            written.update(self._found(name))
        layers = (layers_path(page) for page in (name, *page_names(name, 2)))
        written.update(layers)
        for path in written - self._needed - self._files(spared):
            (self._output / path).unlink(missing_ok=True)
            with suppress(OSError):
                for folder in Path(path).parents[:-1]:
                    if folder != Path(LAYERS):
                        (self._output / folder).rmdir()

    @cached_property
    def _needed(self) -> set[str]:
        of_failed = (files for name in self._failed for files in self._journal.read(name).owned)
        layers = map(layers_path, self._report.as_published().document.places)
        return {*self._files([*filter(None, self._current.values()), *of_failed]), *layers}

    @cached_property
    def _named_otherwise(self) -> set[str]:
        """The paths that only the manifest names, as an edited one may for a lost scan."""
        present = (one for files in self._current.values() if files for one in files.each)
        own = {path for files in present for path in files.paths}
        return list_named_paths(self._manifest, self._report.settings) - own

    def _is_still_named(self, files: Derivatives) -> bool:
        return any(path in self._named_otherwise for one in files.each for path in one.paths)

    def _files(self, owned: Iterable[Derivatives]) -> set[str]:
        files = {path for one in owned for path in published_files(one) + list_extra_files(one)}
        for lines in [path for path in files if path.endswith("/lines.json")]:
            pages = (self._output / lines).parent.glob("annotations*.json")
            files |= {page.relative_to(self._output).as_posix() for page in pages}
        return files

    def _found(self, scan_name: str) -> Iterator[str]:
        """Yield what a scan may have written before it was cut off, judging by the names."""
        for name in scan_name, *page_names(scan_name, 2):
            yield from (f"ocr/{name}.xml", f"ocr/{name}.hocr", f"text/{name}/lines.json")
            yield from (f"text/{name}/annotations.json", f"text/{name}/words.json")
            for ending in "tif", "jp2", "original.tif", "original.jp2":
                yield f"images/{name}.{ending}"
            for service in self._output / "iiif" / name, self._output / "original" / name:
                for path in service.rglob("*"):
                    is_draft = path.name.startswith(DRAFT_PREFIX) and path.is_file()
                    if is_draft or IN_A_SERVICE.fullmatch(path.relative_to(service).as_posix()):
                        yield path.relative_to(self._output).as_posix()
