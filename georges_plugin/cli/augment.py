"""`georges augment`."""

from pathlib import Path
from typing import Any

import click

from georges_plugin.cli.options import PATH, seed_option
from georges_plugin.cli.progress import progress_bar
from georges_plugin.model.report import exit_code
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.workers.pytorch import start_torch


@click.command(context_settings={"show_default": True})
@click.argument("sources", metavar="DOC...", type=PATH, nargs=-1, required=True)
@click.option("-o", "--output", type=PATH, required=True, help="A folder; a run in it is resumed.")
@click.option("--steps", type=click.IntRange(min=1), default=2000, help="Of training, in all.")
@click.option("--samples", type=click.IntRange(0, 99_999), default=256, help="Patches to write.")
@click.option("--width", type=click.IntRange(1, 256), default=16, help="Of a new network.")
@seed_option
@click.option("--inception", type=PATH, metavar="FILE", help="Inception as TorchScript, for FID.")
def augment(sources: tuple[Path, ...], output: Path, **options: Any) -> int:
    """Train a DC-GAN on patches of your pages, and sample new ones."""
    start_torch()
    import numpy as np

    from georges_plugin.research.gan import augmenting
    from georges_plugin.sources.opening import open_source

    augmenting.check_output(output)
    scans = [scan for source in sources for scan in open_source(source, Settings(), output).scans]
    patches, failed = augmenting.cut_patches(scans, options["seed"])
    for failure in failed:
        click.echo(f"georges: {failure.error}", err=True)
    if patches:
        with progress_bar("Training") as progress:
            scores = augmenting.augment(np.array(patches), output, progress, **options)
        click.echo(
            "After {steps} steps, the Fréchet distance on {features} is {frechet_distance:.1f} "
            "({between_real_patches:.1f} between real patches)".format(**scores)
        )
    return exit_code(len(scans) - len(failed), len(failed))
