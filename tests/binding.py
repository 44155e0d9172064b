"""Documents for the tests of the PDF, and ways to look into one."""

import re
import subprocess

import numpy as np
import pypdfium2
from PIL import Image

from georges_plugin import Box, Line, OcrPage, Word
from georges_plugin.outputs.ocr.writers import to_alto

SENTENCES = {
    "french": "L’été où ſa beauté s’éteignit",
    "greek": "ἐν ἀρχῇ ἦν ὁ λόγος",
    "hebrew": "בראשית ברא אלהים את השמים",
    "arabic": "كان يا مكان في قديم الزمان",
    "hindi": "एक समय की बात है",
    "chinese": "天地 玄黃 𠀋宙 洪荒",
}


def line_of(text, y, backwards=False, gap=18):
    words, x = [], 60
    for token in text.split():
        width = 26 * len(token)
        words.append(Word(token, Box(900 - x - width if backwards else x, y, width, 36)))
        x += width + gap
    return Line(tuple(words), Box.around(word.box for word in words))


def written(folder, lines, name="p", size=(900, 600), **options):
    """A scan with a bar for each word, and its ALTO."""
    folder.mkdir(exist_ok=True)
    pixels = np.full(size[::-1], 255, np.uint8)
    for word in (word for line in lines for word in line.words):
        pixels[word.box.grown(0, -12).slices()] = 0
    Image.fromarray(pixels).save(folder / f"{name}.png", **options)
    (folder / f"{name}.xml").write_bytes(to_alto(OcrPage(tuple(lines), *size)))
    return folder


def in_every_script(folder):
    """A page for each sentence."""
    for number, (name, text) in enumerate(SENTENCES.items()):
        line = line_of(text, 100, name in ("hebrew", "arabic"), 2 if name == "chinese" else 18)
        written(folder, [line], f"p{number}")
    return folder


def poppler_text(path, *options):
    text = subprocess.run(["pdftotext", *options, path, "-"], capture_output=True, check=True)
    return re.sub("[\u202a-\u202e]", "", text.stdout.decode())


def rendered(path, size, number=0):
    page = pypdfium2.PdfDocument(path)[number]
    image = page.render(min(np.subtract(size, 0.01) / page.get_size())).to_pil()
    return np.asarray(image.convert("RGB").resize(size))
