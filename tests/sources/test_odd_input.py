"""Input that is odd rather than damaged gets a result or an error of ours."""

import os

import pytest

from georges_plugin import GeorgesError, Settings, load_settings
from georges_plugin.sources.ocr.reader import read_ocr
from georges_plugin.sources.opening import open_source
from material import manifest_v2, mets, saved


def test_a_manifest_with_a_huge_width_and_half_a_character(book):
    manifest = manifest_v2(["page-1.jpg", "page-2.jpg"])
    first, second = manifest["sequences"][0]["canvases"]
    first["width"], second["images"][0]["resource"] = "9" * 5000, "\ud800"
    scans = open_source(saved(book / "m.json", manifest), Settings()).scans
    assert [bool(scan.problem) for scan in scans] == [False, True]


@pytest.mark.parametrize("name", ["~no-such-user/alto", "a/" * 3000], ids=["user", "long"])
def test_a_folder_of_ocr_that_cannot_be(book, name):
    (book / "georges.toml").write_text(f'ocr = "{name}"')
    with pytest.raises(GeorgesError, match="no such file"):
        open_source(book, load_settings(book))


def test_nul_in_a_path():
    with pytest.raises(GeorgesError, match="not a path"):
        read_ocr("a\0.xml")


def test_a_pipe_and_a_link_to_itself_among_the_ocr(book):
    os.mkfifo(book / "pipe.xml")
    (book / "loop.xml").symlink_to("loop.xml")
    assert open_source(mets(book / "m.xml", {"MASTER": ["page-1.jpg"]}), Settings()).scans
    assert len(open_source(book, Settings()).scans) == 4
