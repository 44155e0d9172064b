"""How a folder was published, kept so that its pages can be reviewed and redone."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields
from itertools import chain
from pathlib import Path
from typing import Any

from georges_plugin.errors import InputError
from georges_plugin.model.folder import COLLECTION_NAME, MANIFEST_NAME, STATE_FOLDER
from georges_plugin.model.report import REPORT_NAME, SUMMARY_NAME
from georges_plugin.model.settings import Settings
from georges_plugin.model.triple import Triple
from georges_plugin.sources.manifests.nodes import read_json
from georges_plugin.storage.atomic import write_json

RECIPE = f"{STATE_FOLDER}/recipe.json"
# The report has the addresses, which `georges manifest` may change.
ADDRESSES = ("base_url", "image_service")
NOT_KEPT = ("jobs", "redo_approved", "new_addresses", *ADDRESSES)


def make_recipe(source: Path | str, settings: Settings) -> dict[str, Any]:
    def plain(value: Any) -> Any:
        if isinstance(value, Path):
            return str(value.absolute())
        return list(value) if isinstance(value, Triple) else value

    kept = {
        f.name: plain(getattr(settings, f.name)) for f in fields(settings) if f.name not in NOT_KEPT
    }
    return {"source": plain(source), "settings": kept}


def read_base_url(output: Path) -> str | None:
    """Return the folder's base URL. If a power cut tore its report, other files still tell."""
    names = REPORT_NAME, SUMMARY_NAME, MANIFEST_NAME, COLLECTION_NAME
    for path in chain((output / name for name in names), output.glob("iiif/*/info.json")):
        with suppress(InputError, LookupError, TypeError, AttributeError):
            data = read_json(path)
            if "base_url" in data:
                return str(data["base_url"])
            return str(data["id"].rsplit("/", 2 if path.name == "info.json" else 1)[0])
    return None


def load_recipe(output: Path, published: Settings) -> tuple[str, Settings]:
    with _open_recipe(output) as recipe:
        values = recipe["settings"] | {name: getattr(published, name) for name in ADDRESSES}
        return recipe["source"], Settings(**values)


def read_named_casebase(output: Path) -> Path | None:
    """Return the base that was named when the folder was last published or reviewed."""
    with suppress(InputError):
        return read_source_and_casebase(output)[1]
    return None


def remember_casebase(output: Path, named: Path | None) -> None:
    """Note in the folder that work is stored in this base, so that the next run finds it."""
    with _open_recipe(output) as recipe:
        if named and recipe["settings"].get("casebase") != (path := str(named.absolute())):
            recipe["settings"]["casebase"] = path
            write_json(output / RECIPE, recipe, durable=True)


def read_source_and_casebase(output: Path) -> tuple[Path, Path | None]:
    """Return the folder's source, and its case base if one was named for the run."""
    with _open_recipe(output) as recipe:
        named = recipe["settings"].get("casebase")
        return Path(recipe["source"]), Path(named) if named else None


@contextmanager
def _open_recipe(output: Path) -> Iterator[Any]:
    try:
        yield read_json(output / RECIPE)
    except (LookupError, TypeError, AttributeError):
        raise InputError(output / RECIPE, "is damaged; 'georges run' writes it again") from None
