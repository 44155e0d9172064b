"""What the tests of the review page do and look at."""

import csv
import io
import json
import re
import time
from pathlib import Path

from playwright.sync_api import expect

from georges_plugin.review.server import create_app
from material import NAMES, grey


def tiles(out):
    return {name: (out / f"iiif/{name}/full/max/0/default.jpg").read_bytes() for name in NAMES}


def slide(tab, label, value):
    tab.get_by_role("slider", name=label).fill(value)
    tab.wait_for_function(
        f"() => document.querySelector('#preview')?.dataset.triple.includes('{value}')"
    )


def finished(tab, notice):
    expect(tab.get_by_role("status")).to_have_text(notice)


def saving(tab, action, notice="Saved"):
    """Do something that is saved, and wait until the page shows the result."""
    tab.wait_for_selector("main > *")
    tab.evaluate("() => document.querySelector('main > *').classList.add('stale')")
    action()
    expect(tab.locator("main > :not(.stale)")).to_be_visible()
    expect(tab.locator("body")).not_to_have_attribute("aria-busy", "true")
    finished(tab, notice)


def press_at(tab, width, *points):
    """Press the mouse and move it through these points of a scan of this `width`."""
    x, y, shown, _ = tab.locator(".leaf").bounding_box().values()
    first, *others = ((x + u * shown / width, y + v * shown / width) for u, v in points)
    tab.mouse.move(*first)
    tab.mouse.down()
    for point in others:
        tab.mouse.move(*point, steps=3)


def drag(tab, width, *points, notice="Saved"):
    press_at(tab, width, *points)
    saving(tab, tab.mouse.up, notice)


def outcome(client):
    """Wait for the change that was posted, and return its last progress."""
    while (progress := client.get("/_review/api/progress").json)["running"]:
        time.sleep(0.02)
    return progress


def showing(tab, name):
    expect(tab.locator("aside h2")).to_contain_text(re.compile(f"^.?{re.escape(name)}"))


class Review:
    """The routes of the review page, as a script calls them."""

    def __init__(self, site, **options):
        self.client = create_app(site.resolve(), **options).test_client()

    def get(self, route, **query):
        answer = self.client.get(f"/_review/api/{route}", query_string={"page": "page-3", **query})
        assert answer.status_code == 200, answer.text
        return answer.json or grey(io.BytesIO(answer.data))

    def post(self, route, status=200, page="page-3", **body):
        answer = self.client.post(f"/_review/api/{route}?page={page}", json=body)
        assert answer.status_code == status, answer.text
        while (progress := self.get("progress"))["running"]:
            time.sleep(0.02)
        assert progress["error"] is None, progress["error"]
        return progress

    def having(self, key):
        return [page["name"] for page in self.get("document")["pages"] if page[key]]


def listed(georges, book, *options):
    """What `pages list` says of each page."""
    pages = json.loads(georges("pages", "list", book, "--json", *options).stdout)["pages"]
    return {page.pop("name"): page for page in pages}


def rows(name):
    with Path(name).open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))
