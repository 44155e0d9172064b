"""The answers of IIIF Content Search 1 and 2."""

from collections.abc import Sequence
from typing import NamedTuple

from georges_plugin.model.box import Box
from georges_plugin.outputs.search.finding import Hit
from georges_plugin.sources.manifests.nodes import Node

CONTEXT_1 = "http://iiif.io/api/search/1/context.json"
CONTEXT_2 = "http://iiif.io/api/search/2/context.json"


class Results(NamedTuple):
    """These `hits` start at the one numbered `start` of all. The other fields are addresses."""

    hits: Sequence[Hit]
    start: int
    own: str
    first: str
    following: str | None
    ignored: Sequence[str]


def answer_search_1(results: Results) -> Node:
    resources, hits = [], []
    for hit in results.hits:
        ids = _name_parts(results, hit)
        for own_id, (text, box) in zip(ids, hit.parts, strict=True):
            resources.append(
                {"@id": own_id, "@type": "oa:Annotation", "motivation": "sc:painting"}
                | {"resource": {"@type": "cnt:ContentAsText", "chars": text}}
                | {"on": _target(hit, box)}
            )
        context = {"before": hit.before, "match": hit.text, "after": hit.after}
        hits.append({"@type": "search:Hit", "annotations": ids, **context})
    within = {"@type": "sc:Layer", "first": results.first, "ignored": list(results.ignored)}
    return {
        "@context": ["http://iiif.io/api/presentation/2/context.json", CONTEXT_1],
        "@id": results.own,
        "@type": "sc:AnnotationList",
        "within": within | _total(results, len(resources)),
        "startIndex": results.start,
        **({"next": results.following} if results.following else {}),
        "resources": resources,
        "hits": hits,
    }


def answer_search_2(results: Results) -> Node:
    items, contexts = [], []
    for hit in results.hits:
        ids, quotes = _name_parts(results, hit), []
        for own_id, (text, box) in zip(ids, hit.parts, strict=True):
            items.append(
                {"id": own_id, "type": "Annotation", "motivation": "supplementing"}
                | {"body": {"type": "TextualBody", "value": text, "format": "text/plain"}}
                | {"target": _target(hit, box)}
            )
            quote = {"type": "TextQuoteSelector", "exact": text}
            quote |= {"prefix": hit.before} if own_id == ids[0] else {}
            quote |= {"suffix": hit.after} if own_id == ids[-1] else {}
            quotes.append({"type": "SpecificResource", "source": own_id, "selector": [quote]})
        contexts.append(
            {"id": f"{ids[0]}-context", "type": "Annotation", "motivation": "contextualizing"}
            | {"target": quotes if len(quotes) > 1 else quotes[0]}
        )
    following = results.following and {"id": results.following, "type": "AnnotationPage"}
    whole = {"id": f"{results.first}#all", "type": "AnnotationCollection"}
    first = {"first": {"id": results.first, "type": "AnnotationPage"}}
    return {
        "@context": CONTEXT_2,
        "id": results.own,
        "type": "AnnotationPage",
        "partOf": whole | first | _total(results, len(items)),
        "startIndex": results.start,
        **({"next": following} if following else {}),
        **({"ignored": list(results.ignored)} if results.ignored else {}),
        "items": items,
        "annotations": [{"type": "AnnotationPage", "items": contexts}],
    }


def answer_autocomplete(version: int, own: str, found: Sequence[tuple[str, int, str]]) -> Node:
    """Return the list of words. Each is `found` with its count, and the address that seeks it."""
    if version == 1:
        terms = [{"match": word, "url": url, "count": count} for word, count, url in found]
        return {"@context": CONTEXT_1, "@id": own, "@type": "search:TermList", "terms": terms}
    items = [{"value": word, "total": count} for word, count, _ in found]
    return {"@context": CONTEXT_2, "id": own, "type": "TermPage", "items": items}


def _name_parts(results: Results, hit: Hit) -> list[str]:
    return [f"{results.first}#{hit.row}-{hit.number}-{part}" for part in range(len(hit.parts))]


def _target(hit: Hit, box: Box) -> str:
    size = f"{max(box.width, 1):.0f},{max(box.height, 1):.0f}"
    return f"{hit.canvas}#xywh={box.x:.0f},{box.y:.0f},{size}"


def _total(results: Results, count: int) -> Node:
    """Return the number of all annotations, which is known only on the last page."""
    return {} if results.following else {"total": results.start + count}
