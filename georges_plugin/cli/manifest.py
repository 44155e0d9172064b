"""`georges manifest`."""

from pathlib import Path

import click

from georges_plugin.cli.options import PATH, image_service_option, manifest_option
from georges_plugin.pipeline.plugins import plugin_manager


@click.command()
@click.argument("output", metavar="OUT", type=PATH)
@manifest_option
@click.option("--base-url", metavar="URL", help="The folder's new address.")
@image_service_option
def manifest(
    output: Path, manifest: Path | None, base_url: str | None, image_service: str | None
) -> None:
    """Rewrite a published folder's manifest and info.json files; no image is touched."""
    from georges_plugin.pipeline.commands.manifest import republish

    notes, warnings = republish(plugin_manager(), output, manifest, base_url, image_service)
    for warning in warnings:
        click.echo(f"warning: {click.format_filename(warning)}")
    click.echo(f"manifest of {click.format_filename(output)} rewritten")
    if notes:
        click.echo(f"{len(notes)} note(s) on its canvases are in the report")
