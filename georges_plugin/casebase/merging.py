"""Joining two decisions, two cases or two lessons about one page."""

import json
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any, NamedTuple

from georges_plugin.casebase.decisions import StoredDecision
from georges_plugin.casebase.store import Record
from georges_plugin.model.decision import Decision
from georges_plugin.model.lessons import Lesson

TRIPLE = ("triple", "curve", "chosen_for")  # these make sense only together
LISTING = "listing of "
INCIDENTAL = ("added", "software", "index_1x1")  # the last follows from another column


class Conflict(NamedTuple):
    """Something was decided in two ways. `ours` was there first, and `theirs` has come since."""

    key: str
    ours: str
    theirs: str
    is_ours_kept: bool


Tell = Callable[[Conflict], None]


def is_newer(added: str | None, other: str | None) -> bool:
    """Return whether one date is later than another. What has no date is the oldest.

    >>> is_newer("2020-05-01T12:00:00+00:00", "2020-05-01T13:00:00+02:00"), is_newer("", None)
    (True, False)
    """
    return moment(added) > moment(other)


def moment(added: str | None) -> datetime:
    try:
        found = datetime.fromisoformat(added or "")
    except ValueError:
        found = datetime.min
    return found if found.tzinfo else found.replace(tzinfo=UTC)


def merge_case(ours: Record, theirs: Record, tell: Tell) -> Record:
    """Return the newer case. Of the same age, `theirs` is a copy that someone has edited."""
    if all(ours[name] == value for name, value in theirs.items() if name not in INCIDENTAL):
        return ours
    is_ours_kept = is_newer(ours["added"], theirs["added"])
    if taught(ours) != taught(theirs):
        tell(Conflict("taught triple", taught(ours), taught(theirs), is_ours_kept))
    return ours if is_ours_kept else theirs


def merge_decision(ours: StoredDecision, theirs: StoredDecision, tell: Tell) -> StoredDecision:
    """Return both merged by key. Approvals and zones are united, and else the newer wins."""
    is_ours_kept = is_newer(ours.added, theirs.added)
    mine, other = _split_decision(ours.choices), _split_decision(theirs.choices)
    older, newer = (other, mine) if is_ours_kept else (mine, other)
    parts = older | newer
    for key in (key for key in mine if key in other and mine[key] != other[key]):
        if key == "zones":
            # Later zones lie over earlier ones.
            parts[key] = [zone for zone in older[key] if zone not in newer[key]] + newer[key]
        else:
            tell(Conflict(key, _shown(key, mine[key]), _shown(key, other[key]), is_ours_kept))
    # The date is that of the cleaning, so a row that only approves gives none.
    dated = ours if parts == mine or (mine and is_ours_kept) else theirs
    choices = _join_decision(parts, [*ours.choices.approvals, *theirs.choices.approvals])
    return ours._replace(added=dated.added, choices=choices)


def revert_decision(current: Decision, before: Decision, after: Decision) -> Decision | None:
    """Return the current decision without the change from `before` to `after`.

    Whatever else was decided since stays. None says that the same thing was decided again.
    """
    parts, old, new = map(_split_decision, (current, before, after))
    for key in (key for key in old | new if old.get(key) != new.get(key)):
        if parts.pop(key, None) not in (old.get(key), new.get(key)):
            return None
        parts |= {key: old[key]} if key in old else {}
    added = set(after.approvals) - set(before.approvals)
    removed = [key for key in before.approvals if key not in after.approvals]
    return _join_decision(parts, [*(k for k in current.approvals if k not in added), *removed])


def merge_lesson(ours: Lesson, theirs: Lesson, tell: Tell) -> Lesson:
    """Return both merged by key, as decisions are. The newer set of zones is kept whole."""
    is_ours_kept = is_newer(ours.added, theirs.added)
    older, newer = (theirs, ours) if is_ours_kept else (ours, theirs)
    mine, other = ours.teaches, theirs.teaches
    for key in (key for key in mine if key in other):
        if ours.places != theirs.places if key == "zones" else mine[key] != other[key]:
            shown = _shown(key, mine[key]), _shown(key, other[key])
            tell(Conflict(f"taught {key}", *shown, is_ours_kept))
    choices = Decision.from_json(older.choices.to_json() | newer.choices.to_json())
    return replace(newer, choices=choices, places=newer.places or older.places, id=ours.id)


def taught(record: Record) -> str:
    triple = [record[name] for name in ("black_level", "white_level", "gamma")]
    return _shown("triple", {"triple": triple, "curve": record["curve"]})


def chosen(choices: Decision) -> str:
    return _shown("triple", _split_decision(choices)["triple"])


def _split_decision(choices: Decision) -> dict[str, Any]:
    """Return the parts of a decision about the cleaning, each of which stands alone."""
    parts = replace(choices, approved=None).to_json()
    triple = {key: parts.pop(key) for key in TRIPLE if key in parts}
    listings = parts.pop("listings", {})
    parts |= {LISTING + page: listing for page, listing in listings.items()}
    return parts | ({"triple": triple} if triple else {})


def _join_decision(parts: dict[str, Any], approvals: list[str]) -> Decision:
    listed = [key for key in parts if key.startswith(LISTING)]
    data = {key: value for key, value in parts.items() if key not in (*listed, "triple")}
    data["listings"] = {key.removeprefix(LISTING): parts[key] for key in listed}
    data["approved"] = " ".join(dict.fromkeys(approvals)) or None
    return Decision.from_json(data | parts.get("triple", {}))


def _shown(key: str, value: Any) -> str:
    if key == "things":
        return f"{len(value)} outline(s)"
    if key != "triple":
        return value if isinstance(value, str) else json.dumps(value)
    numbers = ",".join(f"{number:.10g}" for number in value["triple"])
    carried = ", carried from the greys {:g} and {:g}"
    origin = carried.format(*value["chosen_for"]) if "chosen_for" in value else ""
    return f"{numbers} ({value['curve']}{origin})"
