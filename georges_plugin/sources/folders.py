"""What the names of a document's subfolders say about their content."""

import re
from pathlib import Path

# Where several subfolders hold images, the first pattern that matches just one of them wins.
SCAN_FOLDERS = (
    r"(.*_)?masters?",
    r"masters?_.*|orig(inals?|_.*)?",
    r".*_masters?_(?!(.*_)?media$).*",
    r"(.*_)?tiff?s?|ocr-d-img",
    r"images?|img|scans?",
    r".*_media",
    r"max",
    r"jpe?gs?|default",
)
MASTER_FOLDERS = SCAN_FOLDERS[:5]
THUMBNAILS = r"(.*[-_])?thumb(s|nails?)?([-_]?\d+)?"
OTHER_VERSIONS = (THUMBNAILS, r"thumb.*|min|small|previews?|derivatives?|clean(ed)?")
OCR_FOLDER = r"(.*[-_ ])?(alto|abbyy|h?ocr|page|pagexml|xml|fulltext|te?xt)([-_ \d].*)?"


def is_named(folder: Path, *patterns: str) -> bool:
    return any(re.fullmatch(pattern, folder.name.lower()) for pattern in patterns)
