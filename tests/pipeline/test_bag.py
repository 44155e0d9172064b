"""`georges clean --bag`: valid, whole, obedient, and the same book when it is read back."""

import base64
import hashlib
import json
import shutil
from dataclasses import replace
from pathlib import Path

import bagit
import numpy as np
import pikepdf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from PIL import Image
from tiny import approve, canvases, draw, run

from georges_plugin import GeorgesError, Settings, Triple, hookimpl, load_settings, plugin_manager
from georges_plugin.model.metadata import DIRECTIONS, Metadata
from georges_plugin.outputs.bag.mods import make_mods
from georges_plugin.pipeline.commands.bag import clean_to_bag
from georges_plugin.sources.descriptions.facts import LABELS
from georges_plugin.sources.descriptions.records import read_records
from georges_plugin.sources.ocr.reader import read_ocr
from georges_plugin.sources.opening import open_source
from material import contents, load, mets, schema

OUTLINE = (
    '<structMap TYPE="LOGICAL"><div TYPE="monograph" LABEL="Tout">'
    '<div TYPE="chapter" LABEL="Un"><fptr FILEID="IMG0"/><fptr FILEID="IMG1"/></div>'
    '<div TYPE="chapter" LABEL="2 &amp; fin"><fptr FILEID="IMG2"/></div></div></structMap></mets>'
)
SAID = {
    "metadata": ["Creator=Exemple, Anne", "Date=1846", "Binding=Calf"],
    "rights": "http://creativecommons.org/licenses/by/4.0/",
    "attribution": "Bibliothèque",
    "direction": "right-to-left",
}


@pytest.fixture
def tiny(tmp_path):
    """Its order is not that of its names, and its last scan is a spread."""
    book, names = tmp_path / "tiny", ["z é#1", "b%20", "a"]
    for name in names:
        draw(book, name, leaves=2 if name == "a" else 1)
    path = mets(book / "mets.xml", {"IMG": [f"{name.replace('#', '%23')}.png" for name in names]})
    path.write_text(path.read_text().replace("</mets>", OUTLINE))
    return book


@pytest.fixture
def bag(tmp_path):
    return tmp_path / "made/bag"


def pack(book, bag, plugins=(), suffix=".png", **options):
    chosen = load_settings(book, **{"jobs": 1, "tesseract": False} | options)
    return clean_to_bag(plugin_manager(plugins), book, bag, chosen, suffix)


def find(bag, path, file="mets.xml"):
    root = etree.parse(bag / "data" / file).getroot()
    return root.xpath(path, namespaces=root.nsmap)


def events(bag, kind):
    return find(bag, f"//premis:event[premis:eventType='{kind}']")


def uri(path):
    code = base64.urlsafe_b64encode(hashlib.sha256(path.read_bytes()).digest())
    return "ni:///sha-256;" + code.decode().rstrip("=")


def test_the_bag_is_valid_and_links_each_page_to_its_master(georges, tiny, bag, tmp_path):
    georges("clean", tiny, "-o", bag, "--bag", "--pdf", "-j", 2)
    assert bagit.Bag(str(bag)).validate()
    assert [path.name for path in bag.parent.iterdir()] == ["bag"]
    with pikepdf.open(bag / "data/document.pdf") as pdf:
        assert len(pdf.pages) == 3
    files = {path.name: path for path in (bag / "data").rglob("*") if path.is_file()}
    sums = {
        hashlib.sha256(path.read_bytes()).hexdigest()
        for n, path in files.items()
        if n != "mets.xml"
    }
    assert set(find(bag, "//@CHECKSUM")) == sums
    georges("clean", tiny, "-o", tmp_path / "plain")
    for event, name in zip(events(bag, "creation"), ["z é#1", "b%20", "a"], strict=True):
        linked = event.findall("{*}linkingObjectIdentifier")
        roles = {link[2].text: link[1].text for link in linked}
        assert roles == {"source": uri(tiny / f"{name}.png"), "outcome": uri(files[f"{name}.png"])}
        assert set(roles.values()) <= set(
            find(bag, "//premis:objectIdentifierValue/text()", "premis.xml")
        )
        assert files[f"{name}.png"].read_bytes() == (tmp_path / f"plain/{name}.png").read_bytes()
        assert read_ocr(files[f"{name}.xml"]) == read_ocr(tiny / f"{name}.xml")


def test_mets_and_premis_follow_their_schemas(georges, shared, tiny, bag, out):
    georges("pages", "set", tiny, "b%20", "--colour", "grey", "--operator", "Operator 1")
    run(tiny, out, reframe=True, **SAID)
    approve(tiny, out, "a")
    pack(tiny, bag, reframe=True, pdf=True, **SAID)
    of_mets, of_premis = (
        schema(shared / f"formats/schemas/{n}.xsd") for n in ("mets-1-12", "premis-3-0")
    )
    of_mets.assertValid(etree.parse(bag / "data/mets.xml"))
    of_premis.assertValid(etree.parse(bag / "data/premis.xml"))
    inline = find(bag, "//premis:event | //premis:agent")
    assert len(inline) == 4 + 1 + 2 + 2
    for element in inline:
        of_premis.assertValid(element)


@pytest.mark.parametrize(
    ("given", "options"),
    [
        (".", {}),
        ("data/mets.xml", {"pdf": True}),
        ("zip", {"reframe": True, "pdf": True, "suffix": ".tif"}),
    ],
)
def test_it_is_read_back_as_the_same_book(georges, tiny, bag, tmp_path, given, options):
    georges("pages", "set", tiny, "b%20", "--label", "Title page")
    if not options:  # the contents then have two entries at the top
        path = tiny / "mets.xml"
        path.write_text(path.read_text().replace(' TYPE="monograph" LABEL="Tout"', ""))
    pack(tiny, bag, **SAID, **options)
    source = (
        Path(shutil.make_archive(tmp_path / "b", "zip", bag)) if given == "zip" else bag / given
    )
    run(tiny, first := tmp_path / "first", reframe="reframe" in options, **SAID)
    report = run(source, second := tmp_path / "second")
    assert not report.warnings
    assert all(page.ocr_source for page in report.pages)
    assert canvases(second) == canvases(first)
    one, other = (load(folder / "manifest.json") for folder in (first, second))
    for key in "label", "rights", "requiredStatement", "viewingDirection", "structures", "behavior":
        assert other.get(key) == one.get(key), key
    assert sorted(map(json.dumps, other["metadata"])) == sorted(map(json.dumps, one["metadata"]))
    assert one["structures"]


TEXT = st.text("aé&'’.:ב7\u200d", min_size=1, max_size=8)


@settings(max_examples=60)
@given(
    TEXT,
    st.lists(st.tuples(st.sampled_from([*LABELS, "Binding"]), TEXT), unique=True),
    st.none() | TEXT,
    st.sampled_from(DIRECTIONS),
    st.booleans(),
)
def test_any_record_is_read_back(title, entries, summary, direction, is_bound):
    said = Metadata(title, tuple(entries), summary, direction=direction, is_bound=is_bound)
    read = read_records([make_mods(title, said)])
    assert replace(read, entries=set(read.entries)) == replace(said, entries=set(entries))


def test_it_follows_decisions_and_reframing(georges, tiny, bag):
    georges("pages", "set", tiny, "z é#1", "--withhold")
    georges(
        "pages", "set", tiny, "b%20", "--treatment", "as-scanned", GEORGES_OPERATOR="Operator 1"
    )
    pack(tiny, bag, split=True)
    assert sorted(path.name for path in bag.glob("data/images/*")) == [
        "a-a.png",
        "a-b.png",
        "b%20.png",
    ]
    assert not [name for name, data in contents(bag).items() if "z é".encode() in data]
    assert np.array_equal(*(Image.open(f / "b%20.png") for f in (tiny, bag / "data/images")))
    (decision,) = events(bag, "decision")
    assert decision.findtext(".//{*}linkingAgentIdentifierValue") == "operator Operator 1"
    (text,) = read_ocr(bag / "data/ocr/a-b.xml")
    assert (text.width, text.height) == Image.open(bag / "data/images/a-b.png").size
    assert b"georges-plugin" in (bag / "data/ocr/a-b.xml").read_bytes()


def test_an_approved_page_comes_out_as_it_was_approved(georges, tiny, bag, out, tmp_path):
    class Later:
        """It stands for new cases, which change every prediction."""

        @hookimpl(wrapper=True)
        def georges_predict_triple(self):
            return replace((yield), triple=Triple(0.3, 0.6, 2))

    def image(folder, name):
        return (folder / f"data/images/{name}.png").read_bytes()

    run(tiny, out, image_format="tiff", image_service="https://images.example/")
    pack(tiny, before := tmp_path / "before")
    georges("pages", "set", tiny, "b%20", "--approve", "-o", out, "--operator", "Operator 2")
    assert not pack(tiny, bag, [Later()]).warnings
    assert image(bag, "b%20") == image(before, "b%20")
    assert image(bag, "a") != image(before, "a")
    (approval,) = events(bag, "approval")
    assert approval.findtext(".//{*}linkingObjectIdentifierValue") == uri(
        bag / "data/images/b%20.png"
    )
    assert "Later" in find(bag, "//premis:agentName/text()")
    (warning,) = pack(tiny, bag, method="approx1x1").warnings
    assert warning.startswith("1 page(s) have an approval that cannot be shown")
    assert not events(bag, "approval")


def test_the_same_input_gives_the_same_bytes(tiny, bag, tmp_path):
    pack(tiny, bag, pdf=True)
    pack(tiny, other := tmp_path / "other", pdf=True, jobs=2)
    assert contents(bag) == contents(other)
    assert "Bagging-Date: 2100-01-01" in (bag / "bag-info.txt").read_text()


def test_it_is_written_whole_or_not_at_all(georges, tiny, bag, monkeypatch):
    pack(tiny, bag, pdf=True)
    pack(tiny, bag)
    assert bagit.Bag(str(bag)).validate()
    before = contents(bag.parent)
    with monkeypatch.context() as patch:
        patch.setattr(bagit, "make_manifests", lambda *_, **__: Path("/dev/full").write_text("0"))
        with pytest.raises(GeorgesError, match="No space left"):
            pack(tiny, bag, pdf=True)
    (tiny / "a.png").write_bytes(b"torn")
    said = georges("clean", tiny, "-o", bag, "--bag", status=2).stderr
    assert "a.png" in said
    assert "no bag is written" in said
    georges("clean", tiny, "-o", bag.with_name("new"), "--bag", status=2)
    assert contents(bag.parent) == before
    assert [path.name for path in bag.parent.iterdir()] == ["bag"]


@pytest.mark.parametrize("change", ["notes.txt", "data/mets.xml", "data/more.txt", "bag-info.txt"])
def test_it_never_replaces_what_it_did_not_write(tiny, bag, change):
    pack(tiny, bag, triple=Triple(0.2, 0.7, 1))
    with (bag / change).open("a") as file:
        file.write("Note: ours\n")
    before = contents(bag)
    with pytest.raises(GeorgesError, match="would be lost"):
        pack(tiny, bag)
    assert contents(bag) == before


def test_wrong_calls_are_refused(georges, tiny, bag, tmp_path):
    for options, said in [
        (["-o", tiny, "--bag"], "holds the input"),
        (["-o", tmp_path / "a.pdf", "--bag"], "a bag is a folder"),
        (["-o", bag, "--pdf"], "--pdf goes with --bag"),
    ]:
        assert said in georges("clean", tiny, *options, status=2).stderr
    georges("pages", "set", tiny, "z é#1..a", "--withhold")
    assert "every page is withheld" in georges("clean", tiny, "-o", bag, "--bag", status=2).stderr


def test_one_image_is_a_book_too(tiny, bag):
    pack(tiny / "a.png", bag, pdf=True)
    with open_source(bag, Settings(), checks_bag=True) as document:
        assert (document.title, list(document.places), document.warnings) == ("a", ["a"], ())
