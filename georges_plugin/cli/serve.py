"""`georges serve`."""

from pathlib import Path

import click

from georges_plugin.cli.options import PATH, casebase_option, operator_option
from georges_plugin.model.folder import COLLECTION_NAME, MANIFEST_NAME
from georges_plugin.model.settings import DEFAULT_VIEWER


@click.command()
@click.argument("folder", metavar="OUT", type=PATH)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    help="Default: the port of the base URL if that is on this machine, else 8000.",
)
@click.option(
    "--viewer",
    metavar="URL",
    envvar="GEORGES_VIEWER",
    default=DEFAULT_VIEWER,
    help="The IIIF viewer that the review page links to. The manifest's address replaces "
    "{manifest}, or is added at the end. Default: $GEORGES_VIEWER, else Mirador's public viewer.",
)
@casebase_option
@operator_option
def serve(
    folder: Path, port: int | None, viewer: str, casebase: Path | None, operator: str | None
) -> None:
    """Serve OUT on this machine, to review it and for any IIIF viewer.

    OUT is a published folder, a folder that 'georges clean' wrote, or a Goobi or Kitodo process.
    """
    from georges_plugin.review.server import open_server

    server, base_url = open_server(folder, port, casebase, viewer, operator)
    url = f"http://127.0.0.1:{server.port}"
    listings = (name for name in (MANIFEST_NAME, COLLECTION_NAME) if (folder / name).is_file())
    also = "".join(f" and {name.removesuffix('.json')} at {url}/{name}" for name in listings)
    click.echo(f"Review at {url}/{also}; Ctrl-C stops.")
    if also and base_url.replace("//localhost", "//127.0.0.1") != url:
        click.echo(f"The manifest sends viewers to {base_url} for its images.")
    server.serve_forever()
