"""Where scans are split, how far they are turned, and what the crop keeps."""

import cv2
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from PIL import Image
from spreads import ink_in_words, laid, spread

from drawing import COLUMNS, ROWS, halftone, lettering, photograph, printed
from georges_plugin import Box, Frame, Settings, hookimpl, plugin_manager
from georges_plugin.imaging.reframing import planning
from georges_plugin.imaging.reframing.cutting import cut, widen
from georges_plugin.model.frames import Half
from georges_plugin.model.reasons import MAY_BE_SPREAD, NAME_TAKEN, TOO_STEEP
from georges_plugin.pipeline.commands.clean import clean_to_images
from georges_plugin.sources.ocr.reader import parse_ocr
from georges_plugin.storage.scratch_cache import ScratchCache
from material import ALMANACH, contents, grey


@pytest.fixture
def scans(tmp_path):
    return tmp_path / "scans"


@pytest.fixture
def reframe(scans, out):
    def reframe(plugins=(), **options):
        settings = Settings(tesseract=False, **{"reframe": True} | options)
        report = clean_to_images(plugin_manager(plugins), scans, out, settings)
        assert not report.failed
        return report.pages

    return reframe


def result(out, name):
    return grey(out / f"{name}.png"), parse_ocr((out / f"{name}.xml").read_bytes())[0]


@pytest.mark.parametrize("direction", ["left-to-right", "right-to-left"])
def test_a_spread_becomes_two_level_pages_in_reading_order(reframe, scans, out, direction):
    light, ocr = spread()
    way = laid(scans, "s", light, ocr, 2)
    (page,) = reframe(direction=direction)
    assert sorted(contents(out)) == ["s-a.png", "s-a.xml", "s-b.png", "s-b.xml"]
    _, top, bottom = page.frames[0].half
    assert (top + bottom) / 2 == pytest.approx(way.point((900, 620))[0], abs=8)
    assert [frame.angle for frame in page.frames] == pytest.approx([2, 2], abs=0.15)
    halves = [result(out, name) for name in ("s-a", "s-b")]
    left, right = halves[:: 1 if direction == "left-to-right" else -1]
    assert [line.text for line in left[1].lines + right[1].lines] == [x.text for x in ocr.lines]
    assert len(right[1].lines) == 12 and left[0].shape == right[0].shape
    assert min(ink_in_words(*half) for half in halves) > 0.98


def with_picture():
    light, _ = spread(slice(6), slice(6))
    light[450:1050, 500:1300] = halftone((600, 800))
    return light


def table():
    """A fold-out whose rules cross its fold."""
    light = np.ones((1200, 1800, 3)) * (1 - 0.3 * np.exp(-abs(np.arange(1800) - 900) / 8))[:, None]
    text = printed(slice(3))[0][60:260, :800]
    for y in range(100, 1000, 240):
        light[y : y + 4, 80:1720] = 0.2
        light[y + 20 : y + 220, :800] *= text
        light[y + 20 : y + 220, 1000:] *= text
    return light


def ruled_columns():
    text = printed()[0][:, 65:840]
    light = np.pad(np.hstack([text, text]), ((0, 0), (60, 60), (0, 0)), constant_values=1)
    light[130:1070, 834:837] = 0.3
    return light


def under_one_heading():
    """A sheet without a fold, whose two blocks lie far apart."""
    light = np.hstack([printed(slice(3, None))[0]] * 2)
    light[:, 450:1350] *= 1 - 0.8 * lettering("Tableau des recettes", (260, 90), 36, "didone-bold")
    return light


@pytest.mark.parametrize(
    "light",
    [with_picture, table, under_one_heading, ruled_columns, lambda: np.rot90(printed()[0]).copy()],
)
def test_what_is_no_pair_of_pages_stays_whole(reframe, scans, light):
    laid(scans, "s", light())
    (page,) = reframe()
    assert len(page.frames) == 1
    assert page.frames[0].is_whole == (MAY_BE_SPREAD in page.doubts)


def test_a_spread_without_a_shadow_or_with_a_blank_leaf_is_split(reframe, scans):
    laid(scans, "flat", np.hstack([printed()[0]] * 2))
    light, _ = spread()
    light[:, :860] = 1
    laid(scans, "half-blank", light)
    assert [len(page.frames) for page in reframe()] == [2, 2]


def test_a_spread_whose_halves_names_are_taken_is_flagged(reframe, scans):
    laid(scans, "s", *spread())
    laid(scans, "s-a", *printed())
    page = next(page for page in reframe() if page.scan.name == "s")
    assert page.frames[0].is_whole and page.doubtful and NAME_TAKEN in page.doubts


def plate():
    light = np.ones((1200, 900, 3))
    light[250:900, 150:750] = 0.8 * halftone((650, 600))
    return light


@pytest.mark.parametrize(
    ("light", "angle"),
    [
        (lambda: printed()[0], -4.8),
        (lambda: printed()[0], 0.4),
        (lambda: np.rot90(printed()[0]).copy(), 3),
        (plate, 1.7),
        (lambda: np.ones((1200, 900, 3)), -2.2),
    ],
    ids=["steep", "slight", "sideways", "plate", "blank"],
)
def test_a_leaf_is_levelled_by_whatever_it_has(reframe, scans, light, angle):
    laid(scans, "p", light(), angle=angle)
    assert reframe(treatment="text")[0].frames[0].angle == pytest.approx(angle, abs=0.2)


def test_a_caption_outranks_the_hatching_of_a_picture(reframe, scans):
    is_hatched = (ROWS + 0.07 * COLUMNS) % 9 < 2.5
    oval = np.hypot((ROWS - 520) / 330, (COLUMNS - 450) / 290) < 1
    caption = lettering("Vue de la ville et de la rivière", (200, 930), 26, "didone-bold")
    light = (1 - 0.8 * (is_hatched & oval)[..., None]) * (1 - 0.8 * caption) * np.ones(3)
    laid(scans, "p", light, angle=1)
    assert reframe(treatment="text")[0].frames[0].angle == pytest.approx(1, abs=0.3)


def test_a_cover_stays_as_it_is(reframe, scans):
    laid(scans, "p", photograph((1200, 1700), 0.3, 0.4) * [0.9, 0.3, 0.3], angle=2)
    (page,) = reframe()
    assert page.treatment.kind == "as-scanned" and page.frames[0].is_whole


def test_a_steeper_leaf_is_left_and_flagged(reframe, scans):
    laid(scans, "p", printed()[0], angle=7, corner=(150, 150), room=300)
    (page,) = reframe()
    assert page.frames[0].is_whole and TOO_STEEP in page.doubts


def test_a_level_page_is_not_resampled(reframe, scans, out):
    laid(scans, "p", *printed())
    reframe(reframe=False)
    whole, (page,) = grey(out / "p.png"), reframe()
    (frame,) = page.frames
    assert frame.angle == 0 and frame.size == pytest.approx((900, 1200), abs=30)
    assert np.array_equal(grey(out / "p.png"), whole[frame.box.slices()])


@pytest.mark.parametrize(
    ("step", "count", "is_turned", "width"),
    [("split", 2, False, 1000), ("straighten", 1, True, 2000), ("crop", 1, False, 1790)],
)
def test_each_step_can_be_chosen_alone(reframe, scans, step, count, is_turned, width):
    laid(scans, "s", *spread(), 1.5)
    frames = reframe(reframe=False, **{step: True})[0].frames
    assert (len(frames), bool(frames[0].angle)) == (count, is_turned)
    assert frames[0].size[0] == pytest.approx(width, abs=35)


def test_a_volume_has_one_size_and_a_steady_block_but_for_its_fold_out(reframe, scans, out):
    light, ocr = printed()
    laid(scans, "p1", light, ocr, 1, (60, 110))
    laid(scans, "p2", np.roll(light, (14, -25), (0, 1))[:1180], None, -2, (120, 70))
    laid(scans, "p3", *printed(slice(9)), 0)
    noted = light * (1 - 0.7 * lettering("nb", (8, 500), 40))
    laid(scans, "p4", noted, ocr, 0.8)
    laid(scans, "p5", with_picture())
    pages = reframe()
    sizes = [page.frames[0].size for page in pages]
    assert len(set(sizes[:4])) == 1 and sizes[4][0] > 1700
    inks = [cv2.boundingRect((grey(out / f"p{n}.png") < 128).view(np.uint8)) for n in (1, 2, 3, 4)]
    assert np.ptp([ink[:2] for ink in inks[:3]], axis=0).max() < 10
    assert 0 < inks[3][0] < inks[0][0] - 30


def test_a_long_volume_does_not_wait_and_does_not_depend_on_the_scratch_cache(
    reframe, scans, out, monkeypatch
):
    monkeypatch.setattr(planning, "RUNS", 2)
    monkeypatch.setattr(planning, "RUN", 1)
    light, ocr = printed()
    for number in range(6):
        laid(scans, f"p{number}", light[: 1200 - 8 * number], ocr if number != 1 else None)
    usual, events = [page.frames for page in reframe()], []

    class Watching:
        @hookimpl
        def georges_find_layout(self, page):
            events.append("look")

        @hookimpl
        def georges_page_done(self):
            events.append("done")

    monkeypatch.setattr(ScratchCache, "put", lambda *_: None)
    assert [page.frames for page in reframe([Watching()])] == usual
    assert events.index("done") < 4 and len({frames[0].size for frames in usual}) == 1


def test_odd_scans_do_not_fail(reframe, scans, out):
    scans.mkdir()
    dice = np.random.default_rng(0)
    for number, shape in enumerate([(1, 1), (3, 900), (900, 3), (60, 90), (400, 700)]):
        Image.fromarray(dice.integers(0, 255, shape, "u1")).save(scans / f"noise{number}.png")
        Image.fromarray(np.full(shape, 230, "u1")).save(scans / f"blank{number}.png")
    assert len(reframe(treatment="text")) == len(reframe(triple=(0, 1, 1))) == 10


def test_the_alto_never_replaces_the_scans_own(georges, book):
    done = georges("clean", book / "page-1.jpg", "-o", book / "page-1.png", "--reframe", status=2)
    assert "page-1.xml" in done.stderr
    assert contents(book) == contents(ALMANACH)


def test_a_plugin_sets_the_frames_and_the_older_hooks_see_the_scan(reframe, scans, out):
    shapes = []

    class Halving:
        @hookimpl
        def georges_reframe_page(self, page):
            return [Frame(page.size, Box(0, y, 1100, 700)) for y in (0, 700)]

        @hookimpl
        def georges_audit_page(self, page, cleaned):
            shapes.append((page.size, cleaned.shape))

    laid(scans, "p", *printed())
    reframe([Halving()])
    assert shapes == [((1100, 1400), (1400, 1100))]
    assert [ink_in_words(*result(out, name)) > 0.98 for name in ("p-a", "p-b")] == [True, True]


points = st.tuples(st.integers(0, 199), st.integers(0, 149))


@given(
    st.lists(points, min_size=1, max_size=4), st.sampled_from([0, -4.3, 0.7]), points, st.booleans()
)
@example([(0, 0), (94, 0)], 0, (0, 0), True)  # on the gutter itself
def test_no_frame_cuts_off_a_mark(marks, angle, corner, is_split):
    page = np.full((150, 200), 255, np.uint8)
    for x, y in marks:
        page[y, x] = 0
    halves = [Half(side, 95, 105) for side in (-1, 1)] if is_split else [None]
    frames = [widen(Frame((200, 150), Box(*corner, 40, 30), angle, h), page < 128) for h in halves]
    for x, y in marks:
        places = [(frame, frame.matrix.point((x + 0.5, y + 0.5))) for frame in frames]
        near = (cut(page, f)[Box(u - 1.5, v - 1.5, 3, 3).slices()] for f, (u, v) in places)
        assert any(part.size and part.min() < 200 for part in near)
