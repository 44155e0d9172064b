"""Show-through on the reference scans."""

import json
import subprocess
import sys

from georges_plugin import Settings, plugin_manager
from georges_plugin.pipeline.commands.clean import clean_to_images


def partners(folder, out):
    report = clean_to_images(plugin_manager(), folder, out, Settings(jobs=1, tesseract=False))
    return [page.treatment.other_side for page in report.pages]


def test_a_real_leaf_is_found_and_strangers_are_not(shared, out):
    assert partners(shared / "mixed/showthrough--will0182", out) == ["p2_verso", "p1_recto"]
    assert partners(shared / "mixed/showthrough--leptonica", out) == [None, None]


def test_planted_show_through_goes_and_planted_pencil_stays(shared, tmp_path):
    tool, planted = [sys.executable, "-B", shared / "tools/ghost.py"], tmp_path / "planted"
    subprocess.run([*tool, "make", planted], check=True)
    for book in planted.glob("1*"):
        assert partners(book, tmp_path / book.name) == [None, "3", "2"]
    score = json.loads(subprocess.check_output([*tool, "score", planted, tmp_path]))
    assert score["ghost"] <= 5 and score["pencil"] >= 90 and score["erased"] <= 0.1
