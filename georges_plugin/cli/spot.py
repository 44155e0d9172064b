"""`georges spot`."""

import json
from pathlib import Path
from typing import Any

import click

from georges_plugin.cli.options import (
    PATH,
    annotation_options,
    json_option,
    ocr_option,
    source_options,
)
from georges_plugin.model.box import Box
from georges_plugin.model.report import exit_code
from georges_plugin.sources.configuration import load_settings


def _place(context: click.Context, option: click.Parameter, text: str | None) -> Any:
    if text is None:
        return None
    name, _, numbers = text.rpartition(":")
    try:
        box = Box(*(round(float(number)) for number in numbers.split(",")))
    except (ValueError, TypeError, OverflowError):
        name = ""
    if not name or box.is_empty:
        raise click.BadParameter("expected a page and a box in pixels, such as 0001:310,422,38,30")
    return name, box


@click.command()
@click.argument("source", metavar="DOC")
@click.option("--example", metavar="STEM:X,Y,W,H", callback=_place, help="One occurrence.")
@click.option("--word", "text", help="Instead, a word that the OCR read at least once.")
@ocr_option
@json_option
@click.option("--sheet", type=PATH, metavar="FILE.png", help="Write a contact sheet.")
@annotation_options
@source_options
def spot(
    source: str,
    example: tuple[str, Box] | None,
    text: str | None,
    as_json: bool,
    sheet: Path | None,
    annotations: Path | None,
    **given: Any,
) -> int:
    """Find a word by its image, best match first.

    One a line: page, x, y, width, height and score.
    """
    if bool(example) == bool(text):
        raise click.UsageError("give either --example or --word")

    from georges_plugin.outputs.guards import check_outputs
    from georges_plugin.outputs.iiif.highlights import Highlighter
    from georges_plugin.outputs.plain import save_png
    from georges_plugin.research.contact_sheet import contact_sheet
    from georges_plugin.research.word_search import example_at, find_example, search
    from georges_plugin.sources.opening import open_source
    from georges_plugin.storage.atomic import write_json

    settings = load_settings(source, **given)
    document = open_source(source, settings)
    check_outputs(document, settings.manifest, [(sheet, ".png"), (annotations, ".json")])
    highlighter = annotations and Highlighter(document, settings)
    wanted = example_at(document, *example) if example else find_example(document, text or "")
    found = search(document, wanted)

    if sheet:
        save_png(sheet, contact_sheet(found.matches))
    if annotations and highlighter:
        places = [(match.page, match.box, text) for match, _ in found.matches]
        write_json(annotations, highlighter.page(annotations.name, places, found.sizes))
    rows = [(m.page, [round(v) for v in m.box], round(score, 4)) for m, score in found.matches]
    if as_json:
        matches = [{"page": page, "box": box, "score": score} for page, box, score in rows]
        click.echo(json.dumps({"matches": matches}))
    else:
        for page, box, score in rows:
            click.echo("\t".join(map(str, (click.format_filename(page), *box, score))))
    for failure in found.failed:
        click.echo(f"georges: {failure.error}", err=True)
    return exit_code(len(found.sizes), len(found.failed))
