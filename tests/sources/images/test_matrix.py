"""TIFF and JPEG 2000 in every form, against ImageMagick's and OpenJPEG's own decoding."""

import io
import shutil
import struct
import subprocess
from itertools import product

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms

from georges_plugin import GeorgesError
from georges_plugin.model.document import Scan
from georges_plugin.pipeline.stages.page import Page
from material import profile, scan

GREY = scan(1)[100:164, 100:196]
COLOUR = np.dstack([GREY, np.tile(np.linspace(0, 255, 96), (64, 1)), GREY[::-1]]).astype(np.uint8)
COLOUR[:8] = 255  # the highlights that wrap
MODELS = {
    "grey": "-colorspace Gray",
    "rgb": "-type TrueColor",
    "cmyk": "-colorspace CMYK",
    "alpha": "-alpha set -channel A -evaluate set 60% +channel",
    "grey-alpha": "-colorspace Gray -alpha set -channel A -evaluate set 60% +channel",
}


@pytest.fixture
def run(tmp_path):
    Image.fromarray(COLOUR).save(tmp_path / "in.png")
    (tmp_path / "srgb.icc").write_bytes(
        ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    )

    def run(command):
        if not shutil.which(command.split()[0]):
            pytest.skip(f"no {command.split()[0]}")
        return subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True).stdout

    return run


@pytest.fixture
def distance(run, tmp_path):
    """The largest difference between our pixels and ImageMagick's."""

    def distance(name, theirs=None, options=""):
        flat = "-colorspace sRGB -background white -alpha remove -depth 8"
        reference = Image.open(io.BytesIO(run(f"convert {theirs or name} {options} {flat} ppm:-")))
        page = Page.of(Scan("a", tmp_path / name))
        assert page.size == reference.size
        ours = np.atleast_3d(page.master.in_srgb(page.pixels)).astype(int)
        return np.abs(ours - np.asarray(reference.convert("RGB"))).max()

    return distance


@pytest.mark.parametrize(("model", "layout"), list(product(MODELS, ["none", "plane"])))
def test_tiff_by_depth_and_compression(run, distance, model, layout):
    forms = product([8, 16], ["none", "lzw", "zip", "rle"], ["lsb", "msb"])
    for number, (depth, compression, order) in enumerate(forms):
        tiles = "-define tiff:tile-geometry=32x32" if number % 3 == 0 else ""
        run(
            f"convert in.png {MODELS[model]} -depth {depth} -interlace {layout} {tiles} "
            f"-compress {compression} -define tiff:endian={order} a.tif"
        )
        assert distance("a.tif") <= 2, (depth, compression, order)


@pytest.mark.parametrize(
    "options",
    [
        *(f"-colorspace Gray -depth {depth}" for depth in (2, 4, 10, 12, 14, 32)),
        *(f"-type TrueColor -depth {depth}" for depth in (4, 12, 32)),
        *(f"-monochrome -depth 1 -compress {way}" for way in ("none", "lzw", "fax", "group4")),
        "-colorspace Gray -depth 16 -define quantum:polarity=min-is-white",
        "-depth 32 -define quantum:format=floating-point -compress zip",
        "-colors 200 -type Palette",
        "-colors 12 -type Palette -depth 4",
        "-compress jpeg",
        "-colorspace Gray -compress jpeg",
        "-colorspace CMYK -compress jpeg",
        "-compress zstd",
        f"{MODELS['alpha']} -define tiff:alpha=associated",
    ],
)
def test_rarer_tiff(run, distance, options):
    run(f"convert in.png {options} a.tif")
    assert distance("a.tif") <= 2


@pytest.mark.parametrize("options", ["-c jpeg -r 16", "-c jpeg -t", "-c jpeg:r -p separate -r 16"])
def test_jpeg_in_tiff_as_libtiff_writes_it(run, distance, options):
    run("convert in.png -compress none in.tif")
    run(f"tiffcp {options} in.tif a.tif")
    run("tiff2rgba -n a.tif theirs.tif")
    assert distance("a.tif", "theirs.tif") <= 2


@pytest.mark.parametrize("depth", [8, 16])
def test_lab_tiff_keeps_its_colours(run, tmp_path, depth):
    run(f"convert -size 8x8 xc:#c8a078 -colorspace Lab -depth {depth} a.tif")
    # ImageMagick writes it for the white D65, and TIFF readers take D50.
    assert (
        np.abs(Page.of(Scan("a", tmp_path / "a.tif")).pixels[0, 0] - [200.0, 160, 120]).max() <= 10
    )


@pytest.mark.parametrize(("gamma", "depth"), list(product([1.0, 1.8, 2.2], [8, 16])))
@pytest.mark.parametrize("layout", ["contig", "separate"])
def test_tiff_with_a_profile(distance, tmp_path, gamma, depth, layout):
    values = np.rint((COLOUR / 255) ** 2 * (2**depth - 1)).astype(f"u{depth // 8}")
    values = np.moveaxis(values, 2, 0) if layout == "separate" else values
    icc = profile(gamma, swapped=True)
    tifffile.imwrite(
        tmp_path / "a.tif", values, photometric="rgb", planarconfig=layout, iccprofile=icc
    )
    assert distance("a.tif", options="-profile srgb.icc") <= 3


def with_colour_box(path, content):
    def box(kind, content):
        return struct.pack(">I", 8 + len(content)) + kind + content

    data = path.read_bytes()
    start, colour = data.index(b"jp2h") - 4, data.index(b"colr") - 4
    end, after = (at + int.from_bytes(data[at : at + 4]) for at in (start, colour))
    inside = data[start + 8 : colour] + box(b"colr", content) + data[after:end]
    path.write_bytes(data[:start] + box(b"jp2h", inside) + data[end:])


@pytest.mark.parametrize("model", ["grey", "rgb", "alpha", "grey-alpha"])
@pytest.mark.parametrize("depth", [4, 8, 12, 16])
def test_jpeg_2000(run, distance, model, depth):
    run(f"convert in.png {MODELS[model]} -depth {depth} -compress none in.tif")
    bare = "a.jp2" if model == "grey-alpha" else "a.j2k"  # which cannot say what a channel is
    for name, options in ("a.jp2", ""), ("a.jp2", "-t 32,32 -I -r 4"), (bare, "-p RPCL"):
        run(f"opj_compress -i in.tif -o {name} -n 3 {options}")
        assert distance(name) <= 2, options


@pytest.mark.parametrize(("method", "depth"), list(product([2, 3], [8, 12, 16])))
def test_jpeg_2000_with_a_profile(run, distance, tmp_path, method, depth):
    (tmp_path / "own.icc").write_bytes(icc := profile(1.8, swapped=True))
    run(f"convert in.png -depth {depth} -compress none in.tif")
    run("opj_compress -i in.tif -o a.jp2 -n 3")
    with_colour_box(tmp_path / "a.jp2", bytes([method, 0, 0]) + icc)
    assert distance("a.jp2", "in.tif", "-profile own.icc -profile srgb.icc") <= 3


def test_jpeg_2000_in_subsampled_ycc_in_cmyk_and_signed(run, distance, tmp_path):
    (tmp_path / "a.raw").write_bytes(GREY.tobytes() + bytes([110] * 1536 + [150] * 1536))
    run("opj_compress -i a.raw -o a.jp2 -n 3 -mct 0 -F 96,64,3,8,u@1x1:2x2:2x2")
    run("opj_decompress -i a.jp2 -o theirs.ppm")
    assert distance("a.jp2", "theirs.ppm") <= 1

    run("convert in.png -colorspace CMYK -depth 8 in.tif")
    (tmp_path / "a.raw").write_bytes(
        np.moveaxis(tifffile.imread(tmp_path / "in.tif"), 2, 0).tobytes()
    )
    run("opj_compress -i a.raw -o a.jp2 -n 3 -mct 0 -F 96,64,4,8,u")
    with_colour_box(tmp_path / "a.jp2", bytes([1, 0, 0, 0, 0, 0, 12]))
    assert distance("a.jp2", "in.tif") <= 2

    (tmp_path / "a.raw").write_bytes((GREY - np.uint8(128)).tobytes())
    run("opj_compress -i a.raw -o a.jp2 -n 3 -F 96,64,1,8,s")
    assert np.array_equal(Page.of(Scan("a", tmp_path / "a.jp2")).grey, GREY)


@pytest.mark.parametrize("name", ["a.tif", "a.jp2"])
def test_deep_colour_keeps_the_fingerprint_that_stored_cases_have(run, tmp_path, name):
    run(f"convert in.png -depth 16 -evaluate multiply 0.913 {name}")
    with Image.open(tmp_path / name) as image:
        assert np.array_equal(Page.of(Scan("a", tmp_path / name)).pixels, image)


@pytest.mark.parametrize("name", ["a.tif", "a.jp2"])
def test_a_file_that_is_cut_short_is_refused(tmp_path, name):
    path = tmp_path / name
    tifffile.imwrite(path, COLOUR) if name == "a.tif" else Image.fromarray(COLOUR).save(path)
    path.write_bytes(path.read_bytes()[:3000])
    with pytest.raises(GeorgesError, match=f"{name}: cannot decode"):
        Page.of(Scan("a", path)).pixels.sum()
