"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from georges_plugin.languages import LANGUAGES
from georges_plugin.triple import Triple

Command = TypeVar("Command", bound=Callable[..., Any])
PATH = click.Path(path_type=Path)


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
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
ocr_option = click.option(
    "--ocr", type=PATH, help="OCR file, or folder of OCR files named as the scans."
)
measuring_options = together(
    ocr_option,
    click.option(
        "--lang",
        metavar="CODE",
        help=f"Language, which picks the anchor word: {', '.join(x.code for x in LANGUAGES)}. "
        "Default: detected from the text.",
    ),
    click.option("--word", help="The anchor word, whatever the language."),
    casebase_option,
)
