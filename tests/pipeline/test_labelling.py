"""An operator's labels, and numbering a range."""

import pikepdf
import pytest
import tiny
from operating import Review, listed
from sorts import drawn_at

from georges_plugin.errors import UsageError
from georges_plugin.model.listing import number_pages
from material import load


@pytest.fixture
def book(tmp_path):
    for name in "1234":
        tiny.draw(tmp_path / "book", name, seed="same" if name in "23" else name)
    return tmp_path / "book"


def labels(out):
    return [label for _, label in tiny.canvases(out)]


def test_labels_reach_the_manifest_and_the_pdf_and_change_no_image(georges, book, out):
    tiny.run(book, out, pdf=True)
    tiny.approve(book, out, "1", "2")
    drawn = drawn_at(out)
    georges("pages", "set", book, "1", "--label", "Cover")
    assert "iv to vi" in georges("pages", "set", book, "2..4", "--number", "iv").stdout
    report = tiny.run(book, out, pdf=True)
    assert labels(out) == ["Cover", "iv", "v", "vi"]  # 2 and 3 are the same scan
    assert (drawn_at(out), report.standing) == (drawn, ("1", "2"))
    assert [name for name, _ in tiny.canvases(out)] == list("1234")
    with pikepdf.open(out / "document.pdf") as pdf:
        assert [page.label for page in pdf.pages] == labels(out)
    georges("pages", "set", book, "2", "--label", "")
    assert listed(georges, book).keys() == {"1", "3", "4"}
    tiny.run(book, out)
    assert labels(out) == ["Cover", "2", "v", "vi"]


def test_a_spread_takes_two_numbers_in_review_and_undo_takes_them_back(book, out):
    tiny.draw(book, "2", leaves=2)
    tiny.run(book, out, reframe=True, pdf=True)
    before, drawn, review = load(out / "manifest.json"), drawn_at(out), Review(out)
    review.post("number", pages=list("1234"), first="f. 1r")
    assert labels(out) == ["f. 1r", "f. 1v", "f. 2r", "f. 2v", "f. 3r"]
    assert (drawn_at(out), review.having("corrected")) == (drawn, list("1234"))
    numbered = load(out / "manifest.json")
    review.post("undo")
    assert load(out / "manifest.json") == before
    review.post("reapply")
    tiny.run(book, out, reframe=True, pdf=True)
    assert load(out / "manifest.json") == numbered


@pytest.mark.parametrize("first", ["", "one", "iiii", "1x", "a\nb 1"])
def test_what_cannot_be_counted_on_is_refused(first):
    with pytest.raises(UsageError, match="is no first number"):
        number_pages(first)


def test_a_label_is_one_line(georges, book):
    assert "one line" in georges("pages", "set", book, "1", "--label", "a\nb", status=2).stderr
