"""The processor, run by the real OCR-D."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from lxml import etree
from ocrd import Resolver

from georges_plugin import __version__
from material import ALMANACH, ROOT, TRUTH, grey, true_ocr

PAGE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"


@pytest.fixture
def ocrd(tmp_path):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def run(*command):
        done = subprocess.run(
            command, cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout + done.stderr

    workspace = Resolver().workspace_from_nothing(directory=str(tmp_path))
    workspace.mets.unique_identifier = "almanach"
    workspace.add_file(
        "OCR-D-IMG",
        file_id="IMG_1",
        page_id="P_1",
        mimetype="image/jpeg",
        local_filename="OCR-D-IMG/page-1.jpg",
        content=(ALMANACH / "page-1.jpg").read_bytes(),
    )
    workspace.save_mets()
    return run


def cleaned_image(workspace):
    (page,) = (workspace / "OCR-D-CLEAN").glob("*.xml")
    alternative = etree.parse(page).findall(".//{*}AlternativeImage")[-1]
    return grey(workspace / alternative.get("filename")).astype(int), alternative.get("comments")


def test_a_workflow_on_bare_images_leaves_a_valid_workspace(ocrd, tmp_path):
    ocrd("ocrd", "process", "georges-clean -I OCR-D-IMG -O OCR-D-CLEAN")
    image, features = cleaned_image(tmp_path)
    assert features == "grayscale_normalized"
    assert np.abs(image - grey(TRUTH / "page-1.png")).mean() < 6
    assert 'valid="true"' in ocrd("ocrd", "workspace", "validate")


def test_the_words_of_a_cropped_page_are_used(ocrd, tmp_path):
    def coords(b):
        corners = (b.x, b.y), (b.right, b.y), (b.right, b.bottom), (b.x, b.bottom)
        return '<Coords points="{}"/>'.format(" ".join(f"{x:g},{y:g}" for x, y in corners))

    lines = "".join(
        f'<TextLine id="l{n}">{coords(line.box)}<TextEquiv><Unicode>'
        f"{' '.join(word.text for word in line.words)}</Unicode></TextEquiv></TextLine>"
        for n, line in enumerate(true_ocr(1).lines)
    )
    border = '<Coords points="60,70 860,70 860,1170 60,1170"/>'
    (tmp_path / "OCR-D-OCR").mkdir()
    (tmp_path / "OCR-D-OCR/OCR_1.xml").write_text(
        f'<PcGts xmlns="{PAGE}" pcGtsId="OCR_1"><Metadata><Creator/>'
        "<Created>2026-01-01T00:00:00</Created><LastChange>2026-01-01T00:00:00</LastChange>"
        '</Metadata><Page imageFilename="OCR-D-IMG/page-1.jpg" imageWidth="900" imageHeight="1200">'
        f'<Border>{border}</Border><TextRegion id="r">{border}{lines}</TextRegion></Page></PcGts>'
    )
    add = "ocrd workspace add -G OCR-D-OCR -i OCR_1 -g P_1 -m application/vnd.prima.page+xml"
    ocrd(*add.split(), "OCR-D-OCR/OCR_1.xml")
    log = ocrd(
        *["ocrd-georges-clean", "-I", "OCR-D-OCR", "-O", "OCR-D-CLEAN", "-P", "colour", "grey"]
    )
    image, features = cleaned_image(tmp_path)
    assert features == "cropped,grayscale_normalized"
    assert np.abs(image - grey(TRUTH / "page-1.png")[70:1170, 60:860]).mean() < 7
    count = sum(word.text == "de" for word in true_ocr(1).words())
    assert f"from {count} anchor_word" in log


def test_the_tool_description_is_valid(ocrd):
    path = ROOT / "hooks/ocrd-tool.json"
    assert 'valid="true"' in ocrd("ocrd", "ocrd-tool", path, "validate")
    assert json.loads(path.read_text())["version"] == __version__
