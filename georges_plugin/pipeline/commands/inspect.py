"""`georges inspect`: what would be published. No scan is decoded, and nothing is written."""

from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from georges_plugin.errors import GeorgesError, explain
from georges_plugin.model.document import Document, Scan
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.commands.batch import options_for
from georges_plugin.pipeline.folder.document_paths import name_documents
from georges_plugin.sources.configuration import load_settings
from georges_plugin.sources.opening import open_source
from georges_plugin.sources.packages.collection import Collection

FORMAT, VERSION = "georges-inspection", 1
Json = dict[str, Any]


def inspect(source: str, options: Json) -> tuple[Iterator[Json], list[str]]:
    """Return each document as `batch` would find it, and warnings about what lies between.

    Where there is only one, it is as `run` would read the `source`.
    """
    root = Path(source)
    found = Collection(root.resolve()) if root.is_dir() else None
    if not found or not found.documents or len(found.documents) + len(found.targets) < 2:
        return iter([_inspect_one(source, None, options)]), []
    names = name_documents(found.root, found.documents)
    documents = (
        _inspect_one(str(path), name, options_for(options, relative))
        for path, (name, relative) in names.items()
    )
    return documents, [*found.warnings, *found.remarks]


def _inspect_one(source: str, name: str | None, options: Json) -> Json:
    try:
        settings = load_settings(source, document=name, **options)
        with open_source(source, settings, peek=True, checks_bag=True) as document:
            return _describe(document, name or document.name, source, settings)
    except GeorgesError as error:
        if name is None:
            raise
        return {
            "name": name,
            "source": source,
            "pages": [],
            "warnings": [],
            "errors": [explain(error)],
        }


def _describe(document: Document, name: str, source: str, settings: Settings) -> Json:
    metadata = document.metadata.to_json()
    return {
        "name": name,
        "source": source,
        "title": metadata.pop("title") or document.name,
        "metadata": metadata,
        "contents": [asdict(section) for section in document.contents],
        "pages": [_describe_page(scan, document, settings) for scan in document.scans],
        "unused": document.unused,
        "joined": list(document.joined),
        "warnings": list(document.warnings),
        "errors": [scan.problem for scan in document.scans if scan.problem],
    }


def _describe_page(scan: Scan, document: Document, settings: Settings) -> Json:
    spare = "tesseract" if settings.runs_tesseract else None
    is_pdf = scan.path.suffix.lower() == ".pdf" and not scan.problem
    return {
        "name": scan.name,
        "label": scan.label or scan.name,
        "image": document.shown(scan.path),
        "frame": scan.frame,
        "text_from": "file" if scan.ocr_path else "pdf" if is_pdf and _has_text(scan) else spare,
        "ocr": scan.ocr_path and document.shown(scan.ocr_path),
        "ocr_page": scan.ocr_page,
        "error": scan.problem,
    }


def _has_text(scan: Scan) -> bool:
    from georges_plugin.sources.ocr.text_layer import read_text_layer

    try:
        return bool(read_text_layer(scan.path, scan.frame).lines)
    except (GeorgesError, OSError):
        return False
