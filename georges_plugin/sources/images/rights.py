"""Who made a scan and who holds its rights: read from EXIF, IPTC and XMP, and written again."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from lxml import etree

from georges_plugin.storage.markup import MarkupError, decode, parse_xml

ARTIST, COPYRIGHT, XMP, IPTC = 315, 33432, 700, 33723  # tags of TIFF and EXIF
# Of the boxes that hold them in JPEG 2000.
XMP_UUID, EXIF_UUID = bytes.fromhex("be7acfcb97a942e89c71999491e3afac"), b"JpgTiffExif->JP2"
IPTC_BYLINE, IPTC_COPYRIGHT = b"\x1c\x02\x50", b"\x1c\x02\x74"
RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
DC = "{http://purl.org/dc/elements/1.1/}"
# The other properties describe the master's pixels, and would be false of a cleaned page.
KEPT = re.compile(
    r"\{http://(purl\.org/dc/(elements/1\.1|terms)/\}(?!format)|ns\.adobe\.com/xap/1\.0/rights/"
    r"|creativecommons\.org/ns|ns\.useplus\.org/|iptc\.org/std/Iptc4xmpCore/"
    r"|ns\.adobe\.com/photoshop/1\.0/\}(Credit|Source|AuthorsPosition))"
)
MAX_TEXT, MAX_XMP = 4000, 60_000  # bytes; a segment of a JPEG file holds 65,533


@dataclass(frozen=True)
class Rights:
    creator: str | None = None
    copyright: str | None = None
    xmp: bytes | None = None

    @property
    def tags(self) -> dict[int, bytes]:
        """The rights as TIFF and EXIF tags. Those ask for ASCII, but every reader takes UTF-8."""
        texts = {ARTIST: self.creator, COPYRIGHT: self.copyright}
        return {tag: text.encode()[:MAX_TEXT] for tag, text in texts.items() if text}


def read_rights(tags: Mapping[int, Any]) -> Rights:
    """Return the rights in these TIFF `tags`. EXIF wins over XMP, and XMP over IPTC."""
    description, iptc = _select_properties(tags.get(XMP)), tags.get(IPTC)

    def first(tag: int, name: str, marker: bytes) -> str | None:
        items = description.iterfind(f"{DC}{name}//{RDF}li")
        listed = "; ".join(item.text or "" for item in items)
        plain = description.findtext(DC + name) or description.get(DC + name)
        texts = map(_text, (tags.get(tag), listed, plain, _iptc_field(iptc, marker)))
        return next(filter(None, texts), None)

    creator = first(ARTIST, "creator", IPTC_BYLINE)
    holder = first(COPYRIGHT, "rights", IPTC_COPYRIGHT)
    if not (len(description) or description.attrib):
        return Rights(creator, holder)
    description.set(f"{RDF}about", "")
    packet = etree.Element("{adobe:ns:meta/}xmpmeta", nsmap={"x": "adobe:ns:meta/"})
    etree.SubElement(packet, f"{RDF}RDF").append(description)
    xmp = etree.tostring(packet, encoding="utf-8")
    return Rights(creator, holder, xmp if len(xmp) <= MAX_XMP else None)


def _select_properties(xmp: bytes | str | None) -> etree._Element:
    """Return the XMP properties worth keeping. Damaged metadata never costs a page."""
    kept = etree.Element(f"{RDF}Description")
    if not xmp or not isinstance(xmp, bytes | str):
        return kept
    try:
        root = parse_xml(decode(xmp.encode() if isinstance(xmp, str) else xmp))
    except MarkupError:
        return kept
    for description in (d for rdf in root.iter(f"{RDF}RDF") for d in rdf):
        kept.attrib.update({name: v for name, v in description.items() if KEPT.match(name)})
        kept.extend([child for child in description if KEPT.match(str(child.tag))])
    return kept


def _iptc_field(block: Any, marker: bytes) -> bytes | None:
    if not isinstance(block, bytes) or marker not in block:
        return None
    rest = block.partition(marker)[2]
    return rest[2 : 2 + int.from_bytes(rest[:2])]


def _text(value: Any) -> str | None:
    if isinstance(value, str):
        try:  # Pillow reads all EXIF text as Latin-1
            value = value.encode("latin-1").decode()
        except UnicodeError:
            value = value.encode("utf-8", "replace")
    if isinstance(value, bytes):
        try:
            value = value.decode()
        except UnicodeError:
            value = value.decode("cp1252", "replace")
    return value.replace("\0", " ").strip() if isinstance(value, str) else None
