"""Building the starter cases: `python -m georges_plugin.synthesis.starter FILE`."""

from pathlib import Path

import click
import cv2
import numpy as np
from loky import ProcessPoolExecutor

from georges_plugin.atomic import staged
from georges_plugin.casebase.store import Case, Provenance, add_cases
from georges_plugin.dirtiness.anchors import find_anchor_words
from georges_plugin.dirtiness.index import dirtiness_index
from georges_plugin.synthesis.ageing import Ageing, age
from georges_plugin.synthesis.fitting import fit_triple
from georges_plugin.synthesis.typefaces import TYPEFACES
from georges_plugin.synthesis.typesetting import Layout, prose, typeset

SEED = 2023
PAGES = 1500


def starter_case(seed: int, number: int) -> Case | None:
    """Set, age, measure and fit one page; None if no "de" on it is usable."""
    rng = np.random.default_rng([seed, number])
    typeface = list(TYPEFACES)[number % len(TYPEFACES)]
    letter = round(np.exp(rng.uniform(np.log(15), np.log(56))))
    spread = round(rng.triangular(0, 0.005, 0.035), 3)
    layout = Layout(typeface, letter, 32 * letter, 22 * letter, letter, spread)
    pristine, ocr = typeset(layout, prose(int(rng.integers(500))))
    ageing = Ageing.random(rng, letter)
    aged = age(pristine, ageing, letter, rng)
    words = find_anchor_words(aged, ocr, "de")
    if len(words) < 2:
        return None
    provenance = Provenance(
        origin="starter",
        document=f"synthetic {typeface}",
        page=str(number),
        fingerprint=f"starter {seed} {number}",
        source=f"synthetic, seed {seed}, letters {letter} px",
        anchor_word="de",
        anchor_count=len(words),
    )
    index = dirtiness_index(aged, [word.box for word in words])
    target = cv2.GaussianBlur(pristine, (0, 0), 0.6)
    return Case(index, fit_triple(aged, target), provenance)


def build_starter(path: Path, seed: int = SEED, pages: int = PAGES) -> int:
    """Replace `path` with a base of synthetic cases, and return their number."""
    with ProcessPoolExecutor(env={"OPENBLAS_NUM_THREADS": "1"}) as pool:
        cases = [case for case in pool.map(starter_case, [seed] * pages, range(pages)) if case]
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
