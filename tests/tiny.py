"""Tiny books, for tests that run the same document many times."""

import random

from PIL import Image, ImageDraw, ImageFont

from georges_plugin import Box, Line, OcrPage, Word, process_document
from georges_plugin.outputs.ocr.writers import to_alto
from georges_plugin.pipeline.commands.pages import approve_pages, list_approved
from georges_plugin.pipeline.folder.addresses import open_as_published
from georges_plugin.sources.configuration import load_settings
from material import load

WORDS = ["la", "ville", "de", "mer", "les", "livres", "de", "notre", "prix", "pour", "le", "roi"]
WIDTH, HEIGHT = 240, 320


def draw(book, name, seed=None, leaves=1):
    """A scan of one or two leaves of print, with its ALTO."""
    image = Image.new("RGB", (WIDTH * leaves, HEIGHT), (226, 212, 180))
    pen, font, dice = ImageDraw.Draw(image), ImageFont.load_default(15), random.Random(seed or name)
    lines = []
    for leaf in range(leaves):
        for y in range(36, HEIGHT - 44, 21):
            x, words = leaf * WIDTH + 32, []
            for word in ["de", *dice.choices(WORDS, k=9)]:
                box = Box.from_corners(*pen.textbbox((x, y), word, font))
                if box.right < (leaf + 1) * WIDTH - 32:
                    pen.text((x, y), word, (55, 45, 38), font)
                    words.append(Word(word, box))
                    x = box.right + 6
            lines.append(Line(tuple(words), Box.around(word.box for word in words)))
    if leaves == 2:
        pen.rectangle((WIDTH - 2, 0, WIDTH + 2, HEIGHT), (120, 105, 85))
    book.mkdir(parents=True, exist_ok=True)
    image.save(book / f"{name}.png")
    (book / f"{name}.xml").write_bytes(to_alto(OcrPage(tuple(lines), *image.size)))


def rename(book, old, new):
    for suffix in "png", "xml":
        (book / f"{old}.{suffix}").rename(book / f"{new}.{suffix}")


def remove(book, name):
    for suffix in "png", "xml":
        (book / f"{name}.{suffix}").unlink()


def run(book, out, **settings):
    return process_document(book, out, **{"jobs": 1, "tesseract": False} | settings)


def approve(book, out, *stems, is_approved=True):
    with open_as_published(book, settings := load_settings(book), out) as document:
        approve_pages(document, stems, settings, out, is_approved)


def approved(book, out):
    """The published names of the approved scans."""
    with open_as_published(book, settings := load_settings(book), out) as document:
        return sorted(list_approved(document, settings, out))


def image(out, name):
    return (out / f"iiif/{name}/full/max/0/default.jpg").read_bytes()


def canvases(out):
    """The end of each canvas's id, and its label."""
    items = load(out / "manifest.json")["items"]
    return [(item["id"].rpartition("/")[2], item["label"]["none"][0]) for item in items]
