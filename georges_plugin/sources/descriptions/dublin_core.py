"""Reading Dublin Core and the vocabularies of rights: as plain XML, as RDF/XML and as XMP."""

from collections.abc import Iterator, Mapping

from georges_plugin.model.namespaces import DC, DC_TERMS, RDF, XSI
from georges_plugin.sources.descriptions.facts import HREF, Fact, find_scope, state_rights
from georges_plugin.storage.markup import Element, local_name

ELEMENTS = {
    **{"title": "title", "creator": "Creator", "contributor": "Contributor", "date": "Date"},
    **{"publisher": "Publisher", "language": "Language", "subject": "Subject", "type": "form"},
    **{"identifier": "Identifier", "description": "summary", "rights": "rights"},
}
TERMS = {
    **ELEMENTS,
    **{"issued": "Date", "created": "Date", "extent": "Extent", "abstract": "summary"},
    **{"license": "rights", "accessRights": "rights", "rightsHolder": "attribution"},
}
EDM = "http://www.europeana.eu/schemas/edm/"
CREATIVE_COMMONS = {"license": "rights", "attributionName": "attribution"}
VOCABULARIES = {
    DC: ELEMENTS,
    DC_TERMS: TERMS,
    EDM: {"rights": "rights", "dataProvider": "Held by"},
    "http://www.europeana.eu/schemas/ese/": {"rights": "rights", "dataProvider": "Held by"},
    "http://creativecommons.org/ns#": CREATIVE_COMMONS,
    "http://web.resource.org/cc/": CREATIVE_COMMONS,
    "http://dfg-viewer.de/": {"license": "rights", "owner": "attribution"},
    "http://ns.adobe.com/xap/1.0/rights/": {
        "WebStatement": "rights",
        "UsageTerms": "rights",
        "Owner": "attribution",
    },
}
PROPERTIES = {
    f"{{{namespace}}}{name}": fact
    for namespace, vocabulary in VOCABULARIES.items()
    for name, fact in vocabulary.items()
}
GRAPH, ABOUT, RESOURCE, NODE_ID = (f"{{{RDF}}}{n}" for n in ("RDF", "about", "resource", "nodeID"))
LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
# What a person, a place or a subject is called, if it is described as a thing of its own.
NAMES = (
    f"{{{RDF}}}value",
    "{http://www.w3.org/2004/02/skos/core#}prefLabel",
    "{http://xmlns.com/foaf/0.1/}name",
    "{http://www.w3.org/2000/01/rdf-schema#}label",
)
BY_ADDRESS = "rights", "Identifier"  # for any other fact, an address means nothing to a reader
Nodes = Mapping[str, Element]


def has_properties(element: Element) -> bool:
    """Return whether it holds properties of these vocabularies, as `oai_dc:dc` does."""
    return any(child.tag in PROPERTIES for child in element)


def read_graph(graph: Element) -> Iterator[Fact]:
    """Yield what RDF says of the document, and not of its authors, its series or its ingredients.

    The document is Europeana's "provided object", or else the first thing that has a title.
    Rights count wherever they stand, since they may be stated for the images.
    """
    nodes = list(graph.iterchildren("{*}*"))
    by_address = {_address(node): node for node in nodes}
    titled = [node for node in nodes if any(name == "title" for name, _ in read_properties(node))]
    main = (graph.findall(f"{{{EDM}}}ProvidedCHO") or titled or nodes)[:1]
    addresses = set(map(_address, main))
    for node in nodes:
        is_document = _address(node) in addresses
        is_aggregation = node.find(f"{{{EDM}}}aggregatedCHO") is not None
        for name, text in read_properties(node, by_address):
            if is_document or is_aggregation or name == "rights":
                yield name, text


def _address(node: Element) -> str:
    return node.get(ABOUT) or node.get(NODE_ID) or ""


def read_properties(node: Element, nodes: Nodes | None = None) -> Iterator[Fact]:
    """Yield an element's own properties. RDF may also give a simple one as an attribute."""
    for name, text in node.items():
        if name in PROPERTIES:
            yield PROPERTIES[name], text
    for element in node:
        fact = PROPERTIES.get(str(element.tag))
        if fact == "rights":
            yield from state_rights(_read_values(element, fact, nodes or {}), find_scope(element))
        # A description of a type holds a code, such as the number of an issue.
        elif fact and not (fact == "summary" and element.get(f"{{{XSI}}}type")):
            yield from ((fact, text) for text in _read_values(element, fact, nodes or {}))


def _read_values(element: Element, fact: str, nodes: Nodes) -> list[str | None]:
    """Return a property's text, the items of its list, or the name of the thing that it is."""
    items = element.findall(f"*/{{{RDF}}}li")
    if items and local_name(element[0]) == "Alt" and fact != "rights":  # one text in many languages
        items = [min(items, key=lambda item: item.get(LANGUAGE) != "x-default")]
    if items:
        return [text for item in items for text in _read_values(item, fact, nodes)]
    things = [element, *element]
    address = element.get(RESOURCE) or element.get(HREF) or "".join(map(_address, element))
    if address and fact in BY_ADDRESS:
        return [address, element.text]
    if (address := address or element.get(NODE_ID, "")) and address in nodes:
        things.append(nodes[address])
    names = (thing.findtext(name) or thing.get(name) for thing in things for name in NAMES)
    return [next(filter(None, names), element.text)]
