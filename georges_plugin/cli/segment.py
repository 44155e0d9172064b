"""`georges segment`."""

from functools import partial
from pathlib import Path

import click

from georges_plugin.cli.options import PATH, annotation_options, seed_option
from georges_plugin.cli.progress import progress_bar
from georges_plugin.errors import InputError
from georges_plugin.imaging.segmentation.names import CNN, LABELS, METHODS, PICTURE, TEXT, TEXTURE
from georges_plugin.pipeline.workers.pytorch import start_torch
from georges_plugin.sources.configuration import load_settings


@click.command()
@click.argument("source", metavar="IMAGE", type=PATH)
@click.option("-o", "--output", type=PATH, metavar="FILE.png", required=True, help="The labels.")
@click.option("--method", type=click.Choice(METHODS), default=TEXTURE, show_default=True)
@seed_option
@click.option("--overlay", type=PATH, metavar="FILE.png", help="Write the page, tinted by label.")
@click.option(
    "--layout", type=PATH, metavar="FILE.json", help="Write outline, regions and characters."
)
@annotation_options
def segment(
    source: Path,
    output: Path,
    method: str,
    seed: int,
    overlay: Path | None,
    layout: Path | None,
    annotations: Path | None,
    base_url: str | None,
    manifest: Path | None,
) -> None:
    """Label each pixel of a page: 0 paper, 1 text, 2 picture. It needs no OCR."""
    if method == CNN:
        start_torch()
    from georges_plugin.imaging.segmentation.labelling import MIN_SIDE, segment_page
    from georges_plugin.outputs.guards import check_outputs
    from georges_plugin.outputs.iiif.highlights import Highlighter
    from georges_plugin.outputs.plain import save_png
    from georges_plugin.pipeline.stages.page import Page
    from georges_plugin.research import segment_shapes as shapes
    from georges_plugin.sources.opening import open_source
    from georges_plugin.storage.atomic import write_json

    document = open_source(source)
    if len(document.scans) > 1:
        raise InputError(source, f"has {len(document.scans)} pages; give one image")
    settings = load_settings(source, base_url=base_url, manifest=manifest)
    wanted = [(output, ".png"), (overlay, ".png"), (layout, ".json"), (annotations, ".json")]
    check_outputs(document, settings.manifest, wanted)
    highlighter = annotations and Highlighter(document, settings)
    page = Page.of(document.scans[0])
    if min(page.size) < MIN_SIDE:
        raise InputError(source, f"is under {MIN_SIDE} pixels wide or high: too small to segment")
    with progress_bar("Segmenting") as progress:
        if method == CNN:
            from georges_plugin.research.cnn_clusters import cnn_clusters

            found = segment_page(page.pixels, partial(cnn_clusters, progress=progress), seed)
        else:
            found = segment_page(page.pixels, method, seed)

    save_png(output, found.labels)
    if overlay:
        save_png(overlay, shapes.overlay(page.grey, found.labels))
    regions = {LABELS[label]: shapes.regions(found, label) for label in (TEXT, PICTURE)}
    if layout:
        characters = shapes.characters(page.grey, found.labels)
        outline = shapes.page_outline(found)
        write_json(layout, {"outline": outline, **regions, "characters": characters}, indent=None)
    if annotations and highlighter:
        places = [(page.name, box, tag) for tag, boxes in regions.items() for box in boxes]
        write_json(annotations, highlighter.page(annotations.name, places, {page.name: page.size}))
