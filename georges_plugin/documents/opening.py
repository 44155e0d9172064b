"""Opening whatever the user gives as a document."""

from pathlib import Path

from georges_plugin.documents.discovery import AmbiguousFolderError, open_document
from georges_plugin.documents.listed import manifest_document
from georges_plugin.documents.mets import described_by, mets_document
from georges_plugin.documents.model import Document
from georges_plugin.documents.references import is_remote
from georges_plugin.settings import Settings

PROCESS_METADATA = "meta.xml"
METADATA_FILES = (PROCESS_METADATA, "mets.xml")


def open_source(source: Path | str, settings: Settings, output: Path | None = None) -> Document:
    """A folder, an image, a METS file, a IIIF manifest, or the address of a manifest."""
    if is_remote(str(source)):
        return manifest_document(str(source), settings)
    path = Path(source)
    if path.is_file():
        if path.suffix.lower() in (".json", ".jsonld"):
            return manifest_document(path, settings)
        if path.name == PROCESS_METADATA:  # its references are those of the host's server
            path = path.parent
        elif path.suffix.lower() in (".xml", ".mets"):
            return mets_document(path, settings)
    metadata = next((path / name for name in METADATA_FILES if (path / name).is_file()), None)
    try:
        document = open_document(path, settings.ocr, output)
    except AmbiguousFolderError:
        if not metadata or metadata.name == PROCESS_METADATA:
            raise
        return mets_document(metadata, settings)
    return described_by(document, metadata) if metadata else document
