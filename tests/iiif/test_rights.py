"""`rights` is set only from one clear statement about all the images."""

import pytest
from PIL import Image

from georges_plugin import process_document
from georges_plugin.model.rights import find_rights_address
from georges_plugin.sources.opening import open_source
from material import load, manifest_v2, saved

BY = "http://creativecommons.org/licenses/by/4.0/"
BY_NC_ND = "http://creativecommons.org/licenses/by-nc-nd/4.0/"
CC0 = "http://creativecommons.org/publicdomain/zero/1.0/"
QUICK = {"triple": (0.2, 0.7, 1), "jobs": 1}


@pytest.mark.parametrize(
    ("text", "address"),
    [
        ("cc-by-nc", "licenses/by-nc/4.0/"),
        ("CC-BY-SA 3.0 DE", "licenses/by-sa/3.0/de/"),
        ("CC BY 4.0 by the library", "licenses/by/4.0/"),
        ("© 2020 Town Library, CC BY 4.0", "licenses/by/4.0/"),
        (f"Images are licensed under Creative Commons Attribution 4.0: {BY}", "licenses/by/4.0/"),
        (f"CC BY | {BY} | Open Access", "licenses/by/4.0/"),
        ("pdm", "publicdomain/mark/1.0/"),
        ("CC0 1.0 Universal", "publicdomain/zero/1.0/"),
        ("https://rightsstatements.org/page/NoC-US/1.0/?language=en", "vocab/NoC-US/1.0/"),
        ("In Copyright | http://rightsstatements.org/vocab/InC/1.0/", "vocab/InC/1.0/"),
    ],
)
def test_a_clear_statement_gives_its_licence(text, address):
    assert find_rights_address(*text.split(" | ")).partition(".org/")[2] == address


@pytest.mark.parametrize(
    "text",
    [
        *("CC BY", "cc-by-sa-nc", "cc-by-nc-xy", "CC BY 3.0 NC", "CC BY 5.0", "CC BY-ND-SA 4.0"),
        *("Not in the public domain", "Not CC0", "CC BY 4.0 except the plates", "CC0 from 2050"),
        *("Text: CC BY 4.0", "CC BY 4.0, non-commercial use only", "© 2020 Heirs | CC0"),
        *("CC BY 4.0 | CC BY 3.0", "CC0 | In copyright", "Copyright All Rights Reserved CC BY 4.0"),
        *(f"{BY};{BY_NC_ND}", f"{BY} | Attribution-NonCommercial 4.0", "CC BY 4.0 著作権あり"),
        "https://creativecommons.org/licenses/by-sa-nc/4.0/",
    ],
)
def test_a_statement_that_is_partly_understood_gives_none(text):
    assert find_rights_address(*text.split(" | ")) is None


def dc(*statements):
    return "<dc><title>T</title>" + "".join(f"<rights>{s}</rights>" for s in statements) + "</dc>"


def marc(materials):
    scope = f'<subfield code="3">{materials}</subfield>'
    address = f'<subfield code="u">{CC0}</subfield>'
    return f'<record><datafield tag="540">{scope}{address}</datafield></record>'


def mets(whole="", section=CC0, top="", first="", second="", thumbnails="", own=""):
    """The other keywords are attributes, by which a part points to the `section`."""
    files = "".join(f'<file ID="i{n}"><FLocat href="{n}.png"/></file>' for n in (1, 2))
    small = "".join(f'<file ID="t{n}"><FLocat href="t/{n}.png"/></file>' for n in (1, 2))
    pages = "".join(
        f'<div TYPE="page" {given}><fptr FILEID="i{n}"/><fptr FILEID="t{n}"/></div>'
        for n, given in enumerate([first, second], 1)
    )
    return (
        f'<mets><dmdSec ID="d">{dc(whole)}</dmdSec><dmdSec ID="own">{dc(own)}</dmdSec>'
        f'<amdSec ID="a"><rightsMD ID="r">{dc(section)}</rightsMD></amdSec><fileSec>'
        f'<fileGrp USE="MASTER">{files}</fileGrp><fileGrp USE="THUMBS" {thumbnails}>{small}'
        f'</fileGrp></fileSec><structMap><div DMDID="d" {top}>{pages}</div></structMap></mets>'
    )


POINTS = 'ADMID="r"'
OF_THE_RECORD = '<accessCondition displayLabel="Metadata licence">CC0</accessCondition>'
UNCLEAR = {
    "metadata and images": [dc("Metadata: CC0 1.0. Images: all rights reserved.")],
    "text and images": [dc(f"Text: {BY} ; images: {BY_NC_ND}")],
    "rivals": [dc("CC0", BY)],
    "rivals in two files": [mets(), dc("All rights reserved")],
    "the metadata, in MARC": [marc("Metadata")],
    "a plate, in MARC": [marc("Plate 3")],
    "the metadata, in MODS": [f"<mods>{OF_THE_RECORD}</mods>"],
    "one page": [mets(first=POINTS)],
    "one page, by its amdSec": [mets(first='ADMID="a"')],
    "the thumbnails": [mets(thumbnails=POINTS)],
    "a closed page": [mets(whole="CC0", section="In copyright", second=POINTS)],
    "a closed page, by its record": [mets(own="In copyright", second='DMDID="own"')],
}
CLEAR = {
    "unreferenced": [mets()],
    "the book": [mets(top=POINTS)],
    "every page": [mets(first=POINTS, second=POINTS)],
    "a page agrees": [mets(whole="CC0 1.0", first=POINTS)],
    "two files agree": [mets(), dc("CC0 1.0")],
    "the images, in MARC": [marc("Images")],
    "beside the metadata's": [dc("Metadata: CC BY 4.0", "CC0")],
}


def described(folder, records):
    folder.mkdir()
    for number in 1, 2:
        Image.new("L", (20, 30), 200).save(folder / f"{number}.png")
    for name, record in zip(["record.xml", "other.xml"], records, strict=False):
        (folder / name).write_text(record)
    return folder


@pytest.mark.parametrize("case", UNCLEAR)
def test_an_unclear_licence_is_shown_as_text_with_a_warning(tmp_path, out, case):
    report = process_document(described(tmp_path / "book", UNCLEAR[case]), out, **QUICK)
    manifest = load(out / "manifest.json")
    assert "rights" not in manifest
    shown = " ".join(manifest["requiredStatement"]["value"]["none"])
    assert "CC0" in shown or "creativecommons.org" in shown
    assert [warning for warning in report.warnings if "no licence is set" in warning]


@pytest.mark.parametrize("case", CLEAR)
def test_a_licence_for_all_the_images_is_set(tmp_path, case):
    document = open_source(described(tmp_path / "book", CLEAR[case]))
    assert (document.metadata.rights, document.warnings) == (CC0, ())


def test_a_mistyped_option_gives_no_licence_and_hides_the_packages(tmp_path, out):
    book = described(tmp_path / "book", [dc("CC0")])
    report = process_document(book, out, rights="cc-by-sa-nc", **QUICK)
    assert "rights" not in load(out / "manifest.json")
    assert "cc-by-sa-nc" in report.warnings[0]


@pytest.mark.parametrize(
    "terms", [{"license": [BY, BY_NC_ND], "attribution": "Us"}, {"attribution": "Us only"}]
)
def test_a_librarys_manifest_gains_no_licence_against_its_terms(tmp_path, out, terms):
    theirs = saved(tmp_path / "m.json", manifest_v2(["1", "2"]) | terms)
    book = described(tmp_path / "book", [dc("CC0")])
    report = process_document(book, out, manifest=theirs, **QUICK)
    manifest = load(out / "manifest.json")
    assert "rights" not in manifest
    shown = manifest["requiredStatement"]["value"]["none"]
    assert shown == [terms["attribution"], *terms.get("license", [])]
    assert bool(report.warnings) == ("license" in terms)
