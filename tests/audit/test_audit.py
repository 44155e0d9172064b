"""The audit, behind a layout or a cleaning that is wrong on purpose."""

import numpy as np
import pytest

from drawing import COLUMNS, INSIDE, PRISTINE, ROWS, lettering, photograph, printed
from georges_plugin import Box, OcrPage, hookimpl
from georges_plugin.layout.finding import Layout
from georges_plugin.model import regions
from material import overlap, reported

STAIN = 0.1, 0.16, 0.3


class Blind:
    """A layout that takes the lower half of the page for bare paper."""

    @hookimpl
    def georges_find_layout(self, page):
        seen = page.pixels.copy()
        seen[440:] = np.median(seen[:60], axis=(0, 1))
        layout, wrong = Layout.of(page.pixels), Layout.of(seen).sight
        layout.sight._planes, layout.sight._marks = wrong._planes, wrong._marks
        return layout


@pytest.mark.parametrize(
    ("absorbed", "reason"), [((0.18,) * 3, "strokes went"), ((0.1, 0.6, 0.6), "a colour went")]
)
def test_a_small_loss_is_mended_and_recorded(clean, absorbed, reason):
    light, ocr = printed(slice(7))
    note = lettering("Réserve 4172", (300, 800), 26, "didone-bold")
    cleaned = np.atleast_3d(clean(light * (1 - note * absorbed), ocr, [Blind()]))
    (loss,) = clean.result.losses
    assert (loss.reason, loss.mended, clean.result.doubtful) == (reason, True, False)
    assert clean.result.treatment.spared == loss.boxes
    assert overlap(Box.around(loss.boxes), Box(300, 800, 220, 45)) > 0.3
    drawn = cleaned[note[..., 0] > 0.9].mean(axis=0)
    assert drawn.min() < 225
    assert reason == "strokes went" or drawn[0] > drawn[1] + 60


def test_a_lost_picture_comes_back_and_the_page_is_doubtful(clean):
    light, ocr = printed(slice(7))
    tones = photograph((1050, 1500), 0.45, 0.75)[::3, ::3]
    light[INSIDE] = tones = (
        1 - (1 - tones) * np.minimum(np.outer(np.hanning(350), np.hanning(500)) * 4, 1)[..., None]
    )
    cleaned = clean(light, ocr, [Blind()])
    assert clean.result.doubtful
    assert clean.result.doubts[0] == "the tones of a picture went"
    assert (
        np.corrcoef(cleaned[560:690, 350:550].ravel(), tones[110:240, 150:350].ravel())[0, 1] > 0.9
    )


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


def test_a_mend_brings_back_the_strokes_without_the_stain_round_them(clean):
    light, ocr = printed(slice(7))
    light *= (
        1 - np.exp(-(((ROWS - 820) / 90) ** 2) - ((COLUMNS - 400) / 200) ** 2)[..., None] * STAIN
    )
    note = lettering("Réserve 4172", (300, 800), 26, "didone-bold")
    cleaned = np.atleast_3d(clean(light * (1 - 0.2 * note), ocr, [Blind()]))
    assert [(loss.reason, loss.mended) for loss in clean.result.losses] == [("strokes went", True)]
    assert cleaned[note[..., 0] > 0.9].mean() < 225
    assert np.median(cleaned[clean.result.losses[0].boxes[0].slices()]) == 255


class Wavering:
    """A network that gives a picture in the middle of the page two chances in five."""

    @hookimpl
    def georges_find_layout(self, page):
        layout = Layout.of(page.pixels)
        for region, odds in (regions.PAPER, 0.6), (regions.TONES, 0.4):
            layout.sight._planes[region][225:400, 100:350] = 255 * odds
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


def test_what_cannot_be_mended_is_reported_with_its_boxes(georges, book, out, tmp_path):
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
    boxes = [Box(*box) for loss in page["audit"] if not loss["mended"] for box in loss["boxes"]]
    assert overlap(Box.around(boxes), Box(200, 500, 400, 140)) > 0.6
    assert georges("run", book, "-o", out).stdout.endswith("0 doubtful\n")
