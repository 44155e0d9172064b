"""ZIP files and items of the Internet Archive."""

import gzip
import shutil
import struct
import tempfile
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import pytest
from PIL import Image

from georges_plugin import GeorgesError, process_document
from georges_plugin.sources.ocr.reader import read_ocr
from material import ALMANACH, NAMES, contents, load, reported, volume_hocr

QUICK = {"triple": (0.2, 0.7, 1), "jobs": 1}


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    (folder := tmp_path / "deep/scratch").mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def zipped(path, members):
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


@pytest.mark.parametrize(("prefix", "jobs"), [("", 1), ("book/", 2), ("a\\b\\", 1)])
def test_a_zip_file_gives_what_its_folder_gives(book, out, tmp_path, scratch, prefix, jobs):
    members = {prefix + name: data for name, data in contents(book).items()}
    archive = zipped(tmp_path / "book.zip", members | {"__MACOSX/page-1.jpg": b"x"})
    report = process_document(archive, out, jobs=jobs)
    assert (report.warnings, list(scratch.iterdir())) == ([], [])
    process_document(book, tmp_path / "plain", jobs=1)
    ours, theirs = contents(out), contents(tmp_path / "plain")
    assert [name for name in theirs if ours[name] != theirs[name]] == [".georges/recipe.json"]


def test_a_damaged_member_fails_alone_and_by_its_own_name(book, out, tmp_path):
    archive = zipped(tmp_path / "book.zip", contents(book) | {"page-4.jpg": b"junk"})
    data = bytearray(archive.read_bytes())
    data[data.index(b"page-2.jpg") + 5000] ^= 255
    archive.write_bytes(data)
    first, second = process_document(archive, out, **QUICK).failed
    assert first.error.startswith(f"{archive}/page-2.jpg: cannot be unpacked")
    assert second.error.startswith(f"{archive}/page-4.jpg: not an image")


@pytest.mark.parametrize("name", ["../a.jpg", "b/../../a.jpg", "..\\a.jpg", "{tmp}/a.jpg"])
def test_no_member_leaves_the_scratch_folder(out, tmp_path, name):
    archive = zipped(tmp_path / "a.zip", {name.format(tmp=tmp_path): b"x"})
    with pytest.raises(GeorgesError, match=r"a\.zip: .*points outside"):
        process_document(archive, out)
    assert list(contents(tmp_path)) == ["a.zip"]


def test_a_link_is_never_followed(out, tmp_path):
    link = ZipInfo("a.jpg")
    link.external_attr = 0o120777 << 16
    archive = zipped(tmp_path / "a.zip", {link: str(ALMANACH / "page-1.jpg")})
    assert "not an image" in process_document(archive, out, **QUICK).failed[0].error


@pytest.mark.parametrize("fault", ["members", "size", "nesting"])
def test_past_a_limit_nothing_is_left(out, tmp_path, scratch, fault):
    archive = zipped(tmp_path / "a.zip", {"a.jpg": b"x"})
    data = bytearray(archive.read_bytes())
    if fault == "members":
        struct.pack_into("<2H", data, data.index(b"PK\5\6") + 8, 60_000, 60_000)
    elif fault == "size":
        struct.pack_into("<I", data, data.index(b"PK\1\2") + 24, 10**9)
    for _ in range(2 * (fault == "nesting")):
        data = zipped(archive, {"b.zip": data}).read_bytes()
    archive.write_bytes(data)
    with pytest.raises(GeorgesError, match=r"a\.zip.*over the limit"):
        process_document(archive, out)
    assert (list(scratch.iterdir()), out.exists()) == ([], False)


def test_the_output_may_not_hold_the_archive(book, tmp_path):
    with pytest.raises(GeorgesError, match="holds the input"):
        process_document(zipped(book / "b.zip", contents(book)), book)


@pytest.fixture
def item(tmp_path):
    """Three leaves, of which the first is a colour card that the item does not show."""
    (scans := tmp_path / "item/alm_jp2").mkdir(parents=True)
    for leaf, number in enumerate([3, 1, 2]):
        Image.open(ALMANACH / f"page-{number}.jpg").reduce(2).save(scans / f"alm_{leaf:04}.jp2")
    folder = scans.parent
    Image.new("L", (90, 120)).save(folder / "__ia_thumb.jpg")
    (folder / "alm_hocr.html").write_bytes(volume_hocr(1, 2))
    (folder / "alm.pdf").touch()
    (folder / "alm_meta.xml").write_text("<metadata><title>Almanach</title></metadata>")
    (folder / "alm_scandata.xml").write_text(
        '<book><pageData><page leafNum="0"><addToAccessFormats>false</addToAccessFormats></page>'
        '<page leafNum="2"><pageNumber>ii</pageNumber></page></pageData></book>'
    )
    return folder


@pytest.mark.parametrize("form", ["folder", "zipped scans", "its ZIP file", "all in a ZIP", "gzip"])
def test_an_item_in_any_of_its_forms(item, out, tmp_path, form):
    source = item
    if form != "folder":
        archive = shutil.make_archive(item / "alm_jp2", "zip", item, "alm_jp2")
        shutil.rmtree(item / "alm_jp2")
        source = archive if form == "its ZIP file" else item
    if form == "gzip":
        (item / "alm_hocr.html.gz").write_bytes(gzip.compress(volume_hocr(1, 2)))
        (item / "alm_hocr.html").unlink()
    if form == "all in a ZIP":
        source = shutil.make_archive(tmp_path / "all", "zip", item)
    (warning,) = process_document(source, out, **QUICK).warnings
    assert warning.endswith("asks: alm_0000")
    manifest = load(out / "manifest.json")
    assert manifest["label"] == {"none": ["Almanach"]}
    assert [canvas["label"]["none"] for canvas in manifest["items"]] == [["alm_0001"], ["ii"]]
    (second,) = read_ocr(out / "ocr/alm_0002.hocr")
    assert second.lines[0].text == read_ocr(ALMANACH / "page-2.hocr")[0].lines[0].text


def test_a_batch_finds_every_kind_of_document(georges, book, item, out, tmp_path):
    (root := tmp_path / "root").mkdir()
    zipped(root / "zipped.zip", contents(book))
    zipped(root / "book.zip", contents(book))
    zipped(root / "alto.zip", {"a.xml": b""})
    Image.open(book / "page-1.jpg").save(root / "printed.pdf")
    for folder in book, item:
        folder.rename(root / folder.name)
    georges("batch", root, "-o", out, "--triple", ".2,.7,1")
    pages = {d["name"]: d["pages"] for d in load(out / "summary.json")["documents"]}
    assert pages == {"book": 4, "book.zip": 4, "item": 2, "printed": 1, "zipped": 4}
    assert list(reported(out / "zipped")) == NAMES
