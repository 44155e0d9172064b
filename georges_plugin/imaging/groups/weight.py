"""A page's weight is where its triple turns ink into paper: 0 at its ink's grey, 1 at its paper's.

Pages of one weight look evenly printed, whatever their greys.
"""

from georges_plugin.model.kinds import TEXT
from georges_plugin.model.page_result import Estimate
from georges_plugin.model.profile import Profile
from georges_plugin.model.settings import COMBINED

FLICKER = 0.13  # a difference in weight that a reader sees
MISMEASURED = 0.18  # thin type alone makes a page's ink seem paler than its anchor words by less


def measure_weight(
    profile: Profile, estimate: Estimate | None, ink: float | None = None
) -> float | None:
    """Return the weight for the page's ink, or for this one. Only a predicted triple has one."""
    if not (estimate and profile.traits.is_written):
        return None
    prediction, measured = estimate
    if prediction.method != COMBINED or not measured.tones or profile.verdict.kind != TEXT:
        return None
    black_level, white_level, _ = prediction.triple
    ink = profile.traits.ink if ink is None else ink
    turn = (black_level + white_level) / 2 / max(measured.tones.paper, 0.01)
    return (turn - ink) / max(1 - ink, 0.1)


def is_mismeasured(profile: Profile, estimate: Estimate | None) -> bool:
    """Return whether the anchor words are much darker or paler than the rest of the page's text."""
    tones = estimate.measurement.tones if estimate else None
    meant = measure_weight(profile, estimate, tones.relative_ink if tones else None)
    got = measure_weight(profile, estimate)
    return meant is not None and got is not None and abs(meant - got) > MISMEASURED
