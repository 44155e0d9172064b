"""`georges words`."""

import json
from pathlib import Path
from typing import Any

import click

from georges_plugin.cli.options import PATH, json_option
from georges_plugin.model.ocr import OcrPage


@click.command()
@click.argument("file", metavar="OCRFILE", type=PATH)
@json_option
def words(file: Path, as_json: bool) -> None:
    """List the words of an ALTO, hOCR, PAGE or ABBYY file.

    One a line: page, x, y, width, height and text, in the file's own unit.
    """
    from georges_plugin.sources.ocr.reader import read_ocr

    pages = [_describe(page) for page in read_ocr(file)]
    if as_json:
        click.echo(json.dumps({"pages": pages}))
        return
    for number, page in enumerate(pages, 1):
        for word in page["words"]:
            click.echo("\t".join(map(str, (number, *word["box"], word["text"]))))


def _describe(page: OcrPage) -> dict[str, Any]:
    return {
        "format": page.format,
        "unit": page.unit,
        "width": page.width and _number(page.width),
        "height": page.height and _number(page.height),
        "words": [
            {"text": word.text, "box": list(map(_number, word.box)), "estimated": word.estimated}
            for word in page.words()
        ],
    }


def _number(value: float) -> float:
    return int(value) if value == int(value) else round(value, 3)
