import csv
import random

import pytest
from lxml import etree

from georges_plugin import Box, GeorgesError
from georges_plugin.outputs.ocr.writers import to_alto
from georges_plugin.sources.ocr.reader import read_ocr
from material import ALMANACH, true_ocr


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_ocr(path)

    return read


def alto(*lines, head=""):
    body = "".join(
        f'<TextLine HPOS="0" VPOS="0" WIDTH="90" HEIGHT="9">{x}</TextLine>' for x in lines
    )
    return f"{head}<alto><Layout><Page>{body}</Page></Layout></alto>"


def string(text, more=""):
    return f'<String CONTENT="{text}" HPOS="1" VPOS="2" WIDTH="3.5" HEIGHT="4" {more}/>'


def hocr(*words):
    spans = "".join(f"<span class='ocrx_word' title='bbox 1 2 5 9'>{word}</span>" for word in words)
    return (
        f"<html><body><div class='ocr_page'><p class='ocr_caption'>{spans}</p></div></body></html>"
    )


def texts(pages):
    return [word.text for page in pages for word in page.words()]


def test_every_real_file_gives_the_expected_words(shared):
    with (shared / "formats/expected.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert len(rows) > 30
    for row in rows:
        pages = read_ocr(shared / "formats" / row["file"])
        words, first = texts(pages), pages[0]
        found = len(pages), len(words), words.count("de"), first.width or 0, first.height or 0
        columns = "pages", "words", "words_de", "page_width", "page_height"
        assert found == tuple(float(row[name] or 0) for name in columns), row["file"]
        assert (first.unit or "", first.format) == (row["unit"], row["file"][:4])


def test_alto_boxes_blanks_and_missing_boxes(read):
    (page,) = read(alto(string("de") + string(" ") + '<String CONTENT="soi" HPOS=""/>'))
    boxed, unboxed = page.words()
    assert (boxed.box, boxed.estimated) == (Box(1, 2, 3.5, 4), False)
    assert (unboxed.box, unboxed.estimated) == (Box(45, 0, 45, 9), True)


def test_a_line_in_one_string_is_split_but_a_number_in_a_word_level_page_is_not(read):
    assert texts(read(alto(string("un peu de tout")))) == ["un", "peu", "de", "tout"]
    word_level = alto(string("a") + string("b"), string("c") + string("d"), string("1 000"))
    assert texts(read(word_level))[-1] == "1 000"


def test_right_to_left_tokens_start_at_the_right(read):
    first, second = read(alto(string("שלום עולם")))[0].words()
    assert first.box.x > second.box.x


@pytest.mark.parametrize(
    "lines",
    [
        (string("mon-"), string("de") + string("x")),
        (string("mon¬"), string("de") + string("x")),
        (string("mon") + "<HYP/>", string("de")),
        (string("de") + "<HYP/>", string("voir")),
        (string("de") + string("-"), string("voir")),
        (string("de", 'SUBS_TYPE="HypPart2"'),),
    ],
)
def test_half_a_hyphenated_word_is_a_fragment(read, lines):
    words = read(alto(*lines, string("y") + string("de")))[0].words()
    assert [word.fragment for word in words if word.text == "de"] == [True, False]


def test_broken_hocr_loses_no_word(read):
    words = "a<!--b", "<c", "<ins>de</ins><del>dc</del>", "<em>d&eacute;</em>", "x&y", "fin"
    assert texts(read(hocr(*words))) == ["a<!--b", "<c", "de", "dé", "x&y", "fin"]


def test_page_xml_prefers_the_lowest_index_and_reads_old_points(read):
    (page,) = read(
        """<PcGts xmlns="urn:any"><Page imageWidth="50" imageHeight="60"><TextLine><Word>
        <Coords><Point x="1" y="2"/><Point x="11" y="8"/></Coords>
        <TextEquiv index="2"><Unicode>dc</Unicode></TextEquiv>
        <TextEquiv index="1"><Unicode>de</Unicode></TextEquiv></Word></TextLine></Page></PcGts>"""
    )
    assert [(word.text, word.box) for word in page.words()] == [("de", Box(1, 2, 10, 6))]


@pytest.mark.parametrize("declared", ["UTF-8", "ISO-8859-1", "UTF-16", "nonsense"])
@pytest.mark.parametrize("real", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_the_real_encoding_wins_over_the_declared_one(read, declared, real):
    head = f'<?xml version="1.0" encoding="{declared}"?>'
    assert texts(read(alto(string("cœur") + string("été"), head=head).encode(real))) == [
        "cœur",
        "été",
    ]
    assert texts(read((head + hocr("cœur")).encode(real))) == ["cœur"]


def test_a_stray_byte_spoils_only_itself(read):
    data = alto(string("été") + string("a?")).encode().replace(b"?", b"\xe9")
    assert texts(read(data)) == ["été", "a\ufffd"]


def test_entities_are_refused_and_an_external_dtd_is_not_read(read, tmp_path):
    with pytest.raises(GeorgesError, match="entities"):
        read(alto(string("&e;"), head='<!DOCTYPE alto [<!ENTITY e "de">]>'))
    dtd = tmp_path / "alto.dtd"
    dtd.write_text('<!ENTITY e "secret">')
    head = f'<!DOCTYPE alto SYSTEM "{dtd.as_uri()}">'
    assert texts(read(alto(string("a&e;"), head=head))) == ["a"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("<mets/>", "not ALTO"),
        ("<alto><Layout>", "not well-formed"),
        ("<html><body>hello</body></html>", "holds no page"),
        (hocr("de", "la")[:-40], "cut short"),
    ],
)
def test_faults_name_the_file_and_the_cause(read, content, cause):
    with pytest.raises(GeorgesError, match=rf"0\.txt: .*{cause}"):
        read(content)


@pytest.mark.parametrize("name", ["page-1.xml", "page-2.hocr", "page-4.xml"])
def test_damaged_files_raise_only_our_errors(read, name):
    rng, original, readable = random.Random(1), (ALMANACH / name).read_bytes(), 0
    for _ in range(60):
        data, at = bytearray(original), rng.randrange(len(original))
        data[at : at + rng.randrange(4)] = rng.choice([b"", b"<", b"-", b"nan", b"1e999", b"\xff"])
        try:
            readable += bool(texts(read(bytes(data))))
        except GeorgesError:
            continue
    assert readable


def test_the_alto_that_we_write_is_valid(shared):
    class LocalXlink(etree.Resolver):
        def resolve(self, url, _, context):
            if "xlink" in url:
                return self.resolve_filename(str(shared / "formats/schemas/xlink.xsd"), context)
            return None

    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(LocalXlink())
    schema = etree.XMLSchema(etree.parse(shared / "formats/schemas/alto-4-4.xsd", parser))
    assert schema.validate(etree.fromstring(to_alto(true_ocr(1)))), schema.error_log
