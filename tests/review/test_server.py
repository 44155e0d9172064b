import json
import os
import re
import subprocess
import sys
from http.client import HTTPConnection

import pytest

from georges_plugin import process_document
from georges_plugin.review.server import create_app


@pytest.fixture
def port(book, out):
    for path in book.glob("page-1.*"):
        path.rename(path.with_stem("<b>é #1"))
    process_document(book, out, jobs=1)
    command = [sys.executable, "-m", "georges_plugin", "serve", out, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield int(re.search(r"127\.0\.0\.1:(\d+)", server.stdout.readline())[1])
        finally:
            server.terminate()


def get(port, path, method="GET", **headers):
    connection = HTTPConnection("127.0.0.1", port, timeout=20)
    connection.request(method, path.removeprefix("http://127.0.0.1:8000"), headers=headers)
    with connection.getresponse() as response:
        return response.status, response.headers, response.read()


def test_a_viewer_on_another_origin_gets_everything(port):
    _, headers, body = get(port, "/manifest.json")
    assert headers["Access-Control-Allow-Origin"] == "*"
    canvas = json.loads(body)["items"][0]
    thumbnail = canvas["thumbnail"][0]
    assert get(port, thumbnail["id"])[1]["Content-Type"] == "image/jpeg"
    assert b"<alto" in get(port, canvas["seeAlso"][0]["id"])[2]
    status, headers, _ = get(port, thumbnail["service"][0]["id"])
    assert status == 303
    assert json.loads(get(port, headers["Location"])[2])["width"] == 900


def test_nothing_outside_the_folder_is_served(port, book, out):
    (out / "link").symlink_to(book)
    for path in (
        "/../book/page-2.hocr",
        "/%2e%2e/book/page-2.hocr",
        "/link/page-2.hocr",
        "/.georges/recipe.json",
        "/_review/api/document?document=link",
        "/_review/api/document?document=..",
    ):
        assert get(port, path)[0] == 404
    assert get(port, "/manifest.json", Host="elsewhere.example")[0] == 400


def test_only_our_own_page_may_write_or_see_the_scans(port):
    undo, as_json = "/_review/api/undo", {"Content-Type": "application/json"}
    assert (
        b"nothing to undo"
        in get(port, undo, "POST", Origin=f"http://127.0.0.1:{port}", **as_json)[2]
    )
    assert get(port, undo, "POST", Origin="https://elsewhere.example", **as_json)[0] == 403
    assert get(port, undo, "POST", Host="elsewhere.example", **as_json)[0] == 400
    assert get(port, undo, "POST")[0] == 415
    scan = "/_review/api/scan?page=page-2"
    assert "Access-Control-Allow-Origin" not in get(port, scan)[1]
    assert get(port, scan, **{"Sec-Fetch-Site": "cross-site"})[0] == 403


def test_a_busy_port_is_explained(port, georges, out):
    assert "--port" in georges("serve", out, "--port", port, status=2).stderr


def test_the_viewer_is_a_setting_and_only_real_addresses_are_printed(book, out, georges):
    georges("batch", book.parent / "book", "-o", out, "--triple", ".3,.6,1")
    assert "expected the form" in georges("serve", out, "--viewer", "javascript:x", status=2).stderr
    command = [sys.executable, "-m", "georges_plugin", "serve", out, "--port", "0"]
    command += ["--viewer", "https://view.example/?m={manifest}&x"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            printed = re.findall(r"127\.0\.0\.1:(\d+)(/[\w.]*)", server.stdout.readline())
            assert [get(int(port), path)[0] for port, path in printed] == [200, 200]
            port = int(printed[0][0])
            link = f"https://view.example/?m=http%3A%2F%2F127.0.0.1%3A{port}%2Fbook%2Fmanifest.json"
            assert f'href="{link}&amp;x"' in get(port, "/book/")[2].decode()
        finally:
            server.terminate()


def test_read_only_masters_get_a_base_in_the_users_own_folder(book, out, monkeypatch):
    process_document(book, out, triple=(0.3, 0.6, 1), jobs=1)
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write anywhere
    client = create_app(out).test_client()
    place = client.get("/_review/api/document").json["places"][0]
    assert place["folder"] == str(book.parent)
    assert place["file"].startswith(os.environ["XDG_DATA_HOME"])
    for wrong in {"folder": "/"}, {"file": "here.sqlite"}, {"file": str(book / "page-1.jpg")}:
        assert client.post("/_review/api/casebase", json=place | wrong).status_code == 400
    assert client.post("/_review/api/casebase", json=place).status_code == 200
    assert client.get("/_review/api/document").json["places"] == []
