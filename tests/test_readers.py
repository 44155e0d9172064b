"""The whole way, once for each kind of document. `make test-lowest` runs this too."""

import shutil

import pytest

from material import ALMANACH, assert_whole, manifest_v2, mets, reported, saved


def test_a_folder(georges, book, out):
    georges("run", book, "-o", out, "-j", "2", "--no-tesseract")
    assert {page["treatment"]["kind"] for page in reported(out).values()} == {"text"}
    assert_whole(out)


@pytest.mark.parametrize("kind", ["zip", "mets", "manifest"])
def test_other_documents(georges, tmp_path, out, kind):
    (folder := tmp_path / "book").mkdir()
    shutil.copy(ALMANACH / "page-1.jpg", folder)
    if kind == "zip":
        source = shutil.make_archive(tmp_path / "packed", "zip", folder)
    elif kind == "mets":
        mets(source := folder / "book.xml", {"MASTER": ["page-1.jpg"]})
    else:
        saved(source := folder / "book.json", manifest_v2(["page-1.jpg"]))
    georges("run", source, "-o", out, "-j", "1", "--no-tesseract", "--triple", ".2,.7,1")
    assert list(reported(out)) == ["page-1"]
