import os
import tempfile

from georges_plugin.storage.scratch_cache import CAPACITIES, TEXT, open_scratch_cache


def test_the_oldest_values_make_room(monkeypatch):
    monkeypatch.setitem(CAPACITIES, TEXT, 3500)
    with open_scratch_cache() as cache:
        for number in range(6):
            cache.put(TEXT, number, bytes(1000))
        assert sum(cache.get(TEXT, number) is not None for number in range(6)) == 3
        assert cache.get(TEXT, 5) == bytes(1000)
        cache.drop(TEXT, 5)
        assert cache.get(TEXT, 5) is None
    assert not cache.folder.exists()


def test_without_a_temporary_folder_values_are_made_anew(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with open_scratch_cache() as cache, cache.lock("a"):
        assert [cache.get_or_make(TEXT, "a", lambda n=n: n) for n in (1, 2)] == [1, 2]


def test_a_killed_runs_shelf_is_cleared_and_a_live_one_is_not(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (dead := tmp_path / "georges-shelf-dead").mkdir()
    with open_scratch_cache() as live:
        for folder in dead, live.folder:
            os.utime(folder, (0, 0))
        with open_scratch_cache():
            assert (dead.exists(), live.folder.exists()) == (False, True)
