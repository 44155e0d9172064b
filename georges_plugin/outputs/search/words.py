"""The file of a page's words with their boxes, from which the index is built."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from georges_plugin.errors import InputError
from georges_plugin.model.box import Box
from georges_plugin.model.folder import words_path
from georges_plugin.model.ocr import Line, OcrPage, Word
from georges_plugin.sources.manifests.nodes import read_json
from georges_plugin.sources.ocr.lines import spread_tokens
from georges_plugin.storage.atomic import write_json
from georges_plugin.storage.checksums import file_digest


def write_words(ocr: OcrPage, output: Path, lines_path: str) -> None:
    """Keep the words in image pixels, with a checksum of the lines that they belong to."""

    def row(word: Word, hyphen: str) -> list[object]:
        whole = [word.whole] if word.whole else []
        return [word.text + hyphen, *(round(value, 1) for value in word.box), *whole]

    lines = [
        [row(word, line.hyphen if word is line.words[-1] else "") for word in line.words]
        for line in ocr.lines
    ]
    data = {"of": file_digest(output / lines_path), "lines": lines}
    write_json(output / words_path(lines_path), data, indent=None)


def read_words(output: Path, lines_path: str) -> Sequence[Line] | None:
    """Return a page's lines of words, or None if their file is missing or out of date."""
    with suppress(InputError, LookupError, TypeError, ValueError):
        data = read_json(output / words_path(lines_path))
        if data["of"] == file_digest(output / lines_path):
            rows = (
                tuple(Word(w[0], Box(*w[1:5]), whole="".join(w[5:])) for w in line)
                for line in data["lines"]
            )
            return [Line(words, Box.around(w.box for w in words)) for words in rows if words]
    return None


def estimate_words(output: Path, lines_path: str) -> Sequence[Line]:
    """Return a page's words as its lines suggest them."""
    lines = ((text.split(), Box(*box)) for text, *box in read_json(output / lines_path))
    return [Line(tuple(spread_tokens(tokens, box)), box) for tokens, box in lines]
