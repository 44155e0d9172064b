"""What the tests of the review page do and look at."""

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


def showing(tab, name):
    expect(tab.locator("aside h2")).to_contain_text(name)
