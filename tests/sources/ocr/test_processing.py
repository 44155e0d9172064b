"""OCR that GEORGES has moved or made says so, in the way of its own format."""

import pytest
from lxml import etree
from tiny import draw, run

from georges_plugin import __version__
from georges_plugin.outputs.ocr.processing import add_step
from material import SHARED, schema

LAYOUT = '<Layout><Page ID="georges_1" PHYSICAL_IMG_NR="1" WIDTH="9" HEIGHT="9"/></Layout>'
NAMESPACES = {
    "1-4": "http://schema.ccs-gmbh.com/ALTO",
    **{v: f"http://www.loc.gov/standards/alto/ns-v{v[0]}#" for v in ("2-1", "3-1", "4-0", "4-4")},
}


@pytest.mark.parametrize("version", NAMESPACES)
def test_alto_gets_a_step_that_its_version_allows(version):
    unit = "<Description><MeasurementUnit>pixel</MeasurementUnit></Description>"
    data = f'<alto xmlns="{NAMESPACES[version]}">{unit}{LAYOUT}</alto>'.encode()
    root = etree.fromstring(add_step(add_step(data, "alto", "one"), "alto", "two"))
    steps = root.findall(".//{*}Processing" if version > "4" else ".//{*}postProcessingStep")
    assert ["|".join(step.itertext()) for step in steps] == [
        f"{what}|georges-plugin|{__version__}" for what in ("one", "two")
    ]
    if SHARED.is_dir() and version > "2":
        schema(SHARED / f"formats/schemas/alto-{version}.xsd").assertValid(root)


@pytest.mark.parametrize(("year", "tag"), [(2013, "Comments"), (2019, "MetadataItem")])
def test_page_xml_gets_an_item_or_a_comment(year, tag):
    data = (
        f'<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/{year}-07-15">'
        "<Metadata><Creator/><Created/><LastChange/></Metadata><Page/></PcGts>"
    )
    last = etree.fromstring(add_step(data.encode(), "page", "moved"))[0][-1]
    assert etree.QName(last).localname == tag
    assert f"georges-plugin {__version__}" in (last.text or last.get("value"))


def test_only_what_was_moved_or_made_says_so(tmp_path, out):
    draw(book := tmp_path / "book", "own"), draw(book, "bare")
    (book / "bare.xml").unlink()

    def published(**settings):
        pages = run(book, out, tesseract=True, **settings).pages
        return [(out / page.derivatives.ocr).read_bytes() for page in pages]

    bare, own = published()
    assert own == (book / "own.xml").read_bytes()
    (system,) = etree.fromstring(bare).xpath("//*[@name='ocr-system']/@content")
    assert system.startswith("tesseract")
    assert system.count("georges-plugin") == 1
    bare, own = published(crop=True)
    assert (bare.count(b"georges-plugin"), own.count(b"georges-plugin")) == (2, 1)
