"""The languages that have an anchor word, and how to tell them apart."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from georges_plugin.errors import UsageError


class Language(NamedTuple):
    code: str
    aliases: str
    anchor_word: str
    tesseract_model: str
    common_words: str


LANGUAGES = (
    Language(
        "fr", "fra fre french", "de", "fra",
        "de la le les des et du un une en que qui dans pour est il au aux ce sur pas par ne à "
        "se plus avec sont vous nous je ou mais cette son ses",
    ),
    Language(
        "en", "eng english", "the", "eng",
        "the of and to in a is that for it was with as be by on not which this have from you at",
    ),
    Language(
        "de", "deu ger german", "der", "deu",
        "der die und den von zu das mit sich des auf für ist im dem nicht ein eine als auch in "
        "es oder wird daß so vnd",
    ),
    Language(
        "pt", "por portuguese", "de", "por",
        "de a o que e do da em um para com não uma os no se na por mais as dos das ao",
    ),
    Language(
        "es", "spa spanish", "de", "spa",
        "de la que el en y a los del se las por un para con no una su al lo como más es",
    ),
    Language(
        "it", "ita italian", "di", "ita",
        "di e il la che in a per un del non è della le si con i una da al gli nel più delle",
    ),
    Language(
        "nl", "nld dut dutch", "de", "nld",
        "de van het een en in is dat op te zijn met voor niet aan die er ook als den ende",
    ),
    Language(
        "la", "lat latin", "et", "lat",
        "et in est non ad ut cum quod qui quae de sed ex per si ab enim autem esse sunt vel hoc",
    ),
)  # fmt: skip


def find_language(name: str) -> Language:
    """Return the language with this two- or three-letter code or English name.

    >>> find_language("pt-BR").anchor_word
    'de'
    """
    primary = name.lower().replace("_", "-").replace("+", "-").partition("-")[0]
    for language in LANGUAGES:
        if primary in (language.code, *language.aliases.split()):
            return language
    known = ", ".join(language.code for language in LANGUAGES)
    raise UsageError(
        f"unknown language {name!r}: choose one of {known}, name an installed Tesseract model, "
        "or give the --word"
    )


def detect_language(words: Iterable[str]) -> Language:
    """Return the language whose common words cover most of the text, or else French.

    >>> detect_language("Es war einmal ein Buch, das in der Truhe lag".split()).code
    'de'
    """
    counts = Counter(word.casefold().strip(".,;:!?") for word in words)

    def coverage(language: Language) -> float:
        # Poor OCR is full of stray single letters, so they count for little.
        common = language.common_words.casefold().split()
        return sum(counts[word] * (1 if len(word) > 1 else 0.25) for word in common)

    return max(LANGUAGES, key=coverage)


def known_language(name: str | None) -> Language | None:
    """Return the language of this name, or None if there is none or it is a Tesseract model."""
    try:
        return find_language(name) if name else None
    except UsageError:
        return None
