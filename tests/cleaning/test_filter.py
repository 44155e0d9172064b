import math
import shutil
import subprocess

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from georges_plugin import GeorgesError, Triple
from georges_plugin.imaging.cleaning.filter import make_lookup_table

LEVELS = st.one_of(st.floats(0, 1), st.integers(0, 255).map(lambda grey: grey / 255))


@given(st.tuples(LEVELS, LEVELS).map(sorted), st.floats(0.1, 5))
def test_the_table_is_the_formula(levels, gamma):
    def clean(x):
        x = x if x > levels[0] else 0
        x = x if x < levels[1] else 1
        return math.floor(255 * x**gamma + 0.5)

    assert make_lookup_table(Triple(*levels, gamma)).tolist() == [
        clean(g / 255) for g in range(256)
    ]


@pytest.mark.parametrize(
    "triple",
    [(0.31, 0.72, 1.5), (0.05, 0.95, 0.6), (0.5, 0.5, 1), (0.45, 0.55, 2.8), (0.1, 0.9, 1)],
)
def test_imagemagick_agrees(triple):
    """Levels lie between greys: on a level, ImageMagick keeps the grey and the paper clips it."""
    program = shutil.which("magick") or shutil.which("convert") or pytest.skip("no ImageMagick")
    black, white, gamma = triple
    arguments = (
        f"-size 256x1 -depth 8 gray:- -black-threshold {black:%} -white-threshold {white:%} "
        f"-gamma {1 / gamma} -depth 16 -endian LSB gray:-"
    )
    done = subprocess.run(
        [program, *arguments.split()], input=bytes(range(256)), capture_output=True, check=True
    )
    theirs = np.frombuffer(done.stdout, "<u2") / 257
    assert np.abs(theirs - make_lookup_table(Triple(*triple))).max() <= 0.51


@pytest.mark.parametrize("text", ["0.7,0.3,1", "30,200,1", "0,1,0", "0,1,nan", "0,1", "a,b,c"])
def test_bad_triples_are_refused(text):
    with pytest.raises(GeorgesError, match="triple"):
        Triple.parse(text)
