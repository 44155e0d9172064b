"""The audit, behind a layout or a cleaning that is wrong on purpose."""

import numpy as np
import pytest

from drawing import INSIDE, PRISTINE, lettering, photograph, printed
from georges_plugin import Box, OcrPage, hookimpl
from georges_plugin.layout.finding import Layout
from material import overlap, reported


class Blind:
    """A layout that takes the lower half of the page for bare paper."""

    @hookimpl
    def georges_find_layout(self, page):
        seen = page.pixels.copy()
        seen[440:] = np.median(seen[:60], axis=(0, 1))
        layout, wrong = Layout.of(page.pixels), Layout.of(seen)
        layout.sight.regions, layout.sight.marks = wrong.sight.regions, wrong.sight.marks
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
