"""A page's weight is where its triple turns ink into paper: 0 at its ink's grey, 1 at its paper's.

Pages of one weight look evenly printed, whatever their greys.
"""

from georges_plugin.model.findings import Findings
from georges_plugin.model.kinds import TEXT
from georges_plugin.model.settings import COMBINED

FLICKER = 0.13  # a difference in weight that a reader sees
MISMEASURED = 0.18  # thin type alone makes a page's ink seem paler than its anchor words by less


def weight_of(found: Findings, ink: float | None = None) -> float | None:
    """For the ink of the whole page, or for this one. Only a predicted triple has a weight."""
    if not (found.decision and (profile := found.profile) and profile.traits.is_written):
        return None
    prediction, measured = found.decision
    if prediction.method != COMBINED or not measured.tones or profile.verdict.kind != TEXT:
        return None
    black_level, white_level, _ = prediction.triple
    ink = profile.traits.ink if ink is None else ink
    turn = (black_level + white_level) / 2 / max(measured.tones.paper, 0.01)
    return (turn - ink) / max(1 - ink, 0.1)


def is_mismeasured(found: Findings) -> bool:
    """Whether its anchor words are much darker or paler than the rest of its text."""
    tones = found.decision and found.decision.measurement.tones
    meant, got = weight_of(found, tones.relative_ink if tones else None), weight_of(found)
    return meant is not None and got is not None and abs(meant - got) > MISMEASURED
