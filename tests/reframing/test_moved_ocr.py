"""OCR files follow their frame in their own format."""

import re

import pytest
from lxml import etree

from georges_plugin import Box, Frame
from georges_plugin.model.document import Scan
from georges_plugin.model.frames import Half
from georges_plugin.outputs.parts import move_ocr
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.sources.ocr.loading import read_own_ocr
from georges_plugin.sources.opening import open_source
from material import ALMANACH

SIZE = 900, 1200
LEFT = Frame(SIZE, Box(20, 30, 440, 1100), 0, Half(-1, 450, 450))
RIGHT = Frame(SIZE, Box(440, 30, 440, 1100), 0, Half(1, 450, 450))

# In units of half a pixel. The line runs across the gutter.
ALTO = """<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
<Description><MeasurementUnit>mm10</MeasurementUnit>
<sourceImageInformation><fileName>p.tif</fileName></sourceImageInformation></Description>
<ReadingOrder><OrderedGroup ID="g"><ElementRef ID="e1" REF="b1"/><ElementRef ID="e2" REF="i"/>
</OrderedGroup></ReadingOrder>
<Layout><Page ID="p" WIDTH="1800" HEIGHT="2400">
<PrintSpace HPOS="0" VPOS="0" WIDTH="1800" HEIGHT="2400">
<TextBlock ID="b1" IDNEXT="i" HPOS="200" VPOS="200" WIDTH="1400" HEIGHT="60" LANG="fr">
<TextLine HPOS="200" VPOS="200" WIDTH="1400" HEIGHT="60" BASELINE="200,250 800,250">
<String CONTENT="un" WC="0.9" HPOS="200" VPOS="200" WIDTH="200" HEIGHT="60"/>
<SP HPOS="400" VPOS="200" WIDTH="1000"/>
<String CONTENT="deux" HPOS="1400" VPOS="200" WIDTH="200" HEIGHT="60"/><HYP CONTENT="-"/>
</TextLine></TextBlock>
<Illustration ID="i" HPOS="1000" VPOS="600" WIDTH="400" HEIGHT="400">
<Shape><Polygon POINTS="1000 600 1400 600 1200 1000"/></Shape></Illustration>
</PrintSpace></Page></Layout></alto>"""
HOCR = """<html><body><div class="ocr_page" title='image "p.tif"; bbox 0 0 900 1200'>
<p class="ocr_par" title="bbox 100 100 800 130">
<span class="ocr_line" title="bbox 100 100 800 130; baseline 0 -5; x_size 30">
<span class="ocrx_word" title="bbox 100 100 200 130; x_wconf 90"><em>un</em></span>
<span class="ocrx_word" title="bbox 700 100 800 130">deux-</span></span></p>
<div class="ocr_photo" title="bbox 500 300 700 500; poly 500 300 700 300 600 500"></div>
</div></body></html>"""
PAGE = """<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15">
<Page imageFilename="p.tif" imageWidth="900" imageHeight="1200">
<AlternativeImage filename="old.png"/>
<ReadingOrder><OrderedGroup id="g"><RegionRefIndexed index="0" regionRef="b1"/>
<RegionRefIndexed index="1" regionRef="i"/></OrderedGroup></ReadingOrder>
<TextRegion id="b1"><Coords points="100,100 800,100 800,130 100,130"/>
<TextLine id="l"><Coords points="100,100 800,100 800,130 100,130"/>
<Baseline points="100,125 400,125"/>
<Word id="w1"><Coords points="100,100 200,130"/><TextEquiv><Unicode>un</Unicode></TextEquiv></Word>
<Word id="w2"><Coords points="700,100 800,130"/>
<TextEquiv><Unicode>deux-</Unicode></TextEquiv></Word>
<TextEquiv><Unicode>un deux-</Unicode></TextEquiv></TextLine>
<TextEquiv><Unicode>un deux-</Unicode></TextEquiv></TextRegion>
<ImageRegion id="i"><Coords points="500,300 700,300 600,500"/></ImageRegion></Page></PcGts>"""
FILES = {"alto": ALTO, "hocr": HOCR, "page": PAGE}


@pytest.fixture
def move(tmp_path):
    def move(kind, frame):
        (path := tmp_path / "p.xml").write_text(FILES[kind])
        scan = Scan("p", ALMANACH / "page-1.jpg", ocr_path=path)
        return move_ocr(scan, read_own_ocr(Page.of(scan).master), frame, "p-a")

    return move


@pytest.mark.parametrize("kind", FILES)
def test_each_half_has_its_own_words_and_shapes(move, kind):
    left, right = move(kind, LEFT), move(kind, RIGHT)
    assert (left.format, left.unit, left.width, left.height) == (kind, "pixel", 440, 1100)
    assert [(line.text, line.words[0].box) for line in left.lines + right.lines] == [
        ("un", Box(80, 70, 100, 30)),
        ("deux-", Box(260, 70, 100, 30)),
    ]
    first, second = left.generated.decode(), right.generated.decode()
    assert re.search("60[ ,]270 260[ ,]270 160[ ,]470", second)
    assert [
        old for old in ("deux", '"i"', "ocr_photo", "<SP", "p.tif", "old.png") if old in first
    ] == []
    assert "p-a.jpg" in first and not re.search(r"\bun\b", second)


def test_what_is_no_place_stays_as_it_was(move):
    assert b'WC="0.9"' in (alto := move("alto", LEFT).generated) and b'LANG="fr"' in alto
    assert b"x_wconf 90" in (hocr := move("hocr", LEFT).generated) and b"<em>" in hocr


def test_baselines_turn_with_the_page(move):
    frame = Frame(SIZE, Box(0, 0, *SIZE), -2)
    wanted = [pytest.approx(frame.matrix.point((x, 125)), abs=0.5) for x in (100, 400)]
    for kind in "alto", "page":
        assert list(move(kind, frame).lines[0].baseline) == wanted
    hocr = move("hocr", frame)
    slope, offset = map(float, re.search(rb"baseline (\S+) (-?\d+)", hocr.generated).groups())
    box, (x, y) = hocr.lines[0].box, frame.matrix.point((400, 125))
    assert box.bottom + offset + slope * (x - box.x) == pytest.approx(y, abs=1)


def test_real_files_keep_every_word_and_every_element(shared):
    checked = 0
    for folder in sorted(shared.glob("pages/*/")):
        scan = open_source(folder).scans[-1]
        page = Page.of(scan)
        ocr, (width, height) = read_own_ocr(page.master), page.size
        if not ocr.lines:
            continue
        frame = Frame(page.size, Box(-100, -100, width + 200, height + 200), 1.5)
        moved = move_ocr(scan, ocr, frame, "p")
        assert [word.text for word in moved.words()] == [word.text for word in ocr.words()]
        for old, new in zip(ocr.words(), moved.words(), strict=True):
            if not (old.estimated or old.box.is_empty):
                assert new.box.middle == pytest.approx(
                    frame.matrix.point(old.box.middle), abs=old.box.height / 2 + 2
                )
        before = etree.parse(scan.ocr_path).getroot() if ocr.format != "hocr" else None
        if before is not None and scan.ocr_page is None:
            after = etree.fromstring(moved.generated)
            assert len(after.findall(".//{*}Page//*")) == len(before.findall(".//{*}Page//*"))
        checked += 1
    assert checked > 12
