"""Where things lie in a published folder, and at which address."""

from urllib.parse import quote

MANIFEST_NAME = "manifest.json"
COLLECTION_NAME = "collection.json"
PDF_NAME = "document.pdf"
TEXT_NAME = "document.txt"
SEARCH = "search"  # what the addresses of the search service start with
INDEX = f"{SEARCH}/index.sqlite"
STATE_FOLDER = ".georges"
LAYERS = f"{STATE_FOLDER}/layers"
FOLDERS = ("iiif", "original", "ocr", "text")
CONTENTS = "contents"  # what the ids of our ranges start with
IMAGE_FILE, BITONAL_FILE = "0/default.jpg", "0/bitonal.jpg"
# Whatever info.json offers, Universal Viewer asks for the widths 90 and 200, TIFY for 96 or 98,
# and mirador-textoverlay for 256.
THUMBNAIL_WIDTHS = (90, 96, 98, 200, 256)


def ocr_path(name: str, ocr_format: str | None) -> str:
    return f"ocr/{name}.{'hocr' if ocr_format == 'hocr' else 'xml'}"


def words_path(lines_path: str) -> str:
    """Return the file of a page's words, which lies beside that of its lines."""
    return lines_path.removesuffix("lines.json") + "words.json"


def layers_path(name: str) -> str:
    return f"{LAYERS}/{name}.pdf"


def canvas_address(base_url: str, name: str) -> str:
    """Return the id of a page's canvas, in a manifest of our own."""
    return make_address(base_url, f"canvas/{name}")


def make_address(base_url: str, path: str) -> str:
    """Return the address of a path in a published folder.

    >>> make_address("https://example.org/book", "iiif/n° 1#2")
    'https://example.org/book/iiif/n%C2%B0%201%232'
    """
    return f"{base_url}/{quote(path, errors='surrogateescape')}"


def list_own_addresses(base_url: str) -> tuple[str, ...]:
    """Return what the addresses start with that follow the pages whenever those change."""
    folders = (f"{name}/" for name in (*FOLDERS, SEARCH))
    return tuple(
        f"{base_url}/{name}" for name in (*folders, PDF_NAME, TEXT_NAME, f"{CONTENTS}/pdf/")
    )
