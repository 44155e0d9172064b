"""A stage's key covers the code that it runs, and none that only review or the commands run."""

import shutil
import subprocess
import sys
from pathlib import Path

from georges_plugin import process_document
from georges_plugin.pipeline import volume
from georges_plugin.pipeline.code_digest import STAGE_CODE
from material import ROOT

# They pass pixels and values on, or watch them go by, and cannot change them.
CARRIERS = "errors.py", "log.py", "pipeline/", "storage/", "casebase/"


def test_a_release_redoes_pages_only_if_it_changes_what_cleans_them(book, out, tmp_path):
    release = tmp_path / "release"
    shutil.copytree(ROOT / "georges_plugin", package := release / "georges_plugin")

    def redone_after_changing(*names):
        for name in names:
            (package / name).write_text((package / name).read_text() + "# changed\n")
        command = [sys.executable, "-m", "georges_plugin", "run", book / "page-1.jpg", "-o", out]
        done = subprocess.run([*command, "-v"], cwd=release, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return [stage for stage in ("analyse", "render") if f"{stage} took" in done.stderr]

    assert redone_after_changing() == ["analyse", "render"]
    assert redone_after_changing("review/api.py", "cli/serve.py", "model/version.py") == []
    assert redone_after_changing("outputs/iiif/image_service.py") == ["render"]
    assert redone_after_changing("imaging/layout/leaves.py") == ["analyse", "render"]


def test_the_lists_hold_all_the_code_that_the_stages_run(book, out, monkeypatch):
    ran = {"analyse": set(), "render": set()}

    def trace(name, stage):
        function = getattr(volume, name)

        def traced(*arguments):
            sys.setprofile(lambda frame, *_: ran[stage].add(frame.f_code))
            try:
                return function(*arguments)
            finally:
                sys.setprofile(None)

        monkeypatch.setattr(volume, name, traced)

    for name, stage in ("analyse", "analyse"), ("render", "render"), ("deliver", "render"):
        trace(name, stage)
    process_document(book, out, jobs=1, reframe=True, pdf=True, bitonal=True)
    for stage, codes in ran.items():
        paths = {Path(code.co_filename).resolve() for code in codes if code.co_name != "<module>"}
        own = {
            p.relative_to(ROOT).as_posix()
            for p in paths
            if p.is_relative_to(ROOT / "georges_plugin")
        }
        left = {path.partition("/")[2] for path in own if not path.startswith(STAGE_CODE[stage])}
        assert len(own) > 20
        assert [path for path in left if not path.startswith(CARRIERS)] == []
