import os
import shutil
import subprocess
import sys
import threading
from dataclasses import replace

import pluggy
import pytest

from georges_plugin import GeorgesError, Settings, Triple, hookimpl, hookspecs, process_document
from material import NAMES, ROOT, load, reported

HOOKS = [name for name in vars(hookspecs) if name.startswith("georges_")]


def test_a_host_with_its_own_manager_reaches_every_hook(book, out):
    manager = pluggy.PluginManager("georges")
    manager.add_hookspecs(hookspecs)
    manager.load_setuptools_entrypoints("georges")
    called = set()
    manager.add_hookcall_monitoring(lambda name, *_: called.add(name), lambda *_: None)
    report = manager.hook.georges_process_document(
        manager=manager, source=book, output=out, settings=Settings(jobs=1, pdf=True, reframe=True)
    )
    assert [page.scan.name for page in report.pages] == NAMES
    assert called == set(HOOKS) - {"georges_list_dependencies"}  # only a plugin is asked that


@pytest.mark.parametrize("name", HOOKS)
def test_every_hook_is_documented(name):
    text = " ".join(getattr(hookspecs, name).__doc__.split())
    assert "Worker;" in text or "Main process;" in text
    assert f"`{name}" in (ROOT / "docs/plugins.md").read_text()


def test_the_example_plugin_replaces_a_stage_once_installed(georges, book, out, tmp_path):
    project, site = (
        shutil.copytree(ROOT / "examples/house-style", tmp_path / "p"),
        tmp_path / "site",
    )
    install = "-m pip install -q --no-index --no-deps --no-build-isolation --target"
    subprocess.run([sys.executable, *install.split(), site, project], check=True)
    (book / "triples.csv").write_text("page-1,0.3,0.6,2\npage-4,0.2,0.5,1\n")
    georges("run", book, "-o", out, "--jobs", 2, PYTHONPATH=site)
    pages = reported(out)
    assert [pages[name]["triple"] for name in ("page-1", "page-4")] == [
        [0.3, 0.6, 2],
        [0.2, 0.5, 1],
    ]
    assert [page["method"] for page in pages.values()] == ["house", "combined", "combined", "house"]


def test_a_plugin_object_wraps_stages_in_both_processes(book, out):
    class Darker:
        @hookimpl(wrapper=True)
        def georges_predict_triple(self):
            prediction = yield
            return replace(prediction, triple=replace(prediction.triple, gamma=2.75))

        @hookimpl(wrapper=True)
        def georges_build_manifest(self):
            return {**(yield), "behavior": ["paged"]}

    report = process_document(book, out, plugins=[Darker()], jobs=2)
    assert {page.prediction.triple.gamma for page in report.pages} == {2.75}
    assert load(out / "manifest.json")["behavior"] == ["paged"]


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (lambda page: 1 / 0, "plugin Faulty failed in georges_clean_page: ZeroDivisionError"),
        (lambda page: page.grey[1:], "size of the scan"),
        (lambda page: os._exit(1), "worker died"),
    ],
)
def test_a_faulty_plugin_fails_only_its_page(book, out, fault, cause):
    class Faulty:
        @hookimpl
        def georges_clean_page(self, page):
            return fault(page) if page.name == "page-1" else None

    report = process_document(book, out, plugins=[Faulty()], jobs=2, triple=Triple(0.3, 0.6, 1))
    (failure,) = report.failed
    assert "page-1.jpg" in failure.error
    assert cause in failure.error
    assert list(reported(out)) == NAMES[1:]


def test_a_plugin_that_fails_in_the_main_process_is_named(book, out):
    class Catalogue:
        @hookimpl
        def georges_build_manifest(self):
            raise KeyError("shelf mark")

    with pytest.raises(GeorgesError, match="plugin Catalogue failed in georges_build_manifest"):
        process_document(book, out, plugins=[Catalogue()], jobs=1)


def test_a_plugin_that_cannot_travel_is_named(book, out):
    class Locked:
        def __init__(self):
            self.lock = threading.Lock()

        @hookimpl
        def georges_clean_page(self):
            return None

    with pytest.raises(GeorgesError, match=r"Locked.*jobs=1"):
        process_document(book, out, plugins=[Locked()], jobs=2)


def test_a_script_needs_no_main_guard(book, out, tmp_path):
    script = tmp_path / "host.py"
    script.write_text(
        "import sys, georges_plugin\n"
        "print(len(georges_plugin.process_document(*sys.argv[1:], jobs=2).pages))\n"
    )
    done = subprocess.run([sys.executable, script, book, out], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("4\n", "")
