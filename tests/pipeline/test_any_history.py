"""Whatever is done to a book between runs, its published folder stays whole and tidy."""

import multiprocessing
import os
import shutil
import sys
import tempfile
from itertools import count
from pathlib import Path
from urllib.parse import unquote

import pikepdf
import tiny
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule
from operating import Review

from georges_plugin import Settings
from georges_plugin.model.decision import Zone
from georges_plugin.outputs.iiif.derivatives import list_extra_files, published_files
from georges_plugin.pipeline.commands.pages import PageChanges, set_pages
from georges_plugin.sources.opening import open_source
from material import assert_whole, contents, load, nodes

# A spread p1 and a scan p1-a want the same files.
NAMES = st.sampled_from(["p1", "p1-a", "p1-b", "p2", "p3"])
PLACES = st.integers(0, 4)
# Some steps are first taken by a process that dies at its n-th change to the disk.
DEATHS = st.one_of(st.none(), st.integers(1, 160))
OPTIONS = {
    **dict.fromkeys(["reframe", "pdf", "keep_original", "bitonal", "new_addresses"], True),
    **{"margins": False, "direction": "right-to-left"},
}
DECISIONS = st.sampled_from(
    [{"treatment": "as-scanned"}, {"zones": ["white:20,30,90,60"]}, {"split": []}, {"split": None}]
)


def killed(work, changes):
    def die_later():
        left = count(changes, -1)

        def hear(event, _):
            if event in ("os.rename", "os.remove", "os.link", "os.rmdir") and not next(left):
                os._exit(0)

        sys.addaudithook(hear)
        work()

    process = multiprocessing.get_context("fork").Process(target=die_later)
    process.start()
    process.join()
    assert process.exitcode == 0


def public(folder):
    return {name: data for name, data in contents(folder).items() if name[0] != "."}


class Library(RuleBasedStateMachine):
    """`scans` gives each stem the seed of its pixels, and `names` each seed its published name."""

    def __init__(self):
        super().__init__()
        self.top = Path(tempfile.mkdtemp()).resolve()
        self.book, self.site = self.top / "book", self.top / "site"
        self.seeds, self.scans, self.names, self.approved = count(1), {}, {}, {}
        self.options, self.ever_approved = {"reframe": True}, []

    def teardown(self):
        shutil.rmtree(self.top)

    def stem(self, place):
        return sorted(self.scans)[place % len(self.scans)]

    def draw(self, name, leaves):
        self.scans[name] = next(self.seeds)
        tiny.draw(self.book, name, self.scans[name], leaves)

    @initialize()
    def begin(self):
        self.draw("p1", 2)
        self.draw("p2", 1)
        self.publish(None)
        self.approve(0)

    @rule(name=NAMES, leaves=st.integers(1, 2), death=DEATHS)
    def add_or_scan_again(self, name, leaves, death):
        self.draw(name, leaves)
        self.publish(death)

    @rule(name=NAMES, death=st.integers(1, 60))
    def add_during_a_killed_run_and_remove(self, name, death):
        if name not in self.scans:
            tiny.draw(self.book, name, next(self.seeds), 2)
            killed(self.run, death)
            tiny.remove(self.book, name)
            self.publish(None)

    @rule(place=PLACES, death=DEATHS)
    def remove(self, place, death):
        if len(self.scans) > 1:
            tiny.remove(self.book, stem := self.stem(place))
            del self.scans[stem]
            self.publish(death)

    @rule(place=PLACES, name=NAMES, death=DEATHS)
    def rename_or_swap(self, place, name, death):
        stem, scans = self.stem(place), self.scans
        for old, new in (stem, "spare"), (name, stem), ("spare", name):
            if old in scans:
                tiny.rename(self.book, old, new)
                scans[new] = scans.pop(old)
        self.publish(death)

    @rule(option=st.sampled_from(list(OPTIONS)), death=DEATHS)
    def toggle(self, option, death):
        if self.options.pop(option, None) is None:
            self.options[option] = OPTIONS[option]
        self.publish(death)

    @rule(place=PLACES, death=DEATHS)
    def decide_by_script(self, place, death):
        wishes = PageChanges(
            {"zones": (Zone.parse("white:0,0,99,99"),)}, None, "stretch", False, False
        )
        set_pages(open_source(self.book), [self.stem(place)], Settings(), wishes)
        self.publish(death)

    @rule(place=PLACES, changes=DECISIONS, death=DEATHS, undoes=st.booleans())
    def decide_in_review(self, place, changes, death, undoes):
        def change():
            review = Review(self.site)
            ended = review.post("decide", page=name, changes=changes)["ended"]
            if undoes:
                review.post("undo")
            return {} if undoes else ended

        name = self.names[self.scans[self.stem(place)]]
        if death:
            killed(change, death)
            self.check_readable()
            Review(self.site).get("document")
            ended = set(self.approved) - set(tiny.approved(self.book, self.site))
        else:
            ended = change()
        for lost in ended:
            assert self.approved.pop(lost) != self.images(lost)
        # An image that comes back is approved again.
        self.approved |= {name: self.images(name) for name in tiny.approved(self.book, self.site)}
        self.publish(None)

    @rule(place=PLACES)
    def approve(self, place):
        tiny.approve(self.book, self.site, stem := self.stem(place))
        name = self.names[self.scans[stem]]
        self.approved[name] = self.images(name)
        self.ever_approved.append(self.approved[name])

    def run(self):
        return tiny.run(self.book, self.site, **self.options)

    def images(self, name):
        pages = load(self.site / "report.json")["pages"]
        return {tiny.image(self.site, page["name"]) for page in pages if page["scan"] == name}

    def publish(self, death):
        if death:
            killed(self.run, death)
            self.check_readable()
        report = self.run()
        assert report.failed == ()
        names = {self.scans[page.scan.stem]: page.scan.name for page in report.pages}
        self.check_approvals(report, names, was_killed=bool(death))
        if not self.options.get("new_addresses"):
            assert all(names[seed] == name for seed, name in self.names.items() if seed in names)
        self.names = names
        self.check_readable()
        self.check_tidy(report)
        self.check_as_fresh(report)

    def check_readable(self):
        assert_whole(self.site)
        for node in nodes(load(self.site / "manifest.json")):
            path = unquote(node.get("id", "")).removeprefix("http://127.0.0.1:8000/")
            if path.startswith(("text/", "document.pdf")):
                assert (self.site / path).is_file()

    def check_approvals(self, report, names, was_killed):
        """An approval lasts exactly as long as its image, and its end is told."""
        now = {self.names[seed]: name for seed, name in names.items() if seed in self.names}
        lasting = {
            now[name]: images
            for name, images in self.approved.items()
            if name in now and self.images(now[name]) == images
        }
        approved = {name: self.images(name) for name in tiny.approved(self.book, self.site)}
        assert lasting.items() <= approved.items()
        assert all(images in self.ever_approved for images in approved.values())
        if not was_killed:  # or the killed run may have got so far as to tell
            assert len(report.ended_approvals or ()) == len(self.approved) - len(lasting)
        self.approved = approved

    def check_tidy(self, report):
        pages = report.as_published().pages
        wanted = {name for page in pages for name in published_files(page.derivatives)}
        extras = (name for page in pages for name in list_extra_files(page.derivatives))
        wanted |= {name for name in extras if not name.endswith("words.json")}
        wanted |= {f"text/{page.scan.name}/annotations.json" for page in pages}
        wanted |= {f".georges/pages/{page.scan.name}.json" for page in report.pages}
        wanted |= {"manifest.json", "report.json"}
        wanted |= {f".georges/{name}" for name in ("lock", "recipe.json", "written.json")}
        if self.options.get("pdf"):
            wanted |= {"document.pdf", *(f".georges/layers/{p.scan.name}.pdf" for p in pages)}
            with pikepdf.open(self.site / "document.pdf") as pdf:
                assert len(pdf.pages) == len(pages)
        assert set(contents(self.site)) == wanted

    def check_as_fresh(self, report):
        shutil.rmtree(fresh := self.top / "fresh", ignore_errors=True)
        expected = tiny.run(self.book, fresh, **self.options)
        if not (self.approved or any(page.scan.own_name for page in report.pages)):
            assert public(self.site) == public(fresh)
        assert [page.scan.stem for page in report.pages] == [p.scan.name for p in expected.pages]
        for page, other in zip(report.pages, expected.pages, strict=True):
            forms = [(p.derivatives.bitonal, bool(p.derivatives.original)) for p in (page, other)]
            assert forms[0] == forms[1]
            # A fresh run leaves a spread whole if another scan has the name of one of its halves.
            is_comparable = not any(name.startswith("p1-") for name in self.scans)
            if is_comparable and not page.stands:
                for one, two in zip(page.as_published(), other.as_published(), strict=True):
                    assert tiny.image(self.site, one.scan.name) == tiny.image(fresh, two.scan.name)


TestAnyHistory = Library.TestCase
TestAnyHistory.settings = settings(
    max_examples=int(os.environ.get("HISTORIES", 6)),
    stateful_step_count=12,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
