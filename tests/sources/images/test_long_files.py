"""A page of a long file costs the same wherever it stands. Work is counted here, not timed."""

import numpy as np
import pikepdf
import pypdfium2
import pytest
import tifffile
from PIL import Image, TiffImagePlugin

from georges_plugin.model.document import Scan
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.sources.images import holding

PAGES = 40


def book(path, first=0, mode="L", **options):
    """The number of each page is the count of its black columns."""
    pages = [
        np.tile(np.arange(64) >= first + n, (16, 1)).view(np.uint8) * 255 for n in range(PAGES)
    ]
    head, *rest = (Image.fromarray(page).convert(mode) for page in pages)
    head.save(path, save_all=True, append_images=rest, **options)
    return path


def number_of(path, frame):
    return np.count_nonzero(Page.of(Scan("a", path, frame)).grey[0] < 128)


@pytest.mark.parametrize(
    ("name", "options", "owner", "step", "most"),
    [
        ("a.pdf", {}, pikepdf, "open", 4),
        ("a.pdf", {}, pypdfium2.PdfDocument, "__init__", 3),
        ("a.tif", {}, tifffile.TiffFile, "__init__", 3),
        (
            "a.tif",
            {"mode": "1", "compression": "group4"},
            TiffImagePlugin.ImageFileDirectory_v2,
            "load",
            4 * PAGES,
        ),
    ],
)
def test_the_pages_before_it_are_not_read_again(
    tmp_path, monkeypatch, name, options, owner, step, most
):
    path, calls, real = book(tmp_path / name, **options), [], getattr(owner, step)
    monkeypatch.setattr(owner, step, lambda *given, **how: calls.append(1) or real(*given, **how))
    assert [number_of(path, frame) for frame in range(PAGES)] == list(range(PAGES))
    assert 0 < len(calls) <= most


@pytest.mark.parametrize("name", ["a.pdf", "a.tif"])
def test_pages_come_in_any_order_and_a_changed_file_is_read_anew(tmp_path, monkeypatch, name):
    path = book(tmp_path / name)
    assert [number_of(path, frame) for frame in (9, 3, 3, 0, 30)] == [9, 3, 3, 0, 30]
    book(tmp_path / f"b{name}", first=10).replace(path)
    assert number_of(path, 3) == 13
    monkeypatch.setattr(holding, "MOST_READ", 0)
    assert [number_of(path, frame) for frame in (4, 5)] == [14, 15]
