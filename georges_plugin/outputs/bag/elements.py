"""What the writers of METS, MODS and PREMIS share."""

from functools import partial
from typing import Any

from lxml import etree
from lxml.builder import ElementMaker

from georges_plugin.model import namespaces
from georges_plugin.storage.markup import NOT_XML, Element

PREFIXES = {
    "mets": namespaces.METS,
    "mods": namespaces.MODS,
    "premis": namespaces.PREMIS,
    "dcterms": namespaces.DC_TERMS,
    "xlink": namespaces.XLINK,
    "xsi": namespaces.XSI,
    "georges": namespaces.GEORGES,
}
SCHEMA_LOCATION = f"{{{namespaces.XSI}}}schemaLocation"
SCHEMAS = {
    namespaces.METS: "http://www.loc.gov/standards/mets/mets.xsd",
    namespaces.MODS: "http://www.loc.gov/standards/mods/v3/mods-3-8.xsd",
    namespaces.PREMIS: "http://www.loc.gov/standards/premis/v3/premis-v3-0.xsd",
}


class Maker:
    """`Maker("mods").title("A", type=None)` makes an element, without whatever is None.

    Characters that XML cannot hold are replaced, since a record may have any.
    """

    def __init__(self, prefix: str) -> None:
        self._make = ElementMaker(namespace=PREFIXES[prefix], nsmap=PREFIXES)

    def __getattr__(self, tag: str) -> "partial[Element]":
        return partial(self._element, tag)

    def _element(self, tag: str, /, *children: Element | str | None, **attributes: Any) -> Element:
        element = self._make(
            tag, *(_clean(c) if isinstance(c, str) else c for c in children if c is not None)
        )
        for name, value in attributes.items():
            prefix, _, rest = name.partition("_")  # as in xlink_href
            if value is not None:
                element.set(f"{{{PREFIXES[prefix]}}}{rest}" if rest else name, _clean(str(value)))
        return element


def _clean(text: str) -> str:
    return NOT_XML.sub("\ufffd", text)


def serialise(root: Element) -> bytes:
    """Return a whole file, which names the schemas of the standards that it uses."""
    used = {etree.QName(element).namespace for element in root.iter()}
    root.set(
        SCHEMA_LOCATION, " ".join(f"{key} {url}" for key, url in SCHEMAS.items() if key in used)
    )
    etree.cleanup_namespaces(root, top_nsmap=PREFIXES)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
