import shutil

import pytest

from material import RELEASED


@pytest.fixture
def released(tmp_path, monkeypatch):
    """What the release wrote. Its paths are relative, so it becomes the working folder."""
    monkeypatch.chdir(folder := shutil.copytree(RELEASED, tmp_path / "released"))
    return folder
