"""What the tests of the review page do and look at."""

import time

from playwright.sync_api import expect

from material import NAMES


def tiles(out):
    return {name: (out / f"iiif/{name}/full/max/0/default.jpg").read_bytes() for name in NAMES}


def slide(tab, label, value):
    tab.get_by_role("slider", name=label).fill(value)
    tab.wait_for_function(
        f"() => document.querySelector('#preview')?.dataset.triple.includes('{value}')"
    )


def finished(tab, notice):
    expect(tab.get_by_role("status")).to_have_text(notice)


def outcome(client):
    """Wait for the change that was posted, and return its last progress."""
    while (progress := client.get("/_review/api/progress").json)["running"]:
        time.sleep(0.02)
    return progress


def showing(tab, name):
    expect(tab.locator("aside h2")).to_contain_text(name)
