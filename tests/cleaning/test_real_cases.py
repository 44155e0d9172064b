"""The reference material's small pages, each made to show one way of doing harm."""

import numpy as np
import pytest
from PIL import Image

from georges_plugin import Settings, plugin_manager
from georges_plugin.pipeline.commands.clean import clean_to_images


@pytest.fixture
def cleaned(shared, tmp_path):
    def cleaned(case, page="p", mode="RGB"):
        report = clean_to_images(
            plugin_manager(), shared / "cases" / case, tmp_path, Settings(jobs=1)
        )
        assert not [page for page in report.pages if page.warnings]
        return np.asarray(Image.open(tmp_path / f"{page}.png").convert(mode), float)

    return cleaned


def test_a_dark_cover(shared, cleaned):
    scan = np.asarray(Image.open(shared / "cases/dark-cover/0.jpg"))
    assert np.abs(cleaned("dark-cover", "0") - scan).mean() <= 12


def test_white_letters_on_a_tint(cleaned):
    page = cleaned("white-on-tint", mode="L")
    assert np.mean(page[320:480, 100:800] < 60) < 0.02
    assert np.mean(page[700:860, 100:800] < 60) < 0.02


def test_shaded_cells(cleaned):
    row = cleaned("shaded-cells")[800:845]
    first, second = (np.median(part, axis=(0, 1)) for part in (row[:, 300:370], row[:, 410:445]))
    assert np.abs(first - second).max() <= 25


def test_highlighter(cleaned):
    column = cleaned("highlighter")[:, 200:700]
    for band in column[170:206], column[422:458]:
        assert np.ptp(np.median(band, axis=(0, 1))) > 50


def test_a_form_filled_in_pencil(cleaned):
    assert np.percentile(cleaned("pencil-form", mode="L")[410:440, 325:490], 2) <= 158


def test_a_corner_of_pale_sky(cleaned):
    assert np.median(cleaned("picture-corner", mode="L")[400:415, 150:175]) < 250


def test_crisp_show_through_is_hardly_darker_than_in_the_scan(cleaned):
    page = cleaned("pages/ghost-darkened/book", "1", "L")
    assert np.percentile(page[520:1080, 100:800], 1) > 0.75 * 255


def test_show_through_on_a_page_alone(cleaned):
    assert np.mean(cleaned("lone-verso", mode="L")[90:1080, 120:780] < 60) < 0.01
