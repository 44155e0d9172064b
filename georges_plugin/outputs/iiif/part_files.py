"""Which ranges of a manifest get a PDF of their own, and the links to those files."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from georges_plugin.model.folder import CONTENTS, make_address
from georges_plugin.model.report import Report
from georges_plugin.outputs.iiif.records import find_showings
from georges_plugin.outputs.iiif.reversible import list_holders
from georges_plugin.outputs.iiif.targets import canvas_of
from georges_plugin.sources.manifests.nodes import (
    Node,
    as_list,
    drop,
    id_of,
    objects,
    plain_text,
    put,
    strip_markup,
    type_of,
)
from georges_plugin.storage.checksums import digest

PARTS = f"{CONTENTS}/pdf"
LABEL = {"en": ["This part as PDF"], "fr": ["Cette partie en PDF"]}


class Article(NamedTuple):
    """An article or chapter is the range `node`. Its PDF has these `pages`, and lies at `path`."""

    node: Node
    title: str
    pages: tuple[str, ...]
    path: str


def list_articles(manifest: Node, report: Report) -> list[Article]:
    """Return the ranges that have a title, and any page that is published."""
    settings, shown = report.settings, dict[str, list[str]]()
    if not settings.pdf_parts:
        return []
    for slot, page in find_showings(manifest, report.as_published().pages, settings):
        shown.setdefault(id_of(slot.canvas), []).append(page.scan.name)
    articles = []
    for node in _list_ranges(manifest):
        pages = tuple(
            dict.fromkeys(name for c in _list_canvases(node) for name in shown.get(c, ()))
        )
        title = strip_markup(plain_text(node.get("label")) or "")
        if title and pages:
            ours = re.fullmatch(rf"{re.escape(settings.base_url)}/{CONTENTS}/(\d+)", id_of(node))
            name = ours[1] if ours else digest(id_of(node), title)[:12]
            articles.append(Article(node, title, pages, f"{PARTS}/{name}.pdf"))
    return articles


def link_parts(manifest: Node, report: Report) -> None:
    """Give each article's range its PDF as a rendering, in place of that of an earlier run."""
    base_url = report.settings.base_url
    for node in _list_ranges(manifest):
        links = map(id_of, as_list(node.get("rendering")))
        drop(node, "rendering", {link for link in links if link.startswith(f"{base_url}/{PARTS}/")})
    for article in list_articles(manifest, report):
        link = {"id": make_address(base_url, article.path), "type": "Text", "label": LABEL}
        put(article.node, "rendering", link | {"format": "application/pdf"})


def _list_ranges(manifest: Node) -> list[Node]:
    return [node for node in list_holders(manifest) if type_of(node) == "Range"]


def _list_canvases(node: Node) -> Iterator[str]:
    for item in objects(node.get("items")):
        yield canvas_of(item)
        yield from _list_canvases(item)
