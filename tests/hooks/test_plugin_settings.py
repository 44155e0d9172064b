"""A plugin has settings of its own, and can say what it depends on."""

import re
from dataclasses import replace

import pytest
from tiny import approve, approved, draw, image, run

from georges_plugin import GeorgesError, Settings, hookimpl, load_settings
from material import ROOT, load, reported


@pytest.fixture
def tiny(tmp_path):
    for name in "12":
        draw(tmp_path / "tiny", name)
    return tmp_path / "tiny"


class Stamp:
    """It gives a corner the grey of its table, and notes which pages it has drawn."""

    __version__ = "2.1"

    def __init__(self):
        self.drawn = []

    @hookimpl(wrapper=True)
    def georges_clean_page(self, page, settings):
        cleaned = (yield).copy()
        cleaned[:20, :20] = settings.for_plugin("Stamp").get("grey", 0)
        self.drawn.append(page.name)
        return cleaned


class Telling(Stamp):
    @hookimpl
    def georges_list_dependencies(self, scan):
        return [scan.path.with_suffix(".notes"), {"edition": 2}]


def drawn(plugin, book, out, **settings):
    run(book, out, plugins=[plugin], **settings)
    return plugin.drawn


def test_a_table_reaches_the_workers_and_is_not_published(tiny, out):
    class Gamma:
        @hookimpl(wrapper=True)
        def georges_predict_triple(self, settings):
            prediction, own = (yield), settings.for_plugin("gamma")
            assert own["since"] == "2020-05-01"
            return replace(prediction, triple=replace(prediction.triple, gamma=own["by"]["value"]))

    table = "[plugins.gamma]\nsince = 2020-05-01\nby = {value = 2.75}\n[plugins.gone]\n"
    (tiny / "georges.toml").write_text(table)
    (warning,) = run(tiny, out, plugins=[Gamma()], jobs=2).warnings
    assert "[plugins.gone] are not used" in warning
    assert [page["triple"][2] for page in reported(out).values()] == [2.75, 2.75]
    assert "2020-05-01" not in (out / "report.json").read_text()


def test_only_a_plugin_that_lists_its_dependencies_lets_pages_be_skipped(tiny, out):
    assert [drawn(Stamp(), tiny, out) for _ in "12"] == [["1", "2"]] * 2
    assert [drawn(Telling(), tiny, out) for _ in "12"] == [["1", "2"], []]
    (tiny / "2.notes").write_text("new")
    assert drawn(Telling(), tiny, out) == ["2"]
    assert drawn(Telling(), tiny, out, plugin_settings={"telling": {"a": 1}}) == ["1", "2"]
    newer = Telling()
    newer.__version__ = "2.2"
    assert drawn(newer, tiny, out, plugin_settings={"telling": {"a": 1}}) == ["1", "2"]
    assert load(out / "report.json")["plugins"] == [{"name": "Telling", "version": "2.2"}]
    stamped = image(out, "1")
    run(tiny, out, plugin_settings={"telling": {"a": 1}})
    assert image(out, "1") != stamped


def test_one_silent_plugin_is_enough_to_have_pages_redone(tiny, out):
    run(tiny, out, plugins=[Telling(), Stamp()])
    run(tiny, out, plugins=[telling := Telling(), Stamp()])
    assert telling.drawn == ["1", "2"]


def test_an_approval_stands_until_the_table_changes(tiny, out):
    tables = {"stamp": {"grey": 90, "sizes": (1, 2)}}
    drawn(Stamp(), tiny, out, plugin_settings=tables)
    approve(tiny, out, "1")
    assert drawn(Stamp(), tiny, out, plugin_settings=tables) == ["2"]
    assert drawn(Stamp(), tiny, out, plugin_settings={"stamp": {"grey": 9}}) == ["1", "2"]
    assert approved(tiny, out) == []


def test_a_dependency_that_cannot_be_compared_names_the_plugin(tiny, out):
    class Odd(Stamp):
        @hookimpl
        def georges_list_dependencies(self):
            return [object()]

    report = run(tiny, out, plugins=[Odd()])
    assert "plugin Odd failed in georges_list_dependencies" in report.failed[0].error


@pytest.mark.parametrize(
    "text", ["plugins = 3", "[plugins]\na = 1", "[plugins.a-b]\n[plugins.a_b]"]
)
def test_a_wrong_table_names_its_file(tiny, text):
    (tiny / "georges.toml").write_text(text)
    with pytest.raises(GeorgesError, match=r"georges\.toml: .*table"):
        load_settings(tiny)


def test_a_given_table_replaces_only_its_own(tiny):
    (tiny / "georges.toml").write_text("[plugins.a]\nx = 1\n[plugins.b]\nx = [2]")
    settings = load_settings(tiny, plugin_settings={"A": {"y": 3}})
    settings.for_plugin("b")["x"].append(9)
    assert [settings.for_plugin(name) for name in "abc"] == [{"y": 3}, {"x": [2]}, {}]
    assert hash(settings) == hash(Settings())


@pytest.mark.parametrize("source", ["docs/plugins.md", "examples/house-style/house_style.py"])
def test_the_examples_leave_a_taught_triple_alone(georges, tiny, out, source):
    text, plugin = (ROOT / source).read_text(), type(re)("example")
    exec(re.search(r"(?s)# house_style.*?(?=```)|\A\"\"\".*", text)[0], vars(plugin))
    (tiny / "triples.csv").write_text("1,0.3,0.6,2\n2,0.3,0.6,2\n")
    base = tiny / "georges.sqlite"
    georges("cases", "add", tiny / "1.png", "--triple", "0.2,0.7,1.5", "--casebase", base)
    plain = [page.prediction.triple for page in run(tiny, out).pages]
    first, second = run(tiny, out, plugins=[plugin]).pages
    assert (first.prediction.method, first.prediction.triple) == ("taught", plain[0])
    assert second.prediction.triple != plain[1]
