import pytest
from PIL import Image

from georges_plugin import GeorgesError, Settings
from georges_plugin.sources.opening import open_source


def make(root, *names, pages=1):
    for name in names:
        path = root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"<alto><Layout>{'<Page/>' * pages}</Layout></alto>")
    return root


def pairs(document):
    return [
        (scan.name, scan.ocr_path and scan.ocr_path.relative_to(document.folder).as_posix())
        for scan in document.scans
    ]


def test_pages_come_in_natural_order_without_clutter(tmp_path):
    make(tmp_path, "p10.JPG", "p2.png", "p1.jpg", "._p1.jpg", "Thumbs.db")
    assert pairs(open_source(tmp_path)) == [("p1", None), ("p2", None), ("p10", None)]


@pytest.mark.parametrize(
    ("image", "ocr"),
    [
        ("a.jpg", "a.xml"),
        ("a.jpg", "a.alto.xml"),
        ("a.jpg", "a.hocr.html"),
        ("a.jpg", "a.jpg.hocr"),
        ("a.jpg", "ALTO/a.xml"),
        ("images/a.jpg", "ocr/a.hocr"),
        ("GT-PAGE/a.jpg", "GT-PAGE/a.xml"),
        ("jpgs/max/a.jpg", "ocr/alto/a.xml"),
        ("images/t_master/a.jpg", "ocr/t_alto/a.xml"),
    ],
)
def test_the_usual_layouts_pair(tmp_path, image, ocr):
    assert pairs(open_source(make(tmp_path, image, ocr))) == [("a", ocr)]


def test_ocr_wins_over_other_xml_of_the_same_stem(tmp_path):
    (make(tmp_path, "a.jpg", "alto/a.xml") / "a.xml").write_text("<mix/>")
    assert pairs(open_source(tmp_path)) == [("a", "alto/a.xml")]


def test_masters_win_over_thumbnails_and_a_tie_is_an_error(tmp_path):
    make(tmp_path, "book/master/a.jpg", "book/thumbs/a.jpg", "x/one/a.jpg", "x/two/a.jpg")
    assert open_source(tmp_path / "book").scans[0].path.parent.name == "master"
    with pytest.raises(GeorgesError, match="one, two"):
        open_source(tmp_path / "x")


@pytest.mark.parametrize("name", ["volume.xml", "a.xml", "ocr/volume.xml"])
def test_a_volume_in_one_file_pairs_by_order(tmp_path, name):
    make(tmp_path, "a.jpg", "b.jpg", name, pages=2)
    for ocr in (None, tmp_path / name):
        assert [scan.ocr_page for scan in open_source(tmp_path, Settings(ocr=ocr)).scans] == [0, 1]
    with pytest.raises(GeorgesError, match=r"2 OCR page.*3 scan"):
        open_source(make(tmp_path, "c.jpg"))


def test_ocr_that_pairs_with_nothing_is_not_passed_over_in_silence(tmp_path):
    make(tmp_path, "a.jpg", "ocr/x.xml", "ocr/y.xml")
    assert "x.xml" in open_source(tmp_path).warnings[0]
    with pytest.raises(GeorgesError, match="named after a scan"):
        open_source(tmp_path, Settings(ocr=tmp_path / "ocr"))


def test_each_frame_of_a_tiff_is_a_page(tmp_path):
    frame = Image.new("L", (8, 8))
    frame.save(make(tmp_path, "v.xml", pages=2) / "v.tif", save_all=True, append_images=[frame])
    scans = open_source(tmp_path).scans
    assert [(s.name, s.frame, s.ocr_page) for s in scans] == [("v-0001", 0, 0), ("v-0002", 1, 1)]


def test_unusable_documents(tmp_path):
    with pytest.raises(GeorgesError, match="no such file"):
        open_source(tmp_path / "absent")
    with pytest.raises(GeorgesError, match="no scans"):
        open_source(tmp_path)


def test_two_scans_with_one_stem_are_two_pages_and_a_warning(tmp_path):
    document = open_source(make(tmp_path, "a.jpg", "a.png", "a.xml"))
    assert pairs(document) == [("a.jpg", "a.xml"), ("a.png", "a.xml")]
    assert "a.jpg, a.png" in document.warnings[0]
