"""The `georges` command. Each subcommand imports its heavy modules only when it runs."""

import os
import sys

import click

from georges_plugin.cli.augment import augment
from georges_plugin.cli.batch import batch
from georges_plugin.cli.binarize import binarize
from georges_plugin.cli.cases import cases
from georges_plugin.cli.cleaning import clean, run
from georges_plugin.cli.degrade import degrade
from georges_plugin.cli.evaluate import evaluate
from georges_plugin.cli.inspect import inspect
from georges_plugin.cli.log_options import log_options
from georges_plugin.cli.manifest import manifest
from georges_plugin.cli.pages import pages
from georges_plugin.cli.provenance import provenance
from georges_plugin.cli.segment import segment
from georges_plugin.cli.serve import serve
from georges_plugin.cli.spot import spot
from georges_plugin.cli.words import words
from georges_plugin.errors import GeorgesError, explain
from georges_plugin.log import get_logger, log_error
from georges_plugin.model.version import __version__
from georges_plugin.pipeline.workers.pool import own_this_process

SECTIONS: dict[str, list[click.Command]] = {
    "Commands": [
        run,
        batch,
        inspect,
        serve,
        clean,
        binarize,
        pages,
        cases,
        provenance,
        manifest,
        words,
    ],
    "Commands for research": [evaluate, spot, segment, degrade, augment],
}
for _command in (command for commands in SECTIONS.values() for command in commands):
    for _leaf in _command.commands.values() if isinstance(_command, click.Group) else [_command]:
        log_options(_leaf)


class _InSections(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, commands in SECTIONS.items():
            with formatter.section(title):
                formatter.write_dl([(str(c.name), c.get_short_help_str(100)) for c in commands])


@click.group(
    cls=_InSections,
    commands=[command for commands in SECTIONS.values() for command in commands],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="georges")
def georges() -> None:
    """Clean scanned pages with a black level, white level and gamma predicted for each.

    These three numbers are called a triple. Begin with `run`, then look at the result with `serve`.

    Exit status: 0, every page done; 1, some pages failed and the rest were written; 2, wrong call
    or unusable input.
    """


def main(command: click.Command = georges) -> None:
    """Run a command so that every error is one clear message and an exit status."""
    own_this_process()
    try:
        sys.exit(command.main(prog_name=command.name, standalone_mode=False))
    except click.ClickException as error:
        error.show()
        sys.exit(error.exit_code)
    except click.Abort:
        click.echo("georges: interrupted", err=True)
        sys.exit(130)
    except Exception as error:
        if os.environ.get("GEORGES_DEBUG"):
            raise
        log_error(get_logger(__name__), explain(error), error)
        click.echo(f"georges: {explain(error)}", err=True)
        sys.exit(getattr(error, "exit_code", GeorgesError.exit_code))
