"""Servers that ask for pauses, and transfers that break off. The clock is the tests' own."""

import io
import json
import os
import time
from collections import defaultdict
from http.server import BaseHTTPRequestHandler

import pytest
from PIL import Image

from georges_plugin import GeorgesError, Settings
from georges_plugin.errors import DiskFullError
from georges_plugin.sources.opening import open_source
from georges_plugin.sources.references import References
from material import ALMANACH, contents, load, manifest_v2, mets

JPEG, ALTO = ((ALMANACH / f"page-1.{suffix}").read_bytes() for suffix in ("jpg", "xml"))
WHOLE = 200, {}, JPEG
DATE = "Wed, 21 Oct 2015 07:28:00 GMT"


@pytest.fixture
def slept(monkeypatch):
    pauses, start = [], time.time()
    monkeypatch.setattr(time, "sleep", pauses.append)
    monkeypatch.setattr(time, "time", lambda: start + sum(pauses))
    return pauses


@pytest.fixture
def new_library(serve):
    """Each path has a list of answers (status, headers, body); the last one repeats."""

    def start():
        class Library(BaseHTTPRequestHandler):
            def do_GET(self):
                Library.asked.append(self.path)
                answers = Library.answers[self.path]
                status, headers, body = answers.pop(0) if len(answers) > 1 else answers[0]
                self.send_response_only(status)
                for header in headers.items():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(body)

        Library.answers, Library.asked = defaultdict(lambda: [WHOLE]), []
        Library.url = serve(Library)
        return Library

    return start


@pytest.fixture
def library(new_library):
    return new_library()


@pytest.fixture
def settings(tmp_path):
    return Settings(allow_downloads=True, cache=tmp_path / "cache")


@pytest.fixture
def references(tmp_path, settings):
    return References(tmp_path, settings)


@pytest.mark.parametrize("status", [429, 503])
@pytest.mark.parametrize(
    ("value", "seconds"),
    [
        ("7", 7),
        ("2.5", 2.5),
        ("7, 9", 9),
        ("Wed, 21 Oct 2015 07:28:40 GMT", 40),
        ("Wed Oct 21 07:28:40 2015", 40),
        *[(odd, 0.5) for odd in ("soon", "-3", "nan", "", "Wed, 21 Oct 2015 07:00:00 GMT")],
    ],
)
def test_retry_after_in_any_spelling(library, references, slept, status, value, seconds):
    library.answers["/a"] = [(status, {"Retry-After": value, "Date": DATE}, b""), WHOLE]
    assert references.image([f"{library.url}/a"], "a.jpg").read_bytes() == JPEG
    assert sum(slept) == pytest.approx(seconds, abs=0.01)


def test_the_pause_after_the_last_try_binds_the_next_file(library, references, slept):
    library.answers |= {"/a": [(429, {"Retry-After": "10"}, b"")], "/b": [(200, {}, ALTO)]}
    with pytest.raises(GeorgesError, match="HTTP 429"):
        references.image([f"{library.url}/a"], "a.jpg")
    references.ocr(f"{library.url}/b", "b.xml")
    assert sum(slept) == pytest.approx(40, abs=0.01)


@pytest.mark.parametrize("value", ["3600", "9" * 400])
def test_a_long_pause_binds_its_own_host_also_behind_a_redirect(new_library, references, value):
    busy, other = new_library(), new_library()
    busy.answers["/a"] = [(503, {"Retry-After": value}, b"")]
    other.answers["/moved"] = [(302, {"Location": f"{busy.url}/a"}, b"")]
    for url in f"{other.url}/moved", f"{busy.url}/b", f"{other.url}/moved":
        with pytest.raises(GeorgesError, match="come back in"):
            references.image([url], "a.jpg")
    assert busy.asked == ["/a"]
    assert references.image([f"{other.url}/c"], "c.jpg").exists()


def test_a_pause_binds_every_document_of_a_batch_and_no_later_one(library, georges, tmp_path, out):
    for number in range(6):
        (folder := tmp_path / f"shelf/{number}").mkdir(parents=True)
        mets(folder / "mets.xml", {"MAX": [f"{library.url}/{number}.jpg"]})
        library.answers[f"/{number}.jpg"] = [(429, {"Retry-After": "3600"}, b"")]
    command = "batch", tmp_path / "shelf", "-o", out, "-j", 2, "--allow-downloads", "--no-tesseract"
    command += "--cache", tmp_path / "cache", "--triple", ".3,.6,1"
    georges(*command, status=2)
    assert len(library.asked) in (1, 2)
    library.answers.clear()
    georges(*command)
    assert load(out / "summary.json")["pages"] == 6


def encoded(kind):
    data = io.BytesIO()
    Image.open(ALMANACH / "page-1.jpg").resize((150, 200)).save(data, kind)
    return data.getvalue()


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "TIFF", "JPEG2000", "WEBP", "ALTO"])
def test_a_broken_transfer_gets_three_retries_with_growing_pauses(library, references, slept, kind):
    whole = ALTO if kind == "ALTO" else encoded(kind)
    half, url = whole[: len(whole) // 2], f"{library.url}/a"
    stated = {"Content-Length": str(len(whole))}
    library.answers["/a"] = [(200, {}, half), (200, {}, b""), (200, stated, half), (200, {}, whole)]
    path = references.ocr(url, "a.xml") if kind == "ALTO" else references.image([url], "a.jpg")
    assert (path.read_bytes(), slept) == (whole, [0.5, 1, 2])


@pytest.mark.parametrize("headers", [{}, {"Content-Length": "9000"}])
def test_half_an_image_is_never_cached(library, references, settings, slept, headers):
    library.answers["/a"] = [(200, headers, JPEG[:9000])]
    with pytest.raises(GeorgesError, match="/a: the "):
        references.image([f"{library.url}/a"], "a.jpg")
    assert contents(settings.cache) == {}


def test_what_an_earlier_release_left_in_the_cache_is_mended(library, references):
    path = references.image([f"{library.url}/a"], "a.jpg")
    path.write_bytes(JPEG[:9000])
    path.with_name(".georges-draft-1").touch()
    os.utime(path.with_name(".georges-draft-1"), (0, 0))
    assert references.image([f"{library.url}/a"], "a.jpg").read_bytes() == JPEG
    assert list(path.parent.iterdir()) == [path]


def test_a_full_cache_stops_the_document(library, settings, tmp_path, monkeypatch):
    def fsync(_):
        raise OSError(28, "No space left on device")

    (source := tmp_path / "m.json").write_text(json.dumps(manifest_v2(["a", "b"], library.url)))
    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(DiskFullError):
        open_source(source, settings)
    assert len(library.asked) == 1
