"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from georges_plugin.casebase.location import find_casebase
from georges_plugin.model.languages import LANGUAGES
from georges_plugin.model.listing import LONGEST_LABEL, is_label
from georges_plugin.model.metadata import BEHAVIORS, DIRECTIONS
from georges_plugin.model.triple import Triple
from georges_plugin.sources.configuration import load_settings

Command = TypeVar("Command", bound=Callable[..., Any])
PATH = click.Path(path_type=Path)


def find_casebase_here(given: Path | None, holding: str = "cases") -> Path:
    """Return the case base for a command that has no document."""
    return find_casebase(load_settings(Path.cwd(), casebase=given).casebase, Path.cwd(), holding)


def together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def triple_option(text: str, *, required: bool = False) -> Callable[[Command], Command]:
    return click.option(
        "--triple",
        metavar="BL,WL,GAMMA",
        required=required,
        callback=lambda context, option, value: None if value is None else Triple.parse(value),
        help=text,
    )


casebase_option = click.option(
    "--casebase",
    type=PATH,
    metavar="FILE",
    help="The case base. Default: $GEORGES_CASEBASE, else the nearest georges.sqlite at or above "
    "the document, else the starter cases.",
)


def _check_operator(
    context: click.Context, option: click.Parameter, name: str | None
) -> str | None:
    if name and not is_label(name):
        raise click.BadParameter(f"a name is one line of at most {LONGEST_LABEL} characters")
    return name.strip() if name else None


operator_option = click.option(
    "--operator",
    metavar="NAME",
    envvar="GEORGES_OPERATOR",
    callback=_check_operator,
    help="Who decides and approves. The name goes in the case base and in bags, but is never "
    "published. Default: $GEORGES_OPERATOR, else none.",
)
seed_option = click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
ocr_option = click.option(
    "--ocr", type=PATH, help="OCR file, or folder of OCR files named as the scans."
)
tesseract_option = click.option(
    "--tesseract/--no-tesseract",
    default=None,
    help="Whether Tesseract reads the pages that have no OCR. Default: it does.",
)
language_options = together(
    click.option(
        "--lang",
        metavar="CODE",
        help=f"Language, which picks the anchor word: {', '.join(x.code for x in LANGUAGES)}. "
        "Default: detected from the text.",
    ),
    click.option("--word", help="The anchor word, whatever the language."),
    tesseract_option,
    click.option(
        "--tesseract-model",
        metavar="NAME",
        help="Any installed model, such as Fraktur or deu+lat. Default: that of --lang.",
    ),
)
measuring_options = together(ocr_option, language_options, casebase_option)
manifest_option = click.option(
    "--manifest",
    type=PATH,
    metavar="FILE",
    help="Your IIIF manifest, version 2 or 3, to publish with the cleaned images in it.",
)
metadata_options = together(
    click.option("--title", help="The title. Default: the package's, else its folder's name."),
    click.option(
        "--metadata",
        multiple=True,
        metavar="LABEL=TEXT",
        callback=lambda context, option, value: value or None,
        help="Such as Creator=Sand or Date=1846. It replaces the package's entry of that label.",
    ),
    click.option(
        "--rights",
        metavar="LICENCE",
        help="The address or name of a Creative Commons licence or a rights statement.",
    ),
    click.option("--attribution", metavar="TEXT", help="A credit that viewers must show."),
    click.option("--direction", type=click.Choice(DIRECTIONS), help="The reading direction."),
    click.option(
        "--behavior",
        "--behaviour",
        type=click.Choice(BEHAVIORS),
        help="How viewers lay out the pages. Default: paged for a bound book of single pages.",
    ),
)
annotation_options = together(
    click.option("--annotations", type=PATH, metavar="FILE.json", help="Write IIIF annotations."),
    click.option("--base-url", metavar="URL", help="As for run: it gives the canvases' ids."),
    click.option("--manifest", type=PATH, metavar="FILE", help="Annotate this one's canvases."),
)
image_service_option = click.option(
    "--image-service",
    metavar="URL",
    help="Where your image server offers OUT/images; each file's name is appended.",
)
source_options = together(
    click.option(
        "--join-folders",
        is_flag=True,
        default=None,
        help="Take the folders of scans in a document for the parts of one book, in name order.",
    ),
    click.option("--image-group", metavar="USE", help="The METS file group of the scans."),
    click.option("--ocr-group", metavar="USE", help="The METS file group of the OCR."),
    click.option(
        "--allow-outside",
        is_flag=True,
        help="Follow paths in a METS file or manifest out of the document's folder.",
    ),
    click.option(
        "--allow-downloads", is_flag=True, help="Fetch the remote files that the document lists."
    ),
    click.option(
        "--cache", type=PATH, metavar="DIR", help="For downloads. Default: ~/.cache/georges."
    ),
    click.option(
        "--timeout",
        type=float,
        metavar="SECONDS",
        help="How long to wait for a server. Default: 30.",
    ),
    click.option("--max-download", type=float, metavar="MB", help="Per file. Default: 1000."),
)
