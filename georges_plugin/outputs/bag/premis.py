"""PREMIS 3: the masters and the cleaned pages, the events that link them, and their agents.

A file is identified by its SHA-256, as a `ni` URI (RFC 6920), so the link holds wherever a master
is kept and whatever it is called there.
"""

import base64
import json
import uuid
from collections.abc import Iterator, Sequence

from georges_plugin.model.provenance import SOFTWARE, Fixity, Provenance
from georges_plugin.outputs.bag.elements import Maker
from georges_plugin.outputs.bag.payload import BagPage, find_media_type
from georges_plugin.storage.markup import Element

PREMIS = Maker("premis")
CREATION, DECISION, APPROVAL = "creation", "decision", "approval"


def make_premis(pages: Sequence[BagPage]) -> Element:
    """Return all that is known, as a file of its own."""
    masters = dict.fromkeys(_provenance_of(page).master for page in pages)
    return PREMIS.premis(
        *(_make_object(master) for master in masters),
        *(_make_result(page) for page in pages),
        *(event for page in pages for event in make_events(page)),
        *make_agents(pages),
        version="3.0",
    )


def make_events(page: BagPage) -> Iterator[Element]:
    """Yield the page's decision, creation and approval, as far as it has them."""
    made, result = _provenance_of(page), page.result
    master, image = (
        _link_object(made.master.sha256, "source"),
        _link_object(page.image.sha256, "outcome"),
    )
    if act := page.decided:
        about = _link_object(made.master.sha256, "source")
        detail = "An operator decided how the page is treated."
        yield _make_event(page, DECISION, act.date, [detail], *_link_person(act.operator), about)
    details = [
        f"{page.image.path} (SHA-256 {page.image.sha256}) was cleaned from "
        f"{made.master.file} (SHA-256 {made.master.sha256}), frame {made.frame + 1}.",
        json.dumps(
            {
                "method": result.prediction.method,
                "treatment": result.treatment and result.treatment.to_json(),
            }
        ),
    ]
    doubts = (PREMIS.eventOutcomeDetail(PREMIS.eventOutcomeDetailNote(d)) for d in result.doubts)
    outcome = PREMIS.eventOutcome("warning" if result.doubtful else "success")
    agents = (
        _link_agent(_name_software(*one), "executing program") for one in _list_software(made)
    )
    outcomes = PREMIS.eventOutcomeInformation(outcome, *doubts)
    yield _make_event(page, CREATION, made.made, details, outcomes, *agents, master, image)
    if act := page.approved:
        about = _link_object(page.image.sha256, "source")
        detail = "An operator approved the page with these very pixels."
        yield _make_event(page, APPROVAL, act.date, [detail], *_link_person(act.operator), about)


def make_agents(pages: Sequence[BagPage]) -> Iterator[Element]:
    software = {
        one: _provenance_of(page) for page in pages for one in _list_software(_provenance_of(page))
    }
    for (name, version), made in software.items():
        weights = made.weights.items() if name == SOFTWARE else ()
        yield PREMIS.agent(
            _identify("agent", "local", _name_software(name, version)),
            PREMIS.agentName(name),
            PREMIS.agentType("software"),
            PREMIS.agentVersion(version) if version else None,
            *(PREMIS.agentNote(f"Weights {file}: SHA-256 {sha256}") for file, sha256 in weights),
        )
    acts = (act for page in pages for act in (page.decided, page.approved) if act)
    for name in dict.fromkeys(act.operator for act in acts if act.operator):
        identifier = _identify("agent", "local", _name_person(name))
        yield PREMIS.agent(identifier, PREMIS.agentName(name), PREMIS.agentType("person"))


def _make_event(
    page: BagPage, kind: str, date: str | None, details: list[str], *rest: Element
) -> Element:
    return PREMIS.event(
        _identify("event", "UUID", _name_event(page, kind, date)),
        PREMIS.eventType(kind),
        PREMIS.eventDateTime(date or "unknown"),  # PREMIS requires one
        *(PREMIS.eventDetailInformation(PREMIS.eventDetail(detail)) for detail in details),
        *rest,
    )


def _make_object(file: Fixity, size: int | None = None, *more: Element) -> Element:
    return PREMIS.object(
        _identify("object", "URI", _name_object(file.sha256)),
        PREMIS.objectCharacteristics(
            PREMIS.fixity(
                PREMIS.messageDigestAlgorithm("SHA-256"), PREMIS.messageDigest(file.sha256)
            ),
            None if size is None else PREMIS.size(str(size)),
            PREMIS.format(PREMIS.formatDesignation(PREMIS.formatName(find_media_type(file.file)))),
        ),
        PREMIS.originalName(file.file),
        *more,
        xsi_type="premis:file",
    )


def _make_result(page: BagPage) -> Element:
    made = _provenance_of(page)
    derivation = PREMIS.relationship(
        PREMIS.relationshipType("derivation"),
        PREMIS.relationshipSubType("has source"),
        _identify("relatedObject", "URI", _name_object(made.master.sha256)),
        _identify("relatedEvent", "UUID", _name_event(page, CREATION, made.made)),
    )
    return _make_object(Fixity(page.image.path, page.image.sha256), page.image.size, derivation)


def _provenance_of(page: BagPage) -> Provenance:
    assert page.result.provenance
    return page.result.provenance


def _list_software(made: Provenance) -> list[tuple[str, str | None]]:
    return [(SOFTWARE, made.software), *made.plugins]


def _identify(entity: str, kind: str, value: str, *more: Element) -> Element:
    """Return such an element as `agentIdentifier`, with its type and its value."""
    name = f"{entity}Identifier"
    parts = getattr(PREMIS, f"{name}Type")(kind), getattr(PREMIS, f"{name}Value")(value)
    identifier: Element = getattr(PREMIS, name)(*parts, *more)
    return identifier


def _link_object(sha256: str, role: str) -> Element:
    return _identify("linkingObject", "URI", _name_object(sha256), PREMIS.linkingObjectRole(role))


def _link_agent(name: str, role: str) -> Element:
    return _identify("linkingAgent", "local", name, PREMIS.linkingAgentRole(role))


def _link_person(name: str | None) -> list[Element]:
    return [_link_agent(_name_person(name), "authorizer")] if name else []


def _name_object(sha256: str) -> str:
    return "ni:///sha-256;" + base64.urlsafe_b64encode(bytes.fromhex(sha256)).decode().rstrip("=")


def _name_event(page: BagPage, kind: str, date: str | None) -> str:
    """Return a UUID that is the same whenever the same event is written."""
    return str(
        uuid.uuid5(
            uuid.NAMESPACE_URL, f"{_name_object(page.image.sha256)}/{page.image.path}/{kind}/{date}"
        )
    )


def _name_software(name: str, version: str | None) -> str:
    return f"{name} {version}" if version else name


def _name_person(name: str) -> str:
    return f"operator {name}"
