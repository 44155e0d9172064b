"""A bag's METS file: the record, the provenance, the files, their order and the contents."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from urllib.parse import quote

from georges_plugin.model.clock import now
from georges_plugin.model.document import Document, Section
from georges_plugin.model.folder import PDF_NAME
from georges_plugin.model.provenance import SOFTWARE
from georges_plugin.model.version import __version__
from georges_plugin.outputs.bag.elements import Maker, serialise
from georges_plugin.outputs.bag.mods import make_mods
from georges_plugin.outputs.bag.payload import (
    METS_FILE,
    PREMIS_FILE,
    BagPage,
    PayloadFile,
    find_media_type,
)
from georges_plugin.outputs.bag.premis import make_agents, make_events, make_premis
from georges_plugin.outputs.iiif.metadata import are_halves_facing
from georges_plugin.sources.descriptions.description import find_role
from georges_plugin.storage.atomic import write_bytes
from georges_plugin.storage.markup import Element

METS, DC_TERMS = Maker("mets"), Maker("dcterms")


def write_descriptions(folder: Path, document: Document, pages: Sequence[BagPage]) -> None:
    """Write the METS and the PREMIS file beside the pages, and any PDF, that are in the folder."""
    write_bytes(folder / PREMIS_FILE, serialise(make_premis(pages)))
    pdf = PayloadFile.of(folder, PDF_NAME) if (folder / PDF_NAME).exists() else None
    mets = _make_mets(document, pages, PayloadFile.of(folder, PREMIS_FILE), pdf)
    write_bytes(folder / METS_FILE, serialise(mets))


def _make_mets(
    document: Document, pages: Sequence[BagPage], premis: PayloadFile, pdf: PayloadFile | None
) -> Element:
    title, numbered = document.title or document.name, dict(enumerate(pages, 1))
    events = {
        n: [
            _wrap("digiprovMD", f"EVENT_{n}_{k}", "PREMIS:EVENT", e)
            for k, e in enumerate(make_events(page), 1)
        ]
        for n, page in numbered.items()
    }
    # A reader of the bag cannot tell which pages were halves, and must not pair them wrongly.
    is_bound = document.metadata.is_bound and are_halves_facing([page.result for page in pages])
    record = make_mods(title, replace(document.metadata, is_bound=is_bound))
    general = list(_make_general_sections(document, pages, premis))
    creator = METS.agent(
        METS.name(f"{SOFTWARE} {__version__}"), ROLE="CREATOR", TYPE="OTHER", OTHERTYPE="SOFTWARE"
    )
    groups = {
        "IMAGE": [_make_file(f"IMAGE_{n}", page.image, events[n]) for n, page in numbered.items()],
        "FULLTEXT": [_make_file(f"OCR_{n}", page.ocr) for n, page in numbered.items() if page.ocr],
        "DOWNLOAD": [_make_file("PDF", pdf)] if pdf else [],
    }
    sequence = METS.div(
        METS.fptr(FILEID="PDF") if pdf else None,
        *(_make_page(number, page) for number, page in numbered.items()),
        ID="PAGES",
        TYPE="physSequence",
        DMDID="RECORD",
        ADMID=_list_ids(general),
    )
    return METS.mets(
        METS.metsHdr(creator, CREATEDATE=now()),
        _wrap("dmdSec", "RECORD", "MODS", record),
        METS.amdSec(*general, *(event for own in events.values() for event in own)),
        METS.fileSec(*(METS.fileGrp(*files, USE=use) for use, files in groups.items() if files)),
        METS.structMap(sequence, TYPE="PHYSICAL"),
        *_make_contents(document.contents, numbered),
        OBJID=document.name,
        LABEL=title,
    )


def _make_general_sections(
    document: Document, pages: Sequence[BagPage], premis: PayloadFile
) -> Iterator[Element]:
    if holder := document.metadata.attribution:
        yield _wrap("rightsMD", "RIGHTS", "DC", DC_TERMS.rightsHolder(holder))
    # PREMIS objects need xsi:type, which fails a check against the schema of METS alone.
    pointer = METS.mdRef(MDTYPE="PREMIS", **_locate(premis), **_describe(premis))
    yield METS.digiprovMD(pointer, ID="PREMIS")
    for number, agent in enumerate(make_agents(pages), 1):
        yield _wrap("digiprovMD", f"AGENT_{number}", "PREMIS:AGENT", agent)


def _wrap(tag: str, key: str, kind: str, record: Element) -> Element:
    section: Element = getattr(METS, tag)(METS.mdWrap(METS.xmlData(record), MDTYPE=kind), ID=key)
    return section


def _make_file(key: str, file: PayloadFile, sections: Sequence[Element] = ()) -> Element:
    return METS.file(
        METS.FLocat(**_locate(file)), ID=key, **_describe(file), ADMID=_list_ids(sections)
    )


def _locate(file: PayloadFile) -> dict[str, str]:
    return {"LOCTYPE": "URL", "xlink_href": quote(file.path)}


def _describe(file: PayloadFile) -> dict[str, object]:
    return {
        "MIMETYPE": find_media_type(file.path),
        "SIZE": file.size,
        "CHECKSUMTYPE": "SHA-256",
        "CHECKSUM": file.sha256,
    }


def _list_ids(sections: Sequence[Element]) -> str | None:
    return " ".join(section.get("ID", "") for section in sections) or None


def _make_page(number: int, page: BagPage) -> Element:
    scan = page.result.scan
    return METS.div(
        METS.fptr(FILEID=f"IMAGE_{number}"),
        METS.fptr(FILEID=f"OCR_{number}") if page.ocr else None,
        ID=f"PAGE_{number}",
        TYPE=find_role(scan.role or "") or "page",
        ORDER=number,
        ORDERLABEL=scan.label,
    )


def _make_contents(contents: Sequence[Section], pages: Mapping[int, BagPage]) -> list[Element]:
    """Return the logical map and its links to the pages, or nothing without any contents."""
    numbers = {page.result.scan.name: number for number, page in pages.items()}
    links, keys = METS.structLink(), (f"PART_{number}" for number in count(1))

    def divide(sections: Sequence[Section]) -> Iterator[Element]:
        for section in (section for section in sections if section.pages):
            key, inner = next(keys), {name for part in section.parts for name in part.pages}
            links.extend(
                METS.smLink(xlink_from=key, xlink_to=f"PAGE_{numbers[n]}") for n in section.pages
            )
            # A page has the type of the innermost part that it lies in, as its role.
            roles = {pages[numbers[n]].result.scan.role for n in section.pages if n not in inner}
            kind = roles.pop() if len(roles) == 1 else None
            yield METS.div(
                *divide(section.parts), ID=key, TYPE=kind or "section", LABEL=section.label
            )

    if not (parts := list(divide(contents))):
        return []
    if len(parts) == 1 and len(contents[0].pages) == len(pages):
        parts[0].set("DMDID", "RECORD")
    top = parts[0] if len(parts) == 1 else METS.div(*parts, TYPE="content")  # a map has one top
    return [METS.structMap(top, TYPE="LOGICAL"), links]
