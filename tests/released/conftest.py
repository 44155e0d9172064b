import shutil

import pytest

from material import RELEASED


@pytest.fixture
def released(tmp_path, monkeypatch):
    """What the release wrote. Its paths are relative, so it becomes the working folder."""
    monkeypatch.chdir(folder := shutil.copytree(RELEASED, tmp_path / "released"))
    return folder


@pytest.fixture
def released_35ed8d3(tmp_path, monkeypatch):
    """The same for the first release with decisions, zones and approvals."""
    source = RELEASED.with_name("35ed8d3")
    monkeypatch.chdir(folder := shutil.copytree(source, tmp_path / "released"))
    return folder


@pytest.fixture
def released_d1de39f(tmp_path, monkeypatch):
    """The same for the first release with lessons, outlines, frames and a PDF."""
    source = RELEASED.with_name("d1de39f")
    monkeypatch.chdir(folder := shutil.copytree(source, tmp_path / "released"))
    return folder


@pytest.fixture
def readings_35ed8d3(tmp_path, monkeypatch):
    """What 35ed8d3 made of packages that are read in another way today."""
    source = RELEASED.with_name("35ed8d3-readings")
    monkeypatch.chdir(folder := shutil.copytree(source, tmp_path / "released"))
    return folder
