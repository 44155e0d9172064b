"""The built-in stages that concern a whole document. They run in the main process."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pluggy

from georges_plugin import Report, Settings, hookimpl


@hookimpl(trylast=True)
def georges_process_document(
    manager: pluggy.PluginManager, source: Path | str, output: Path, settings: Settings
) -> Report:
    from georges_plugin.pipeline.commands.run import publish

    return publish(manager, source, Path(output), settings)


@hookimpl(trylast=True)
def georges_build_manifest(report: Report, output: Path) -> dict[str, Any]:
    from georges_plugin.outputs.iiif.manifest import build_manifest  # iiif-prezi3 is slow to import

    return build_manifest(report, output)


@hookimpl(trylast=True)
def georges_build_pdf(report: Report, pages: Mapping[str, Path], output: Path) -> Path:
    from georges_plugin.outputs.pdf.binding import bind

    bind(report, pages, output)
    return output
