"""The Goobi and Kitodo steps, called as those hosts call them."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from forking import run_command
from PIL import Image

from georges_plugin import process_document
from material import ALMANACH, NAMES, contents, grey, load, mets


def call(command):
    program, *arguments = command.split()
    return run_command(program, arguments)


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


def derivatives(folder, suffix, size=(900, 1200)):
    folder.mkdir(parents=True, exist_ok=True)
    for name in NAMES:
        Image.open(ALMANACH / f"{name}.jpg").resize(size).save(folder / f"{name}{suffix}")
    return folder


def test_with_an_empty_master_folder_nothing_is_read_or_replaced(goobi, out):
    media = (goobi / "images/alm_master").rename(goobi / "images/alm_media")
    (goobi / "images/alm_master").mkdir()
    derivatives(goobi / "thumbs/alm_master_800", ".jpg", (90, 120))
    before = contents(media)
    done = call(f"georges-goobi {goobi} --replace")
    assert (done.returncode, contents(media)) == (2, before)
    assert "alm_master: holds no scans" in done.stderr
    assert process_document(goobi, out, jobs=1).pages[0].derivatives.width == 900


@pytest.mark.parametrize(
    ("option", "present", "left"),
    [
        ("", [".tif"], ".tif"),
        ("", [".JP2"], ".JP2"),
        ("", [".jpg", ".tif"], ".jpg"),
        ("--format png", [".tif"], ".png"),
    ],
)
def test_replacing_leaves_one_file_a_page_and_spares_those_without_a_master(
    goobi, option, present, left
):
    for suffix in present:
        media = derivatives(goobi / "images/alm_media", suffix, (300, 400))
    (media / f"page-2{present[0]}").rename(media / "cover.jpg")
    cover = (media / "cover.jpg").read_bytes()
    (media / ".georges-draft-of-a-killed-run").touch()
    done = call(f"georges-goobi {goobi} --replace {option}")
    assert (done.returncode, done.stderr) == (0, "")
    assert "no master, so left as they are: cover.jpg" in done.stdout
    assert sorted(Path(name).stem for name in contents(media)) == ["cover", *NAMES]
    assert (media / "cover.jpg").read_bytes() == cover
    with Image.open(media / f"page-1{left}") as image:
        assert image.format == Image.registered_extensions()[left.lower()]
    assert grey(media / f"page-1{left}").mean() > 220


@pytest.mark.parametrize(
    ("masters", "media"),
    [
        ("old_masters_1901_master", "old_masters_1901_media"),
        ("master_plan_master", "master_plan_media"),
        ("orig_letters_master", "orig_letters_media"),
        ("master_alm_media", "alm_media"),
        ("orig_alm_tif", "alm_media"),
        ("orig_alm_tif", "alm_tif"),
    ],
)
def test_any_title_and_the_older_folder_names_run_twice(tmp_path, out, masters, media):
    process = process_folder(tmp_path / "17", f"images/{masters}", "ocr/alm_alto")
    if media.endswith("_tif"):
        (process / "images" / media).mkdir()
    for _ in range(2):
        done = call(f"georges-goobi {process} --triple .2,.7,1")
        assert (done.returncode, done.stderr, "warning" in done.stdout) == (0, "", False)
    assert {path.name for path in (process / "images").iterdir()} == {masters, media}
    report = process_document(process, out, jobs=1, triple=(0.2, 0.7, 1))
    assert report.pages[0].scan.path.parent.name == masters


def test_kitodo_never_takes_a_derivative_for_a_master(tmp_path):
    process = process_folder(tmp_path / "17", "jpgs/max", "ocr/alto")
    (process / "images/scans").mkdir(parents=True)
    derivatives(process / "jpgs/default", ".jpg", (90, 120))
    before = contents(process)
    assert call(f"georges-kitodo {process} --replace").returncode == 2
    assert contents(process) == before


def test_kitodo_is_not_blocked_when_many_pages_fail(tmp_path):
    process = process_folder(tmp_path / "17", "images/scans", "ocr/alto")
    for number in range(700):
        (process / f"images/scans/{number:0100}.jpg").touch()
    command = [Path(sys.executable).with_name("georges-kitodo"), process, "--triple", ".2,.7,1"]
    # It reads stdout to its end before it reads stderr.
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(["timeout", "60", *command], text=True, **pipes) as task:
        said, errors = task.stdout.read(), task.stderr.read()
    assert (task.returncode, said.count("the file is empty")) == (1, 700)
    assert len(errors) < 4096
    assert "690 more" in errors


@pytest.mark.parametrize("step", ["georges-goobi", "georges-kitodo"])
def test_the_steps_refuse_to_reframe_and_say_why(goobi, step):
    before, asked = contents(goobi), call(f"{step} {goobi} --reframe")
    assert contents(goobi) == before
    (goobi / "georges.toml").write_text("crop = true")
    for done in asked, call(f"{step} {goobi}"):
        assert done.returncode == 2 and "keeps the old OCR" in done.stderr
