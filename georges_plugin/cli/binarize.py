"""`georges binarize`."""

from pathlib import Path

import click

from georges_plugin.cli.options import PATH, seed_option
from georges_plugin.cli.progress import progress_bar
from georges_plugin.errors import DiskFullError, GeorgesError
from georges_plugin.imaging.bitonal.names import AUTO, CANDIDATES, DEEP_PRIOR
from georges_plugin.model.report import exit_code
from georges_plugin.pipeline.workers.pytorch import start_torch


@click.command()
@click.argument("source", metavar="IMAGE|DOC", type=PATH)
@click.option(
    "-o",
    "--output",
    type=PATH,
    required=True,
    help="For an image, a PNG or Group 4 TIFF file; for a document, a folder.",
)
@click.option(
    "--method",
    type=click.Choice([AUTO, *CANDIDATES, DEEP_PRIOR], case_sensitive=False),
    default=AUTO,
    metavar="NAME",
    help=f"{', '.join(CANDIDATES)}, {DEEP_PRIOR}. Default: {AUTO}, the one predicted to be best.",
)
@click.option(
    "--format",
    "suffix",
    type=click.Choice(["png", "tif"]),
    default="png",
    help="Of the files in a folder. Default: png.",
)
@seed_option
def binarize(source: Path, output: Path, method: str, suffix: str, seed: int) -> int:
    """Write pages in black and white, and print the method used on each."""
    if method == DEEP_PRIOR:
        start_torch()
        from georges_plugin.imaging.deep.restoring import prior_ink
    from georges_plugin.imaging.bitonal.choice import find_ink
    from georges_plugin.model.settings import Settings
    from georges_plugin.outputs.plain import BitonalFiles
    from georges_plugin.pipeline.stages.page import Page
    from georges_plugin.sources.opening import open_source

    document = open_source(source, Settings(), output)
    files, failed = BitonalFiles.checked(document, output, f".{suffix}"), 0
    for scan in document.scans:
        try:
            page = Page.of(scan)
            if method == DEEP_PRIOR:
                with progress_bar("Binarising") as progress:
                    ink, used = prior_ink(page.grey, seed, progress), method
            else:
                ink, used = find_ink(page.grey, method)
            files.save(page, ~ink)
            click.echo(f"{click.format_filename(scan.name)}\t{used}")
        except DiskFullError:
            raise
        except GeorgesError as error:
            click.echo(f"georges: {scan.problem or error}", err=True)
            failed += 1
    return exit_code(len(document.scans) - failed, failed)
