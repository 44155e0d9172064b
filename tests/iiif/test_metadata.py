"""The manifest says what the package says, unless the options or the library's manifest do."""

import jsonschema
import pytest
from PIL import Image

from georges_plugin import GeorgesError, Settings, process_document
from georges_plugin.sources.descriptions.records import read_records
from georges_plugin.storage.markup import parse_xml
from material import NAMES, load, manifest_v2, mets, saved

QUICK = {"triple": (0.2, 0.7, 1), "jobs": 1}
BY_NC = "http://creativecommons.org/licenses/by-nc/4.0/"
MODS = """<mods><titleInfo type="alternative"><title>Other</title></titleInfo>
<titleInfo><nonSort>L'</nonSort><title>almanach</title><subTitle>notes</subTitle>
<partNumber>Tome 2</partNumber></titleInfo>
<name><namePart type="given">Atelier</namePart><namePart type="family">Exemple</namePart></name>
<name><namePart>Presse</namePart><role><roleTerm>prt</roleTerm></role></name>
<originInfo eventType="digitization"><dateIssued>2020</dateIssued></originInfo>
<originInfo><dateIssued>1880</dateIssued></originInfo>
<language><languageTerm>heb</languageTerm></language>
<accessCondition displayLabel="Metadata licence">CC0</accessCondition>
<accessCondition>CC BY-NC 4.0</accessCondition></mods>"""
RIGHTS = "<amdSec><rightsMD><rights><owner>Town library</owner></rights></rightsMD></amdSec>"


@pytest.fixture
def described(book):
    path = mets(book / "mets.xml", {"MASTER": [f"{name}.jpg" for name in NAMES]})
    _, _, rest = path.read_text().partition("</dmdSec>")
    path.write_text(
        f'<mets xmlns:x="http://www.w3.org/1999/xlink"><dmdSec>{MODS}</dmdSec>{RIGHTS}{rest}'
    )
    return book


def entries(manifest):
    return {next(iter(e["label"].values()))[0]: e["value"]["none"] for e in manifest["metadata"]}


def test_a_mets_file_reaches_the_manifest(shared, described, out):
    process_document(described, out, **QUICK)
    manifest = load(out / "manifest.json")
    jsonschema.validate(manifest, load(shared / "formats/schemas/iiif_3_0.json"))
    assert manifest["label"] == {"none": ["L'almanach: notes. Tome 2"]}
    assert entries(manifest) == {
        "Creator": ["Exemple, Atelier"],
        "Contributor": ["Presse"],
        "Date": ["1880"],
        "Language": ["heb"],
        "Rights": ["CC BY-NC 4.0"],
    }
    assert manifest["requiredStatement"]["value"] == {"none": ["Town library"]}
    said = [manifest[key] for key in ("rights", "viewingDirection", "behavior")]
    assert said == [BY_NC, "right-to-left", ["paged"]]


def test_spreads_and_plain_folders_are_not_paged(described, out):
    for name in NAMES[:2]:
        Image.open(described / f"{name}.jpg").resize((400, 300)).save(described / f"{name}.jpg")
    process_document(described, out, **QUICK)
    assert "behavior" not in load(out / "manifest.json")
    (described / "mets.xml").unlink()
    process_document(described / "page-3.jpg", out, **QUICK)
    assert not {"behavior", "rights", "metadata"} & load(out / "manifest.json").keys()


def test_options_override_and_redraw_nothing(georges, described, out):
    georges("run", described, "-o", out, "--triple", ".2,.7,1")
    drawn = (image := out / "iiif/page-1/full/max/0/default.jpg").stat().st_mtime_ns
    (described / "georges.toml").write_text(
        f'rights = "Ask us first"\nattribution = "{"x" * 300}"\nbehaviour = "individuals"\n'
        '[metadata]\nDate = 1881\nFonds = ["<b>A</b>", "B"]'
    )
    options = "--title", "Almanach", "--direction", "left-to-right"
    georges("run", described, "-o", out, "--triple", ".2,.7,1", *options)
    manifest = load(out / "manifest.json")
    assert (manifest["label"], manifest.get("rights")) == ({"none": ["Almanach"]}, None)
    assert (manifest["viewingDirection"], manifest["behavior"]) == (
        "left-to-right",
        ["individuals"],
    )
    assert manifest["requiredStatement"]["value"] == {"none": ["x" * 300, "Ask us first"]}
    ours = {"Date": ["1881"], "Fonds": ["<span>&lt;b&gt;A&lt;/b&gt;</span>", "B"]}
    assert (ours | {"Rights": ["Ask us first"]}).items() <= entries(manifest).items()
    assert image.stat().st_mtime_ns == drawn


def test_a_librarys_manifest_keeps_what_it_has(georges, described, out, tmp_path):
    theirs = manifest_v2(NAMES) | {"license": "http://rightsstatements.org/vocab/InC/1.0/"}
    theirs |= {
        "attribution": '<p>By <a href="https://x.example">us</a></p>',
        "logo": "https://x.example/l.png",
    }
    process_document(described, out, **QUICK)
    georges("manifest", out, "--manifest", saved(tmp_path / "m.json", theirs))
    manifest = load(out / "manifest.json")
    assert (manifest["rights"], manifest["label"]) == (theirs["license"], {"none": ["Almanach"]})
    assert manifest["requiredStatement"]["value"] == {"none": [theirs["attribution"]]}
    assert manifest["provider"][0]["label"] == {"none": ["By us"]}
    assert (entries(manifest)["Date"], manifest.get("behavior")) == (["1880"], None)
    assert "Rights" not in entries(manifest)


@pytest.mark.parametrize(
    "record",
    [
        "<dc><title>T</title><creator>C</creator><date>1880</date><rights>{}</rights></dc>",
        "<metadata><title>T</title><creator>C</creator><date>1880</date><licenseurl>{}</licenseurl></metadata>",
        '<dublin_core><dcvalue element="title">T</dcvalue><dcvalue element="creator">C</dcvalue>'
        '<dcvalue element="date" qualifier="accessioned">2020</dcvalue>'
        '<dcvalue element="date" qualifier="issued">1880</dcvalue>'
        '<dcvalue element="rights" qualifier="uri">{}</dcvalue></dublin_core>',
        '<goobi><metadata name="TitleDocMain">T</metadata><metadata name="PublicationYear">1880'
        '</metadata><metadata name="Author"><displayName>C</displayName></metadata>'
        '<metadata name="AccessCondition">{}</metadata></goobi>',
        '<record><datafield tag="245"><subfield code="a">T /</subfield></datafield>'
        '<datafield tag="100"><subfield code="a">C,</subfield></datafield>'
        '<datafield tag="260"><subfield code="c">1880</subfield></datafield>'
        '<datafield tag="540"><subfield code="u">{}</subfield></datafield></record>',
    ],
)
def test_each_sort_of_record(record):
    said = read_records([parse_xml(record.format(BY_NC.replace("http", "https")))])
    assert (said.title, said.entries, said.rights) == (
        "T",
        (("Creator", "C"), ("Date", "1880")),
        BY_NC,
    )


@pytest.mark.parametrize("given", [{"metadata": ["Date"]}, {"direction": "up"}, {"behavior": "x"}])
def test_a_wrong_option_is_named(given):
    with pytest.raises(GeorgesError, match=next(iter(given))):
        Settings(**given)
