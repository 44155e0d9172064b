"""Reading manifests as plain JSON. iiif-prezi3 would drop what it does not know."""

import html
import json
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

from georges_plugin.errors import InputError
from georges_plugin.storage.limits import MAX_JSON_NESTING, read_limited

Node = dict[str, Any]
TAG = re.compile(
    r"</?(?:a|b|br|div|em|font|i|img|li|p|small|span|strong|sub|sup|u|ul)\b[^<>]*>", re.I
)
BREAK = re.compile(r"<(?:br|/p|/div|/li)\b[^<>]*>", re.I)


def as_list(value: Any) -> list[Any]:
    """Return a value as a list, since IIIF 2 allows one value wherever it allows several."""
    return value if isinstance(value, list) else [] if value in (None, "") else [value]


def objects(value: Any) -> list[Node]:
    return [item for item in as_list(value) if isinstance(item, dict)]


def id_of(value: Any) -> str:
    found = value.get("@id", value.get("id")) if isinstance(value, dict) else value
    return found if isinstance(found, str) else ""


def type_of(node: Node) -> str:
    """Return a node's type, without its prefix."""
    return str(next(iter(as_list(node.get("@type", node.get("type")))), "")).rpartition(":")[2]


def plain_text(language_map: Any) -> str | None:
    """Return the first text of a language map."""
    values = language_map.values() if isinstance(language_map, dict) else [language_map]
    return next(
        (text for value in values for text in as_list(value) if isinstance(text, str)), None
    )


def strip_markup(text: str) -> str:
    """Return the plain text of a value that may be HTML.

    >>> strip_markup('<p>Photo: <a href="x">B &amp; M</a></p>'), strip_markup("a < b")
    ('Photo: B & M', 'a < b')
    """
    if not TAG.search(text):
        return text
    return " ".join(html.unescape(TAG.sub("", BREAK.sub(" ", text))).split())


def size_of(node: Node) -> tuple[float, float] | None:
    """Return the width and height, if both are stated and credible."""
    size: tuple[Any, Any] = node.get("width"), node.get("height")
    return size if all(isinstance(v, int | float) and 0 < v < 1e9 for v in size) else None


def put(node: Node, key: str, entry: Node, by: str = "id") -> None:
    """Add to a list, in place of what an earlier run added."""
    entries = as_list(node.get(key))
    earlier = [isinstance(e, dict) and e.get(by) == entry[by] for e in entries]
    others = [e for e, is_earlier in zip(entries, earlier, strict=True) if not is_earlier]
    others.insert(earlier.index(True) if any(earlier) else len(others), entry)
    node[key] = others


def drop(node: Node, key: str, ids: Collection[str]) -> None:
    """Remove the entries with these ids from a list, and the list if nothing is left of it."""
    entries = as_list(node.get(key))
    others = [entry for entry in entries if id_of(entry) not in ids]
    if len(others) < len(entries):
        node[key] = others
        if not others:
            del node[key]


def read_json(path: Path) -> Any:
    too_deep = InputError(path, f"is nested over the limit of {MAX_JSON_NESTING} deep")
    try:
        data = json.loads(read_limited(path))
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise InputError(path, f"not valid JSON: {error}") from None
    level = [data]
    for _ in range(MAX_JSON_NESTING):
        children = (
            item.values() if isinstance(item, dict) else item
            for item in level
            if isinstance(item, dict | list)
        )
        if not (level := [child for group in children for child in group]):
            return data
    raise too_deep
