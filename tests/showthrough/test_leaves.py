"""Show-through on drawn leaves, where the truth is known."""

import shutil

import cv2
import numpy as np
import pytest
from PIL import Image

from drawing import PRISTINE, lettering, photograph, scanned
from georges_plugin import Settings, hookimpl, plugin_manager, process_document
from georges_plugin.pipeline.commands.clean import clean_to_images
from georges_plugin.review.open_page import PageHolder
from georges_plugin.review.volume import Volume
from georges_plugin.sources import master
from material import TRUTH, contents, grey, reported

PENCIL = lettering("voir plus bas", (250, 1050), 40)


def light(number):
    return np.dstack([0.2 + 0.8 * grey(TRUTH / f"page-{number}.png") / 255] * 3)


def through(other, turn=1.0, scale=1.0, shift=(14, 19), strength=0.45):
    """What the other side's ink takes from this one's light, on a slightly bent leaf."""
    rows, columns = PRISTINE.shape
    move = cv2.getRotationMatrix2D((columns / 2, rows / 2), turn, scale)
    move[:, 2] += shift
    moved = cv2.warpAffine(1 - other[:, ::-1], move, (columns, rows))
    y, x = np.indices(PRISTINE.shape, np.float32)
    bent = cv2.remap(moved, x, y + 3 * np.sin(x / 250), cv2.INTER_LINEAR)
    return strength * cv2.GaussianBlur(bent, (0, 0), 1)


def away_from(own):
    return cv2.erode(own[..., 1], np.ones((7, 7))) > 0.95


@pytest.fixture
def leaf(tmp_path):
    """Pages b and c are one leaf, between two strangers. Only b shows its other side."""
    (folder := tmp_path / "leaf").mkdir()

    def make(front=None, back=None, **placing):
        front, back = light(1) if front is None else front, light(2) if back is None else back
        make.ghost = through(back, **placing)
        sheets = light(4), front * (1 - make.ghost), back, light(3)
        for name, sheet, number in zip("abcd", sheets, (4, 1, 2, 3), strict=True):
            scanned(sheet, folder / f"{name}.jpg")
            shutil.copy(TRUTH / f"page-{number}.xml", folder / f"{name}.xml")
        return folder

    return make


def cleaned(folder, plugins=(), **settings):
    out = folder.with_name("cleaned")
    report = clean_to_images(plugin_manager(plugins), folder, out, Settings(jobs=1, **settings))
    partners = {p.scan.name: p.treatment.other_side for p in report.pages}
    return np.asarray(Image.open(out / "b.png").convert("RGB")), partners


@pytest.mark.parametrize(
    "placing", [{}, {"turn": -2.5, "scale": 1.025}, {"shift": (-110, 70), "scale": 0.98}]
)
def test_the_ghost_goes_and_pale_pencil_stays(leaf, placing):
    front = light(1) * (1 - 0.2 * PENCIL)
    page, partners = cleaned(leaf(front, **placing))
    assert partners == {"a": None, "b": "c", "c": None, "d": None}
    darkness = 1 - page[..., 1] / 255
    assert darkness[(leaf.ghost[..., 1] > 0.15) & away_from(front)].mean() < 0.015
    assert np.mean(darkness[PENCIL[..., 0] > 0.9] > 0.12) > 0.9


def test_strokes_are_not_thinned_where_the_sides_cross(leaf):
    crossed, ghost = cleaned(leaf())[0], leaf.ghost
    alone = cleaned(leaf(strength=0))[0]
    where = (ghost[..., 1] > 0.15) & (alone[..., 1] < 128)
    assert where.sum() > 1000
    assert crossed[where].mean() < alone[where].mean() + 5


def test_a_blank_page_with_a_red_ghost_comes_out_white(leaf):
    folder = leaf(np.ones_like(light(1)), 1 - (1 - light(2)) * (0.2, 1, 1))
    (folder / "b.xml").unlink()
    page, partners = cleaned(folder, tesseract=False)
    assert partners["b"] == "c"
    assert np.mean(page < 245) < 0.001


def test_a_picture_loses_the_ghost_and_keeps_its_tones(leaf):
    front, inside = light(1), np.s_[420:780, 170:730]
    front[400:800, 150:750] = photograph((400, 600), 0.45, 0.85)
    truth = cleaned(leaf(front, strength=0))[0][inside].astype(float)
    folder = leaf(front)
    errors = [
        np.std(cleaned(folder, other_side=switch)[0][inside] - truth) for switch in (None, False)
    ]
    assert errors[0] < 0.45 * errors[1]


def test_the_other_side_may_come_first_and_be_cropped_otherwise(leaf):
    folder = leaf()
    Image.open(folder / "c.jpg").crop((40, 25, 860, 1130)).save(folder / "a.jpg", quality=92)
    for name in "a.xml", "c.jpg", "c.xml":
        (folder / name).unlink()
    assert cleaned(folder, tesseract=False)[1]["b"] == "a"


@pytest.mark.parametrize("damage", ["missing", "broken", "another page", "switched off"])
def test_without_its_other_side_a_page_is_cleaned_as_if_alone(leaf, damage):
    folder = leaf()
    expected, partners = cleaned(folder, other_side=False)
    assert not any(partners.values())

    class Hook:
        @hookimpl
        def georges_find_other_side(self, before):
            return before[0] if before and damage == "another page" else False

    if damage == "missing":
        (folder / "c.jpg").unlink()
    elif damage == "broken":
        (folder / "c.jpg").write_bytes((folder / "c.jpg").read_bytes()[:3000])
    page, partners = cleaned(folder, [Hook()] * (damage in ("another page", "switched off")))
    assert np.array_equal(page, expected)
    assert partners["b"] is None


def test_ink_that_rubbed_off_the_facing_page_makes_no_partner(leaf):
    folder = leaf()
    scanned(light(4) * (1 - through(light(1), strength=0.15)), folder / "a.jpg")
    assert cleaned(folder)[1] == {"a": None, "b": "c", "c": None, "d": None}


def test_the_basic_methods_leave_it_off(leaf):
    assert cleaned(folder := leaf(), method="approx2x3")[1]["b"] is None
    assert cleaned(folder, method="approx2x3", other_side=True)[1]["b"] == "c"


def test_jobs_change_nothing_and_no_scratch_is_left(georges, leaf, tmp_path):
    folder = leaf()
    (scratch := tmp_path / "scratch").mkdir()
    for jobs in 1, 3:
        georges("run", folder, "-o", tmp_path / str(jobs), "-j", jobs, TMPDIR=scratch)
    assert reported(tmp_path / "3")["b"]["treatment"]["other_side"] == "c"
    assert contents(tmp_path / "1/iiif") == contents(tmp_path / "3/iiif")
    assert not list(scratch.iterdir())


def test_a_rerun_follows_the_partner_and_review_agrees(leaf, out):
    def rerun():
        process_document(folder, out, jobs=1)
        return (out / "iiif/b/full/max/0/default.jpg").stat().st_mtime_ns

    folder = leaf()
    first, volume = rerun(), Volume(out, None)
    with PageHolder().open(volume, "b") as opened:
        preview = opened.render(opened.treatment, volume.result("b").prediction)
    assert np.array_equal(preview, cleaned(folder)[0][..., 0])
    scanned(light(4) * 0.95, folder / "a.jpg")
    assert rerun() == first
    scanned(light(2) * 0.95, folder / "c.jpg")
    assert rerun() > first
    scanned(light(3), folder / "c.jpg")
    rerun()
    assert reported(out)["b"]["treatment"]["other_side"] is None


def test_each_scan_is_decoded_once_and_none_on_a_rerun(leaf, out, monkeypatch):
    folder, decoded, decode = leaf(), [], master.decode
    monkeypatch.setattr(master, "decode", lambda path, *a: decoded.append(path) or decode(path, *a))
    # One page must spot its anchor word, and a blank one must borrow its triple.
    (folder / "a.xml").write_text((folder / "a.xml").read_text().replace('"de"', '"dc"'))
    scanned(np.ones_like(light(1)), folder / "d.jpg")
    bases = [page.measurement.basis for page in process_document(folder, out, jobs=1).pages]
    assert {"anchor_word", "spotted_word", "neighbour"} == set(bases)
    assert sorted(decoded) == sorted(folder.glob("*.jpg"))
    decoded.clear()
    process_document(folder, out, jobs=1)
    assert decoded == []


@pytest.mark.parametrize("quarters", [1, 2, 3])
def test_the_other_side_may_have_been_scanned_turned(leaf, quarters):
    folder = leaf()
    scanned(np.rot90(light(2), quarters), folder / "c.jpg")
    (folder / "c.xml").unlink()
    page, partners = cleaned(folder, tesseract=False)
    assert partners == {"a": None, "b": "c", "c": None, "d": None}
    assert page[(leaf.ghost[..., 1] > 0.15) & away_from(light(1))].mean() > 251


@pytest.mark.parametrize("binding", ["left", "right", "after a single page", "oblong"])
def test_each_leaf_of_a_spread_has_its_own_other_side(tmp_path, out, binding):
    ghosts = through(light(2)), through(light(4), turn=-1, shift=(-20, 10))
    own = np.hstack([light(1), light(3)])
    white = np.ones_like(light(1))
    before, after = np.hstack([white, light(2)]), np.hstack([light(4), white])
    if binding == "right":
        before, after = after, before
    elif binding == "after a single page":
        before = light(2)
    elif binding == "oblong":
        before, after = np.hstack([white, white]), np.hstack([light(4), light(2)])
        ghosts = [through(light(number), turn=0) for number in (2, 4)]
    (folder := tmp_path / "spreads").mkdir()
    for name, sheet in zip("abc", (before, own * (1 - np.hstack(ghosts)), after), strict=True):
        on_bed = np.pad(sheet, ((0, 0), (150, 0), (0, 0)), constant_values=0.1)
        scanned(
            sheet if sheet is before and "single" in binding else on_bed, folder / f"{name}.jpg"
        )
    result = process_document(folder, out, jobs=1, tesseract=False).pages[1]
    partners = {"right": ["c", "a"], "oblong": ["c"]}.get(binding, ["a", "c"])
    assert result.treatment.other_sides == partners
    page = cleaned(folder, tesseract=False)[0]
    for half, ghost, front in zip(np.hsplit(page[:, 150:], 2), ghosts, (1, 3), strict=True):
        assert half[(ghost[..., 1] > 0.15) & away_from(light(front))].mean() > 251
    with PageHolder().open(Volume(out, None), "b") as opened:
        assert np.array_equal(opened.render(opened.treatment, result.prediction), page[..., 0])
