"""The fingerprints that release 0.2 gave to the pages of a PDF.

It took a page's one image for the scan even under annotations or a mask, and it rendered other
pages by the resolution of their large images alone.
"""

import hashlib
from pathlib import Path

from georges_plugin.sources.images.decoding import to_grey
from georges_plugin.sources.images.pdf import opened_page, samples_of
from georges_plugin.sources.images.pdf_view import early_view_of


def early_page(path: Path, frame: int) -> tuple[str, tuple[int, int]] | None:
    """Return the page's fingerprint and size in that release, or None if they are as today."""
    with opened_page(path, frame) as (page, today):
        view = early_view_of(page)
        if view.size == today.size and (view.image is None) == (today.image is None):
            return None
        colours = view.cut(samples_of(path, page, view))
    return hashlib.sha256(to_grey(colours).tobytes()).hexdigest(), view.size
