"""What is a page in a METS file, and its logical structure as a table of contents."""

import shutil

import jsonschema
import pytest
from PIL import Image

from georges_plugin import Settings, process_document
from georges_plugin.sources.descriptions.mets import read_mets
from georges_plugin.sources.opening import open_source
from material import NAMES, load, manifest_v2, nodes, saved, volume_hocr

QUICK = {"triple": (0.2, 0.7, 1), "jobs": 1}
IMAGES = "".join(f'<file ID="i{n}"><FLocat x:href="page-{n}.jpg"/></file>' for n in (1, 2, 3, 4))
PAGES = "".join(f'<div ID="p{n}" TYPE="page"><fptr FILEID="i{n}"/></div>' for n in (1, 2, 3, 4))


def write(book, files, pages, rest=""):
    (book / "m.xml").write_text(
        '<mets xmlns="http://www.loc.gov/METS/" xmlns:x="http://www.w3.org/1999/xlink">'
        f'<fileSec>{files}</fileSec><structMap TYPE="PHYSICAL"><div ID="all">{pages}</div>'
        f"</structMap>{rest}</mets>"
    )
    return book / "m.xml"


def listed(path):
    scans = open_source(path, Settings()).scans
    return [(scan.path.name, scan.ocr_path and scan.ocr_path.name, scan.label) for scan in scans]


@pytest.mark.parametrize("kind", ['TYPE="page"', ""])
def test_areas_are_not_pages(book, kind):
    area = '<div><fptr><area FILEID="i1" SHAPE="RECT" COORDS="0,0,9,9"/></fptr></div>'
    pages = (
        f'<div {kind} ORDERLABEL="i"><fptr FILEID="i1"/>{area * 3}</div>'
        f'<div {kind} ORDERLABEL="ii"><fptr FILEID="i2"/></div>'
    )
    assert listed(write(book, f"<fileGrp>{IMAGES}</fileGrp>", pages)) == [
        ("page-1.jpg", "page-1.xml", "i"),
        ("page-2.jpg", "page-2.hocr", "ii"),
    ]


def test_a_group_for_each_page_whose_files_state_their_use(book):
    files, pages = "", ""
    for n in 1, 3:
        Image.open(book / f"page-{n}.jpg").save(book / f"page-{n}.tif")
        (book / f"page-{n}.xml").rename(book / f"text-{n}.xml")
        uses = {"service": f"page-{n}.jpg", "master": f"page-{n}.tif", "ocr": f"text-{n}.xml"}
        entries = (
            f'<file ID="{u}{n}" USE="{u}"><FLocat x:href="{h}"/></file>' for u, h in uses.items()
        )
        files += f'<fileGrp ID="pageFileGrp{n}">{"".join(entries)}</fileGrp>'
        pointers = "".join(f'<fptr FILEID="{use}{n}"/>' for use in uses)
        pages += f'<div TYPE="np:page">{pointers}</div>'
    expected = [(f"page-{n}.tif", f"text-{n}.xml", None) for n in (1, 3)]
    assert listed(write(book, files, pages)) == expected
    (book / "m.xml").rename(book / "mets.xml")
    assert listed(book)[:2] == expected


def test_one_division_may_point_to_every_page(book):
    pointers = "".join(f'<fptr FILEID="i{n}"/>' for n in (2, 1))
    found = listed(write(book, f"<fileGrp>{IMAGES}</fileGrp>", pointers))
    assert [name for name, *_ in found] == ["page-2.jpg", "page-1.jpg"]


def test_pages_may_share_the_ocr_file_of_their_volume(book):
    (book / "all.hocr").write_bytes(volume_hocr(1, 2, 3, 4))
    files = f'<fileGrp>{IMAGES}<file ID="t"><FLocat x:href="all.hocr"/></file></fileGrp>'
    path = write(book, files, PAGES.replace("</div>", '<fptr FILEID="t"/></div>'))
    assert [scan.ocr_page for scan in open_source(path, Settings()).scans] == [0, 1, 2, 3]


def test_mets_2(book):
    (book / "m.xml").write_text(
        f'<mets xmlns="http://www.loc.gov/METS/v2"><fileSec>{IMAGES.replace("x:href", "LOCREF")}'
        f'</fileSec><structSec><structMap TYPE="PHYSICAL"><div>{PAGES}</div></structMap>'
        '<structMap TYPE="LOGICAL"><div LABEL="End"><fptr FILEID="i4"/></div></structMap>'
        "</structSec></mets>"
    )
    document = open_source(book / "m.xml", Settings())
    assert [scan.name for scan in document.scans] == NAMES
    assert [(part.label, part.pages) for part in document.contents] == [("End", ("page-4",))]


@pytest.fixture
def structured(book):
    links = {"book": "all", "cover": "p1", "one": "p2 p3", "plate": "p3"}
    logical = (
        '<structMap TYPE="LOGICAL"><div ID="book" LABEL="Almanach">'
        '<div ID="cover" TYPE="cover_front"/>'
        '<div ID="one" LABEL="Chapter 1"><div ID="plate" TYPE="illustration"/></div>'
        '<div ID="lost" LABEL="Not scanned"/></div></structMap><structLink>'
        + "".join(
            f'<smLink x:from="{part}" x:to="{page}"/>'
            for part in links
            for page in links[part].split()
        )
        + "</structLink>"
    )
    return write(book, f"<fileGrp>{IMAGES}</fileGrp>", PAGES, logical)


def outline(manifest):
    positions = {canvas["id"]: n for n, canvas in enumerate(manifest["items"], 1)}

    def entry(node):
        if node["type"] == "Canvas":
            return positions[node["id"]]
        return {node["label"]["none"][0]: list(map(entry, node["items"]))}

    return list(map(entry, manifest["structures"]))


@pytest.mark.parametrize("theirs", [False, True])
def test_the_logical_structure_becomes_ranges(georges, structured, out, tmp_path, theirs):
    source = saved(tmp_path / "m.json", manifest_v2(NAMES)) if theirs else None
    process_document(structured, out, manifest=source, **QUICK)
    georges("manifest", out, "--base-url", "https://new.example", *["--manifest", source] * theirs)
    assert outline(load(out / "manifest.json")) == [
        {"Almanach": [{"Cover front": [1]}, {"Chapter 1": [2, {"Illustration": [3]}]}, 4]}
    ]
    assert "127.0.0.1" not in (out / "manifest.json").read_text()


def test_a_page_that_fails_leaves_no_range_empty(structured, book, out):
    (book / "page-1.jpg").write_bytes(b"")
    process_document(structured.rename(book / "mets.xml").parent, out, **QUICK)
    assert outline(load(out / "manifest.json")) == [
        {"Almanach": [{"Chapter 1": [1, {"Illustration": [2]}]}, 3]}
    ]


@pytest.mark.parametrize(
    ("name", "group", "entry"),
    [
        ("bnf-ccs-newspaper", "Preservation", "JOURNAL DES DEBATS,"),
        ("goobi-kleiuniv", "DEFAULT", "Hochgeehrte Anwesende!"),
    ],
)
def test_real_structures_validate(shared, tmp_path, out, name, group, entry):
    (folder := tmp_path / "book").mkdir()
    path = shutil.copy(shared / f"formats/mets/{name}.xml", folder / "mets.xml")
    for page in read_mets(path).pages:
        stem = page.images[group].replace("\\", "/").rpartition("/")[2].partition(".")[0]
        Image.new("L", (30, 40), 200).save(folder / f"{stem}.png")
    process_document(folder, out, **QUICK)
    manifest = load(out / "manifest.json")
    jsonschema.validate(manifest, load(shared / "formats/schemas/iiif_3_0.json"))
    labels = [n["label"]["none"][0] for n in nodes(manifest) if n.get("type") == "Range"]
    assert entry in labels
    assert "Paragraph" not in labels
