"""The PDF of a volume: what it says of itself, and that it is never stale."""

import os
import resource
import shutil
import subprocess
import sys
from functools import partial

import pikepdf
import pytest
from binding import line_of, poppler_text, rendered, written
from operating import outcome

from georges_plugin import GeorgesError, hookimpl, process_document
from georges_plugin.outputs.pdf import binding
from georges_plugin.outputs.pdf import page_file as page
from georges_plugin.review.server import create_app
from material import NAMES, contents, load, manifest_v2, mets, saved

PDF, SIZE = "document.pdf", (900, 1200)


@pytest.fixture
def layered(monkeypatch):
    """The names of the pages whose layers are made."""
    names, make = [], page.page_file
    monkeypatch.setattr(page, "page_file", lambda p, *rest: names.append(p.name) or make(p, *rest))
    return names


def bookmarks(items):
    return [(item.title, bookmarks(item.children)) for item in items]


def test_it_says_what_the_package_and_the_options_say(georges, book, out):
    mets(book / "mets.xml", {"MASTER": [f"{name}.jpg" for name in NAMES]})
    said = "--metadata", "Creator=Sand <G.> & (fils) \\", "--rights", "CC BY 4.0"
    georges("run", book, "-o", out, "--pdf", *said, "--direction", "right-to-left")
    with pikepdf.open(out / PDF) as pdf:
        assert pdf.is_linearized and pdf.check_linearization()
        assert [leaf.label for leaf in pdf.pages] == ["p. 1", "p. 2", "p. 3", "p. 4"]
        assert (pdf.Root.Lang, pdf.Root.ViewerPreferences.Direction) == ("fr", "/R2L")
        xmp = pdf.open_metadata()
        assert xmp["dc:title"] == pdf.docinfo.Title == "Almanach des mûriers"
        assert xmp["dc:creator"] == ["Sand <G.> & (fils) \\"]
        assert "creativecommons.org/licenses/by/4.0" in xmp["dc:rights"]
    (link,) = load(out / "manifest.json")["rendering"]
    assert (link["id"], link["format"]) == (f"http://127.0.0.1:8000/{PDF}", "application/pdf")
    georges("manifest", out, "--base-url", "https://example.org/b")
    assert load(out / "manifest.json")["rendering"][0]["id"] == f"https://example.org/b/{PDF}"


def test_a_librarys_manifest_gives_labels_and_bookmarks_and_keeps_its_own_pdf(
    georges, book, out, tmp_path
):
    theirs = manifest_v2(NAMES[::-1]) | {"rendering": {"@id": "https://library.example/a.pdf"}}
    canvas = "https://library.example/canvas/{}".format
    theirs["structures"] = [
        {
            "@id": "r1",
            "@type": "sc:Range",
            "label": "Livre",
            "ranges": ["r2"],
            "canvases": [canvas(2)],
        },
        {"@id": "r2", "@type": "sc:Range", "label": "Été", "canvases": [canvas(3)]},
    ]
    process_document(book, out, pdf=True)
    first = poppler_text(out / PDF, "-l", "1")
    georges("manifest", out, "--manifest", saved(tmp_path / "m.json", theirs))
    with pikepdf.open(out / PDF) as pdf:
        assert [leaf.label for leaf in pdf.pages] == ["f. 1", "f. 2", "f. 3", "f. 4"]
        assert bookmarks(pdf.open_outline().root) == [("Livre", [("Été", [])])]
    assert poppler_text(out / PDF, "-f", "4") == first
    assert len(load(out / "manifest.json")["rendering"]) == 2


def test_the_same_input_gives_the_same_bytes_by_any_way(georges, book, out, tmp_path):
    georges("clean", book, "-o", tmp_path / "a.PDF", "-j", "2")
    process_document(book, out)
    process_document(book, out, pdf=True)
    assert (tmp_path / "a.PDF").read_bytes() == (out / PDF).read_bytes()


def test_a_folder_named_like_a_pdf_stays_a_folder(georges, book, tmp_path):
    (folder := tmp_path / "a.pdf").mkdir()
    georges("clean", book, "-o", folder, "--triple", "0,1,1")
    assert sorted(path.stem for path in folder.iterdir()) == NAMES


def test_no_master_and_no_strangers_file_is_overwritten(georges, book, out, tmp_path):
    georges("clean", book, "-o", master := tmp_path / "a.pdf", "--triple", "0,1,1")
    assert "is a master" in georges("clean", master, "-o", master, status=2).stderr
    out.mkdir()
    (out / PDF).write_text("theirs")
    assert "would be lost" in georges("run", book, "-o", out, "--pdf", status=2).stderr
    georges("run", book, "-o", out, "--triple", "0,1,1")
    assert (out / PDF).read_text() == "theirs"


def test_a_rerun_layers_only_what_changed_or_was_damaged(book, out, layered):
    process_document(book, out, pdf=True)
    alto = book / "page-1.xml"
    alto.write_text(alto.read_text().replace('CONTENT="la"', 'CONTENT="zèbre"', 1))
    (out / ".georges/layers/page-4.pdf").write_bytes(b"")
    layered.clear()
    process_document(book, out, pdf=True)
    assert sorted(layered) == ["page-1", "page-4"]
    assert "zèbre" in poppler_text(out / PDF, "-l", "1")


def test_a_run_without_it_leaves_no_stale_pdf(book, out):
    process_document(book, out, pdf=True)
    process_document(book, out)
    assert not (out / PDF).exists() and not (out / ".georges/layers").exists()
    assert "rendering" not in load(out / "manifest.json")


def test_review_rebuilds_it_and_undo_brings_it_back(book, out, layered):
    process_document(book, out, pdf=True)
    before, client = (out / PDF).read_bytes(), create_app(out).test_client()
    served = client.get(f"/{PDF}")
    assert (served.mimetype, served.headers.get("Content-Security-Policy")) == (
        "application/pdf",
        None,
    )
    layered.clear()
    client.post(
        "/_review/api/decide", json={"pages": ["page-2"], "changes": {"treatment": "as-scanned"}}
    )
    assert not outcome(client)["error"]
    assert layered == ["page-2"] and rendered(out / PDF, SIZE, 1)[:30].mean() < 240
    client.post("/_review/api/undo", json={})
    assert not outcome(client)["error"]
    assert (out / PDF).read_bytes() == before


@pytest.mark.parametrize(
    "images", [{}, {"image_format": "jp2", "image_service": "https://x.example/"}]
)
def test_approved_pages_stay_approved_and_go_in_as_published(book, out, images):
    process_document(book, out, **images)
    client = create_app(out).test_client()
    assert (
        client.post("/_review/api/approve", json={"pages": NAMES, "approved": True}).status_code
        == 200
    )
    assert len(process_document(book, out, pdf=True, **images).standing) == 4
    assert "bibliothèque" in poppler_text(out / PDF)
    assert 0.05 < (rendered(out / PDF, SIZE) < 128).mean() < 0.3


def test_a_failed_page_is_named_in_its_place(georges, book, tmp_path):
    (book / "page-2.jpg").write_bytes(b"no image")
    assert "page-2.jpg" in georges("clean", book, "-o", tmp_path / "a.pdf", status=1).stderr
    pages = poppler_text(tmp_path / "a.pdf").split("\f")[:-1]
    assert len(pages) == 4 and "page-2" in pages[1]
    assert rendered(tmp_path / "a.pdf", (874, 1240), 1).min() < 50


def test_it_is_replaced_whole_or_not_at_all(book, out):
    class Breaking:
        @hookimpl
        def georges_build_pdf(self, output):
            output.write_bytes(b"%PDF-")
            raise RuntimeError("halfway")

    process_document(book, out, pdf=True, triple=(0, 1, 1))
    before = contents(out)
    with pytest.raises(GeorgesError, match="Breaking failed in georges_build_pdf"):
        process_document(book, out, pdf=True, triple=(0, 1, 1), plugins=[Breaking()])
    assert contents(out) == before


def test_batch_gives_each_document_its_own(georges, tmp_path, out):
    (tmp_path / "all").mkdir()
    for name in "one", "two":
        written(tmp_path / "all" / name, [line_of(f"volume {name}", 100)], os.fsdecode(b"\xe9"))
    georges("batch", tmp_path / "all", "-o", out, "--pdf", "--triple", "0,1,1")
    assert [poppler_text(out / n / PDF).strip() for n in ("one", "two")] == [
        "volume one",
        "volume two",
    ]


def test_the_hints_end_in_a_line_break_whatever_their_last_byte(tmp_path):
    hints = b"2 0 obj\n<< /Length 3 >>\nstream\nab\nendstream\nendobj\n"
    head = b"/H [ 20 %d ]" % len(hints)
    (path := tmp_path / "a").write_bytes(head.ljust(20) + hints + b"next")
    binding._close_hints(path)
    assert (
        path.read_bytes()[20:] == b"2 0 obj\n<</Length 3 >>\nstream\nab\n\nendstream\nendobj\nnext"
    )


BINDING = """
import resource, sys
from pathlib import Path
from georges_plugin import Report, Settings
from georges_plugin.model.document import Document, Scan
from georges_plugin.outputs.pdf.binding import bind
page, count = Path(sys.argv[1]), int(sys.argv[2])
resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256))
document = Document("d", page.parent, tuple(Scan(str(n), page) for n in range(count)))
report = Report(document=document, pages=(), failed=(), settings=Settings())
bind(report, dict.fromkeys(document.places, page), page.with_name("all.pdf"))
print(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
"""


def test_two_thousand_pages_are_not_held_in_memory(book, out, tmp_path):
    process_document(book / "page-1.jpg", out, pdf=True, treatment="as-scanned")
    layers = shutil.copy(out / ".georges/layers/page-1.pdf", tmp_path)
    few, many = (
        1000 * int(subprocess.check_output([sys.executable, "-c", BINDING, layers, str(count)]))
        for count in (100, 2000)
    )
    with pikepdf.open(tmp_path / "all.pdf") as pdf:
        assert len(pdf.pages) == 2000
    assert many - few < (tmp_path / "all.pdf").stat().st_size / 5
    (tmp_path / "all.pdf").unlink()


@pytest.mark.parametrize("content", [None, b"", "half"])
def test_a_damaged_pdf_never_replaces_a_whole_one(book, out, content):
    class Careless:
        @hookimpl
        def georges_build_pdf(self, output):
            if content is not None:
                output.write_bytes(good[: len(good) // 2] if content else b"")
            return output

    process_document(book, out, pdf=True, triple=(0, 1, 1))
    good = (out / PDF).read_bytes()
    with pytest.raises(GeorgesError, match=r"document.pdf: the new PDF is damaged"):
        process_document(book, out, pdf=True, triple=(0, 1, 1), plugins=[Careless()])
    assert (out / PDF).read_bytes() == good


def test_a_disk_that_fills_while_the_pdf_is_bound_gives_status_2(book, out):
    process_document(book, out, pdf=True, triple=(0, 1, 1))
    good = (out / PDF).read_bytes()
    command = [sys.executable, "-m", "georges_plugin", "run", book, "-o", out, "--pdf", "-j1"]
    for share in 0.3, 0.9:
        limit = (int(share * len(good)),) * 2
        done = subprocess.run(
            [*command, "--triple", "0,1,1"],
            capture_output=True,
            text=True,
            preexec_fn=partial(resource.setrlimit, resource.RLIMIT_FSIZE, limit),
        )
        assert (done.returncode, "cannot write" in done.stderr) == (2, True)
        assert (out / PDF).read_bytes() == good
