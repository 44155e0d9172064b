"""Decisions follow their page, and an approval ends only when the image does."""

import pytest
import tiny
from operating import Review, listed
from PIL import Image

from georges_plugin.sources import master
from material import grey, reported

SERVER = {"image_format": "tiff", "image_service": "https://images.example/"}


@pytest.fixture
def book(tmp_path):
    tiny.draw(book := tmp_path / "book", "1")
    tiny.draw(book, "2", leaves=2)
    return book


@pytest.fixture
def approved(book, out):
    tiny.run(book, out, split=True)
    tiny.approve(book, out, "1", "2")


@pytest.mark.usefixtures("approved")
class TestApprovals:
    @pytest.mark.parametrize(
        "settings",
        [
            {"keep_original": True},
            {"bitonal": True},
            SERVER,
            {"lang": "fr"},
            {"redo_approved": True},
        ],
    )
    def test_settings_that_leave_the_image_end_none(self, book, out, settings):
        assert tiny.run(book, out, split=True, **settings).ended_approvals == {}
        assert tiny.approved(book, out) == ["1", "2"]
        assert tiny.run(book, out, split=True, **settings).ended_approvals == {}
        tiny.approve(book, out, "1", is_approved=False)
        assert tiny.approved(book, out) == ["2"]

    def test_corrected_ocr_is_published_and_ends_none(self, book, out):
        (book / "1.xml").write_text((book / "1.xml").read_text().replace("livres", "lèvres"))
        assert tiny.run(book, out, split=True).ended_approvals == {}
        assert "lèvres" in (out / "text/1/lines.json").read_text()
        assert tiny.approved(book, out) == ["1", "2"]

    def test_the_halves_of_a_spread_follow_the_reading_direction(self, book, out):
        left, right = tiny.image(out, "2-a"), tiny.image(out, "2-b")
        report = tiny.run(book, out, split=True, direction="right-to-left", pdf=True)
        assert (tiny.image(out, "2-a"), tiny.image(out, "2-b")) == (right, left)
        assert reported(out)["2-a"]["treatment"]["frames"][0]["half"]["side"] == 1
        assert (report.standing, tiny.approved(book, out)) == (("1", "2"), ["1", "2"])

    def test_a_run_says_how_many_it_ended_and_why(self, georges, book, out):
        tiny.draw(book, "1", "again")
        said = georges("run", book, "-o", out, "--no-tesseract").stdout
        assert "1 approval(s) ended, because the scan changed, and so did the image: 1" in said
        assert "1 approval(s) ended, because other settings changed the image: 2" in said
        assert "\n2 approval(s) ended\n" in said

    def test_a_change_in_review_says_so_too(self, book, out):
        review = Review(out)
        assert review.post("decide", page="1", changes={"other_side": False})["ended"] == {}
        ended = review.post("decide", page="1", whole=True, changes={"treatment": "as-scanned"})[
            "ended"
        ]
        assert ended == dict.fromkeys("12", "a decision or a case about the page changed its image")
        review.post("undo")
        assert review.having("approved") == ["1", "2"]


def test_a_decision_and_a_case_outlive_a_change_in_decoding(georges, book, out, monkeypatch):
    georges("pages", "set", book, "1", "--zone", "white:0,0,120,320")
    georges("cases", "add", book / "2.png", "--triple", ".3,.7,1.1", "--curve", "stretch")
    georges("cases", "export", export := out.with_name("all.csv"), cwd=book)
    (book / "georges.sqlite").unlink()
    georges("cases", "import", export, "--casebase", book / "georges.sqlite")
    tiny.rename(book, "1", "0")
    to_grey = master.to_grey
    monkeypatch.setattr(master, "to_grey", lambda pixels: to_grey(pixels) | 1)
    report = tiny.run(book, out)
    assert (report.warnings, report.pages[1].prediction.method) == ([], "taught")
    assert grey(out / "iiif/0/full/max/0/default.jpg")[:, :110].min() > 240


@pytest.mark.parametrize("command", ["run", "clean"])
def test_a_decision_that_finds_no_page_is_reported_until_it_is_forgotten(
    georges, book, out, command
):
    def warnings():
        lines = georges(command, book, "-o", out, "--no-tesseract", "-j1").stdout.splitlines()
        return [line for line in lines if "a decision" in line]

    tiny.draw(book, "3")
    georges("pages", "set", book, "1", "2", "3", "--zone", "white:0,0,120,320")
    assert warnings() == []
    Image.open(book / "1.png").point(lambda value: value - 3).save(book / "1.png")
    tiny.remove(book, "2")
    for _ in range(2):
        gone, scanned_again = warnings()
        assert "(zones) about 2 finds no page" in gone
        assert scanned_again.startswith("warning: 1: a decision (zones) was about other pixels")
    assert "a decision" not in georges("clean", book / "3.png", "-o", out.with_name("3.png")).stdout
    assert "2 decision(s) removed" in georges("pages", "forget", book).stdout
    assert (warnings(), list(listed(georges, book))) == ([], ["3"])
