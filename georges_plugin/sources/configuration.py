"""Settings from a `georges.toml`, under those that the caller gives."""

import difflib
import os
import tomllib
import typing
from pathlib import Path
from typing import Any
from urllib.parse import quote

from georges_plugin.errors import InputError, UsageError
from georges_plugin.model.plugin_tables import normalise_tables
from georges_plugin.model.settings import Additions, Settings
from georges_plugin.model.triple import Triple
from georges_plugin.storage.limits import MAX_SETTINGS_BYTES, read_limited
from georges_plugin.storage.lookup import find_files_above

FILE_NAME = "georges.toml"
# The file may have come with the document, so it cannot widen what the document may reach.
CALLER_ONLY = ("allow_downloads", "allow_outside")
PER_DOCUMENT = ("ocr", "manifest")
PROSE = ("title", "rights", "attribution")
LARGEST, LONGEST = 10**6, 255  # of a number, and of a file's name in bytes


def load_settings(source: Path | str, *, document: str | None = None, **given: Any) -> Settings:
    """Return the settings for the document at `source`. A value of None counts as not given.

    `document` stands for `{document}` in addresses; by default, the name of the folder does.
    """
    given = {name: value for name, value in given.items() if value is not None}
    folder = Path(source) if Path(source).is_dir() else Path(source).parent
    if "://" in str(source):
        folder = Path.cwd()
    path = next(find_files_above(folder, FILE_NAME), None)
    stored = _read(path, folder) if path else {}
    overruled = (
        [*Additions._fields, "treatment", "other_side"]
        if "triple" in given
        else ["triple"]
        if "method" in given
        else []
    )
    if os.environ.get("GEORGES_CASEBASE"):
        overruled.append("casebase")
    values = {name: value for name, value in stored.items() if name not in overruled} | given
    if given.get("plugin_settings") and stored.get("plugin_settings"):  # table by table
        values["plugin_settings"] = stored["plugin_settings"] | normalise_tables(
            given["plugin_settings"]
        )
    # In a batch, each document has its own place at the services that we feed.
    for name in ("image_service", "search_service") if values.get("search") else ["image_service"]:
        if document and "{document}" not in values.get(name, "{document}"):
            values[name] = f"{values[name].rstrip('/')}/{{document}}".replace("=/", "=")
    if document is None:
        is_container = (
            Path(source).suffix.lower() in (".pdf", ".zip", ".cbz") and Path(source).is_file()
        )
        document = Path(source).stem if is_container else folder.resolve().name
    own_name = quote(document, errors="surrogateescape")
    for name in ("base_url", "image_service", "search_service"):
        if "{document}" in values.get(name, ""):
            values[name] = values[name].replace("{document}", own_name)
    try:
        return Settings(**values)
    except UsageError as error:
        if stored:
            raise UsageError(f"{error} (settings were also read from {path})") from None
        raise


def _read(path: Path, document: Path) -> dict[str, Any]:
    try:
        data = read_limited(path, MAX_SETTINGS_BYTES)
        wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
        table = tomllib.loads(data.decode("utf-16" if wide else "utf-8-sig"))
    except UnicodeError:
        raise InputError(path, "is not UTF-8; save it as that") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(path, f"not valid TOML: {error}") from None
    except RecursionError:
        raise InputError(path, "its values are nested too deeply") from None
    except ValueError:
        raise InputError(path, "holds a number that is too large") from None
    hints, values = typing.get_type_hints(Settings), dict[str, Any]()
    del hints["plugin_settings"]  # the file calls it `plugins`
    if "plugins" in table:
        try:
            values["plugin_settings"] = normalise_tables(table.pop("plugins"))
        except UsageError as error:
            raise InputError(path, str(error)) from None
    for key, value in table.items():
        name = key.replace("-", "_").replace("color", "colour").replace("behaviour", "behavior")
        if name not in hints:
            close = difflib.get_close_matches(name, [*hints, "plugins"], 1)
            advice = f"; did you mean {close[0].replace('_', '-')!r}?" if close else ""
            raise InputError(path, f"unknown key {key!r}{advice}")
        if name in CALLER_ONLY:
            raise InputError(path, f"{key!r} can only be given on the command line")
        if name == "metadata" and isinstance(value, dict | list | str):
            values[name] = value  # the settings check it
            continue
        for part in value if isinstance(value, list) else [value]:
            if fault := _find_fault(part, is_prose=name in PROSE):
                raise InputError(path, f"{key!r} cannot {fault}")
        kinds = _list_types(hints[name])
        if Triple in kinds:
            try:
                value = Triple.parse(
                    ",".join(map(str, value)) if isinstance(value, list) else str(value)
                )
            except UsageError as error:
                raise InputError(path, str(error)) from None
        elif Path in kinds and isinstance(value, str):
            # Unlike Path's, this leaves the name of an unknown user as it is.
            value = os.path.expanduser(value)  # noqa: PTH111
            value = (document if name in PER_DOCUMENT else path.parent) / value
        elif type(value) not in kinds:
            raise InputError(path, f"{key!r} cannot be {value!r}")
        values[name] = value
    return values


def _find_fault(value: object, is_prose: bool) -> str | None:
    """Return what is wrong with a value that no setting can have, or None."""
    if isinstance(value, list | dict):
        return "hold a table, or nested lists"
    if isinstance(value, int | float) and not abs(value) <= LARGEST:
        return f"be a number beyond {LARGEST:,}"
    if isinstance(value, str) and "\0" in value:
        return "hold the character NUL"
    if (
        isinstance(value, str)
        and not is_prose
        and any(len(n.encode()) > LONGEST for n in value.split("/"))
    ):
        return f"hold a name of more than {LONGEST} bytes"
    return None


def _list_types(hint: Any) -> set[Any]:
    """Return the types of value that an annotation allows."""
    if typing.get_origin(hint) is typing.Literal:
        return set(map(type, typing.get_args(hint)))
    if parts := typing.get_args(hint):
        return set().union(*map(_list_types, parts))
    return {int, float} if hint is float else {hint}
