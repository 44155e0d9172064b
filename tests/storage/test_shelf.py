import os
import tempfile

from georges_plugin.storage import shelf as shelves
from georges_plugin.storage.shelf import new_shelf


def test_the_oldest_values_make_room(monkeypatch):
    monkeypatch.setitem(shelves.ROOMS, "small", 3500)
    with new_shelf() as shelf:
        for number in range(6):
            shelf.put(number, bytes(1000))
        assert sum(shelf.get(number) is not None for number in range(6)) == 3
        assert shelf.get(5) == bytes(1000)
        shelf.drop(5)
        assert shelf.get(5) is None
    assert not shelf.folder.exists()


def test_without_a_temporary_folder_values_are_made_anew(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with new_shelf() as shelf, shelf.reserved("a"):
        assert [shelf.kept("a", lambda n=n: n) for n in (1, 2)] == [1, 2]


def test_a_killed_runs_shelf_is_cleared_and_a_live_one_is_not(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (dead := tmp_path / "georges-shelf-dead").mkdir()
    with new_shelf() as live:
        for folder in dead, live.folder:
            os.utime(folder, (0, 0))
        with new_shelf():
            assert (dead.exists(), live.folder.exists()) == (False, True)
