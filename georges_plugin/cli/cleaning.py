"""`georges run` and `georges clean`."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from georges_plugin.api import process_document
from georges_plugin.cli.grouped_help import GroupedCommand
from georges_plugin.cli.options import (
    PATH,
    image_service_option,
    manifest_option,
    measuring_options,
    metadata_options,
    source_options,
    together,
    triple_option,
)
from georges_plugin.cli.progress import progress_plugins
from georges_plugin.errors import OutputError, UsageError
from georges_plugin.model.kinds import KINDS
from georges_plugin.model.report import Report
from georges_plugin.model.settings import (
    COLOURS,
    DEFAULT_BASE_URL,
    DEFAULT_METHOD,
    IMAGE_FORMATS,
    METHODS,
)
from georges_plugin.pipeline.plugins import plugin_manager
from georges_plugin.sources.configuration import load_settings
from georges_plugin.sources.listing import name_some

page_options = together(
    click.option(
        "--reframe/--no-reframe",
        default=None,
        help="Split, straighten and crop the pages, and move their OCR with them.",
    ),
    click.option("--split/--no-split", default=None, help="Make two pages of each spread."),
    click.option("--straighten/--no-straighten", default=None, help="Level each page's lines."),
    click.option("--crop/--no-crop", default=None, help="Crop to the leaf, to one size a volume."),
    click.option(
        "--upright/--no-upright",
        default=None,
        help="Turn pages that lie sideways or upside down. In doubt, a page is left and flagged.",
    ),
    click.option(
        "--withhold-blank/--no-withhold-blank",
        default=None,
        help="Leave out the blank pages. One with a stamp or a pencil note is not blank.",
    ),
    click.option(
        "--withhold-targets/--no-withhold-targets",
        default=None,
        help="Leave out the scans of colour charts and test targets.",
    ),
)
cleaning_options = together(
    measuring_options,
    click.option(
        "--method",
        type=click.Choice(METHODS),
        help=f"How the triple is predicted. Default: {DEFAULT_METHOD}. Naming any other method "
        "turns off --flatten, --pictures, --margins, --colour and --other-side, unless you ask for "
        "them.",
    ),
    click.option(
        "--treatment",
        type=click.Choice(KINDS),
        help="Treat every page as text, as a picture whose paper is only lightened, or leave it as "
        "scanned. Default: chosen page by page.",
    ),
    click.option("--flatten/--no-flatten", default=None, help="Even out light, stains and tint."),
    click.option("--pictures/--no-pictures", default=None, help="Keep the tones of pictures."),
    click.option(
        "--margins/--no-margins",
        default=None,
        help="Whiten the scanner's bed and the page's edges.",
    ),
    click.option(
        "--colour",
        "--color",
        type=click.Choice(COLOURS),
        help="Keep real colour only (auto), or force grey or colour.",
    ),
    click.option(
        "--other-side/--no-other-side",
        default=None,
        help="Remove show-through by comparing each page with the other side of its leaf.",
    ),
    click.option("--texture/--no-texture", default=None, help="Find pictures by segmentation."),
    click.option(
        "--deep-prior",
        metavar="PAGES",
        help="Restore these with a neural network: all, doubtful, or stems with commas between.",
    ),
    page_options,
    triple_option(
        "Predict nothing: apply this black level, white level and gamma, and no other cleaning."
    ),
    click.option(
        "-j",
        "--jobs",
        type=click.IntRange(min=1),
        metavar="N",
        help="Pages at a time. Default: one per core, as far as memory allows.",
    ),
)

pdf_options = together(
    click.option(
        "--pdf-greys/--no-pdf-greys",
        "--pdf-grays/--no-pdf-grays",
        default=None,
        help="Keep every grey of the text in the PDF, which makes it several times larger.",
    ),
    click.option(
        "--pdf-picture-dpi",
        type=click.IntRange(min=1),
        metavar="DPI",
        help="Lower the PDF's pictures and covers to this resolution, such as 150.",
    ),
)

publishing_options = together(
    click.option(
        "-o", "--output", type=PATH, metavar="OUT", required=True, help="Folder to publish."
    ),
    click.option(
        "--base-url",
        metavar="URL",
        help=f"Where OUT is served. Default: its present address, else {DEFAULT_BASE_URL}.",
    ),
    click.option(
        "--keep-original/--no-keep-original",
        default=None,
        help="Offer the uncleaned image as a Choice.",
    ),
    click.option(
        "--pdf/--no-pdf", default=None, help="Also write a searchable PDF/A, OUT/document.pdf."
    ),
    click.option(
        "--pdf-parts/--no-pdf-parts",
        default=None,
        help="With --pdf, also write a PDF of each article or chapter in the table of contents.",
    ),
    pdf_options,
    click.option(
        "--search/--no-search",
        default=None,
        help="Let viewers search inside: write an index, and list the service in the manifest.",
    ),
    click.option(
        "--search-service",
        metavar="URL",
        help="With --search, where the search application serves this document; default: the base "
        "URL. Without --search, your own IIIF Content Search 1 service.",
    ),
    click.option(
        "--text/--no-text",
        default=None,
        help="Offer the plain text as OUT/document.txt. Default: with --search.",
    ),
    click.option(
        "--cleaning-note/--no-cleaning-note",
        default=None,
        help="Tell readers in one line how each page was cleaned. Default: yes.",
    ),
    click.option("--bitonal/--no-bitonal", default=None, help="Add the IIIF quality bitonal."),
    click.option(
        "--image-format",
        type=click.Choice(IMAGE_FORMATS),
        help="Static tiles (the default), or one pyramidal TIFF or JPEG 2000 a page.",
    ),
    click.option(
        "--redo-approved",
        is_flag=True,
        default=None,
        help="Clean approved pages again too. Those that come out differently need a new approval.",
    ),
    click.option(
        "--new-addresses",
        is_flag=True,
        default=None,
        help="Name the documents and pages as a first run would, although OUT has published them "
        "under other names. Links to the old addresses then break.",
    ),
    image_service_option,
    click.option(
        "--image-api", type=click.Choice([2, 3]), help="That server's version. Default: 3."
    ),
    metadata_options,
)


@click.command(cls=GroupedCommand)
@click.argument("source", metavar="DOC")
@publishing_options
@manifest_option
@cleaning_options
@source_options
def run(source: str, output: Path, **settings: Any) -> int:
    """Clean a document and publish it as IIIF.

    DOC is a folder of scans with OCR files named as they are, a PDF or ZIP file of scans, an
    Internet Archive item, a METS file, or a IIIF manifest. Options can also stand in a
    georges.toml at or above it.
    """
    with progress_plugins() as plugins:
        report = process_document(source, output, plugins=plugins, **settings)
    return conclude(report, output, advise_review(output))


@click.command(cls=GroupedCommand)
@click.argument("source", metavar="IMAGE|DOC")
@click.option(
    "-o",
    "--output",
    type=PATH,
    required=True,
    help="For an image, a PNG, TIFF or JPEG file; for a document, a folder. Or a PDF file.",
)
@click.option(
    "--format",
    "suffix",
    type=click.Choice(["png", "tif", "jpg", "jp2"]),
    default="png",
    help="Of the files in a folder or a bag. Default: png. Only jpg loses anything.",
)
@click.option(
    "--bag",
    is_flag=True,
    help="Make the folder a BagIt bag for a repository: the pages, their OCR, and a METS file with "
    "the record, checksums and provenance.",
)
@click.option("--pdf/--no-pdf", default=None, help="With --bag, add a searchable PDF/A.")
@pdf_options
@metadata_options
@cleaning_options
@source_options
def clean(source: str, output: Path, suffix: str, bag: bool, **settings: Any) -> int:
    """Clean an image or a document into plain image files, one searchable PDF/A, or a bag."""
    from georges_plugin.pipeline.commands.clean import clean_to_images, clean_to_pdf

    is_pdf = output.suffix.lower() == ".pdf" and not output.is_dir()
    if bag and is_pdf:
        raise UsageError("a bag is a folder; to have the PDF in it, give -o DIR --bag --pdf")
    if settings["pdf"] and not (bag or is_pdf):
        raise UsageError("--pdf goes with --bag; for the PDF alone, give -o FILE.pdf")
    chosen = load_settings(source, **settings)
    with progress_plugins() as plugins:
        given = plugin_manager(plugins), source, output, chosen
        if bag:
            from georges_plugin.pipeline.commands.bag import clean_to_bag

            report = clean_to_bag(*given, f".{suffix}")
        else:
            report = clean_to_pdf(*given) if is_pdf else clean_to_images(*given, f".{suffix}")
    status = conclude(report, output)
    if bag and report.failed:
        raise OutputError(
            output, "no bag is written unless every page is done; mend or move away those scans"
        )
    return status


def describe_joining(folders: Sequence[str]) -> str:
    return f"The scans of {len(folders)} folders are joined into one book: {name_some(folders)}"


def advise_review(output: Path) -> str:
    return f"To look at them, run: georges serve {shlex.quote(click.format_filename(output))}"


def conclude(report: Report, output: Path, advice: str = "Compare them with their scans.") -> int:
    for failure in report.failed:
        click.echo(f"georges: {failure.error}", err=True)
    for warning in report.warnings:
        click.echo(f"warning: {click.format_filename(warning)}")
    if report.pages:
        done, total = len(report.pages), len(report.document.scans)
        click.echo(f"{done} of {total} page(s) cleaned into {click.format_filename(output)}")
    if withheld := [page.scan.name for page in report.withheld]:
        click.echo(
            click.format_filename(f"{len(withheld)} page(s) withheld: {name_some(withheld)}")
        )
    if turned := sum(bool(page.scan.turn) for page in report.pages):
        click.echo(f"{turned} page(s) turned")
    if report.document.joined:
        click.echo(click.format_filename(describe_joining(report.document.joined)))
    if split := sum(len(page.frames) > 1 for page in report.pages):
        click.echo(f"{split} spread(s) split into two pages")
    if report.standing:
        count = len(report.standing)
        click.echo(f"{count} approved page(s) left as published; --redo-approved cleans them again")
    if report.ended_approvals is not None:
        click.echo(f"{len(report.ended_approvals)} approval(s) ended")
    if report.manifest_notes:
        click.echo(f"{len(report.manifest_notes)} note(s) on the canvases are in the report")
    if doubtful := [page.scan.name for page in report.pages if page.doubtful and not page.stands]:
        names = ", ".join(map(click.format_filename, doubtful[:10]))
        click.echo(f"{len(doubtful)} doubtful: {names}{' ...' if len(doubtful) > 10 else ''}")
        click.echo(advice)
    elif report.pages:
        click.echo("0 doubtful")
    return report.exit_code
