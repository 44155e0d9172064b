import numpy as np
import pytest
from PIL import Image

from georges_plugin.model.document import Scan
from georges_plugin.pipeline.stages.page import Page
from material import scan

PLAIN = scan(1)[100:160, 100:200]
DEEP = PLAIN.astype(np.uint16) * 257


@pytest.mark.parametrize(
    ("name", "image"),
    [
        ("little.tif", Image.fromarray(DEEP)),
        ("big.tif", Image.frombytes("I;16B", (100, 60), DEEP.astype(">u2").tobytes())),
        ("deep.png", Image.fromarray(DEEP)),
        ("float.tif", Image.fromarray(PLAIN / np.float32(255))),
        ("palette.png", Image.fromarray(PLAIN).convert("P")),
        ("alpha.png", Image.fromarray(PLAIN).convert("RGBA")),
        ("cmyk.tif", Image.fromarray(PLAIN).convert("CMYK")),
        ("lossless.jp2", Image.fromarray(PLAIN)),
    ],
)
def test_every_form_gives_the_plain_page(tmp_path, name, image):
    image.save(tmp_path / name)
    assert np.array_equal(Page.of(Scan("a", tmp_path / name)).grey, PLAIN)


def test_transparent_is_white(tmp_path):
    Image.new("LA", (4, 4), (0, 0)).save(tmp_path / "a.png")
    assert Page.of(Scan("a", tmp_path / "a.png")).grey.min() == 255


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.jpg", {"quality": 98}),
        ("a.png", {}),
        ("a.tif", {}),
        ("a.tif", {"compression": "tiff_lzw"}),
    ],
)
def test_orientation_is_applied_once(tmp_path, name, options):
    exif = Image.Exif()
    exif[274] = 6
    Image.fromarray(np.rot90(PLAIN)).save(tmp_path / name, exif=exif, **options)
    page = Page.of(Scan("a", tmp_path / name))
    assert page.size == (100, 60)
    assert np.abs(page.grey.astype(int) - PLAIN).mean() < 1.5
