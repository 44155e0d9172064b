import shutil

import pytest

from georges_plugin import GeorgesError, Settings, process_document
from georges_plugin.sources.descriptions.mets import read_mets
from georges_plugin.sources.opening import open_source
from material import load, mets


def opened(path, **settings):
    return open_source(path, Settings(**settings))


def test_order_labels_title_and_groups(book, out):
    (book / "page-2.hocr").rename(book / "text of 2.html")
    groups = {
        "THUMBS": ["page-3.jpg", "page-3.jpg"],
        "MAX": ["https://library.example/4.jpg", "https://library.example/2.jpg"],
        "LOCAL": ["file://./page-4.jpg", ".\\page-2.jpg"],
        "FULLTEXT": ["page-4.xml", "text%20of%202.html"],
    }
    report = process_document(mets(book / "mets.xml", groups), out, jobs=1)
    manifest = load(out / "manifest.json")
    assert manifest["label"] == {"none": ["Almanach des mûriers"]}
    assert [canvas["label"]["none"] for canvas in manifest["items"]] == [["p. 1"], ["p. 2"]]
    assert [(p.scan.name, p.ocr_source) for p in report.pages] == [
        ("page-4", "page-4.xml"),
        ("page-2", "text of 2.html"),
    ]
    assert opened(book / "mets.xml", image_group="THUMBS").scans[1].name == "0002-page-3"
    with pytest.raises(GeorgesError, match="no file group MIN, only: THUMBS"):
        opened(book / "mets.xml", image_group="MIN")


@pytest.mark.parametrize("group", ["IMG", "OCR"])
@pytest.mark.parametrize(
    "route", ["../{}", "%2e%2e/{}", "{root}/{}", "file://{root}/{}", "link/{}"]
)
def test_a_path_never_leaves_the_folder_unless_allowed(book, tmp_path, route, group):
    name = "page-2.jpg" if group == "IMG" else "page-2.hocr"
    shutil.copy(book / name, tmp_path)
    (book / "link").symlink_to(tmp_path)
    groups = {"IMG": ["page-1.jpg", "page-2.jpg"], "OCR": ["page-1.xml", "page-2.hocr"]}
    groups[group][1] = route.format(name, root=tmp_path)
    path = mets(book / "mets.xml", groups)
    assert "--allow-outside" in opened(path).scans[1].problem
    assert opened(path, allow_outside=True).scans[1].problem is None


def test_a_missing_image_fails_by_name_and_remote_ones_need_permission(georges, book, out):
    mets(book / "mets.xml", {"IMG": ["page-1.jpg", "lost.jpg"]})
    assert "lost.jpg: no such file" in georges("run", book / "mets.xml", "-o", out, status=1).stderr
    mets(book / "mets.xml", {"IMG": ["https://library.example/a.jpg"]})
    assert "--allow-downloads" in georges("run", book / "mets.xml", "-o", out, status=2).stderr


@pytest.mark.parametrize(
    ("name", "title", "group"),
    [
        ("bnf-ccs-newspaper", "Le Journal des Débats", "Preservation"),
        ("goobi-kleiuniv", "Universität und", "LOCAL"),
        ("kitodo-slub", "Abhandlung vom", "ORIGINAL"),
        ("ocrd-kant", "", "OCR-D-IMG"),
        ("sbb-pembroke", "Des Grafen", "DEFAULT"),
    ],
)
def test_real_files(shared, tmp_path, name, title, group):
    path = shutil.copy(shared / f"formats/mets/{name}.xml", tmp_path / "mets.xml")
    found = read_mets(path)
    pages = found.pages
    assert (found.metadata.title or "").startswith(title)
    for href in (page.images[group] for page in pages):
        local = href.rpartition("/")[2] if href.startswith("http") else href.removeprefix("file://")
        (image := tmp_path / local.replace("\\", "/")).parent.mkdir(exist_ok=True)
        image.touch()
    assert [scan.problem for scan in opened(path).scans] == [None] * len(pages)


@pytest.mark.parametrize("folder", ["1712-friedens-vorschlaege-de", "1882-ruempler-gartenbau-de"])
def test_real_excerpts_give_the_pages_that_are_there(shared, folder):
    scans = [s for s in opened(shared / "pages" / folder / "mets.xml").scans if not s.problem]
    assert [scan.ocr_path for scan in scans] == [scan.path.with_suffix(".xml") for scan in scans]
    assert len(scans) == 3
