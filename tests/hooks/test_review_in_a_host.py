"""Reviewing what a host's step or `georges clean` wrote."""

import shutil

import pytest
import tiny
from forking import run_command
from operating import Review, outcome

from georges_plugin.casebase.schema import writing
from material import contents, grey, load

HOSTS = {
    "georges-goobi": ("images/b_master", "images/b_media"),
    "georges-kitodo": ("images", "jpgs/max"),
}
WHITEN = {"zones": ["white:0,0,240,160"]}


class Process:
    def __init__(self, folder, program):
        self.folder, self.program = folder, program
        self.masters, self.media = (folder / name for name in HOSTS[program])
        for name in "1", "2", "3":
            tiny.draw(self.masters, name)
        with writing(folder / "georges.sqlite"):
            pass
        self.step()

    def step(self, *options, status=0):
        done = run_command(self.program, [self.folder, "-j1", "--no-tesseract", *options])
        assert done.returncode == status, done.stderr
        return done


@pytest.fixture(params=HOSTS)
def process(request, tmp_path):
    return Process(tmp_path / "17", request.param)


def test_a_correction_rewrites_the_steps_own_file_and_the_next_step_keeps_it(process):
    before, masters = contents(process.media), contents(process.masters)
    review = Review(process.folder)
    assert review.get("cleaned", page="2") == pytest.approx(grey(process.media / "2.jpg"), abs=40)
    review.post("decide", page="2", changes=WHITEN)
    after = contents(process.media)
    assert [str(name) for name in after if after[name] != before[name]] == ["2.jpg"]
    assert grey(process.media / "2.jpg")[:150].min() > 240
    assert load(process.folder / "georges-step.json")["pages"][1]["treatment"]["zones"]
    review.post("approve", page="2")
    assert "1 approved page(s) left" in process.step().stdout
    assert (contents(process.media), contents(process.masters)) == (after, masters)
    review.post("undo")
    review.post("undo")
    assert contents(process.media) == before


def test_a_file_that_the_host_has_replaced_is_not_overwritten(process):
    (process.media / "2.jpg").write_bytes(b"the host's own")
    before, review = contents(process.media), Review(process.media)
    review.client.post("/_review/api/decide", json={"pages": ["1", "2"], "changes": WHITEN})
    assert "no record of writing (2.jpg)" in outcome(review.client)["error"]
    assert (
        contents(process.media),
        review.client.get("/_review/api/document").json["undoable"],
    ) == (before, False)
    assert not any(
        page["corrected"] for page in review.client.get("/_review/api/document").json["pages"]
    )


def test_a_host_neither_turns_nor_withholds_and_says_so(process, georges):
    Review(process.folder).post("decide", 400, page="2", changes={"withheld": True})
    assert "cannot turn or withhold" in process.step("--upright", status=2).stderr
    before = contents(process.media)
    georges("pages", "set", process.masters, "2", "--turn", "90", "--withhold")
    assert "2: a decision withholds or turns this page" in process.step().stdout
    assert contents(process.media) == before


def test_a_process_without_a_record_is_explained(process, georges):
    shutil.rmtree(process.folder / ".georges-review")
    assert "run the step again" in georges("serve", process.folder, status=2).stderr


def test_what_clean_wrote_is_reviewed_without_a_file_beside_it(georges, out, tmp_path):
    tiny.draw(book := tmp_path / "book", "1")
    tiny.draw(book, "2", leaves=2)
    georges("clean", book, "-o", out, "--reframe", "--format", "tif")
    review = Review(out)
    review.post("decide", page="2", changes={"split": []})
    review.post("decide", page="1", changes={"withheld": True})
    assert sorted(path.name for path in out.iterdir()) == ["2.tif", "2.xml"]
    review.post("undo")
    review.post("undo")
    assert sorted(path.stem for path in out.glob("*.tif")) == ["1", "2-a", "2-b"]
    assert "manifest.json" not in review.client.get("/").text
