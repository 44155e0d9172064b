"""Building the starter cases: `python -m georges_plugin.research.starter FILE`.

Each page is our own French text, set in one of eleven typefaces. It gets the cuts, spots and edge
noise of worn type, then paper tone, faded and uneven ink, show-through, uneven light, blur, noise
and JPEG. It gives one case for each curve: the triple that brings it closest, in L1, to the
pristine page, with the middle of each stroke counting double. A fifth as many pages again have
strong show-through, and give a case for `stretch` only.
"""

from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

import click
import numpy as np
from loky import ProcessPoolExecutor

from georges_plugin.casebase.store import Case, CaseProvenance, add_cases
from georges_plugin.imaging.dirtiness.anchors import find_anchor_words
from georges_plugin.imaging.dirtiness.index import compute_index, grey_histogram
from georges_plugin.model.triple import CURVES
from georges_plugin.research.ideal_triple import fit_triple, grey_costs
from georges_plugin.research.synthesis.ageing import Ageing, age
from georges_plugin.research.synthesis.degradation import Degradation, degrade
from georges_plugin.research.synthesis.presets import Spots
from georges_plugin.research.synthesis.typefaces import TYPEFACES
from georges_plugin.research.synthesis.typesetting import Typography, prose, typeset
from georges_plugin.storage.atomic import staged

SEED = 2023
PAGES = 990
# One page in so many is added with strong show-through, for the default method alone.
GHOSTED, SHOW_THROUGH = 5, (0.25, 0.5)  # shares of the ink's darkness


def starter_cases(seed: int, number: int, is_ghosted: bool = False) -> list[Case]:
    """Return a case for each curve from one aged page, or none if no "de" on it is usable."""
    rng = np.random.default_rng([seed, number])
    typeface = list(TYPEFACES)[number % len(TYPEFACES)]
    letter = round(np.exp(rng.uniform(np.log(12), np.log(56))))
    spread = round(max(rng.triangular(-0.01, 0, 0.035), 0), 3)
    layout = Typography(typeface, letter, 32 * letter, 22 * letter, letter, spread)
    pristine, ocr = typeset(layout, prose(int(rng.integers(500))))
    wear = Degradation(
        spots=Spots.shared(int(rng.integers(150)), (1, 2, 1)), edge_noise=rng.uniform(0, 0.15)
    )
    worn, ageing = degrade(pristine, ocr, wear, rng)[0], Ageing.random(rng, letter)
    if is_ghosted:
        strength = rng.uniform(*SHOW_THROUGH) * (1 - ageing.ink / ageing.paper)
        ageing = replace(ageing, show_through=strength)
    aged = age(worn, ageing, letter, rng)
    words = find_anchor_words(aged, ocr, "de")
    if len(words) < 2:
        return []
    index = compute_index(aged, [word.box for word in words])
    costs = grey_costs(aged, pristine)
    return [
        Case(
            index,
            fit_triple(costs, curve),
            curve,
            grey_histogram(aged),
            CaseProvenance(
                origin="starter",
                document=f"synthetic {typeface}",
                page=str(number),
                fingerprint=f"starter {seed} {number} {curve}",
                source=f"synthetic, letters {letter} px",
                anchor_word="de",
                anchor_count=len(words),
            ),
        )
        for curve in CURVES
        if curve == "stretch" or not is_ghosted
    ]


def build_starter(path: Path, seed: int = SEED, pages: int = PAGES) -> int:
    """Replace `path` with a base of synthetic cases, and return their number."""
    with ProcessPoolExecutor(env={"OPENBLAS_NUM_THREADS": "1"}) as pool:
        numbers = range(pages + pages // GHOSTED)
        made = pool.map(partial(starter_cases, seed), numbers, [n >= pages for n in numbers])
        cases = list(chain.from_iterable(made))
    with staged(path) as draft:
        add_cases(draft, cases)
    return len(cases)


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--seed", default=SEED, show_default=True)
@click.option("--pages", default=PAGES, show_default=True)
def main(file: Path, seed: int, pages: int) -> None:
    """Write synthetic cases to FILE."""
    click.echo(f"{build_starter(file, seed, pages)} cases in {file}")


if __name__ == "__main__":
    main()
