import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image

from georges_plugin import hookimpl, process_document
from georges_plugin.imaging.segmentation.clustering import consensus_count
from georges_plugin.imaging.segmentation.labelling import segment_page
from georges_plugin.imaging.segmentation.names import PAPER, PICTURE, TEXT
from georges_plugin.research.segment_shapes import characters, page_outline, regions
from georges_plugin.research.synthesis.illustrated import illustrated_page
from material import ALMANACH, grey, load, scan


@pytest.mark.parametrize("seed", range(3))
def test_generated_pages_get_their_known_regions(seed):
    page, truth = illustrated_page(seed)
    labels = segment_page(page).labels
    strokes = (truth == TEXT) & (page < np.percentile(page[truth == TEXT], 8))
    assert (labels[strokes] == TEXT).mean() > 0.9
    assert (labels[truth == PICTURE] == PICTURE).mean() > 0.85
    assert (labels[truth == PAPER] == PAPER).mean() > 0.8


def test_real_photographs_are_pictures_up_to_their_pale_skies(shared):
    boxes = {2: (0.2, 0.25, 0.82, 0.52), 3: (0.16, 0.24, 0.84, 0.63)}
    for number, box in boxes.items():
        pixels = np.asarray(Image.open(next(shared.glob(f"pages/1921*/**/*_{number}.jpg"))))
        labels = segment_page(pixels).labels
        left, top, right, bottom = np.multiply(box, labels.shape[::-1] * 2).astype(int)
        assert (labels[top:bottom, left:right] == PICTURE).mean() > 0.85


def test_consensus_finds_the_number_of_groups():
    rng = np.random.default_rng(0)
    rows = np.vstack([rng.normal(centre, 1, (80, 4)) for centre in 12 * np.eye(4)])
    assert consensus_count(rows, rng, range(2, 9)) == 4


def test_a_blank_page_is_paper():
    paper = np.random.default_rng(0).normal(200, 5, (700, 500)).astype(np.uint8)
    assert not segment_page(paper).labels.any()


@settings(max_examples=40)
@given(
    arrays(np.uint8, st.tuples(st.integers(16, 70), st.integers(16, 70))),
    st.sampled_from(["texture", "kmeans"]),
)
def test_any_image_gets_labels_and_a_layout(page, method):
    found = segment_page(page, method)
    assert found.labels.shape == page.shape
    assert found.labels.max() <= PICTURE
    boxes = characters(page, found.labels) + regions(found, TEXT) + regions(found, PICTURE)
    assert all(box.right <= page.shape[1] and box.bottom <= len(page) for box in boxes)
    assert all(x < page.shape[1] and y < len(page) for x, y in page_outline(found))


def test_the_command_writes_labels_overlay_layout_and_annotations(georges, tmp_path):
    page, truth = illustrated_page(0)
    Image.fromarray(np.pad(page, 120, constant_values=15)).save(tmp_path / "p.png")
    more = "--overlay", "o.png", "--layout", "l.json", "--annotations", "a.json"
    georges("segment", "p.png", "-o", "s.png", *more, cwd=tmp_path)
    labels, layout = grey(tmp_path / "s.png"), load(tmp_path / "l.json")
    assert (labels == np.pad(truth, 120)).mean() > 0.88
    assert Image.open(tmp_path / "o.png").size == labels.shape[::-1]
    assert np.min(layout["outline"], axis=0) == pytest.approx([120, 120], abs=30)
    assert np.max(layout["outline"], axis=0) == pytest.approx([1120, 1520], abs=30)
    rows, columns = np.nonzero(truth == PICTURE)
    box = columns[0] + 120, rows[0] + 120, np.ptp(columns), np.ptp(rows)
    assert layout["picture"] == [pytest.approx(box, abs=40)]
    assert len(layout["characters"]) > 500
    tags = [item["body"]["value"] for item in load(tmp_path / "a.json")["items"]]
    assert tags == ["text"] * len(layout["text"]) + ["picture"]


def test_wrong_calls_are_explained(georges, tmp_path):
    Image.new("L", (9, 90)).save(image := tmp_path / "p.png")
    for arguments, message in (
        ((image, "-o", image), "never overwritten"),
        ((image, "-o", "s.jpg"), "must end in .png"),
        ((image, "-o", "s.png", "--overlay", "s.png"), "two outputs"),
        ((image, "-o", "s.png"), "too small"),
        ((ALMANACH, "-o", "s.png"), "give one image"),
    ):
        assert message in georges("segment", *arguments, status=2, cwd=tmp_path).stderr


def test_texture_can_protect_the_pictures(georges, tmp_path):
    page, truth = illustrated_page(0)
    Image.fromarray(page).save(tmp_path / "p.png")
    georges("clean", "p.png", "-o", "c.png", "--texture", cwd=tmp_path)
    cleaned, inside = grey(tmp_path / "c.png"), truth == PICTURE
    assert np.corrcoef(cleaned[inside], page[inside])[0, 1] > 0.98
    assert cleaned[truth == PAPER].mean() > 250


def test_a_plugin_can_say_where_the_pictures_are(book, out):
    class Corner:
        @hookimpl
        def georges_find_pictures(self, page):
            mask = np.zeros(page.grey.shape if page.name == "page-1" else (3, 3), bool)
            mask[:60, :300] = True
            return mask

    report = process_document(book, out, plugins=[Corner()], jobs=1)
    assert "georges_find_pictures must return" in report.failed[0].error
    cleaned = grey(out / "iiif/page-1/full/max/0/default.jpg")
    assert cleaned.shape == scan(1).shape
    assert cleaned[10:40, 20:250].mean() < 252 < cleaned[10:40, 400:650].mean()


@pytest.mark.parametrize(
    "call",
    ["segment --method cnn", "binarize --method deep-prior", "augment", "clean --deep-prior all"],
)
def test_without_torch_the_commands_say_what_to_install(call, tmp_path):
    code = "import sys; sys.modules['torch'] = None; from georges_plugin.cli import main; main()"
    arguments = *call.split(), ALMANACH / "page-1.jpg", "-o", tmp_path / "x.png"
    done = subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, text=True)
    assert done.returncode == 2
    assert "georges-plugin[deep]" in done.stderr
