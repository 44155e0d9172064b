"""A bad scan fails neither the pages beside it nor its book."""

import pytest
import tifffile
from PIL import Image

from georges_plugin import Settings, plugin_manager, process_document
from georges_plugin.model.box import Box
from georges_plugin.model.document import Scan
from georges_plugin.model.ocr import OcrPage
from georges_plugin.pipeline.stages.measuring import measure_words
from georges_plugin.pipeline.stages.other_side import lay_over
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.values import Example
from georges_plugin.sources import master
from georges_plugin.sources.opening import open_source
from material import ALMANACH, scan, volume_hocr


def test_any_fault_of_another_page_is_survived(monkeypatch):
    own, other = (Scan(name, ALMANACH / f"{name}.jpg") for name in ("page-1", "page-2"))
    page = Page.of(own)
    page.pixels.sum()
    monkeypatch.setattr(master, "decode", lambda *_: 1 / 0)
    assert lay_over(page, Page.of(other)) is None
    like = Example(other, Box(0, 0, 9, 9))
    assert measure_words(plugin_manager().hook, Settings(), page, OcrPage(), "de", like) is None


def test_a_tiff_whose_directory_is_zeros_fails_by_name(tmp_path, out):
    Image.fromarray(scan(1)).save(path := tmp_path / "a.tif", compression="tiff_lzw")
    data = path.read_bytes()
    path.write_bytes(data[: len(data) // 2].ljust(len(data), b"\0"))
    assert "a.tif: " in process_document(path, out).failed[0].error


@pytest.mark.parametrize("frames_left", [0, 1])
@pytest.mark.parametrize(
    ("ocr", "numbers"), [("b.hocr", (1, 2, 3)), ("all.hocr", (4, 1, 2, 3, 4))], ids=["own", "book"]
)
def test_the_ocr_of_lost_frames_does_not_fail_the_book(tmp_path, frames_left, ocr, numbers):
    for name in "a.png", "c.png":
        Image.fromarray(scan(4)).save(tmp_path / name)
    with tifffile.TiffWriter(path := tmp_path / "b.tif") as volume:
        for number in 1, 2, 3:
            volume.write(scan(number))
    with tifffile.TiffFile(path) as volume:
        end = volume.pages[frames_left].offset
    path.write_bytes(path.read_bytes()[:end])
    (tmp_path / ocr).write_bytes(volume_hocr(*numbers))
    sound = [found.ocr_page for found in open_source(tmp_path).scans if not found.problem]
    expected = [None, *[0] * frames_left, None] if ocr == "b.hocr" else [0, *[1] * frames_left, 4]
    assert sound == expected
