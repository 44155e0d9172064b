"""From Presentation 1 or 2 to Presentation 3. Whatever has no new name keeps its old one."""

import json
import re
from typing import Any

from georges_plugin.model.metadata import DIRECTIONS
from georges_plugin.model.rights import find_rights_address
from georges_plugin.sources.manifests.nodes import (
    Node,
    as_list,
    id_of,
    objects,
    strip_markup,
    type_of,
)

CONTEXT = "http://iiif.io/api/presentation/3/context.json"
TYPES = {
    "AnnotationList": "AnnotationPage",
    "Layer": "AnnotationCollection",
    "ContentAsText": "TextualBody",
    "Tag": "TextualBody",
    "MovingImage": "Video",
    "Audio": "Sound",
}
# Old name: new name, and the type of a target that states none.
LINKS = {
    "thumbnail": ("thumbnail", "Image"),
    "related": ("homepage", "Text"),
    "rendering": ("rendering", "Text"),
    "seeAlso": ("seeAlso", "Dataset"),
    "otherContent": ("annotations", "AnnotationPage"),
}
PARENTS = {"Manifest": "Collection", "AnnotationPage": "AnnotationCollection"}
SERVICES = {
    r"image-api|api/image/1": "ImageService1",
    r"api/image/2": "ImageService2",
    r"api/image/3": "ImageService3",
    r"search/\d/autocomplete": "AutoCompleteService1",
    r"api/search/": "SearchService1",
    r"auth/\d/token": "AuthTokenService1",
    r"auth/\d/logout": "AuthLogoutService1",
    r"api/auth/": "AuthCookieService1",
    r"physdim": "PhysicalDimensions",
}
TERMS = {"en": ["Rights"]}
RIGHTS = re.compile(
    r"https?://(creativecommons\.org/(?:licenses|publicdomain)/.*|rightsstatements\.org/vocab/.*)"
)
IIIF_CONTEXT = re.compile(r"iiif\.io/api/(presentation|image|metadata)/|shared-canvas\.org/ns/")
MANIFEST_KEYS = {
    *("id", "type", "label", "metadata", "summary", "requiredStatement", "rendering", "service"),
    *("services", "viewingDirection", "placeholderCanvas", "accompanyingCanvas", "rights", "start"),
    *("navDate", "navPlace", "provider", "seeAlso", "thumbnail", "homepage", "behavior", "partOf"),
    *("items", "structures", "annotations"),
}
OLD_SPELLINGS = {
    "see_also": "seeAlso",
    "seealso": "seeAlso",
    "viewing_direction": "viewingDirection",
    "viewing_hint": "viewingHint",
    "other_content": "otherContent",
    "start_canvas": "startCanvas",
    "nav_date": "navDate",
    "content_layer": "contentLayer",
    "licence": "license",
}
HINTS = ("individuals", "paged", "continuous", "multi-part", "non-paged", "facing-pages")


def upgrade_manifest(old: Node) -> Node:
    rest = {k: v for k, v in old.items() if k not in ("@context", "sequences", "structures")}
    sequences = objects(old.get("sequences"))
    new = _upgrade_resource(rest, "Manifest")
    new.setdefault("label", {"none": [""]})
    canvases: dict[str, Node] = {}
    for sequence in sequences:
        for canvas in objects(sequence.get("canvases")):
            if type_of(canvas) or len(canvas) > 1:
                canvases.setdefault(id_of(canvas) or str(len(canvases)), canvas)
    new["items"] = [_canvas(canvas) for canvas in canvases.values()]

    ranges = _nest_ranges(objects(old.get("structures")), id_of(old))
    orders = [_sequence(s, f"{id_of(old)}#sequence-{n}") for n, s in enumerate(sequences, 1)]
    if orders:
        _hoist(orders[0], new)
    if len(orders) > 1:
        ranges += [
            {**order, "behavior": ["sequence", *order.get("behavior", [])]} for order in orders
        ]
    if ranges:
        new["structures"] = ranges

    extensions = [c for c in as_list(old.get("@context")) if not IIIF_CONTEXT.search(str(c))]
    if not extensions:
        # A bare word that no context defines is not an extension, and would make it invalid.
        for key in [key for key in new if key not in MANIFEST_KEYS and ":" not in key]:
            _add_metadata(new, key, new.pop(key))
    return {"@context": [*extensions, CONTEXT] if extensions else CONTEXT, **new}


def _sequence(old: Node, spare_id: str) -> Node:
    rest = {key: value for key, value in old.items() if key != "canvases"}
    items = [{"id": id_of(canvas), "type": "Canvas"} for canvas in as_list(old.get("canvases"))]
    return {"id": spare_id, **_upgrade_resource(rest, "Range"), "type": "Range", "items": items}


def _hoist(sequence: Node, manifest: Node) -> None:
    """Move what the default sequence said to the manifest, since version 3 has none."""
    for key, value in sequence.items():
        if key in ("id", "type", "label", "items", "partOf"):
            continue
        if isinstance(value, list) and isinstance(manifest.get(key), list):
            if key != "behavior":
                manifest[key] += [item for item in value if item not in manifest[key]]
        elif key == "summary" and key in manifest:
            manifest.setdefault("metadata", []).append({"label": {"none": [key]}, "value": value})
        else:
            manifest.setdefault(key, value)


def _canvas(old: Node) -> Node:
    new = _upgrade_resource({key: value for key, value in old.items() if key != "images"}, "Canvas")
    canvas_id = id_of(new)
    paintings = [
        _annotation({"on": canvas_id, "motivation": "painting", **image}, f"{canvas_id}/image/{n}")
        for n, image in enumerate(objects(old.get("images")), 1)
    ]
    for painting in paintings:
        if painting.get("target") == painting["id"]:  # a slip of the Internet Archive's
            painting["target"] = canvas_id
    page = {"id": f"{canvas_id}/painting", "type": "AnnotationPage", "items": paintings}
    return {**new, "items": [page] if paintings else []}


def _annotation(old: Node, spare_id: str) -> Node:
    rest = {key: value for key, value in old.items() if key not in ("on", "resource", "motivation")}
    new = {"id": spare_id, **_upgrade_resource(rest, "Annotation")}
    parts = {
        "motivation": [str(name).rpartition(":")[2] for name in as_list(old.get("motivation"))],
        "body": [_content(body) for body in as_list(old.get("resource"))],
        "target": [_target(target) for target in as_list(old.get("on"))],
    }
    return new | {
        key: value[0] if len(value) == 1 else value for key, value in parts.items() if value
    }


def _target(old: Any) -> Any:
    return _content(old, "Canvas") if isinstance(old, dict) else old


def _content(old: Any, kind: str = "Image") -> Any:
    if not isinstance(old, dict):
        return {"id": old, "type": kind}
    special = ("default", "item", "full", "chars", "selector")
    new = _upgrade_resource({key: value for key, value in old.items() if key not in special}, kind)
    if "default" in old or "item" in old:
        options = [*as_list(old.get("default")), *as_list(old.get("item"))]
        new["items"] = [_content(option, kind) for option in options if option != "rdf:nil"]
    if "full" in old:
        new |= {"type": "SpecificResource", "source": _content(old["full"], kind)}
    if "chars" in old:
        new |= {"type": "TextualBody", "value": old["chars"]}
    if "selector" in old:
        selectors = [
            _content(selector, "FragmentSelector") for selector in as_list(old["selector"])
        ]
        selectors = [one for s in selectors for one in s.get("items", [s])]
        new["selector"] = selectors[0] if len(selectors) == 1 else selectors
    return new


def _nest_ranges(flat: list[Node], manifest_id: str) -> list[Node]:
    """Return the ranges nested. Version 2 lists them all, and links them either way."""
    known: dict[str, Node] = {}
    children: dict[str, list[tuple[str, str]]] = {}

    def learn(old: Node) -> str:
        key = id_of(old) or f"{manifest_id}#range-{len(known) + 1}"
        earlier = known.get(key, {})
        labels = as_list(old.get("label"))  # a range that is given twice may be labelled twice
        labels = labels + [label for label in as_list(earlier.get("label")) if label not in labels]
        known[key] = earlier | old | {"label": labels}
        members = children.setdefault(key, [])
        for name, kind in ("members", ""), ("canvases", "Canvas"), ("ranges", "Range"):
            for item in as_list(old.get(name)):
                item_kind = kind or (type_of(item) if isinstance(item, dict) else "") or "Canvas"
                is_range = item_kind == "Range" and isinstance(item, dict)
                member = item_kind, learn(item) if is_range else id_of(item)
                if member not in members:
                    members.append(member)
        return key

    for old in flat:
        learn(old)
    for key, old in known.items():
        for parent in map(id_of, as_list(old.get("within"))):
            if parent in known and ("Range", key) not in children[parent]:
                children[parent].append(("Range", key))
    placed: set[str] = set()

    def build(kind: str, key: str) -> Node:
        if kind != "Range" or key not in known or key in placed:
            return {"id": key, "type": kind}
        placed.add(key)
        rest = {k: v for k, v in known[key].items() if k not in ("members", "canvases", "ranges")}
        rest["within"] = [p for p in as_list(rest.get("within")) if id_of(p) not in known]
        items = [build(*child) for child in children[key]]
        return {"id": key, **_upgrade_resource(rest, "Range"), "items": items}

    nested = {key for members in children.values() for kind, key in members if kind == "Range"}
    roots = sorted(known, key=lambda key: key in nested)  # the nested come last, in case of a cycle
    return [build("Range", key) for key in roots if key not in placed]


def _upgrade_resource(old: Node, default_kind: str) -> Node:
    """Return a resource with the properties that every kind can have."""
    kind = TYPES.get(type_of(old), type_of(old)) or default_kind
    new: Node = {"id": id_of(old), "type": kind} if id_of(old) else {"type": kind}
    if pairs := objects(old.get("metadata")):
        new["metadata"] = [
            pair | {name: to_language_map(pair.get(name)) for name in ("label", "value")}
            for pair in pairs
        ]
    for written, value in old.items():
        key = OLD_SPELLINGS.get(written, written)
        if key in ("@id", "@type", "metadata") or not as_list(value):
            continue
        if key in ("id", "type"):
            if f"@{key}" in old and value != new.get(key):  # a local field; version 3 took its name
                _add_metadata(new, key, str(value))
        elif key in LINKS:
            name, link_kind = LINKS[key]
            new[name] = [*new.get(name, ()), *(_link(v, link_kind, name) for v in as_list(value))]
        elif key != "@context" or not IIIF_CONTEXT.search(str(value)):
            _property(new, key, value, old)
    return new


def _property(new: Node, key: str, value: Any, old: Node) -> None:
    match key:
        case "label":
            new[key] = to_language_map(value)
        case "description":
            new["summary"] = to_language_map(value)
        case "attribution":
            label = {"en": ["Attribution"]}
            new.setdefault("requiredStatement", {"label": label, "value": to_language_map(value)})
        case "license":
            licences = list(map(id_of, as_list(value)))
            known = [found for licence in licences if (found := RIGHTS.fullmatch(licence))]
            if len(known) == 1 or find_rights_address(*(found[0] for found in known)):
                new["rights"] = f"http://{known[0][1]}"
            elif known:  # they are rivals, and viewers must show them
                terms = [*as_list(old.get("attribution")), *licences]
                new["requiredStatement"] = {"label": TERMS, "value": to_language_map(terms)}
            for licence in licences:
                if new.get("rights") != licence:  # `rights` takes one address, of a closed list
                    _add_metadata(new, "License", licence)
        case "logo":
            logos = [_link(logo, "Image") for logo in as_list(value)]
            said = to_language_map(old.get("attribution"))  # a label may hold no markup
            name = {language: list(map(strip_markup, texts)) for language, texts in said.items()}
            agent = f"{id_of(logos[0])}#provider"
            new["provider"] = [{"id": agent, "type": "Agent", "label": name, "logo": logos}]
        case "within":
            new["partOf"] = [_link(p, PARENTS.get(new["type"], "Manifest")) for p in as_list(value)]
        case "viewingHint":
            if hints := [hint for hint in as_list(value) if hint in HINTS]:
                new["behavior"] = hints
            if others := [hint for hint in as_list(value) if hint not in (*HINTS, "top")]:
                _add_metadata(new, key, others)
        case "viewingDirection" if value not in DIRECTIONS:
            _add_metadata(new, key, value)
        case "startCanvas" | "start":
            new["start"] = {"id": id_of(value), "type": "Canvas"}
        case "contentLayer":
            new["supplementary"] = _link(value, "AnnotationCollection")
        case "service":
            new[key] = _upgrade_services(value, id_of(old))
        case "resources":
            spare = f"{id_of(old)}#annotation"
            new["items"] = [_annotation(a, f"{spare}-{n}") for n, a in enumerate(objects(value), 1)]
        case "@format":
            new["format"] = value
        case "width" | "height" if str(value).isdecimal() and len(str(value)) < 20:
            new[key] = int(value)
        case _:
            new[key] = value


def _link(old: Any, kind: str, name: str = "") -> Node:
    new = _upgrade_resource(old if isinstance(old, dict) else {"@id": old}, kind)
    if name in ("homepage", "rendering"):
        new.setdefault("label", {"none": [id_of(new)]})
    return new


def _upgrade_services(value: Any, owner: str) -> list[Node]:
    """Return the services in their own version's form, with the id and type of version 3."""
    services = []
    for number, old in enumerate(as_list(value), 1):
        new = dict(old) if isinstance(old, dict) else {"@id": old}
        if "id" not in new or "type" not in new:
            new["@id"] = id_of(new) or f"{owner}#service-{number}"
            hints = f"{new.get('profile')} {new.get('@context')}"
            kinds = (kind for pattern, kind in SERVICES.items() if re.search(pattern, hints))
            new["@type"] = next(kinds, new.get("@type", "Service"))
        if isinstance(new.get("profile"), list) and new["profile"]:
            new["profile"], *details = new["profile"]
            if details:
                new["profileDetails"] = details
        if "service" in new:
            new["service"] = _upgrade_services(new["service"], id_of(new))
        services.append(new)
    return services


def to_language_map(value: Any) -> dict[str, list[str]]:
    """Return a value of version 2 as a language map.

    >>> to_language_map(["Atlas", {"@value": "Atlante", "@language": "it"}])
    {'none': ['Atlas'], 'it': ['Atlante']}
    """
    texts: dict[str, list[str]] = {}
    for item in as_list(value):
        tagged = isinstance(item, dict) and "@value" in item
        language, text = (item.get("@language"), item["@value"]) if tagged else (None, item)
        text = text if isinstance(text, str) else json.dumps(text, ensure_ascii=False)
        texts.setdefault(str(language or "none"), []).append(text)
    return texts or {"none": [""]}


def _add_metadata(node: Node, label: str, value: Any) -> None:
    pair = {"label": {"none": [label]}, "value": to_language_map(value)}
    node.setdefault("metadata", []).append(pair)
