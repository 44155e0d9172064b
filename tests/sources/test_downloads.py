"""Remote input, from our own server on loopback."""

import io
import json
import time
from http.server import BaseHTTPRequestHandler

import pytest
from PIL import Image

from georges_plugin import GeorgesError, process_document
from georges_plugin.sources import downloads
from georges_plugin.sources.downloads import Downloader
from material import ALMANACH, bodies, manifest_v2, saved


@pytest.fixture
def library(serve, monkeypatch):
    """Each path has a list of answers (status, headers, body); the last one repeats."""
    monkeypatch.setattr(downloads, "BACKOFF_SECONDS", 0)

    class Library(BaseHTTPRequestHandler):
        def do_GET(self):
            Library.asked.append((self.path, time.monotonic()))
            answers = Library.answers.get(self.path, [(404, {}, b"")])
            status, headers, body = answers.pop(0) if len(answers) > 1 else answers[0]
            if status is None:
                time.sleep(0.5)
                return
            self.send_response(status)
            for header in headers.items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body)

    Library.answers, Library.asked, Library.url = {}, [], serve(Library)
    return Library


@pytest.fixture
def fetch(library, tmp_path):
    def fetch(*answers):
        library.answers["/file"] = list(answers)
        return (
            Downloader(tmp_path / "cache", 0.2, 0.001)
            .fetch(f"{library.url}/file", "f", lambda path: None)
            .read_bytes()
        )

    return fetch


def test_a_remote_manifest_is_a_document(library, georges, out, tmp_path):
    manifest = manifest_v2(["page-1", "page-4", "gone"], library.url)
    for canvas, name in zip(
        manifest["sequences"][0]["canvases"], ["page-1", "page-4"], strict=False
    ):
        canvas["seeAlso"] = {"@id": f"{library.url}/{name}", "profile": "http://loc.example/alto/"}
        for path, suffix in (f"/{name}", "xml"), (f"/iiif/{name}/full/full/0/default.jpg", "jpg"):
            library.answers[path] = [(200, {}, (ALMANACH / f"{name}.{suffix}").read_bytes())]
    library.answers["/manifest"] = [(200, {}, json.dumps(manifest).encode())]
    command = "run", f"{library.url}/manifest", "-o", out, "--cache", tmp_path / "cache"

    assert "--allow-downloads" in georges(*command, status=2).stderr
    local = saved(tmp_path / "local.json", manifest)
    assert "--allow-downloads" in georges("run", local, "-o", out, status=2).stderr
    assert library.asked == []

    assert "gone/full/full/0/default.jpg: cannot download: HTTP 404" in (
        georges(*command, "--allow-downloads", status=1, PATH="").stderr
    )
    assert ["127.0.0.1:8000" in body["id"] for body in bodies(out)] == [True, True, False]
    library.asked.clear()
    georges(*command, "--allow-downloads", status=1)
    assert [path for path, _ in library.asked] == [
        "/manifest",
        *(f"/iiif/gone/full/{size}/0/default.jpg" for size in ("full", "max", "300,")),
    ]


def test_a_remote_manifest_cannot_name_a_local_file(library, out, tmp_path):
    manifest = manifest_v2(["a"], library.url)
    image = {"@id": (ALMANACH / "page-1.jpg").as_uri()}
    manifest["sequences"][0]["canvases"][0]["images"][0]["resource"] = image
    library.answers["/m"] = [(200, {}, json.dumps(manifest).encode())]
    with pytest.raises(GeorgesError, match="only refer to http"):
        process_document(f"{library.url}/m", out, allow_downloads=True, cache=tmp_path / "cache")


def test_errors_silence_and_broken_transfers_are_retried(fetch):
    cut = 200, {"Content-Length": "9"}, b"do"
    assert fetch((503, {}, b""), (None, {}, b""), cut, (200, {}, b"done")) == b"done"


def test_retry_after_is_obeyed(fetch, library):
    assert fetch((429, {"Retry-After": "1"}, b""), (200, {}, b"done")) == b"done"
    assert library.asked[1][1] - library.asked[0][1] >= 1


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((500, {}, b""), "HTTP 500"),
        ((None, {}, b""), "timed out"),
        ((503, {"Retry-After": "3600"}, b""), "come back in 3600 s"),
        ((200, {"Content-Length": "2000"}, b""), "larger than"),
        ((200, {}, b"x" * 2000), "larger than"),
        ((200, {"Content-Length": "9"}, b"do"), "broke off"),
    ],
)
def test_giving_up_names_the_cause_and_caches_nothing(fetch, library, tmp_path, answer, cause):
    with pytest.raises(GeorgesError, match=f"/file: .*{cause}"):
        fetch(answer)
    assert len(library.asked) <= 4
    assert not [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]


def jpeg(width):
    data = io.BytesIO()
    Image.open(ALMANACH / "page-1.jpg").resize((width, width * 4 // 3)).save(data, "JPEG")
    return [(200, {}, data.getvalue())]


@pytest.fixture
def remote(library, out, tmp_path):
    """Publish a page of 900 x 1200 that has an Image API 3 service and a body of its own."""
    service = {"id": f"{library.url}/iiif/p", "type": "ImageService3"}
    body = {"id": f"{library.url}/p.jpg", "type": "Image", "service": [service]}
    canvas = {"id": f"{library.url}/c", "type": "Canvas", "width": 900, "height": 1200}
    canvas["items"] = [{"items": [{"body": body, "target": canvas["id"]}]}]
    canvas["seeAlso"] = [{"id": f"{library.url}/alto", "format": "application/alto+xml"}]
    library.answers["/alto"] = [(200, {}, (ALMANACH / "page-1.xml").read_bytes())]
    source = saved(tmp_path / "m.json", {"type": "Manifest", "items": [canvas]})
    options = {"allow_downloads": True, "cache": tmp_path / "cache", "triple": (0.2, 0.7, 1)}
    return lambda: process_document(source, out, **options)


MAX = "/iiif/p/full/max/0/default.jpg"


@pytest.mark.parametrize("refusal", [(403, {}, b""), (200, {}, b"<html>Please log in</html>")])
def test_the_bodys_own_address_stands_in_for_max(library, remote, tmp_path, refusal):
    library.answers |= {MAX: [refusal], "/p.jpg": jpeg(900)}
    assert (remote().warnings, library.asked[0][0]) == ([], MAX)
    assert not [p for p in tmp_path.glob("cache/*/*") if b"log in" in p.read_bytes()]


def test_a_reply_that_is_no_image_is_asked_for_again(library, remote):
    library.answers[MAX] = [(200, {"Content-Type": "image/jpeg"}, b"busy"), *jpeg(900)]
    with pytest.raises(GeorgesError, match=f"{MAX}: the reply is unusable"):
        remote()
    assert remote().exit_code == 0


@pytest.mark.parametrize(("given", "full"), [(450, 900), (900, 1800)])
def test_less_than_the_full_size_is_warned_of_on_every_run(library, remote, given, full):
    library.answers[MAX] = jpeg(given)
    if full > 900:
        info = json.dumps({"width": full, "height": 2400}).encode()
        library.answers["/iiif/p/info.json"] = [(200, {}, info)]
    for _ in range(2):
        library.asked.clear()
        (warning,) = remote().warnings
        assert f"gave {given} x" in warning
        assert f"full size of {full} x" in warning
    assert library.asked == []


def test_ocr_that_cannot_be_fetched_costs_no_page(library, remote):
    library.answers |= {MAX: jpeg(900), "/alto": [(404, {}, b"")]}
    report = remote()
    assert report.exit_code == 0
    assert "HTTP 404" in report.warnings[0]
