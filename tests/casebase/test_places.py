import pytest

from georges_plugin import GeorgesError
from georges_plugin.casebase.location import find_casebase
from georges_plugin.casebase.places import places_file, remember
from georges_plugin.casebase.schema import STARTER, writing


@pytest.fixture
def base(tmp_path):
    with writing(path := tmp_path / "ours.sqlite"):
        remember(tmp_path / "scans", path)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_base_is_remembered_for_the_folders_below(base, tmp_path, encoding):
    places_file().write_text(places_file().read_text(), encoding)
    assert find_casebase(None, tmp_path / "scans/series/book") == base
    assert find_casebase(None, tmp_path / "scans-2") == STARTER


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is damaged"),
        ("[]", "is damaged"),
        ('{"version": 1, "places": {"/": 3}}', "is damaged"),
        ('{"version": 2}', "was written by a newer"),
    ],
)
def test_a_file_that_cannot_be_used_is_named(base, tmp_path, text, cause):
    places_file().write_text(text)
    with pytest.raises(GeorgesError, match=f"places.json: {cause}"):
        find_casebase(None, tmp_path)
