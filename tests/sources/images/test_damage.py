"""Files that are damaged, or whose parts are too large."""

import io
import struct
import zlib

import numpy as np
import pikepdf
import pytest
import tifffile
from PIL import Image

from georges_plugin.errors import InputError
from georges_plugin.model.document import Scan
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.sources.images.decoding import list_page_frames
from material import scan

GREY = scan(1)[100:420, 100:500]
SAVED = {
    "plain.jpg": {},
    "progressive.jpg": {"progressive": True},
    "plain.png": {},
    "plain.jp2": {},
    "tiles.jp2": {"tile_size": (128, 128)},
    "plain.bmp": {},
    "plain.pgm": {},
    "plain.gif": {},
    "plain.webp": {"quality": 98},
    "plain.tif": {},
    "lzw.tif": {"compression": "tiff_lzw"},
    "packbits.tif": {"compression": "packbits"},
    "deflate.tif": {"compression": "tiff_adobe_deflate"},
    "jpeg.tif": {"compression": "jpeg"},
    "fax.tif": {"compression": "group4"},
    "jpeg.pdf": {},
    "fax.pdf": {},
}
HUGE = 32768


def encoded(form, **options):
    Image.fromarray(GREY).save(data := io.BytesIO(), form, **options)
    return data.getvalue()


def zeroed(data):
    start, count = len(data) * 2 // 5, len(data) // 4
    return data[:start] + bytes(count) + data[start + count :]


def with_huge_frame(jpeg):
    at = jpeg.index(b"\xff\xc0") + 5
    return jpeg[:at] + struct.pack(">HH", HUGE, HUGE) + jpeg[at + 4 :]


def said(path, frame=0):
    """The error or the warning."""
    try:
        return " ".join(Page.of(Scan("a", path, frame)).master.warnings)
    except InputError as error:
        return str(error)


def retag(path, frame=0, **values):
    with tifffile.TiffFile(path, mode="r+") as tiff:
        for name, value in values.items():
            tiff.pages[frame].tags[name].overwrite(value)


@pytest.mark.parametrize("harm", [zeroed, lambda data: data[: len(data) * 2 // 3]])
@pytest.mark.parametrize("name", SAVED)
def test_damage_is_named_and_a_sound_file_is_not(tmp_path, capfd, name, harm):
    image = Image.fromarray(GREY > 128 if "fax" in name else GREY)
    image.save(path := tmp_path / name, **SAVED[name])
    assert said(path) == ""
    path.write_bytes(harm(path.read_bytes()))
    assert name in said(path)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("name", SAVED)
@pytest.mark.parametrize("tone", [0, 255])
def test_blank_paper_and_black_borders_are_no_damage(tmp_path, name, tone):
    for pixels in np.pad(GREY, 150, constant_values=tone), np.full((900, 700), tone, np.uint8):
        image = Image.fromarray(pixels > 128 if "fax" in name else pixels)
        image.save(tmp_path / name, **SAVED[name])
        assert said(tmp_path / name) == ""


@pytest.mark.parametrize("mode", ["L", "RGB", "CMYK"])
@pytest.mark.parametrize("subsampling", [0, 1, 2])
def test_a_jpeg_has_the_samples_by_which_stored_cases_know_it(tmp_path, mode, subsampling):
    colours = Image.fromarray(np.dstack([GREY, GREY[::-1], GREY[:, ::-1]])[:317, :395])
    colours.convert(mode).save(path := tmp_path / "a.jpg", subsampling=subsampling)
    with Image.open(path) as image:
        expected = image.convert("L" if mode == "L" else "RGB")
    assert np.array_equal(Page.of(Scan("a", path)).pixels, expected)


def test_a_bad_fax_code_is_a_warning_and_not_on_stderr(tmp_path, capfd):
    Image.fromarray(GREY > 128).save(path := tmp_path / "a.tif", compression="group4")
    data = path.read_bytes()
    path.write_bytes(data[:300] + b"\x02\x00\x80" * 9 + data[327:])
    assert "corrupt" in said(path)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("layout", [{"rowsperstrip": 160}, {"tile": (160, 400)}])
@pytest.mark.parametrize("compression", [None, "lzw", "jpeg"])
@pytest.mark.parametrize("share", [0, 0.5])
def test_a_part_of_a_tiff_that_is_missing_or_short(tmp_path, layout, compression, share):
    tifffile.imwrite(path := tmp_path / "a.tif", GREY, compression=compression, **layout)
    assert said(path) == ""
    with tifffile.TiffFile(path) as tiff:
        first, second = tiff.pages[0].databytecounts
    tag = "TileByteCounts" if "tile" in layout else "StripByteCounts"
    retag(path, **{tag: (first, int(second * share))})
    assert "a.tif" in said(path)


def test_the_parts_of_a_tiff_have_limits(tmp_path):
    tifffile.imwrite(path := tmp_path / "a.tif", GREY, compression="zlib", tile=(400, 400))
    retag(path, TileWidth=HUGE, TileLength=HUGE)
    assert "over the limit" in said(path)
    tifffile.imwrite(path, GREY, compression="jpeg")
    path.write_bytes(with_huge_frame(path.read_bytes()))
    assert "over the limit" in said(path)


def test_the_parts_of_a_jpeg_2000_have_limits(tmp_path):
    data = bytearray(encoded("JPEG2000"))
    struct.pack_into(">6I", data, data.index(b"\xff\x4f\xff\x51") + 8, 9000, 9000, 0, 0, 2, 2)
    (tmp_path / "a.jp2").write_bytes(data)
    assert "over the limit" in said(tmp_path / "a.jp2")


def test_a_bad_directory_costs_its_own_frame(tmp_path):
    with tifffile.TiffWriter(path := tmp_path / "v.tif") as volume:
        for _ in range(3):
            volume.write(GREY, metadata=None)
    with tifffile.TiffFile(path) as volume:
        start, count = volume.pages[1].offset + 2, 12 * len(volume.pages[1].tags)
    data = path.read_bytes()
    path.write_bytes(data[:start] + b"\xee" * count + data[start + count :])
    assert [bool(said(path, frame)) for frame in list_page_frames(path)] == [False, True, False]
    path.write_bytes(data[: start - 2].ljust(len(data), b"\0"))
    assert [bool(said(path, frame)) for frame in list_page_frames(path)] == [False, True]


@pytest.mark.parametrize("loops", [False, True])
def test_a_last_directory_that_is_empty_or_the_first_again_is_no_page(tmp_path, loops):
    data = bytearray(encoded("TIFF"))
    pointer = 10 + 12 * int.from_bytes(data[8:10], "little")
    struct.pack_into("<I", data, pointer, 8 if loops else len(data))
    (tmp_path / "a.tif").write_bytes(data + bytes(6))
    assert list_page_frames(tmp_path / "a.tif") == [0]


def image(document, data, kind="DCTDecode", **more):
    entries = {"Width": 400, "Height": 320, "BitsPerComponent": 8} | more
    names = {"Subtype": "Image", "ColorSpace": "DeviceGray", "Filter": kind}
    return document.make_stream(
        data, **entries, **{key: pikepdf.Name(f"/{name}") for key, name in names.items()}
    )


def two_pages(path, make, more=b""):
    """They share their resources. The second draws what `make` gives, through a form."""
    with pikepdf.new() as document:
        form = document.make_stream(b"/Bad Do", Subtype=pikepdf.Name.Form, BBox=[0, 0, 1, 1])
        parts = {"/Good": image(document, encoded("JPEG")), "/Bad": make(document), "/Form": form}
        for name in b"Good", b"Form":
            page = document.add_blank_page(page_size=(100, 80))
            page.Resources = pikepdf.Dictionary(XObject=pikepdf.Dictionary(parts))
            page.Contents = document.make_stream(b"q 100 0 0 80 0 0 cm /%s Do Q %s" % (name, more))
        document.save(path, stream_decode_level=pikepdf.StreamDecodeLevel.none)
    assert said(path, 0) == ""
    return said(path, 1)


@pytest.mark.parametrize("more", [b"", b"0 0 9 9 re f"], ids=["one image", "rendered"])
@pytest.mark.parametrize("harm", [zeroed, lambda data: data[: len(data) // 2]])
@pytest.mark.parametrize("kind", ["DCTDecode", "FlateDecode", "JPXDecode"])
def test_a_broken_image_in_a_pdf(tmp_path, capfd, kind, harm, more):
    forms = {"DCTDecode": "JPEG", "JPXDecode": "JPEG2000"}
    data = encoded(forms[kind]) if kind in forms else zlib.compress(GREY.tobytes())
    assert two_pages(tmp_path / "a.pdf", lambda pdf: image(pdf, data, kind), more) == ""
    assert "a.pdf" in two_pages(tmp_path / "a.pdf", lambda pdf: image(pdf, harm(data), kind), more)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("lost", [4, 5, 6], ids=["image", "page", "content"])
def test_a_lost_object_costs_its_own_page_of_a_pdf(tmp_path, lost):
    page = Image.fromarray(GREY)
    page.save(path := tmp_path / "a.pdf", save_all=True, append_images=[page, page])
    path.write_bytes(path.read_bytes().replace(b"\n%d 0 obj<<" % lost, bytes(10)))
    assert [bool(said(path, frame)) for frame in list_page_frames(path)] == [False, True, False]


def test_corrupt_content_in_a_pdf(tmp_path):
    with pikepdf.new() as document:
        data = zeroed(zlib.compress(b"".join(b"%d 0 1 9 re f " % x for x in range(99))))
        page = document.add_blank_page(page_size=(100, 80))
        page.Contents = document.make_stream(data, Filter=pikepdf.Name.FlateDecode)
        document.save(tmp_path / "a.pdf", stream_decode_level=pikepdf.StreamDecodeLevel.none)
    assert "a.pdf" in said(tmp_path / "a.pdf")


def test_foreign_bytes_in_a_jpeg_2000(tmp_path):
    data = encoded("JPEG2000")
    (tmp_path / "a.jp2").write_bytes(data[:-3000] + b"\xff" * 99 + data[-2901:])
    assert "a.jp2" in said(tmp_path / "a.jp2")


def test_a_lost_image_in_a_pdf(tmp_path):
    assert "missing" in two_pages(tmp_path / "a.pdf", lambda pdf: 0)


@pytest.mark.parametrize("part", ["SMask", "Mask", "frame"])
def test_the_parts_of_a_pdf_have_limits(tmp_path, part):
    def make(pdf):
        if part == "frame":
            return image(pdf, with_huge_frame(encoded("JPEG")))
        mask = image(pdf, zlib.compress(b"0"), "FlateDecode", Width=HUGE, Height=HUGE)
        return image(pdf, encoded("JPEG"), **{part: mask})

    assert "over the limit" in two_pages(tmp_path / "a.pdf", make)
