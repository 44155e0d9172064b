"""Moving a published folder to another address."""

import re
from typing import Any

from georges_plugin.model.folder import (
    CONTENTS,
    FOLDERS,
    MANIFEST_NAME,
    PDF_NAME,
    SEARCH,
    TEXT_NAME,
)
from georges_plugin.model.settings import Settings


def rebase(value: Any, old: Settings, new: Settings, *, canvases_too: bool = False) -> Any:
    """Return a copy of JSON data with only the addresses of what we published changed."""
    canvases, pdf = ["canvas"] if canvases_too else [], [PDF_NAME] if old.pdf else []
    text, search = [TEXT_NAME] if old.offers_text else [], [SEARCH] if old.search else []
    folders = "|".join(f"{name}/" for name in (*FOLDERS, CONTENTS, *canvases, *search))
    names = "|".join(f"{re.escape(name)}$" for name in (MANIFEST_NAME, *pdf, *text))
    files = re.compile(f"{re.escape(old.base_url)}/(?={folders}|{names})")

    def walk(item: Any) -> Any:
        if isinstance(item, dict):
            return {key: walk(child) for key, child in item.items()}
        if isinstance(item, list):
            return [walk(child) for child in item]
        if not isinstance(item, str):
            return item
        if old.image_service and item.startswith(old.image_service):
            return f"{new.image_service}{item.removeprefix(old.image_service)}"
        return new.base_url + item.removeprefix(old.base_url) if files.match(item) else item

    return walk(value)
