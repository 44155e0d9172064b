"""A catalogue record is read by its specification, or it is named as unread."""

import pikepdf
import pymarc
import pytest
from PIL import Image

from georges_plugin import Settings
from georges_plugin.sources.opening import open_source

MODS = '<mods xmlns="http://www.loc.gov/mods/v3">{}</mods>'
TITLE = "<titleInfo><title>{}</title></titleInfo>"
RDF = (
    '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" '
    'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:edm="http://www.europeana.eu/schemas/edm/" '
    'xmlns:skos="http://www.w3.org/2004/02/skos/core#" xmlns:x="urn:other" '
    'xmlns:cc="http://creativecommons.org/ns#">{}</rdf:RDF>'
)
LICENCE = "http://creativecommons.org/licenses/by-nc/4.0/"


def marc(*fields, leader="00000nam a2200000 a 4500"):
    """A field is such as `245 14 $aThe mills`, or `008 text`."""
    parts = [f"<leader>{leader}</leader>"]
    for field in fields:
        if field < "010":
            parts.append(f'<controlfield tag="{field[:3]}">{field[4:]}</controlfield>')
            continue
        texts = (f'<subfield code="{s[0]}">{s[1:]}</subfield>' for s in field.split("$")[1:])
        marks = f'tag="{field[:3]}" ind1="{field[4]}" ind2="{field[5]}"'
        parts.append(f"<datafield {marks}>{''.join(texts)}</datafield>")
    return f'<record xmlns="http://www.loc.gov/MARC21/slim">{"".join(parts)}</record>'


def mets(sections, top='DMDID="a"', orders=(1, 2)):
    files = "".join(f'<file ID="f{n}"><FLocat x:href="{n}.png"/></file>' for n in (1, 2))
    pages = "".join(
        f'<div ORDER="{o}"><fptr FILEID="f{n}"/></div>' for n, o in enumerate(orders, 1)
    )
    return (
        '<mets xmlns="http://www.loc.gov/METS/" xmlns:x="http://www.w3.org/1999/xlink">'
        f"{sections}<fileSec><fileGrp>{files}</fileGrp></fileSec>"
        f"<structMap><div {top}>{pages}</div></structMap></mets>"
    )


def section(record, attributes='ID="a"'):
    return (
        f'<dmdSec {attributes}><mdWrap MDTYPE="OTHER"><xmlData>{record}</xmlData></mdWrap></dmdSec>'
    )


@pytest.fixture
def read(tmp_path):
    """Open a book of two scans with these files. Two underscores stand for a dot."""

    def read(**files):
        (book := tmp_path / "book").mkdir(exist_ok=True)
        for name in "12":
            Image.new("L", (8, 12), 200).save(book / f"{name}.png")
        for name, content in files.items():
            data = content if isinstance(content, bytes) else content.encode()
            (book / name.replace("__", ".")).write_bytes(data)
        return open_source(book, Settings(), checks_bag=True)

    return read


RECORDS = {
    "MARC 21 by its control fields and indicators": (
        marc(
            "008 " + "850101s1846".ljust(35) + "fre  ",
            "100 1  $aExemple, A.,",
            "245 14 $a&lt;&lt;Les&gt;&gt; moulins :$bnotes /$cpar A. Exemple.",
            "264  4 $c©1999",
            "700 1  $aDonateur$4dnr",
        ),
        "Les moulins: notes",
        {"Creator": "Exemple, A.", "Date": "1846", "Language": "fre"},
    ),
    "UNIMARC in the namespace of MARC 21": (
        marc(
            "100    $a19850101d1846    m  y0frey50      ba",
            "101 0  $afre",
            "200 1  $a\x98Les \x9cmoulins$enotes",
            "210    $aLyon$cAtelier Exemple",
            "300    $aReliure",
            "700  1 $aExemple$bAnne",
        ),
        "Les moulins: notes",
        {"Creator": "Exemple, Anne", "Date": "1846", "Place": "Lyon"}
        | {"Publisher": "Atelier Exemple", "Language": "fre"},
    ),
    "MODS without what is cancelled or of the digital copy": (
        MODS.format(
            '<titleInfo type="alternative"><title>Autre</title></titleInfo>'
            + TITLE.format("Les moulins")
            + '<identifier invalid="yes">urn:old</identifier><identifier>urn:new</identifier>'
            '<originInfo eventType="digitization"><dateIssued>2019</dateIssued></originInfo>'
            "<originInfo><dateIssued>1846</dateIssued></originInfo>"
        ),
        "Les moulins",
        {"Date": "1846", "Identifier": "urn:new"},
    ),
    "Europeana's RDF, in which the author is a thing of its own": (
        RDF.format(
            '<edm:Agent rdf:about="#p"><skos:prefLabel>Anne Exemple</skos:prefLabel>'
            '<dc:date>1790</dc:date></edm:Agent><edm:ProvidedCHO rdf:about="#b">'
            '<x:title>Faux</x:title><dc:title>Les moulins</dc:title><dc:creator rdf:resource="#p"/>'
            "</edm:ProvidedCHO>"
        ),
        "Les moulins",
        {"Creator": "Anne Exemple"},
    ),
    "the BnF's refNum": (
        '<refNum xmlns="http://bibnum.bnf.fr/ns/refNum"><document><bibliographie>'
        "<titre>Les moulins</titre><dateEdition>1846</dateEdition>"
        "</bibliographie></document></refNum>",
        "Les moulins",
        {"Date": "1846"},
    ),
}


@pytest.mark.parametrize("place", ["alone", "in an envelope", "in METS", "cited by METS"])
@pytest.mark.parametrize("kind", RECORDS)
def test_a_record_says_the_same_wherever_it_lies(read, kind, place):
    record, title, entries = RECORDS[kind]
    if place == "in an envelope" and "refNum" not in kind:
        record = f'<answer xmlns="urn:sru"><record><title>Faux</title>{record}</record></answer>'
    files = {"notice__xml": record}
    if place == "in METS":
        files = {"mets__xml": mets(section(record))}
    elif place == "cited by METS":
        cited = '<dmdSec ID="a"><mdRef x:href="notice.xml"/></dmdSec>'
        files["mets__xml"] = mets(cited, 'DMDID="a" LABEL="item 17"')
    document = read(**files)
    assert (document.title, dict(document.metadata.entries)) == (title, entries)
    assert (document.warnings, document.unused) == ((), {})


def test_marc_in_its_exchange_format(read):
    record = pymarc.Record(force_utf8=True)
    record.add_field(
        pymarc.Field("245", pymarc.Indicators("1", "0"), [pymarc.Subfield("a", "Mûriers /")])
    )
    assert read(notice__mrc=record.as_marc()).title == "Mûriers"
    document = read(notice__mrc=record.as_marc()[:30])
    assert document.title is None
    assert "notice.mrc" in document.warnings[0]


@pytest.mark.parametrize(
    "record",
    [
        marc("245 10 $aRetiré", leader="00000dam a2200000 a 4500"),
        marc("100 1  $aExemple", "245 10 $aAutorité", leader="00000nz  a2200000 a 4500"),
        marc("331    $aMAB").replace("<record", '<record format="MAB2"'),
        '<lido xmlns="http://www.lido-schema.org"><title>Objet</title></lido>',
    ],
)
def test_a_record_that_is_not_read_is_named(read, record):
    document = read(notice__xml=record)
    assert (document.title, document.metadata.entries) == (None, ())
    assert "notice.xml" in document.warnings[0]


def test_an_unread_format_in_mets_and_a_remote_record_are_named(read):
    (warning,) = read(
        mets__xml=mets(section('<ead xmlns="urn:ead"><title>A</title></ead>'))
    ).warnings
    assert "format that is not read: a (OTHER)" in warning
    cited = '<dmdSec ID="a"><mdRef x:href="https://library.example/17"/></dmdSec>'
    (warning,) = read(mets__xml=mets(cited)).warnings
    assert warning.endswith("https://library.example/17")


def test_a_file_that_may_describe_a_titled_book_is_listed_without_a_warning(read, georges):
    document = read(
        mods__xml=MODS.format(TITLE.format("A")), about__yaml="a: 1", **{"1__xmp": RDF.format("")}
    )
    assert (document.title, document.warnings) == ("A", ())
    assert "are not read: 1.xmp, about.yaml" in georges("inspect", document.folder).stdout


def test_a_superseded_section_says_nothing(read):
    old = section(MODS.format(TITLE.format("Ancien")), 'ID="a" STATUS="superseded"')
    new = section(MODS.format(TITLE.format("Nouveau")), 'ID="b" STATUS="current"')
    assert read(mets__xml=mets(old + new, 'DMDID="a b"')).title == "Nouveau"


def test_a_record_beside_a_document_counts_only_under_its_name(read, tmp_path):
    (tmp_path / "book-2.xml").write_text(MODS.format(TITLE.format("Autre")))
    assert read().title is None
    (tmp_path / "book.mods.xml").write_text(MODS.format(TITLE.format("Le sien")))
    assert read().title == "Le sien"


def test_xmp_is_read_by_namespace_and_in_its_short_form(tmp_path):
    Image.new("L", (80, 120), 200).save(path := tmp_path / "book.pdf")
    own = (
        f'<rdf:Description rdf:about="" cc:license="{LICENCE}"><x:description>?</x:description>'
        '<dc:title><rdf:Alt><rdf:li xml:lang="en">Mills</rdf:li>'
        '<rdf:li xml:lang="x-default">Moulins</rdf:li></rdf:Alt></dc:title></rdf:Description>'
    )
    with pikepdf.open(path, allow_overwriting_input=True) as pdf:
        pdf.Root.Metadata = pdf.make_stream(RDF.format(own).encode())
        pdf.save(path, fix_metadata_version=False)
    said = open_source(path).metadata
    assert (said.title, said.summary, said.rights) == ("Moulins", None, LICENCE)


@pytest.mark.parametrize(
    ("orders", "names", "warning"),
    [((1, 2), "12", None), ((2, 1), "21", "put in their ORDER"), ((5, 5), "12", None)],
)
def test_mets_never_changes_its_own_sequence_without_a_warning(read, orders, names, warning):
    document = read(mets__xml=mets("", "", orders))
    assert "".join(scan.name for scan in document.scans) == names
    assert warning in document.warnings[0] if warning else not document.warnings


def test_a_hathitrust_submission_gives_labels_roles_and_order(read):
    pages = 'pagedata:\n  1.png: {label: "FRONT_COVER"}\n  2.png: {orderlabel: 010}\n'
    document = read(meta__yml=pages)
    assert [(s.label, s.role) for s in document.scans] == [(None, "front cover"), ("010", None)]
    assert not document.warnings
    document = read(meta__yml=pages + "reading_order: right-to-left\nscanning_order: left-to-right")
    assert [scan.name for scan in document.scans] == ["2", "1"]
    assert "reversed" in document.warnings[0]
    assert "meta.yml" in read(meta__yml="pagedata: [").warnings[0]
