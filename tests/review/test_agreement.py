"""The published page, its preview, and the page after an unchanged save are one image."""

import io

import numpy as np
import pytest
from lxml import etree
from operating import outcome
from PIL import Image

from georges_plugin import process_document
from georges_plugin.model.treatment import Treatment
from georges_plugin.review.server import create_app
from material import grey, reported


def misread(book):
    alto = etree.parse(book / "page-1.xml")
    for string in alto.iterfind(".//{*}String[@CONTENT='de']"):
        string.set("CONTENT", "dc")
    alto.write(book / "page-1.xml")


def blank(book):
    paper = np.random.default_rng(0).normal(190, 3, (1200, 900)).astype(np.uint8)
    Image.fromarray(paper).save(book / "page-3.jpg")
    (book / "page-3.xml").write_text("<alto><Page/></alto>")


def only_blank(book):
    blank(book)
    for path in book.glob("page-[124].*"):
        path.unlink()


@pytest.mark.parametrize(
    ("name", "basis", "prepare", "settings"),
    [
        ("page-2", "anchor_word", None, {}),
        ("page-2", "anchor_word", None, {"method": "interp2x3"}),
        ("page-1", "spotted_word", misread, {}),
        ("page-1", "short_words", None, {"word": "zz"}),
        ("page-1", "ink_shapes", lambda book: (book / "page-1.xml").unlink(), {"tesseract": False}),
        ("page-3", "neighbour", None, {}),
        ("page-3", "neighbour", blank, {}),
        ("page-3", "none", only_blank, {}),
        ("page-1", "given", None, {"triple": (0.3, 0.6, 1.2)}),
    ],
)
def test_on_every_basis(book, out, tmp_path, name, basis, prepare, settings):
    if prepare:
        prepare(book)
    process_document(book, out, jobs=1, **settings)
    page, path = reported(out)[name], out / f"iiif/{name}/full/max/0/default.jpg"
    assert page["basis"] == basis
    assert Treatment.from_json(page["treatment"]).to_json() == page["treatment"]
    published, client = grey(path), create_app(out).test_client()

    for _ in range(2):  # the second time, the page has been taught
        triple = ",".join(map(str, client.get(f"/_review/api/page?page={name}").json["triple"]))
        preview = client.get(f"/_review/api/preview?page={name}&triple={triple}")
        assert np.array_equal(grey(io.BytesIO(preview.data)), published)
        client.post(f"/_review/api/save?page={name}", json={"triple": triple})
        assert outcome(client)["error"] is None
        assert basis == "given" or reported(out)[name]["treatment"] == page["treatment"]
        assert np.array_equal(grey(path), published)

    process_document(book, tmp_path / "fresh", jobs=1, **settings)
    assert np.array_equal(grey(tmp_path / "fresh" / path.relative_to(out)), published)
