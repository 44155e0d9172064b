"""Files as people have them, files past the limits, and damaged ones."""

import copy
import io
import json
import os
import random
import resource
import struct
import subprocess
import sys
import zipfile
import zlib

import numpy as np
import pytest
import tifffile
from lxml import etree
from PIL import ExifTags, Image, ImageCms

from georges_plugin import Box, GeorgesError, Settings, process_document
from georges_plugin.model.document import Scan
from georges_plugin.outputs.iiif.manifest import build_manifest
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.sources.manifests.canvases import load_manifest
from georges_plugin.sources.ocr.loading import load_ocr
from georges_plugin.sources.opening import open_source
from material import (
    ALMANACH,
    NAMES,
    assert_whole,
    load,
    manifest_v2,
    mets,
    nodes,
    overlap,
    profile,
    reported,
    scan,
    true_ocr,
)

PLAIN = scan(1)[100:160, 100:200]


def opened(path):
    return Page.of(Scan("a", path))


@pytest.mark.parametrize(
    ("values", "options"),
    [
        (~PLAIN, {"photometric": "miniswhite"}),
        (~PLAIN * np.uint16(257), {"photometric": "miniswhite"}),
        (np.dstack([PLAIN * np.uint16(257)] * 3), {"photometric": "rgb", "byteorder": ">"}),
        (np.stack([PLAIN] * 3), {"photometric": "rgb", "planarconfig": "separate"}),
        (PLAIN, {"tile": (32, 32), "compression": "zlib", "bigtiff": True}),
    ],
)
def test_tiff_forms(tmp_path, values, options):
    tifffile.imwrite(tmp_path / "a.TIF", values, **options)
    assert np.array_equal(opened(tmp_path / "a.TIF").grey, PLAIN)


def test_a_bitonal_scan_is_published_as_it_is(book, out):
    bitonal = Image.fromarray(scan(1) > 120)
    (book / "page-1.jpg").unlink()
    bitonal.save(book / "page-1.tif", compression="group4")
    process_document(book / "page-1.tif", out)
    with Image.open(out / "iiif/page-1/full/max/0/default.jpg") as published:
        assert np.abs(np.asarray(published) / 255 - np.asarray(bitonal)).mean() < 0.005


@pytest.mark.parametrize(
    "icc", [profile(1.4), profile(2.2, swapped=True)], ids=["tones", "colours"]
)
def test_an_icc_profile_is_honoured(tmp_path, icc):
    plain = np.dstack([PLAIN, PLAIN // 2 + 40, PLAIN // 3 + 40])
    stored = ImageCms.profileToProfile(
        Image.fromarray(plain), ImageCms.createProfile("sRGB"), io.BytesIO(icc)
    )
    stored.save(tmp_path / "a.png", icc_profile=icc)
    page = opened(tmp_path / "a.png")
    assert np.abs(np.asarray(stored, int) - plain).mean() > 10
    assert np.abs(page.master.in_srgb(page.pixels).astype(int) - plain).max() <= 3


@pytest.mark.parametrize("suffix", ["jpg", "tif"])
@pytest.mark.parametrize("read_upright", [True, False])
@pytest.mark.parametrize(
    ("orientation", "undo"),
    [
        (2, "FLIP_LEFT_RIGHT"),
        (3, "ROTATE_180"),
        (5, "TRANSPOSE"),
        (6, "ROTATE_90"),
        (8, "ROTATE_270"),
    ],
)
def test_boxes_stay_on_their_words_in_a_turned_scan(
    tmp_path, suffix, read_upright, orientation, undo
):
    def stored(pixels):
        return Image.fromarray(pixels).transpose(Image.Transpose[undo])

    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    (image := stored(scan(1))).save(tmp_path / f"a.{suffix}", exif=exif)
    truth, alto = list(true_ocr(1).words())[:40], etree.parse(ALMANACH / "page-1.xml")
    if not read_upright:
        alto.find(".//{*}Page").attrib.update(
            {"WIDTH": str(image.width), "HEIGHT": str(image.height)}
        )
        for number, string in enumerate(alto.findall(".//{*}String")):
            if number >= len(truth):
                string.getparent().remove(string)
                continue
            mask = np.zeros((1200, 900), np.uint8)
            mask[truth[number].box.slices()] = 1
            box = Box.from_corners(*stored(mask).getbbox())
            string.attrib.update(
                dict(zip(("HPOS", "VPOS", "WIDTH", "HEIGHT"), map(str, box), strict=True))
            )
    alto.write(tmp_path / "a.xml")
    words = load_ocr(opened(tmp_path / f"a.{suffix}").master, tmp_path / "a.xml").words()
    assert min(overlap(a.box, b.box) for a, b in zip(words, truth, strict=False)) > 0.95


def test_odd_names_are_valid_in_urls(georges, book, out):
    names = ["n° 1 #a", "100% ?", "é+&", os.fsdecode(b"caf\xe9")]
    for old, new in zip(NAMES, names, strict=True):
        for path in list(book.glob(f"{old}.*")):
            path.rename(book / f"{new}{path.suffix.upper()}")
    for _ in range(2):
        georges("run", book, "-o", out)
    assert set(reported(out)) == set(names)
    ids = [node["id"] for node in nodes(load(out / "manifest.json")) if "id" in node]
    assert all(url.isascii() and not set(url) & set(" #?") for url in ids)
    assert_whole(out)


@pytest.mark.parametrize(("page", "other"), [("page-1", "page-3"), ("page-1", "page-4")])
def test_ocr_of_another_page_is_warned_of(book, out, page, other):
    (book / f"{page}.xml").write_bytes((book / f"{other}.xml").read_bytes())
    (warning,) = process_document(book, out, jobs=1).warnings
    assert warning.startswith(f"{page}: ")
    assert "another page" in reported(out)[page]["warnings"][0]


def png_claiming(width, height):
    def chunk(kind, data):
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(bytes(999)))


def test_a_broadsheet_at_600_dpi_is_within_the_limits(tmp_path):
    (tmp_path / "a.png").write_bytes(png_claiming(14200, 17800))
    theirs = Image.MAX_IMAGE_PIXELS
    assert opened(tmp_path / "a.png").size == (14200, 17800)
    assert theirs == Image.MAX_IMAGE_PIXELS < 14200 * 17800


@pytest.mark.parametrize(
    ("name", "content", "command"),
    [
        ("a.png", png_claiming(60000, 60000), "clean a.png -o b.png"),
        ("a.png", png_claiming(70000, 10), "clean a.png -o b.png"),
        ("a.xml", None, "words a.xml"),
        ("a.xml", b"<alto>" + b"<a>" * 100_000, "words a.xml"),
        (
            "a.hocr",
            b"<html><div class='ocr_page'>" + b"<span>" * 100_000 + b"</html>",
            "words a.hocr",
        ),
        ("mets.xml", b"<mets>" + b"<div>" * 100_000, "run mets.xml -o out"),
        ("m.json", b"[" * 100_000, "run m.json -o out"),
        ("m.json", b"[" * 200 + b"]" * 200, "run m.json -o out"),
    ],
    ids=range(8),
)
def test_past_a_limit_the_refusal_needs_little_memory(tmp_path, name, content, command):
    with (tmp_path / name).open("wb") as file:
        file.write(content) if content else file.truncate(3 * 10**9)

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (400 * 10**6,) * 2)

    done = subprocess.run(
        [sys.executable, "-m", "georges_plugin", *command.split()],
        cwd=tmp_path,
        preexec_fn=cap,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2
    assert done.stderr.startswith(f"georges: {name}: ")
    assert "over the limit" in done.stderr


ODD_TEXT = [
    "",
    " ",
    "-1",
    "0",
    "1e308",
    "nan",
    "9" * 30,
    "1,5",
    "../x",
    "\\",
    "%00",
    "http://",
    "é",
]
ODD_VALUES = [
    None,
    True,
    0,
    -1,
    1e308,
    [],
    {},
    [[]],
    [None],
    [{}],
    {"@id": 1},
    {"id": []},
    *ODD_TEXT,
]


def mutated_xml(data, rng):
    root = etree.fromstring(data)
    for _ in range(rng.randint(1, 12)):
        elements = list(root.iter("*"))
        element = rng.choice(elements[: rng.choice([8, 10**6])])
        if element.attrib and rng.random() < 0.8:
            key = rng.choice(element.keys())
            parts = element.get(key).split(" ")
            parts[rng.randrange(len(parts))] = rng.choice(ODD_TEXT)
            element.set(key, " ".join(parts))
        elif element is not root:
            element.getparent().remove(element)
    return etree.tostring(root)


def survives(action):
    """Only our own errors may escape, and no page may fail for an unforeseen reason."""
    try:
        report = action()
    except GeorgesError:
        return False
    assert not [f.error for f in getattr(report, "failed", ()) if "unexpected" in f.error]
    return True


@pytest.mark.parametrize("name", ["page-1.xml", "page-2.hocr", "page-4.xml"])
def test_mutated_ocr(book, out, name):
    rng, results = random.Random(name), []
    for _ in range(12):
        (book / name).write_bytes(mutated_xml((ALMANACH / name).read_bytes(), rng))
        results.append(survives(lambda: process_document((book / name).with_suffix(".jpg"), out)))
    assert any(results)


def test_mutated_mets(book):
    groups = {"IMG": [f"{name}.jpg" for name in NAMES], "OCR": [f"{name}.xml" for name in NAMES]}
    rng, original, results = random.Random(1), mets(book / "m.xml", groups).read_bytes(), []
    for _ in range(200):
        (book / "m.xml").write_bytes(mutated_xml(original, rng))
        results.append(survives(lambda: open_source(book / "m.xml", Settings())))
    assert any(results)


@pytest.mark.parametrize("version", [2, 3])
def test_mutated_manifests(book, out, tmp_path, version):
    path, original = tmp_path / "m.json", manifest_v2(NAMES)
    ranges = [{"@id": "https://r", "canvases": ["https://c"], "ranges": [{"@id": "https://s"}]}]
    original |= {
        "structures": ranges,
        "license": "x",
        "logo": "y",
        "metadata": [{}],
        "thumbnail": "t",
    }
    path.write_text(json.dumps(original))
    report = process_document(book, out, manifest=path, keep_original=True, jobs=1)
    original = original if version == 2 else load(out / "manifest.json")
    rng, results = random.Random(version), []
    for _ in range(200):
        data = copy.deepcopy(original)
        for _ in range(rng.randint(1, 4)):
            node = rng.choice([node for node in nodes(data) if node])
            node[rng.choice(list(node))] = copy.deepcopy(rng.choice(ODD_VALUES))
        path.write_text(json.dumps(data))
        results.append(survives(lambda: (load_manifest(path), build_manifest(report, out))))
        survives(lambda: open_source(path, Settings()))
    assert any(results)


@pytest.mark.parametrize("suffix", ["tif", "jp2", "pdf", "zip"])
def test_mutated_scans(tmp_path, out, suffix):
    image, path = Image.fromarray(PLAIN).convert("RGB"), tmp_path / f"a.{suffix}"
    if suffix == "zip":
        image.save(tmp_path / "a.png")
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(tmp_path / "a.png", "a.png")
    else:
        image.save(path, **{"compression": "tiff_lzw"} if suffix == "tif" else {})
    rng, original, results = random.Random(suffix), path.read_bytes(), []
    for _ in range(60):
        data = bytearray(original)
        for _ in range(rng.randint(1, 3)):
            data[rng.randrange(-200, 200)] = rng.randrange(256)  # where the structure is
        path.write_bytes(data)
        results.append(survives(lambda: process_document(path, out, triple=(0, 1, 1), jobs=1)))
    assert any(results)
