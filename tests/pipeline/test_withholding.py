"""Withholding pages: by a decision, for being blank, or for being a test target."""

import shutil

import numpy as np
import pikepdf
import pytest
import tiny
from operating import Review, listed, rows
from PIL import Image, ImageDraw, ImageFont

from material import contents, load, saved

NAMES = ["p1", "p2", "p3", "p4", "p5"]


@pytest.fixture
def book(tmp_path):
    for name in NAMES:
        tiny.draw(tmp_path / "book", name)
    return tmp_path / "book"


def shown(out):
    return [
        canvas["id"].partition("/canvas/")[2] for canvas in load(out / "manifest.json")["items"]
    ]


def traces(out, name):
    """The public files, beside the report, that bear the page's name or mention it."""
    files = (p for p in out.rglob("*") if p.is_file() and p.name != "report.json")
    public = [p.relative_to(out) for p in files if ".georges" not in p.parts]
    return [
        p
        for p in public
        if name in str(p)
        or f"/{name}".encode() in (out / p).read_bytes()[: 10**6 * (p.suffix == ".json")]
    ]


def public(out):
    return {name: data for name, data in contents(out).items() if ".georges" not in str(name)}


def test_a_withheld_page_leaves_everything_and_comes_back(georges, book, out):
    settings = {"pdf": True, "keep_original": True, "behavior": "paged"}
    tiny.run(book, out, **settings)
    before = public(out)
    georges("pages", "set", book, "p2", "--withhold")
    assert listed(georges, book) == {"p2": {"withheld": True}}
    report = tiny.run(book, out, **settings)
    assert (report.warnings, traces(out, "p2")) == ([], [])
    assert shown(out) == ["p1", "gap/1", "p3", "p4", "p5"]  # p4 still faces p5
    assert [page["name"] for page in load(out / "report.json")["withheld"]] == ["p2"]
    assert not list(out.glob(".georges/layers/p2*"))
    with pikepdf.open(out / "document.pdf") as pdf:
        assert len(pdf.pages) == 4

    georges("pages", "set", book, "p3", "p5", "--withhold")
    tiny.run(book, out, **settings)
    assert shown(out) == ["p1", "p4"]
    tiny.run(book, fixed := out.with_name("fixed"), triple=(0.3, 0.7, 1))
    assert [name for name in shown(fixed) if name in NAMES] == ["p1", "p4"]

    georges("pages", "set", book, "p1..p5", "--no-withhold")
    (warning,) = tiny.run(book, out, **settings).warnings
    assert "public again: p2, p3, p5" in warning
    assert public(out) | {"report.json": b""} == before | {"report.json": b""}


@pytest.mark.parametrize("is_first", [True, False])
def test_review_withholds_and_brings_back_just_as_a_run_does(georges, book, out, is_first):
    tiny.draw(book, "p6", leaves=2)
    settings = {"pdf": True, "reframe": True, "behavior": "paged"}
    tiny.run(book, whole := out.with_name("whole"), **settings)
    if is_first:  # the pages have never been published
        georges("pages", "set", book, "p2", "p6", "--withhold")
    tiny.run(book, out, **settings)
    review = Review(out)
    review.post("decide", pages=["p2", "p6"], changes={"withheld": True})
    assert (review.having("withheld"), traces(out, "p2"), traces(out, "p6")) == (
        ["p2", "p6"],
        [],
        [],
    )
    assert review.get("thumbnail", page="p6").shape[1] == 400
    tiny.run(book, again := out.with_name("again"), **settings)
    assert load(out / "manifest.json") == load(again / "manifest.json")
    review.post("decide", pages=["p2", "p6"], changes={"withheld": None})
    assert public(out).keys() == public(whole).keys()
    assert load(out / "manifest.json") == load(whole / "manifest.json")


def test_a_librarys_manifest_loses_all_that_points_at_the_page_and_gets_it_back(
    book, out, tmp_path
):
    tiny.run(book, theirs := tmp_path / "theirs", base_url="https://library.example/b")
    manifest = load(theirs / "manifest.json")
    first, second = ({"id": canvas["id"], "type": "Canvas"} for canvas in manifest["items"][:2])

    def part(name, *items):
        return {"id": f"https://library.example/{name}", "type": "Range", "items": list(items)}

    note = {
        "id": "https://library.example/n",
        "type": "Annotation",
        "target": f"{first['id']}#xywh=1,2,3,4",
    }
    manifest |= {
        "structures": [part("all", part("cover", first), second), part("only", first)],
        "start": first,
        "annotations": [
            {"id": "https://library.example/a", "type": "AnnotationPage", "items": [note]}
        ],
    }
    saved(given := tmp_path / "given.json", manifest)
    tiny.run(book, out, manifest=given)
    saved(
        out / "manifest.json",
        whole := load(out / "manifest.json") | {"summary": {"en": ["Edited"]}},
    )
    review = Review(out)
    review.post("decide", pages=["p1"], changes={"withheld": True})
    after = load(out / "manifest.json")
    assert (traces(out, "p1"), after["structures"]) == ([], [part("all", second)])
    assert "/p2/" in after["thumbnail"][0]["id"]
    review.post("undo")
    assert load(out / "manifest.json") == whole

    review.post("reapply")
    for source in out / "manifest.json", given:
        tiny.run(book, out, manifest=source)
        assert (len(shown(out)), traces(out, "p1")) == (4, [])
    (book / "p1.png").write_bytes(b"damaged")
    assert len(tiny.run(book, out, manifest=given).failed) == 1
    assert traces(out, "p1") == []


def test_one_of_two_duplicates_is_withheld_and_stays_so_when_renamed(georges, book, out):
    tiny.draw(book, "p3", seed="p2")
    georges("pages", "set", book, "p3", "p4", "--withhold")
    assert [page.scan.name for page in tiny.run(book, out).withheld] == ["p3", "p4"]
    tiny.rename(book, "p5", "p6")
    tiny.rename(book, "p4", "p5")
    tiny.draw(book, "p4", seed="new")
    report = tiny.run(book, out.with_name("new"))
    assert [page.scan.name for page in report.withheld] == ["p3", "p5"]


def test_an_approved_page_leaves_no_copy_and_returns_approved(book, out):
    tiny.run(book, out)
    tiny.approve(book, out, "p2")
    review = Review(out)
    review.post("decide", pages=["p2"], changes={"withheld": True})
    assert not [path for path in out.rglob("*.jpg") if "p2" in path.parts]
    review.post("undo")
    assert tiny.approved(book, out) == ["p2"]


def test_with_every_page_withheld_nothing_stays_public(georges, book, out):
    tiny.run(book, out, pdf=True)
    georges("pages", "set", book, "p1..p5", "--withhold")
    assert "5 page(s) withheld" in georges("run", book, "-o", out, "--pdf").stdout
    assert sorted(map(str, public(out))) == ["manifest.json", "report.json"]
    assert shown(out) == []


def test_clean_leaves_the_page_out_and_takes_its_own_file_away(georges, book, out):
    georges("clean", book, "-o", out)
    georges("pages", "set", book, "p2", "--withhold")
    georges("clean", book, "-o", out)
    assert sorted(path.stem for path in out.iterdir()) == ["p1", "p3", "p4", "p5"]
    (out / "p2.png").write_bytes(b"someone else's")
    assert "delete them: p2.png" in georges("clean", book, "-o", out).stdout
    georges("clean", book, "-o", file := out / "book.pdf")
    with pikepdf.open(file) as pdf:
        assert len(pdf.pages) == 4


def test_the_new_decisions_are_exported_in_rows_of_their_own(georges, book, tmp_path):
    georges("pages", "set", book, "p1", "--colour", "grey")
    georges("pages", "set", book, "p2", "--withhold", "--turn", "180", "--label", "Plate I")
    before = listed(georges, book)
    georges("cases", "export", export := tmp_path / "all.csv", cwd=book)
    assert [row["georges"] for row in rows(export)] == ["pages-1", "pages-2"]
    (book / "georges.sqlite").unlink()
    georges("cases", "import", export, "--casebase", book / "georges.sqlite")
    assert listed(georges, book) == before
    assert before["p2"] == {"turn": 180, "withheld": True, "label": "Plate I"}


def leaf(path, note=None, chart_at=None):
    image = Image.new("RGB", (900, 1200), (226, 212, 180))
    pen = ImageDraw.Draw(image)
    if note:
        pen.text(note[1], note[0], (190, 180, 158), ImageFont.load_default(26))
    if chart_at:
        x, y = chart_at
        pen.rectangle((x - 10, y - 10, x + 600, y + 200), (25, 25, 25))
        vivid = "red", "lime", "blue", "cyan", "magenta", "yellow"
        for n, colour in enumerate([*vivid, *((grey,) * 3 for grey in range(50, 255, 40))]):
            left, top = x + n % 6 * 100, y + n // 6 * 100
            pen.rectangle((left, top, left + 88, top + 88), colour)
    grain = np.random.default_rng(len(path.name)).normal(0, 2, (1200, 900, 1))
    Image.fromarray((np.asarray(image) + grain).clip(0, 255).astype("u1")).save(path)


def test_options_withhold_blank_pages_and_charts_but_no_pencil_note(georges, book, out):
    leaf(book / "q-blank.png")
    leaf(book / "q-chart.png", chart_at=(150, 500))
    leaf(book / "q-chart-beside.png", ("A title", (300, 300)), chart_at=(150, 990))
    leaf(book / "q-folio.png", ("27", (800, 50)))
    leaf(book / "q-note.png", ("bought in 1902", (300, 600)))

    def withheld(**settings):
        tiny.run(book, out, **settings)
        return {p["name"]: p["withheld"]["reason"] for p in load(out / "report.json")["withheld"]}

    assert withheld(withhold_blank=True) == {"q-blank": "blank"}
    assert withheld(withhold_targets=True) == {"q-chart": "target"}
    georges("pages", "set", book, "q-blank", "--no-withhold")
    assert withheld(withhold_blank=True, withhold_targets=True) == {"q-chart": "target"}


def test_real_blank_leaves_and_targets_are_withheld(shared, out, tmp_path):
    (book := tmp_path / "real").mkdir()
    for pattern in "blank--*/*.jpg", "*/colour_chart.jpg", "*/target_0480.jp2", "*/emblem_13.png":
        for path in (shared / "mixed").glob(pattern):
            shutil.copy(path, book)
    report = tiny.run(book, out, withhold_blank=True, withhold_targets=True, tesseract=True)
    assert [page.scan.name for page in report.pages] == ["emblem_13", "title_verso_06"]
