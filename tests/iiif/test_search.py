"""Searching inside a published document."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.request import urlopen

import pytest
import tiny
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from operating import Review
from PIL import Image

from georges_plugin import Box, Line, OcrPage, Word
from georges_plugin.outputs.ocr.writers import to_alto
from georges_plugin.wsgi import create_app
from material import load, manifest_v2, saved

TEXT = [
    "La BIBLIOTHÈQUE e\u017ft ﬁnie, et l'Œuvre de l'impri¬",
    "merie du Buch⸗",
    "drucker vaut le Zuk-",
    "ker <b>&amp; OR",
    "東京の図書館",
    "كِتَاب الأيام",
]


def write_page(book, name, rows):
    lines = []
    for row, text in enumerate(rows):
        boxes = (
            Box(10 + 60 * n, 10 + 30 * row, 60 if len(text) < 8 else 50, 20) for n in range(99)
        )
        words = tuple(map(Word, text.split(), boxes))
        lines.append(Line(words, Box.around(word.box for word in words)))
    alto = to_alto(OcrPage(tuple(lines), 500, 400)).decode()
    for half, part in ("Zuk-", 1), ("ker", 2):
        alto = alto.replace(
            f'CONTENT="{half}"', f'CONTENT="{half}" SUBS_TYPE="HypPart{part}" SUBS_CONTENT="Zucker"'
        )
    book.mkdir(exist_ok=True)
    (book / f"{name}.xml").write_text(alto)
    Image.new("L", (500, 400), 200 + len(rows)).save(book / f"{name}.png")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("search")
    write_page(folder / "book", "a", TEXT)
    write_page(folder / "book", "b", ["de la de de"] * 12)
    for name in "cd":
        write_page(folder / "book", name, ["de de de de"] * 10)
    tiny.run(folder / "book", folder / "site", search=True, triple=(0.2, 0.7, 1))
    return folder / "site"


def ask(site, query, route="1"):
    answer = create_app(site).test_client().get(f"/search/{route}", query_string={"q": query})
    assert (answer.status_code, answer.headers["Access-Control-Allow-Origin"]) == (200, "*")
    return answer.json


def places(site, query):
    found = [one["on"].rpartition("/")[2] for one in ask(site, query)["resources"]]
    assert found == [one["target"].rpartition("/")[2] for one in ask(site, query, "2")["items"]]
    return [place.replace("#xywh=", " ") for place in found]


@pytest.mark.parametrize(
    ("query", "boxes"),
    [
        ("bibliotheque", ["70,10,50,20"]),
        ("Est finie", ["130,10,110,20"]),
        ("l’oeuvre", ["310,10,50,20"]),
        ("imprimerie", ["430,10,50,20", "10,40,50,20"]),
        ("merie", ["10,40,50,20"]),
        ("du buchdrucker", ["70,40,110,20", "10,70,50,20"]),
        ("zucker", ["190,70,50,20", "10,100,50,20"]),
        ('"or', ["130,100,50,20"]),
        ("図書", ["40,130,20,20"]),
        ("كتاب الايام", ["10,160,110,20"]),
        ("finie est", []),
        ("biblio*", []),
    ],
)
def test_words_are_found_as_a_reader_types_them(site, query, boxes):
    assert places(site, query) == [f"a {box}" for box in boxes]


def test_a_hit_has_its_context(site):
    (hit,) = ask(site, "finie")["hits"]
    assert (hit["before"], hit["match"]) == ("La BIBLIOTHÈQUE e\u017ft ", "ﬁnie,")
    assert hit["after"].startswith(" et l'Œuvre de")
    (context,) = ask(site, "finie", "2")["annotations"][0]["items"]
    assert context["target"]["selector"][0]["prefix"] == hit["before"]


def test_results_are_paged_and_words_completed(site):
    first = ask(site, "de")
    second = create_app(site).test_client().get(first["next"]).json
    assert (len(first["hits"]), second["startIndex"], second["within"]["total"]) == (100, 100, 117)
    assert len({one["on"] for one in first["resources"] + second["resources"]}) == 117
    assert [(t["match"], t["count"]) for t in ask(site, "BIB", "1/autocomplete")["terms"]] == [
        ("bibliothèque", 1)
    ]
    assert [t["value"] for t in ask(site, "de l", "2/autocomplete")["items"]] == ["de l", "de la"]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=60)
@given(
    st.lists(
        st.sampled_from([*'"*^:()-+ \0{}', "NEAR", "OR", "de", "joined:"])
        | st.characters(codec="utf-8"),
        max_size=8,
    )
)
def test_a_query_is_only_text(site, parts):
    assert isinstance(ask(site, "".join(parts))["hits"], list)
    assert isinstance(ask(site, "".join(parts), "2/autocomplete")["items"], list)


def test_what_is_no_search_is_refused(site):
    client = create_app(site).test_client()
    assert client.get("/search/1?q=" + "a" * 201).status_code == 400
    assert client.get("/search/1?q=a&from=x").status_code == 400
    for path in "/other/search/1", "/../site/search/1", "/_review/api/document", "/manifest.json":
        assert client.get(path).status_code == 404


def test_the_index_follows_runs_and_review(georges, out, tmp_path):
    for name in "abc":
        tiny.draw(book := tmp_path / "book", name)
    (book / "b.xml").write_text((book / "b.xml").read_text().replace('"de"', '"secret"', 1))
    tiny.run(book, out)
    tiny.approve(book, out, "b")
    assert tiny.run(book, out, search=True).standing == ("b",)
    (before,) = places(out, "secret")
    x, y, width, height = map(int, before[2:].split(","))
    review = Review(out)
    assert review.client.get("/search/1?q=secret").json["hits"]
    review.post("decide", page="b", changes={"turn": 180})
    assert places(out, "secret") == [
        f"b {tiny.WIDTH - x - width},{tiny.HEIGHT - y - height},{width},{height}"
    ]
    review.post("undo")
    assert (places(out, "secret"), "secret" in (out / "document.txt").read_text()) == (
        [before],
        True,
    )
    review.post("decide", page="b", changes={"withheld": True})
    assert [
        path for path in out.rglob("*") if path.is_file() and b"secret" in path.read_bytes()
    ] == []
    georges("manifest", out, "--base-url", "https://library.example/b")
    assert ask(out, "de")["resources"][0]["on"].startswith("https://library.example/b/canvas/a#")
    assert load(out / "manifest.json")["service"][1]["id"] == "https://library.example/b/search/2"
    tiny.run(book, out)
    assert not {"service", "rendering"} & load(out / "manifest.json").keys()
    assert not (out / "search").exists() and not (out / "document.txt").exists()
    (out / "document.txt").write_text("The library's own")
    assert "would be lost" in georges("run", book, "-o", out, "--search", status=2).stderr


def test_boxes_are_on_the_librarys_canvas_and_its_own_service_can_be_named(out, tmp_path):
    write_page(book := tmp_path / "book", "a", TEXT)
    manifest = manifest_v2(["a.png"])
    manifest["sequences"][0]["canvases"][0] |= {"width": 1000, "height": 800}
    options = {"manifest": saved(tmp_path / "m.json", manifest), "triple": (0.2, 0.7, 1)}
    tiny.run(book, out, search=True, search_service="https://find.example/b", **options)
    assert places(out, "bibliotheque")[0].endswith(" 140,20,100,40")
    assert load(out / "manifest.json")["service"][0]["@id"] == "https://find.example/b/search/1"
    tiny.run(book, out, search_service="https://find.example/own", **options)
    assert [one["@id"] for one in load(out / "manifest.json")["service"]] == [
        "https://find.example/own"
    ]


def test_waitress_serves_every_document_under_a_folder(site):
    command = [Path(sys.executable).with_name("waitress-serve"), "--listen=127.0.0.1:0"]
    command += ["--call", "georges_plugin.wsgi:create_app"]
    environment = os.environ | {"GEORGES_SITE": str(site.parent)}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as server:
        try:
            address = re.search(r"http://\S+", server.stderr.readline())[0]
            with urlopen(f"{address}/site/search/2?q=zucker", timeout=20) as answer:
                assert len(json.load(answer)["items"]) == 2
        finally:
            server.terminate()
