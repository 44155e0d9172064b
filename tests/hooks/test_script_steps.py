"""The Goobi and Kitodo steps, called as those hosts call them."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from georges_plugin import process_document
from material import ALMANACH, NAMES, grey, load, mets


def call(command):
    program, *arguments = command.split()
    return subprocess.run(
        [Path(sys.executable).with_name(program), *arguments], capture_output=True, text=True
    )


def process_folder(folder, images, ocr):
    for path in ALMANACH.iterdir():
        (target := folder / (images if path.suffix == ".jpg" else ocr)).mkdir(
            parents=True, exist_ok=True
        )
        shutil.copy(path, target)
    mets(folder / "meta.xml", {"LOCAL": [f"file:///host/{name}.tif" for name in reversed(NAMES)]})
    return folder


@pytest.fixture
def goobi(tmp_path):
    return process_folder(tmp_path / "17", "images/alm_master", "ocr/alm_alto")


def test_goobi_gets_derivatives_status_0_and_a_silent_stderr(goobi):
    for _ in range(2):
        done = call(f"georges-goobi {goobi}")
        assert (done.returncode, done.stderr) == (0, "")
    media = goobi / "images/alm_media"
    assert sorted(path.name for path in media.iterdir()) == [f"{name}.jpg" for name in NAMES]
    assert grey(media / "page-1.jpg").mean() > 220


def test_goobi_hears_of_a_failed_page_as_asked(goobi):
    (goobi / "images/alm_master/page-2.jpg").write_bytes(b"")
    failed, reopened = (
        call(f"georges-goobi {goobi} --on-failure {how}") for how in ("error", "reopen")
    )
    assert (failed.returncode, reopened.returncode, reopened.stderr) == (1, 98, "")
    assert "page-2.jpg" in failed.stderr
    assert "page-2.jpg" in reopened.stdout


def test_another_programs_derivatives_and_the_masters_are_safe(goobi):
    shutil.copytree(goobi / "images/alm_master", goobi / "images/alm_media")
    assert "--replace" in call(f"georges-goobi {goobi}").stderr
    assert call(f"georges-goobi {goobi} --replace --into images/alm_master").returncode == 2
    assert call(f"georges-goobi {goobi} --replace").returncode == 0


def test_kitodo_may_split_a_path_at_its_spaces(tmp_path):
    process = process_folder(tmp_path / "my data" / "17", "images/scans", "ocr/alto")
    for _ in range(2):
        assert call(f"georges-kitodo {process} --jobs 1").returncode == 0
    assert sorted(path.stem for path in (process / "jpgs/max").iterdir()) == NAMES
    assert load(process / "georges-step.json")["pages"][0]["tones"]["paper"] < 0.8


def test_a_process_folder_is_a_document_with_its_title_order_and_labels(goobi, out):
    report = process_document(goobi, out, jobs=1)
    assert [(p.scan.name, p.scan.label) for p in report.pages][:2] == [
        ("page-4", "p. 1"),
        ("page-3", "p. 2"),
    ]
    assert load(out / "manifest.json")["label"] == {"none": ["Almanach des mûriers"]}
