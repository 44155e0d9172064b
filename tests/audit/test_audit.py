"""The audit, behind a layout or a cleaning that is wrong on purpose."""

import numpy as np
import pytest
from sorts import text, volume

from drawing import COLUMNS, INSIDE, PRISTINE, ROWS, Blind, lettering, photograph, printed
from georges_plugin import Box, OcrPage, hookimpl
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.model import labels as regions
from material import overlap, reported

FOXING = 0.35, 0.5, 0.65


class Erasing:
    """A cleaning that whitens a box, or takes its colour."""

    def __init__(self, box, whitens=True):
        self.where, self.whitens = box.slices(), whitens

    @hookimpl(wrapper=True)
    def georges_clean_page(self):
        cleaned = yield
        cleaned[self.where] = 255 if self.whitens else cleaned[self.where].mean(2, keepdims=True)
        return cleaned


NOTE = Box(290, 790, 240, 60)


@pytest.mark.parametrize(
    ("absorbed", "reason"), [((0.7,) * 3, "strokes went"), ((0.1, 0.6, 0.6), "a colour went")]
)
def test_a_loss_is_reported_without_the_networks_and_nothing_is_redrawn(clean, absorbed, reason):
    light, ocr = printed(slice(7))
    light *= 1 - lettering("Réserve 4172", (300, 800), 26, "didone-bold") * absorbed
    cleaned = clean(light, ocr, [Blind(), Erasing(NOTE, reason == "strokes went")])
    (loss,) = clean.result.losses
    assert (loss.reason, clean.result.doubtful) == (reason, True)
    assert overlap(Box.around(loss.boxes), NOTE) > 0.3
    assert np.ptp(np.atleast_3d(cleaned)[NOTE.slices()], axis=2).max() == 0


def test_a_lost_rule_is_reported(clean):
    light, ocr = printed(slice(7))
    light[820:822, 200:700] = 0.2
    clean(light, ocr, [Erasing(NOTE)])
    assert clean.result.doubts[0] == "strokes went"


def test_foxing_that_goes_is_no_loss(clean):
    light, ocr = printed(slice(7))
    light *= 1 - np.exp(-((ROWS - 820) ** 2 + (COLUMNS - 400) ** 2) / 60)[..., None] * FOXING
    clean(light, ocr, [Erasing(NOTE)])
    assert not clean.result.losses


def test_what_an_operator_whitens_is_neither_lost_nor_left(georges, tmp_path, out):
    light = text(0)
    light[1100:1170, 830:890] = 0.1
    book = volume(tmp_path / "book", a=(light, 0))
    zones = "--zone", "white:820,1090,80,110", "--zone", "white:100,300,500,100"
    georges("pages", "set", book, "a", *zones)
    georges("run", book, "-o", out)
    assert reported(out)["a"]["audit"] == []


def test_a_plugin_that_changes_nothing_changes_no_pixel_and_no_doubt(clean):
    light, ocr = printed(slice(7))
    light[:, 870:] = 0.15
    plain, doubts = clean(light, ocr), clean.result.doubts
    assert np.array_equal(clean(light, ocr, [Erasing(Box(0, 0, 1, 1))]), plain)
    assert clean.result.doubts == doubts


def test_harm_is_riskier_than_dirt_and_dirt_than_a_good_page(clean):
    light, ocr = printed(slice(7))
    risks = []
    for plugins in [], [Smudging(NOTE.slices())], [Erasing(Box(100, 150, 500, 100))]:
        clean(light, ocr, plugins)
        risks.append(clean.result.to_json()["risk"])
    assert 0 <= risks[0] < 0.5 <= risks[1] < 0.9 <= risks[2] <= 1


def test_a_lost_picture_makes_the_page_doubtful(clean):
    light, ocr = printed(slice(7))
    tones = photograph((1050, 1500), 0.45, 0.75)[::3, ::3]
    light[INSIDE] = (
        1 - (1 - tones) * np.minimum(np.outer(np.hanning(350), np.hanning(500)) * 4, 1)[..., None]
    )
    clean(light, ocr, [Blind(), Erasing(Box(200, 450, 500, 350))])
    assert clean.result.doubtful
    assert clean.result.doubts[0] == "the tones of a picture went"


class Smudging:
    """A cleaning that leaves a part of the page as it was scanned."""

    def __init__(self, where):
        self.where = where

    @hookimpl(wrapper=True)
    def georges_clean_page(self, page):
        cleaned = yield
        cleaned[self.where] = page.grey[self.where]
        return cleaned


@pytest.mark.parametrize(
    ("box", "reason"),
    [
        (Box(400, 700, 90, 70), "a blotch is left on the paper"),
        (Box(885, 300, 6, 200), "a rag of the margin is left"),
    ],
)
def test_a_leftover_makes_the_page_doubtful_and_brings_no_more_dirt(clean, box, reason):
    light, ocr = printed(slice(7))
    light[:, 870:] = 0.15
    good = clean(light, ocr)
    assert not clean.result.doubtful
    cleaned = clean(light, ocr, [Smudging(box.slices())])
    (loss,) = clean.result.losses
    assert (loss.reason, clean.result.doubtful) == (reason, True)
    assert list(Box.around(loss.boxes)) == pytest.approx(list(box), abs=25)
    outside = np.ones(good.shape, bool)
    outside[box.slices()] = False
    assert np.array_equal(cleaned[outside], good[outside])


class Wavering:
    """A network that gives a picture in the middle of the page two chances in five."""

    @hookimpl
    def georges_find_layout(self, page):
        layout = Layout.of(page.pixels)
        for region, probability in (regions.PAPER, 0.6), (regions.TONES, 0.4):
            layout.predictions._planes[region][225:400, 100:350] = 255 * probability
        return layout


def test_where_the_network_is_unsure_the_page_is_doubtful(clean):
    light, ocr = printed(slice(7))
    light[INSIDE] = photograph((350, 500), 0.6, 0.95)
    clean(light, ocr, [Wavering()])
    (doubt,) = (loss for loss in clean.result.losses if "unclear" in loss.reason)
    assert overlap(Box.around(doubt.boxes), Box(200, 450, 500, 350)) > 0.8
    assert clean.result.doubtful


def test_a_cover_that_was_bleached_is_doubtful(clean):
    clean(np.ones((*PRISTINE.shape, 3)) * (0.5, 0.25, 0.15), OcrPage(), treatment="text")
    assert clean.result.doubtful
    assert "a dark or coloured page came out blank" in clean.result.doubts


def test_a_lightened_picture_with_no_paper_around_it_is_doubtful(clean):
    clean(photograph(PRISTINE.shape, 0.3, 0.8) * np.ones(3), OcrPage(), treatment="picture")
    assert clean.result.doubtful
    assert "may be better as scanned" in clean.result.doubts[0]


def test_a_loss_is_reported_with_its_boxes(georges, book, out, tmp_path):
    (tmp_path / "eraser-1.dist-info").mkdir()
    (tmp_path / "eraser-1.dist-info/METADATA").write_text("Name: eraser\nVersion: 1")
    (tmp_path / "eraser-1.dist-info/entry_points.txt").write_text("[georges]\neraser = eraser")
    (tmp_path / "eraser.py").write_text(
        "import georges_plugin\n"
        "@georges_plugin.hookimpl(wrapper=True)\n"
        "def georges_clean_page(page):\n"
        "    cleaned = yield\n"
        "    cleaned[500:640, 200:600] |= 255 * (page.name == 'page-1')\n"
        "    return cleaned\n"
    )
    said = georges("run", book, "-o", out, PYTHONPATH=tmp_path).stdout
    assert said.endswith(f"1 doubtful: page-1\nTo look at them, run: georges serve {out}\n")
    page = reported(out)["page-1"]
    assert (page["doubtful"], page["doubts"][0]) == (True, "strokes went")
    boxes = [Box(*box) for loss in page["audit"] for box in loss["boxes"]]
    assert overlap(Box.around(boxes), Box(200, 500, 400, 140)) > 0.6
    assert georges("run", book, "-o", out).stdout.endswith("0 doubtful\n")
