"""Which METS file owns which folder, and what becomes of bags and of other archives."""

import shutil
from pathlib import Path

import bagit
import pytest
from PIL import Image
from tiny import draw, rename, run

from georges_plugin import GeorgesError
from georges_plugin.imaging.layout.kinds import is_called_a_cover
from georges_plugin.sources.opening import open_source
from georges_plugin.sources.packages.collection import Collection
from material import mets


def deliver(folder, name, **groups):
    """Write a METS file with these groups of files, and the files."""
    for href in (href for hrefs in groups.values() for href in hrefs):
        (path := folder / href.removeprefix("file:///")).parent.mkdir(parents=True, exist_ok=True)
        Image.new("L", (8, 12), 200).save(path)
    return mets(folder / name, groups)


def found(root):
    return [path.relative_to(root).as_posix() for path in Collection(root).documents]


def opened(source, peek=False):
    with open_source(source, checks_bag=True, peek=peek) as document:
        return [document.shown(scan.path) for scan in document.scans], " | ".join(document.warnings)


@pytest.mark.parametrize("masters", ["OCRmaster", "master", "file:///./OCRmaster"])
def test_a_mets_file_owns_all_its_file_groups(tmp_path, masters):
    issue = tmp_path / "shelf/gazette"
    groups = {"Preservation": [f"{masters}/1.tif", f"{masters}/2.tif"]}
    deliver(issue, "g.xml", **groups, Viewing=["Viewing/v1.jpg", "Viewing/v2.jpg"])
    pages = [f"{Path(masters).name}/{number}.tif" for number in (1, 2)]
    assert (found(issue.parent), opened(issue)) == (["gazette"], (pages, ""))
    packed = shutil.make_archive(tmp_path / "gazette", "zip", issue)
    assert opened(packed) == ([f"gazette.zip/{page}" for page in pages], "")


def test_issues_side_by_side_are_not_doubled_by_their_copies(tmp_path):
    for name in "ab":
        deliver(tmp_path, f"{name}.xml", MASTER=[f"{name}/1.tif"], VIEW=[f"{name}-view/1.jpg"])
    assert found(tmp_path) == ["a", "b"]


def test_the_nearest_mets_file_wins(tmp_path):
    pages = ["1.jpg", "2.jpg"]
    deliver(tmp_path / "vol", "mets.xml", IMG=[f"{n}/{page}" for n in "ab" for page in pages])
    assert found(tmp_path) == ["vol"]
    for name in "ab":
        deliver(tmp_path / "vol" / name, "mets.xml", IMG=pages)
    assert found(tmp_path) == ["vol/a", "vol/b"]


def test_an_unread_file_between_documents_is_listed_only_by_inspect(tmp_path, georges):
    for name in "ab":
        deliver(tmp_path / name, "mets.xml", IMG=["1.jpg"])
    (tmp_path / "batch.xml").write_text("<batch/>")
    assert Collection(tmp_path).warnings == []
    assert "are not read: batch.xml" in georges("inspect", tmp_path).stdout


def test_the_targets_of_a_reel_are_no_document(tmp_path, georges):
    reel = deliver(tmp_path / "reel", "reel.xml", service=["0001.jpg"])
    reel.write_text(reel.read_text().replace("<div ORDER", '<div TYPE="np:target" ORDER'))
    deliver(tmp_path / "reel/1880050101", "issue.xml", service=["0006.jpg", "0007.jpg"])
    assert found(tmp_path) == ["reel/1880050101"]
    said = georges("inspect", tmp_path).stdout
    assert "list only test targets: reel" in said
    assert "1 document(s), 2 page(s)" in said


@pytest.mark.parametrize(
    ("kind", "name"), [("gztar", "b.tar.gz"), ("tar", "b.tar"), ("xztar", "b.dat")]
)
def test_another_archive_is_refused_as_such(tmp_path, kind, name):
    deliver(tmp_path / "book", "mets.xml", IMG=["1.jpg"])
    (shelf := tmp_path / "shelf").mkdir()
    archive = Path(shutil.make_archive(shelf / "b", kind, tmp_path / "book")).rename(shelf / name)
    with pytest.raises(GeorgesError, match=f"{name}: is an archive.*unpack it"):
        open_source(archive)
    if ".tar" in name:
        assert found(shelf) == [name]
        with pytest.raises(GeorgesError, match="is an archive"):
            open_source(shelf)


@pytest.fixture
def bag(tmp_path):
    for name in "a/1", "a/2", "a/3":
        draw(tmp_path / "shelf/bag/a", Path(name).name)
    bagit.make_bag(str(tmp_path / "shelf/bag"), checksums=["md5", "sha256"])
    return tmp_path / "shelf/bag"


@pytest.mark.parametrize("given", [".", "data", "data/a", "zip"])
def test_a_bag_is_checked_against_its_manifest(bag, tmp_path, given):
    def warnings():
        is_packed = given == "zip"
        return opened(
            shutil.make_archive(tmp_path / "b", "zip", bag) if is_packed else bag / given
        )[1]

    assert not warnings()
    assert found(bag.parent) == ["bag/data/a"]
    (bag / "data/a/2.png").unlink()
    draw(bag / "data/a", "3", seed=7)
    draw(bag / "data/a", "4")
    said = warnings()
    assert "are missing: data/a/2.png" in said
    assert "may be damaged: data/a/3.png, data/a/3.xml" in said
    assert "does not list 2 file(s): data/a/4.png, data/a/4.xml" in said


def test_a_bag_is_read_as_the_package_that_it_holds(tmp_path):
    groups = {"MASTER": ["OCRmaster/1.tif", "OCRmaster/2.tif"], "VIEW": ["V/1.jpg", "V/2.jpg"]}
    deliver(tmp_path / "issue", "g.xml", **groups)
    (tmp_path / "pdf/objects").mkdir(parents=True)
    Image.new("L", (8, 12), 200).save(tmp_path / "pdf/objects/book.pdf")
    for name in "issue", "pdf":
        bagit.make_bag(str(tmp_path / name))
    assert found(tmp_path) == ["issue", "pdf/data/objects/book.pdf"]
    assert opened(tmp_path / "issue") == ([f"data/{name}" for name in groups["MASTER"]], "")
    assert opened(tmp_path / "pdf/data/objects/book.pdf") == (["book.pdf"], "")


def test_each_book_in_a_bag_answers_for_its_own_files(tmp_path):
    for name in "a", "ab":
        draw(tmp_path / name, "1"), draw(tmp_path / name, "2")
    bagit.make_bag(str(tmp_path))
    (tmp_path / "data/ab/2.png").unlink()
    assert found(tmp_path) == ["data/a", "data/ab"]
    assert not opened(tmp_path / "data/a")[1]
    assert "missing: data/ab/2.png" in opened(tmp_path / "data/ab")[1]


def test_a_glance_into_a_zipped_bag_does_not_call_its_images_damaged(bag, tmp_path):
    assert not opened(shutil.make_archive(tmp_path / "b", "zip", bag), peek=True)[1]


@pytest.mark.parametrize("manifest", [b"", b"\xff\xfe\0", b"00 ../../outside\n"])
def test_a_bag_that_cannot_be_checked_says_so(bag, manifest):
    for path in bag.glob("manifest-*.txt"):
        path.write_bytes(manifest)
    pages, warnings = opened(bag)
    assert len(pages) == 3
    assert "cannot be checked" in warnings


def test_a_new_order_of_published_pages_is_said(tmp_path, out):
    draw(book := tmp_path / "book", "1"), draw(book, "2")
    run(book, out)
    rename(book, "1", "3")
    assert "2 published page(s) have another place in the order: 2, 1" in run(book, out).warnings


def test_a_label_is_a_covers_only_if_it_says_so():
    covers = ["Kopfschnitt", "couverture sup.", "Plat inférieur", "tranche de tête", "Voorplat"]
    others = ["Abschnitt", "Holzschnitt", "Couverture sociale", "Tranchées", "Cubierta vegetal"]
    assert [name for name in covers + others if is_called_a_cover([name])] == covers
