"""A page of a PDF is what a viewer shows, and its catalogue reaches the manifest."""

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name, OutlineItem

from georges_plugin import process_document
from georges_plugin.model.document import Scan
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.sources.ocr.loading import read_own_ocr
from material import load, scan

SCAN = scan(1)[:600, :600]
WHOLE = "q 72 0 0 72 0 0 cm /I0 Do Q "
LINES = "BT 3 Tr /F 4 Tf 8 TL 10 62 Td (secret word) Tj T* (open word) Tj ET "
TO_UNICODE = b"""/CIDInit /ProcSet findresource begin 12 dict begin begincmap
1 begincodespacerange <00> <FF> endcodespacerange
3 beginbfchar <41> <D840DC0B> <42> <E8BF> <43> <200C> endbfchar endcmap end end"""


@pytest.fixture
def pdf(tmp_path):
    """A page of one inch each way. An image is its greys, or those and the greys of its mask."""

    def write(content, images=(SCAN,), notes=(), count=1):
        write.document = document = pikepdf.new()

        def stream(greys, mask=None):
            more = {} if mask is None else {"SMask": stream(mask)}
            size = {"Width": greys.shape[1], "Height": len(greys), "BitsPerComponent": 8}
            kind = {"Subtype": Name.Image, "ColorSpace": Name.DeviceGray}
            return document.make_stream(
                np.ascontiguousarray(greys).tobytes(), **size, **kind, **more
            )

        streams = (
            stream(*image) if isinstance(image, tuple) else stream(image) for image in images
        )
        font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
        font.ToUnicode = document.make_stream(TO_UNICODE)
        resources = Dictionary(
            XObject={f"/I{n}": s for n, s in enumerate(streams)}, Font={"/F": font}
        )
        for _ in range(count):
            page = document.add_blank_page(page_size=(72, 72))
            page.Resources, page.Contents = resources, document.make_stream(content.encode())
            page.Annots = [document.make_indirect(Dictionary(**note)) for note in notes]
        document.save(path := tmp_path / "a.pdf")
        return Page.of(Scan("a", path))

    return write


def texts(page):
    return [line.text for line in read_own_ocr(page.master).lines]


def test_strips_are_joined_at_their_own_resolution(pdf):
    content = "".join(f"q 72 0 0 3.6 0 {72 - 3.6 * (n + 1):.1f} cm /I{n} Do Q " for n in range(20))
    page = pdf(content, np.vsplit(SCAN, 20))
    assert (page.size, round(page.dpi)) == ((600, 600), 600)
    assert np.abs(page.grey.astype(int) - SCAN).mean() < 1


@pytest.mark.parametrize("with_ground", [False, True])
def test_a_fine_mask_sets_the_resolution(pdf, with_ground):
    ink, mask = np.zeros((50, 50), np.uint8), np.where(SCAN < 120, 255, 0).astype(np.uint8)
    images = [*[np.full((75, 75), 220, np.uint8)] * with_ground, (ink, mask)]
    page = pdf(WHOLE + WHOLE.replace("I0", "I1") * with_ground, images)
    assert page.size == (600, 600)
    assert np.mean((page.grey < 110) == (mask > 0)) > 0.995


def test_type_under_a_watermark_is_kept(pdf):
    veil = np.zeros((72, 72), np.uint8), np.full((72, 72), 20, np.uint8)
    page = pdf(LINES.replace("3 Tr", "") + WHOLE, [veil])
    assert (page.size, page.grey.min() < 60) == ((300, 300), True)
    assert texts(page) == ["secret word", "open word"]


@pytest.mark.parametrize("cover", ["annotation", "path"])
def test_what_is_blacked_out_stays_out_of_the_image_and_the_text(pdf, cover):
    box = {
        "Subtype": Name.Square,
        "F": 4,
        "Rect": [8, 59, 21.5, 68],
        "IC": [0, 0, 0],
        "C": [0, 0, 0],
    }
    page = (
        pdf(WHOLE + LINES, notes=[box])
        if cover == "annotation"
        else pdf(f"{WHOLE}{LINES}8 59 13.5 9 re f")
    )
    assert (page.size, page.grey[45:100, 80:170].max()) == ((600, 600), 0)
    assert texts(page) == ["word", "open word"]
    assert read_own_ocr(page.master).warnings[0].startswith("1 word(s)")


@pytest.mark.parametrize("note", [{"Subtype": Name.Link}, {"Subtype": Name.Square, "F": 2}])
def test_a_link_or_a_hidden_note_changes_nothing(pdf, note):
    page = pdf(WHOLE + LINES, notes=[note | {"Rect": [0, 0, 72, 72], "IC": [0, 0, 0]}])
    assert (np.array_equal(page.grey, SCAN), len(texts(page))) == (True, 2)


def test_rare_characters_are_kept(pdf):
    assert texts(pdf(WHOLE + "BT 3 Tr /F 4 Tf 20 36 Td (xAyBzCx) Tj ET")) == ["x𠀋y\ue8bfz\u200cx"]


@pytest.mark.parametrize(
    ("text", "is_layer"),
    [("0 Tr 10 36", False), ("3 Tr 10 2", False), ("3 Tr 10 36", True)],
    ids=["visible", "at the foot", "a title"],
)
def test_a_stamp_is_no_text_layer(pdf, text, is_layer):
    assert bool(texts(pdf(f"{WHOLE}BT /F 3 Tf {text} Td (a few words) Tj ET"))) == is_layer


def test_labels_bookmarks_title_and_direction(pdf, out):
    path = pdf(WHOLE, [SCAN[:80, :80]], count=4).scan.path
    root = (document := pdf.document).Root
    root.PageLabels = Dictionary(Nums=[0, Dictionary(S=Name.r), 1, Dictionary(S=Name.D)])
    root.ViewerPreferences = Dictionary(Direction=Name.R2L)
    document.docinfo.Title, document.docinfo.Author = "Moulins", "Atelier"
    with document.open_outline() as outline:
        outline.root.extend([OutlineItem("Avis", 0), chapter := OutlineItem("Un", 1)])
        chapter.children.append(OutlineItem("Suite", 2))
    document.save(path)
    process_document(path, out, triple=(0.2, 0.7, 1))
    manifest = load(out / "manifest.json")
    assert (manifest["label"], manifest["viewingDirection"]) == (
        {"none": ["Moulins"]},
        "right-to-left",
    )
    assert [canvas["label"]["none"][0] for canvas in manifest["items"]] == ["i", "1", "2", "3"]
    assert manifest["items"][0]["id"].endswith("a-0001")
    _, (first, inner) = (part["items"] for part in manifest["structures"])
    assert (first["id"][-1], inner["label"], len(inner["items"])) == ("2", {"none": ["Suite"]}, 2)

    document.docinfo["/Title"] = "Microsoft Word - draft.doc"
    document.save(path)
    assert process_document(path, out, triple=(0.2, 0.7, 1)).document.title is None
