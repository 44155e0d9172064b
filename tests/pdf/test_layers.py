"""What a rendering of the PDF keeps of the cleaned page."""

import cv2
import numpy as np
import pikepdf
import pytest
from binding import rendered
from PIL import Image

from drawing import PRISTINE, photograph
from georges_plugin import Settings, Triple, plugin_manager
from georges_plugin.pipeline.commands.clean import clean_to_pdf
from material import ALMANACH, grey


@pytest.fixture
def bind(tmp_path):
    """The pixels go into a PDF as they are. Returns its rendering, and its images' filters."""

    def bind(pixels, dpi=(300, 300), **options):
        Image.fromarray(pixels).save(tmp_path / "p.png", dpi=dpi)
        settings = Settings(treatment="as-scanned", tesseract=False, **options)
        clean_to_pdf(plugin_manager(), tmp_path / "p.png", path := tmp_path / "p.pdf", settings)
        with pikepdf.open(path) as pdf:
            filters = sorted(
                str(image.Filter) for image in pdf.pages[0].Resources.XObject.as_dict().values()
            )
        return rendered(path, pixels.shape[1::-1]).astype(int), filters

    return bind


def test_print_is_one_lossless_mask_that_keeps_the_strokes(georges, tmp_path):
    for name in "p.png", "p.pdf":
        georges("clean", ALMANACH / "page-1.jpg", "-o", tmp_path / name)
    cleaned, shown = grey(tmp_path / "p.png"), rendered(tmp_path / "p.pdf", (900, 1200))[..., 0]
    assert (cv2.erode(shown, np.ones((3, 3)))[cleaned < 200] < 200).mean() > 0.995
    assert (shown[cleaned < 128] < 200).mean() > 0.99
    assert (255 - shown).mean() == pytest.approx((255 - cleaned).mean(), rel=0.05)
    with pikepdf.open(tmp_path / "p.pdf") as pdf:
        images = {str(i.Filter): i for i in pdf.pages[0].Resources.XObject.as_dict().values()}
        assert "/DCTDecode" not in images and images["/CCITTFaxDecode"].Width > 900
    assert (tmp_path / "p.pdf").stat().st_size < (tmp_path / "p.png").stat().st_size / 4


def test_a_pale_hairline_between_two_stems_stays(bind):
    page = np.full((300, 300), 255, np.uint8)
    page[100:130, 100:106] = page[100:130, 114:120] = 0
    page[115, 106:114] = 180
    assert bind(page)[0][115, 106:114].max() < 200


def test_a_dot_of_one_pixel_stays(bind):
    page = np.full((300, 300), 255, np.uint8)
    page[100:130, 100:106] = page[200, 200] = 20
    assert bind(page)[0][200, 200].max() < 60


def test_pencil_keeps_its_grey_even_where_it_runs_into_print(bind):
    page = np.full((400, 600), 255, np.uint8)
    page[100:300, 280:330] = 0
    pencil = cv2.line(np.full_like(page, 255), (50, 200), (550, 200), 140, 5)
    shown, filters = bind(np.minimum(page, pencil))
    assert abs(shown[200, 60:270] - 140).max() < 17
    assert shown[110:290, 285:325].max() == 0
    assert filters == ["/CCITTFaxDecode", "/FlateDecode"]


def test_colour_and_pictures_keep_their_tones_beside_black_print(bind):
    page = cv2.cvtColor(PRISTINE, cv2.COLOR_GRAY2RGB)
    page[500:800, 200:700] = 255 * photograph((300, 500)).reshape(300, 500, -1)
    page[20:23, 100:800] = 200, 30, 30
    shown, filters = bind(page)
    assert abs(shown - page)[500:800, 200:700].mean() < 4
    assert abs(shown - page)[21, 110:790].mean() < 12
    assert filters.count("/DCTDecode") == 2 and "/CCITTFaxDecode" in filters


def test_the_option_keeps_every_grey(bind):
    shown, filters = bind(PRISTINE, pdf_greys=True)
    assert filters == ["/FlateDecode"]
    assert abs(shown[..., 0] - PRISTINE).mean() < 0.5


def test_a_blank_page_has_no_image(bind):
    shown, filters = bind(np.full((40, 30), 255, np.uint8))
    assert (shown.min(), filters) == (255, [])


@pytest.mark.parametrize(
    ("size", "dpi", "inches"),
    [
        ((600, 300), (200, 100), (3, 3)),
        ((600, 300), (72, 72), (2, 1)),
        ((30000, 20), (100, 100), (300, 0.2)),
    ],
)
def test_the_page_has_its_true_size(tmp_path, size, dpi, inches):
    Image.new("L", size, 90).save(tmp_path / "p.tif", dpi=dpi)
    settings = Settings(triple=Triple(0, 1, 1))
    clean_to_pdf(plugin_manager(), tmp_path / "p.tif", tmp_path / "p.pdf", settings)
    with pikepdf.open(tmp_path / "p.pdf") as pdf:
        page = pdf.pages[0]
        sides = [float(side) * page.get("/UserUnit", 1) / 72 for side in list(page.MediaBox)[2:]]
    assert sides == pytest.approx(inches)
