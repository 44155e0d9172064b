"""The changes that can be undone and redone. Neither ever erases what was decided since."""

import secrets
from dataclasses import dataclass, field, replace

from georges_plugin.casebase.decisions import load_decisions
from georges_plugin.casebase.merging import revert_decision
from georges_plugin.errors import Refusal, UsageError
from georges_plugin.model.decision import Decision
from georges_plugin.pipeline.folder.changes import Change, Stored

NOT_THE_LATEST = (
    "Not done: another tab has changed the document since. The button now names the latest change."
)
DECIDED_AGAIN = (
    "Not done: the same thing about {0} has been decided again since, outside this review."
)


@dataclass(frozen=True)
class Step:
    """A step was made, and the change `back` takes it back. It `left` these cases and lessons."""

    back: Change
    left: Change
    id: str = field(default_factory=lambda: secrets.token_hex(8))

    @classmethod
    def just_made(cls, back: Change) -> "Step":
        return cls(back, back.inverse(()))

    def plan_way_back(self) -> Change:
        """Return the change that takes back this step alone, given the case base as it is now."""
        back, now = self.back, self.back.inverse(())
        if (now.records, now.lessons) != (self.left.records, self.left.lessons):
            raise Refusal(DECIDED_AGAIN, ", ".join(back.names))
        replaced, decisions = Stored(), Stored()
        for (base, after), (_, before) in zip(back.replaced, back.decisions, strict=True):
            rows = (
                load_decisions(base, "fingerprint = ?", after.fingerprint) if base.exists() else []
            )
            current = rows[0] if rows else after._replace(choices=Decision())
            reverted = revert_decision(current.choices, before.choices, after.choices)
            if reverted is None:
                raise Refusal(DECIDED_AGAIN, after.page)
            dated = before if current.choices == after.choices else current
            replaced.append((base, current))
            decisions.append((base, dated._replace(choices=reverted)))
        return replace(back, replaced=replaced, decisions=decisions)


def take_latest(steps: list[Step], asked: object, verb: str) -> Step:
    """Return the last of the steps, if it is the one with the id that is `asked` for, if any."""
    if asked is not None and (not steps or steps[-1].id != asked):
        raise Refusal(NOT_THE_LATEST)
    if not steps:
        raise UsageError(f"nothing to {verb}")
    return steps[-1]
