"""A plan gives the same page however it is drawn."""

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drawing import lettering, photograph, printed, scanned
from georges_plugin import Box, Triple
from georges_plugin.imaging.cleaning import rendering as drawing
from georges_plugin.imaging.cleaning.colour import Ink
from georges_plugin.imaging.cleaning.pictures import Kept, Picture
from georges_plugin.imaging.cleaning.plan import make_ground, plan_page
from georges_plugin.imaging.cleaning.rendering import render_plan
from georges_plugin.imaging.cleaning.scan_pixels import ScanPixels
from georges_plugin.imaging.cleaning.sparse_map import SparseMap
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.resampling import upsample
from georges_plugin.model.regions import Region
from georges_plugin.model.settings import Additions
from georges_plugin.model.tones import Tones
from georges_plugin.model.treatment import Treatment


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    """Print, red ink, pencil, a picture and a label, at twice the size of the working copy."""
    light, ocr = printed(slice(7))
    light *= 1 - lettering("Réserve", (150, 520), 40, "didone-bold") * (0.1, 0.7, 0.7)
    light *= 1 - 0.2 * lettering("une note", (500, 520), 40)
    light[700:1000, 200:600] = photograph((300, 400))
    scan = scanned(light, tmp_path_factory.mktemp("drawing") / "p.jpg")
    source = ScanPixels.of(pixels := cv2.resize(scan, None, fx=2, fy=2))
    layout = Layout.of(pixels)
    things = *layout.regions, Region.of_box("keepsake", Box(100, 2200, 600, 100))
    tones = Tones(0.25, 0.8, 50)
    treatment = Treatment(Triple(0.3, 0.7, 1), "stretch", tones, Additions(), things=things)
    words = [Box(*(2 * value for value in box)) for box in ocr.legible_boxes()]
    plan = plan_page(source, make_ground(source, words, layout, treatment), layout, treatment)
    assert {type(layer) for layer in plan.layers} == {Ink, Picture, Kept}
    return plan, source, render_plan(plan, source).astype(int)


@pytest.mark.parametrize("pixels", [1, 10**8])
def test_the_strips_leave_no_joints(planned, monkeypatch, pixels):
    plan, source, page = planned
    monkeypatch.setattr(drawing, "STRIP_PIXELS", pixels)
    difference = np.abs(render_plan(plan, source) - page)
    assert np.mean(difference > 0) < 1e-3
    assert np.mean(difference > 4) < 1e-5


def test_a_page_without_colour_never_fetches_its_colours(tmp_path):
    light, ocr = printed()
    pixels = scanned(light, tmp_path / "p.jpg")
    source, layout = ScanPixels.of(pixels)._replace(colours=pytest.fail), Layout.of(pixels)
    treatment = Treatment(Triple(0.3, 0.7, 1), "stretch", Tones(0.25, 0.8, 25), Additions())
    ground = make_ground(source, ocr.legible_boxes(), layout, treatment)
    assert render_plan(plan_page(source, ground, layout, treatment), source).ndim == 2


@given(seed=st.integers(0, 2**32), shape=st.tuples(st.integers(1, 90), st.integers(1, 90)))
def test_a_patch_passes_over_nothing_but_zeros(seed, shape):
    rng = np.random.default_rng(seed)
    values = (rng.random(rng.integers(1, 20, 2)) > 0.97).view(np.uint8) * 255
    patch, found = SparseMap.of(values), np.zeros(shape, int)
    for top in range(0, shape[0], 7):
        strip = slice(top, min(top + 7, shape[0])), slice(0, shape[1])
        if window := patch.within(strip, shape):
            found[window] = patch.over(window, shape)
    assert np.abs(found - upsample(values, shape)).max() <= 1
