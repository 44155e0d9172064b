"""Search and copy, in the three engines that most readers use."""

import re
from functools import partialmethod
from http.server import SimpleHTTPRequestHandler

import pypdfium2
import pytest
from binding import SENTENCES, in_every_script, line_of, poppler_text, written
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from georges_plugin import Box, Line, OcrPage, Settings, Triple, Word, plugin_manager
from georges_plugin.outputs.ocr.writers import to_alto
from georges_plugin.outputs.pdf.text import make_text_layer
from georges_plugin.pipeline.commands.clean import clean_to_pdf
from georges_plugin.sources.ocr.lines import spread_tokens
from material import ALMANACH, ROOT, true_ocr

WANTED = [text.replace(" ", "" if name == "chinese" else " ") for name, text in SENTENCES.items()]


def bound(source, path):
    clean_to_pdf(plugin_manager(), source, path, Settings(triple=Triple(0, 1, 1), jobs=1))
    return path


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scripts")
    return bound(in_every_script(folder / "book"), folder / "book.pdf")


def test_poppler_reads_every_script(scripts):
    assert [page.strip() for page in poppler_text(scripts).split("\f")[:-1]] == WANTED


def test_pdfium_reads_and_finds_every_script(scripts):
    pages = [page.get_textpage() for page in pypdfium2.PdfDocument(scripts)]
    assert [page.get_text_range().strip() for page in pages] == WANTED
    for page, text in zip(pages, WANTED, strict=True):
        assert page.search(text.partition("𠀋")[0]).get_next()  # it seeks only 16-bit characters


def pdf_js_texts(path, tab, serve):
    bundle = next(ROOT.glob(".venv/viewers/pdfjs-dist@*[0-9]"), None) or pytest.skip("no pdf.js")
    (path.parent / "js").symlink_to(bundle / "legacy/build")

    class Files(SimpleHTTPRequestHandler):
        __init__ = partialmethod(SimpleHTTPRequestHandler.__init__, directory=path.parent)

    tab.goto(serve(Files))
    return tab.evaluate(
        """async () => {
            const library = await import('/js/pdf.mjs'), texts = [];
            library.GlobalWorkerOptions.workerSrc = '/js/pdf.worker.mjs';
            const pdf = await library.getDocument({url: '/book.pdf'}).promise;
            for (let number = 1; number <= pdf.numPages; number++) {
                const {items} = await (await pdf.getPage(number)).getTextContent();
                texts.push(items.map(item => item.str).join('').trim());
            }
            return texts;
        }"""
    )


def test_pdf_js_reads_every_script(scripts, tab, serve):
    texts = pdf_js_texts(scripts, tab, serve)
    assert texts == [text.replace("ſ", "s") for text in WANTED] or texts == WANTED


def test_each_word_lies_over_its_image(tmp_path):
    path = bound(ALMANACH / "page-1.jpg", tmp_path / "p.pdf")
    found = re.findall(
        r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<',
        poppler_text(path, "-bbox", "-r", "300"),
    )
    words = list(true_ocr(1).words())
    assert len(found) == len(words)
    for (*corners, _), word in zip(found, words, strict=True):
        left, top, right, bottom = map(float, corners)
        assert abs(left - word.box.x) < 4 and abs(right - word.box.right) < 8
        assert top < word.box.y + word.box.height / 2 < bottom


def test_columns_are_copied_in_the_order_of_the_ocr(tmp_path):
    lines = [line_of(text, y) for text, y in [("second column", 400), ("first thing", 100)]]
    page = pypdfium2.PdfDocument(bound(written(tmp_path / "b", lines), tmp_path / "b.pdf"))[0]
    assert page.get_textpage().get_text_range().split() == ["second", "column", "first", "thing"]


@pytest.mark.parametrize("step", [1, -1], ids=["down", "up"])
def test_lines_that_do_not_run_across_stay_whole(tmp_path, step):
    texts = ["table", "sur", "le", "flanc"]
    words = [
        Word(text, Box(100, 250 + step * (120 * n - 180), 36, 100)) for n, text in enumerate(texts)
    ]
    line = Line(tuple(words), Box.around(word.box for word in words))
    path = bound(written(tmp_path / "b", [line]), tmp_path / "b.pdf")
    assert poppler_text(path).strip() == "table sur le flanc"


numbers = st.floats(-2000, 2000)
words = st.builds(Word, st.text(max_size=6), st.builds(Box, *[numbers] * 4), st.booleans())


@given(st.lists(st.lists(words, min_size=1, max_size=5), max_size=3))
def test_any_ocr_gives_finite_numbers_and_known_codes(rows):
    lines = tuple(Line(tuple(row), row[0].box) for row in rows)
    if layer := make_text_layer(OcrPage(lines), (900, 600)):
        assert not re.search("nan|inf|e[+-]", layer.operators)
        shown = "".join(re.findall("<(.*?)>", layer.operators))
        codes = {int(shown[n : n + 4], 16) for n in range(0, len(shown), 4)}
        assert codes == set(range(1, len(layer.characters) + 1))


def test_guessed_words_of_a_right_to_left_line_start_at_its_right():
    box = Box(100, 100, 600, 40)
    layer = make_text_layer(
        OcrPage((Line(tuple(spread_tokens(["אב", "גד"], box)), box),)), (900, 600)
    )
    assert "".join(layer.characters) == "דג בא"


def pdfium_text(book, tmp_path):
    page = pypdfium2.PdfDocument(bound(book, tmp_path / "book.pdf"))[0]
    return page.get_textpage().get_text_range().replace("\ufffe", "")


def with_lines(tmp_path, lines):
    (book := tmp_path / "book").mkdir()
    Image.new("L", (900, 900), 255).save(book / "p.png")
    (book / "p.xml").write_bytes(to_alto(OcrPage(tuple(lines), 900, 900), line_level=True))
    return book


def whole_line(text, box, baseline=()):
    return Line((Word(text, box),), box, baseline)


def test_a_word_is_joined_across_any_hyphen_sign(tmp_path, tab, serve):
    texts = "une impri¬", "merie und Buch⸗", "drucker am Was ¬", "ser ="
    book = with_lines(
        tmp_path, (whole_line(t, Box(50, 50 + 40 * n, 400, 30)) for n, t in enumerate(texts))
    )
    assert pdfium_text(book, tmp_path).split() == [
        "une",
        "imprimerie",
        "und",
        "Buchdrucker",
        "am",
        "Wasser",
        "=",
    ]
    assert "imprimerie" in poppler_text(tmp_path / "book.pdf")
    assert "Buch-drucker am Was-ser" in pdf_js_texts(tmp_path / "book.pdf", tab, serve)[0]


@pytest.mark.parametrize(
    "texts",
    [("東京の図書館は", "とても大きくて", "本が多いです"), ("le prix du blé", "et celui du vin")],
)
def test_lines_that_run_up_or_down_read_in_order(tmp_path, tab, serve, texts):
    boxes = [Box(100 + 60 * n if " " in texts[0] else 700 - 60 * n, 100, 40, 500) for n in range(3)]
    upward = [((b.right, b.bottom), (b.right, b.y)) if " " in texts[0] else () for b in boxes]
    book = with_lines(tmp_path, map(whole_line, texts, boxes, upward))
    wanted = "".join(texts).replace(" ", "")
    assert "".join(pdfium_text(book, tmp_path).split()) == wanted
    assert "".join(poppler_text(tmp_path / "book.pdf").split()) == wanted
    assert "".join(pdf_js_texts(tmp_path / "book.pdf", tab, serve)[0].split()) == wanted


def test_a_number_in_a_right_to_left_word_keeps_its_order(tmp_path, tab, serve):
    book = with_lines(tmp_path, [whole_line("בשנת12.5ב שלום", Box(50, 50, 500, 30))])
    assert "12.5" in pdfium_text(book, tmp_path)
    assert "12.5" in poppler_text(tmp_path / "book.pdf")
    assert "12.5" in pdf_js_texts(tmp_path / "book.pdf", tab, serve)[0]
