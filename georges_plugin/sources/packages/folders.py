"""What the names of a document's subfolders and files say about their content."""

import re
from pathlib import Path

# Versions of the same pages, best first. One such folder alone makes its parent a document.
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
# These count only beside another version.
ARCHIVAL = r"(.*[-_ ])?(master[-_ ]?(cop(y|ies)|files?)?|preservation|archival|hi(gh)?[-_ ]?res)"
COPIES = (
    r"(.*[-_ ])?(user[-_ ]?cop(y|ies)|cop(y|ies)|access|service|web|lo(w)?[-_ ]?res|display|medium"
    r"|presentation|jp2s?|jpe?g2000|jpe?gs?|pngs?)"
)
VERSIONS = (*SCAN_FOLDERS[:4], ARCHIVAL, *SCAN_FOLDERS[4:], COPIES)
THUMBNAILS = r"(.*[-_])?thumb(s|nails?)?([-_]?\d+)?"
DERIVATIVES = (THUMBNAILS, r"thumb.*|min|small|previews?|derivatives?|clean(ed)?|pdfs?")
OCR_FOLDER = r"(.*[-_ ])?(alto|abbyy|h?ocr|page|pagexml|xml|fulltext|te?xt)([-_ \d].*)?"

# Parts of one book.
NUMBER = r"[-_ .]*(\d+|[-_ .][ivxlc]+\b)"
CHAPTER = (
    r"(.*[^a-z])?(part|pt|partie|parte|teil|deel|ch|chap|chapter|chapitre|kap|kapitel|capitolo"
    rf"|cap[ií]tulo|hoofdstuk|section|abschnitt|quire|cahier|lage|gathering){NUMBER}.*"
    r"|\d+[-_ .]*(chapter|chapitre|kapitel).*"
)
FRONT = r"[\d_ .-]*(front|cover|title|titre|titel|prelim|pr[eé]face|intro|vorwort|contents).*"
BODY = r"[\d_ .-]*(body|main|text)([-_ ]?(matter|block))?"
BACK = r"[\d_ .-]*((cover[-_ ]?)?back|rear|append|index|plates|planches|tafeln|annex|anhang).*"
# These names, with nothing added, cannot be the title of a book of its own.
ENDS = (
    r"[\d_ .-]*(front|back|rear|covers?|title|titre|titel|prelims?|preliminaries|pr[eé]face|intro"
    r"|introduction|vorwort|contents|appendix|appendices|index|plates|planches|tafeln|annexe?s?"
    r"|anhang)([-_ ]?(matter|covers?|pages?|front|back|blatt))?[\d_ .-]*"
)
# The sides that were photographed one after the other, in the order in which they alternate.
SIDES = (
    ("odds?|impair(e?s)?|ungerade|dispari|impar(es)?", "evens?|pair(e?s)?|gerade|pari|par(es)?"),
    ("rectos?", "versos?"),
    ("left|links|gauche|l", "right|rechts|droite|r"),
)
PAGE_FOLDER = r"(?:(.*[-_ ])?(pages?|p|seite|leaf|folio|seq)[-_ .]*)?(\d+)"

# Files. What a repository keeps of a page, best first; and the marks of a small copy.
DATASTREAMS = ("obj|master|original", "jp2", "jpg|service|access", "medium_size|preview|tn|thumb.*")
SMALL = r"thumb(nail)?|tn|small|preview|medium|web|access|lo(w)?res"


def is_named(folder: Path, *patterns: str) -> bool:
    return any(re.fullmatch(pattern, folder.name.lower()) for pattern in patterns)


def rank(name: str, patterns: tuple[str, ...]) -> int:
    """Return the position of the first pattern that matches, or else their count."""
    found = (n for n, pattern in enumerate(patterns) if re.fullmatch(pattern, name.lower()))
    return next(found, len(patterns))
