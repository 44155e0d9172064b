import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

from georges_plugin import layout
from georges_plugin.runtime import software


@pytest.mark.parametrize("name", ["marks.onnx", "networks.py"])
def test_the_digest_follows_code_and_weights_but_not_their_place(tmp_path, monkeypatch, name):
    def digest_of(folder):
        spec = SimpleNamespace(origin=folder / "__init__.py")
        monkeypatch.setattr(software, "find_spec", lambda package: spec)
        return software.software_digest.__wrapped__()

    copy = shutil.copytree(installed := Path(layout.__file__).parent, tmp_path / "copy")
    assert digest_of(copy) == digest_of(installed)
    (copy / name).write_bytes((copy / name).read_bytes() + b"\n")
    assert digest_of(copy) != digest_of(installed)
