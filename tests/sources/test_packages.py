"""The layouts in which libraries deliver: one resolver for `run`, `batch` and `inspect`."""

import json
import struct
import zlib
from pathlib import Path
from zipfile import ZipFile, ZipInfo

import pytest
from PIL import Image

from georges_plugin import GeorgesError, Settings, process_document
from georges_plugin.sources.opening import open_source
from georges_plugin.sources.packages.collection import Collection
from material import mets, reported

ALTO = "<alto><Description><fileName>{}</fileName></Description><Layout><Page/></Layout></alto>"
MODS = "<mods><titleInfo><title>Almanach</title></titleInfo></mods>"


def make(root, names):
    """`ocr.xml>scan.jpg` is OCR that names its scan."""
    for entry in names.split(", "):
        name, _, named = entry.partition(">")
        (path := root / name).parent.mkdir(parents=True, exist_ok=True)
        if path.suffix in (".xml", ".hocr", ".html"):
            other = MODS if path.stem == "MODS" else "<mix/>" if "mix" in name else None
            path.write_text(other or ALTO.format(named))
        else:
            Image.new("L", (8, 12), 200).save(path)
    return root


def zipped(folder, path, encoding=None, extra=False):
    """Python writes other names than ASCII as UTF-8 and says so; older programs do neither."""
    names = {}
    with ZipFile(path, "w") as archive:
        for number, file in enumerate(sorted(p for p in folder.rglob("*") if p.is_file())):
            name = file.relative_to(folder).as_posix()
            raw = name.encode(encoding or "utf-8", "replace")
            member = ZipInfo(chr(65 + number) * len(raw) if encoding else name)
            if extra:
                field = struct.pack("<BI", 1, zlib.crc32(raw)) + name.encode()
                member.extra = struct.pack("<HH", 0x7075, len(field)) + field
            archive.writestr(member, file.read_bytes())
            names[member.filename.encode()] = raw
    data = path.read_bytes()
    for stand_in, raw in names.items() if encoding else ():
        data = data.replace(stand_in, raw)
    path.write_bytes(data)
    return path


def pages(source, **settings):
    with open_source(source, Settings(**settings)) as document:
        pages.warnings = " | ".join(document.warnings)
        shown = [[document.shown(p) for p in (s.path, s.ocr_path) if p] for s in document.scans]
    return ", ".join(" ".join(files) for files in shown)


# What lies in the book's folder; its pages with their OCR; and words of any warning.
BOOKS = {
    "suffix": (
        "1.jpg, 2.jpg, t/1_alto.xml, t/2_alto.xml",
        "1.jpg t/1_alto.xml, 2.jpg t/2_alto.xml",
        "",
    ),
    "prefix": ("1.jpg, 11.jpg, v7_1.xml, v7_11.xml", "1.jpg v7_1.xml, 11.jpg v7_11.xml", ""),
    "inner suffix": ("1.jpg, 1.gt.xml", "1.jpg 1.gt.xml", ""),
    "named": ("1.jpg, 2.jpg, x.xml>C:\\s\\2.tif, y.xml>1.jpg", "1.jpg y.xml, 2.jpg x.xml", ""),
    "stem before name": ("1.jpg, 2.jpg, 1.xml>2.jpg", "1.jpg 1.xml, 2.jpg", ""),
    "numbers": (
        "mc_1.jp2, mc_2.jp2, a/t_01.xml, a/t_02.xml",
        "mc_1.jp2 a/t_01.xml, mc_2.jp2 a/t_02.xml",
        "",
    ),
    "anywhere": ("foo/1.jpg, bar/1.xml, mix/1.xml", "foo/1.jpg bar/1.xml", ""),
    "no OCR": ("mix1.jpg, mix1.xml", "mix1.jpg", ""),
    "two OCRs": ("1.jpg, alto/1.xml, hocr/1.hocr", "1.jpg alto/1.xml", "hocr/1.hocr"),
    "another book's OCR": ("1.jpg, extra/1.jpg, extra/1.xml", "1.jpg", "extra/1.jpg"),
    "system folders": ("1.jpg, @eaDir/1.jpg/S.jpg, $RECYCLE.BIN/2.jpg", "1.jpg", ""),
    "copies": (
        "access/u1.jpg, access/u2.jpg, preservation/m1.tif, preservation/m2.tif",
        "preservation/m1.tif, preservation/m2.tif",
        "",
    ),
    "formats": ("1.jpg, 1.tif, 2.jpg, 2.tif, 2.xml", "1.tif, 2.tif 2.xml", "1.jpg, 2.jpg"),
    "small copies": ("1.tif, 1_thumb.jpg, 2.tif, thumb-2.jpg", "1.tif, 2.tif", ""),
    "chapters": (
        "Chapter X/1.jpg, Chapter IX/1.jpg, Chapter IX/1.xml, Index/1.jpg, Front matter/1.jpg",
        "Front matter/1.jpg, Chapter IX/1.jpg Chapter IX/1.xml, Chapter X/1.jpg, Index/1.jpg",
        "",
    ),
    "chapters with their OCR apart": (
        "images/ch1/1.jpg, images/ch2/1.jpg, ocr/ch1/1.xml, ocr/ch2/1.xml",
        "images/ch1/1.jpg ocr/ch1/1.xml, images/ch2/1.jpg ocr/ch2/1.xml",
        "",
    ),
    "chapters with copies": (
        "Teil 1/tif/1.tif, Teil 1/jpg/1.jpg, Teil 2/tif/1.tif, Teil 2/alto/1.xml, back.tif",
        "Teil 1/tif/1.tif, Teil 2/tif/1.tif Teil 2/alto/1.xml, back.tif",
        "",
    ),
    "sides": ("even/2.jpg, odd/1.jpg, odd/3.jpg", "odd/1.jpg, even/2.jpg, odd/3.jpg", ""),
    "sides that count apart": (
        "recto/1.jpg, recto/2.jpg, verso/1.jpg, verso/1.xml",
        "recto/1.jpg, verso/1.jpg verso/1.xml, recto/2.jpg",
        "order",
    ),
    "page folders": (
        "1/OBJ.tif, 1/JP2.jp2, 1/TN.jpg, 1/HOCR.html, 2/OBJ.tif, MODS.xml",
        "1/OBJ.tif 1/HOCR.html, 2/OBJ.tif",
        "",
    ),
    "pages of a newspaper": ("1.pdf, 1.xml, 2.pdf, 2.xml", "1.pdf 1.xml, 2.pdf 2.xml", ""),
    "the same in folders": (
        "pdf/1.pdf, pdf/2.pdf, alto/1.xml, alto/2.xml",
        "pdf/1.pdf alto/1.xml, pdf/2.pdf alto/2.xml",
        "",
    ),
    "not an item": (
        "images/1.tif, alto/1.xml, v.pdf, v_meta.xml",
        "images/1.tif alto/1.xml",
        "v.pdf",
    ),
    "inserted leaf": (
        "f10r.jpg, f9bisr.jpg, f9r.jpg, f9v.jpg",
        "f9r.jpg, f9v.jpg, f9bisr.jpg, f10r.jpg",
        "in order as roman numerals or inserted leaves: f9bisr",
    ),
    "flyleaves": (
        "m1_1r.jpg, m1_1v.jpg, m1_2r.jpg, m1_2v.jpg, m1_i.jpg, m1_ii.jpg",
        "m1_i.jpg, m1_ii.jpg, m1_1r.jpg, m1_1v.jpg, m1_2r.jpg, m1_2v.jpg",
        "roman numerals or inserted leaves: m1_i, m1_ii",
    ),
    "flyleaves with sides": (
        "f_1r.jpg, f_1v.jpg, f_iir.jpg, f_iiv.jpg, f_ir.jpg, f_iv.jpg",
        "f_ir.jpg, f_iv.jpg, f_iir.jpg, f_iiv.jpg, f_1r.jpg, f_1v.jpg",
        "roman numerals",
    ),
    "front matter": ("p_1.jpg, p_ix.jpg, p_v.jpg", "p_v.jpg, p_ix.jpg, p_1.jpg", "order"),
    "two series": ("cover.jpg, 1.jpg", "1.jpg, cover.jpg", "order"),
}


@pytest.mark.parametrize("layout", BOOKS)
def test_a_book_is_one_document_alone_in_a_batch_and_zipped(tmp_path, layout):
    content, expected, warned = BOOKS[layout]
    book = make(tmp_path / "root/book", content)
    assert pages(book) == expected
    assert warned in pages.warnings if warned else not pages.warnings
    found = Collection(book.parent)
    assert (found.documents, found.warnings) == ([book, *book.glob("extra"), *book.glob("v.*")], [])
    packed = pages(zipped(book, tmp_path / "b.cbz")).replace("b.cbz/", "")
    assert (packed, bool(pages.warnings)) == (expected, bool(warned))


@pytest.mark.parametrize(
    ("content", "documents"),
    [
        ("vol 1/1.jpg, vol 2/1.jpg", "vol 1, vol 2"),
        ("1/1.jpg, 1/2.jpg, 2/1.jpg, 2/2.jpg", "1, 2"),
        ("1/front.jpg, 2/front.jpg", "1, 2"),
        ("4711/OBJ.jpg, 4712/OBJ.jpg", "4711, 4712"),
        ("a_tif/1.tif, b_tif/x.tif", "a_tif, b_tif"),
        ("web/1.jpg, other/1.jpg", "other, web"),
        ("book/jp2/1.jp2, book/jp2/1.xml", "book/jp2"),
        ("1.pdf, 2.pdf", "1.pdf, 2.pdf"),
        ("CH-000123/1.jpg, CH-000124/1.jpg", "CH-000123, CH-000124"),
        ("PT 12/1.jpg, PT 13/1.jpg", "PT 12, PT 13"),
        ("Faust Teil 1/1.jpg, Reisen Teil 2/1.jpg", "Faust Teil 1, Reisen Teil 2"),
        ("A part 1/1.jpg, A part 2/1.jpg, B part 1/1.jpg", "A part 1, A part 2, B part 1"),
        ("1850 Teil 1/1.jpg, 1851 Teil 1/1.jpg", "1850 Teil 1, 1851 Teil 1"),
        ("part 1 Maps/1.jpg, part 2 Songs/1.jpg", "part 1 Maps, part 2 Songs"),
        ("Index librorum/1.jpg, part1/1.jpg, part2/1.jpg", "., Index librorum"),
        ("#recycle/gone/1.jpg, book/1.jpg", "book"),
    ],
)
def test_what_only_looks_like_one_book_stays_several(tmp_path, content, documents):
    found = Collection(make(tmp_path, content)).documents
    assert ", ".join(path.relative_to(tmp_path).as_posix() for path in found) == documents


def test_folders_of_unrelated_names_are_one_book_only_if_someone_says_so(tmp_path):
    book = make(tmp_path / "b", "avis/1.jpg, histoire/2.jpg")
    for source in book, zipped(book, tmp_path / "b.zip"):
        with pytest.raises(GeorgesError, match=r"avis, histoire.*georges batch.*--join-folders"):
            pages(source)
        assert (
            pages(source, join_folders=True).replace("b.zip/", "") == "avis/1.jpg, histoire/2.jpg"
        )
        assert "in this order: avis, histoire" in pages.warnings
    mets(tmp_path / "b.mets.xml", {"image": ["2.jpg", "1.jpg"]})
    assert pages(tmp_path / "b.zip") == "b.zip/histoire/2.jpg, b.zip/avis/1.jpg"


def test_numbered_folders_are_one_book_if_packed_or_if_their_scans_run_on(tmp_path):
    book = make(tmp_path / "b", "cd1/1.jpg, cd2/1.jpg")
    with pytest.raises(GeorgesError, match="cd1, cd2"):
        pages(book)
    with open_source(zipped(book, tmp_path / "b.zip")) as document:
        assert [scan.name for scan in document.scans] == ["cd1-1", "cd2-1"]
    (book / "cd2/1.jpg").rename(book / "cd2/2.jpg")
    assert (pages(book), "in this order" in pages.warnings) == ("cd1/1.jpg, cd2/2.jpg", True)


def test_every_command_says_which_folders_it_joined(georges, tmp_path, out):
    book = make(tmp_path / "root/b", "Faust Teil 1/1.jpg, Faust Teil 2/1.jpg")
    quick = "--triple", "0,1,1"
    for command in [
        ("inspect", book),
        ("run", book, "-o", out, *quick),
        ("batch", book.parent, "-o", tmp_path / "all", *quick),
    ]:
        assert "joined into one book: Faust Teil 1, Faust Teil 2" in georges(*command).stdout


@pytest.mark.parametrize(
    ("where", "prefix", "given"),
    [
        ("book/scans/Ordre.XML", "", "book"),
        ("book/x.mets", "scans/", "book"),
        ("book/x.xml", "scans/", "book/scans"),
        ("book/metadata/x.xml", "../scans/", "book"),
        ("book/x.xml", "file:///server/", "book"),
    ],
)
def test_a_mets_file_is_found_by_its_content(tmp_path, where, prefix, given):
    make(tmp_path, "book/scans/a.jpg, book/scans/b.jpg, book/scans/c.jpg")
    (tmp_path / where).parent.mkdir(exist_ok=True)
    mets(tmp_path / where, {"MASTER": [f"{prefix}{stem}.jpg" for stem in ("c", "lost", "a")]})
    document = open_source(tmp_path / given)
    assert [(s.name, s.label) for s in document.scans] == [
        ("c", "p. 1"),
        ("a", "p. 3"),
        ("b", None),
    ]
    absent, unlisted = document.warnings
    assert (absent.endswith("not here: lost"), unlisted.endswith("order: b")) == (True, True)


@pytest.mark.parametrize("given", ["", "b.zip", "b.mets.xml"])
def test_a_mets_file_and_ocr_beside_their_zip_file(tmp_path, given):
    (folder := tmp_path / "volume").mkdir()
    zipped(make(tmp_path / "s", "b/1.jpg, b/2.jpg"), folder / "b.zip")
    zipped(make(tmp_path / "t", "1.xml, 2.xml"), folder / "b_alto.zip")
    mets(folder / "b.mets.xml", {"image": ["2.jpg", "1.jpg"]})
    expected = "b.zip/b/2.jpg b_alto.zip/2.xml, b.zip/b/1.jpg b_alto.zip/1.xml"
    assert (pages(folder / given), pages.warnings) == (expected, "")


def test_the_mets_file_of_another_book_is_not_obeyed(tmp_path):
    for name in "ab":
        zipped(make(tmp_path / name, "1.jpg, 2.jpg"), tmp_path / f"{name}.zip")
    mets(tmp_path / "order.xml", {"image": ["a/2.jpg", "a/1.jpg"]})
    mets(tmp_path / "a.mets.xml", {"image": ["2.jpg", "1.jpg"]})
    assert [pages(tmp_path / name)[-5:] for name in ("a", "b", "a.zip", "b.zip")] == [
        "1.jpg",
        "2.jpg",
    ] * 2


def test_a_mets_file_lists_pdf_pages_and_the_frames_of_a_tiff(tmp_path):
    frame = Image.new("L", (8, 8))
    frame.save(make(tmp_path, "x.pdf, y.pdf") / "v.tif", save_all=True, append_images=[frame])
    listed = mets(tmp_path / "m.xml", {"MASTER": ["y.pdf", "v.tif", "x.pdf"]})
    for source in listed, tmp_path:
        found = [(scan.name, scan.frame) for scan in open_source(source).scans]
        assert found == [("y", 0), ("v-0001", 0), ("v-0002", 1), ("x", 0)]


@pytest.mark.parametrize("text", ["scan.xml", "scan_alto.xml"])
def test_pages_of_one_name_each_get_the_ocr_of_their_own_folder(tmp_path, text):
    folders = [f"page{number}" for number in range(1, 13)]
    make(tmp_path, ", ".join(f"{folder}/scan.jpg, {folder}/{text}" for folder in folders))
    assert pages(tmp_path) == ", ".join(f"{f}/scan.jpg {f}/{text}" for f in folders)


def test_every_unused_description_is_named(tmp_path):
    mets(make(tmp_path, "1.jpg, 2.jpg") / "all.xml", {"MASTER": ["2.jpg", "1.jpg"]})
    mets(tmp_path / "a_part.xml", {"MASTER": ["1.jpg"]})
    (tmp_path / "m.json").write_text(
        '{"@context": "http://iiif.io/api/presentation/2/context.json"}'
    )
    assert pages(tmp_path) == "2.jpg, 1.jpg"
    assert pages.warnings == "2 description(s) are not used: a_part.xml, m.json"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *[("Préface", encoding) for encoding in ("utf-8", "cp437", "cp1252")],
        ("Übersicht_Bücher", "cp850"),
        ("Introducción", "cp1252"),
        ("Předmluva", "cp852"),
        ("Okładka", "cp1250"),
        *[("Введение", encoding) for encoding in ("cp866", "cp1251")],
        ("Πρόλογος", "cp737"),
        ("הקדמה", "cp862"),
        ("مقدمة", "cp1256"),
        *[(name, "cp932") for name in ("表紙", "まえがき")],
        *[(name, "gbk") for name in ("第一章", "目录")],
        ("封面", "cp950"),
        ("머리말", "cp949"),
    ],
)
def test_names_in_a_zip_file_are_read_as_they_were_meant(tmp_path, name, encoding):
    archive = zipped(make(tmp_path / "b", f"{name}_1.jpg"), tmp_path / "b.zip", encoding)
    assert open_source(archive).scans[0].name == f"{name}_1"


@pytest.mark.parametrize("told_by", ["its field", "its METS file"])
def test_a_name_that_could_be_anything_is_told_by_the_archive(tmp_path, told_by):
    book = make(tmp_path / "b", "ю1.jpg")
    if told_by == "its METS file":
        mets(book / "m.xml", {"MASTER": ["ю1.jpg"]})
    archive = zipped(book, tmp_path / "b.zip", "cp1251", extra=told_by == "its field")
    assert open_source(archive).scans[0].name == "ю1"


def test_inspect_shows_what_a_batch_then_publishes(georges, tmp_path, out):
    root = make(tmp_path / "root", "a/Part 1/1.jpg, a/Part 2/1.jpg, a/9.heic.xml, lost/1.xml")
    mets(make(tmp_path / "b", "1.tif, 2.tif, 2.xml") / "m.xml", {"MASTER": ["2.tif", "1.tif"]})
    zipped(tmp_path / "b", root / "b.zip")
    options = "--rights", "CC0", "--no-tesseract"
    shown = json.loads(georges("inspect", root, "--json", *options).stdout)
    said = georges("batch", root, "-o", out, "--triple", ".2,.7,1", *options).stdout
    for document in shown["documents"]:
        report = json.loads((out / document["name"] / "report.json").read_text())
        assert [page["name"] for page in document["pages"]] == list(
            reported(out / document["name"])
        )
        assert (document["unused"], document["warnings"]) == (report["unused"], report["warnings"])
        assert document["metadata"].items() <= report["metadata"].items()
    assert shown["warnings"][0] in said
    assert shown["warnings"][0].endswith("lost/1.xml")
    text = georges("inspect", root, *options).stdout
    assert "Title: Almanach des mûriers" in text
    assert ["2", "p.", "1", "b.zip/2.tif", "b.zip/2.xml"] in map(str.split, text.splitlines())


def test_inspect_decodes_unpacks_and_downloads_no_scan(georges, tmp_path):
    (book := make(tmp_path / "b", "1.jpg") / "2.jpg").write_bytes(b"not an image")
    with open_source(zipped(book.parent, tmp_path / "b.zip"), peek=True) as document:
        assert [scan.path.stat().st_size for scan in document.scans] == [0, 0]
    assert "1 document(s), 2 page(s)" in georges("inspect", tmp_path / "b.zip").stdout
    listed = mets(tmp_path / "b/m.xml", {"MASTER": ["1.jpg", "lost.jpg"]})
    assert "lost.jpg: no such file" in georges("inspect", listed, status=1).stderr
    assert "no such file" in georges("inspect", tmp_path / "absent", status=2).stderr
    assert sorted(path.name for path in Path(tmp_path).iterdir()) == ["b", "b.zip"]


def test_a_book_in_parts_is_published_and_run_again(tmp_path, out):
    book = make(tmp_path / "b", "Part 1/1.jpg, Part 2/1.jpg, cover.jpg")
    for _ in range(2):
        assert process_document(book, out, triple=(0.2, 0.7, 1)).exit_code == 0
    assert list(reported(out)) == ["cover", "Part 1-1", "Part 2-1"]
