"""Resolution and rights, from every kind of scan to every kind of output."""

import pytest
import tifffile
from PIL import Image

from georges_plugin import process_document
from georges_plugin.sources.images.decoding import read_header
from material import load, scan

QUICK = {"triple": (0.2, 0.7, 1), "jobs": 1}
STRIP = Image.fromarray(scan(1)[:240])
HOLDER = "© Bibliothèque d’Exemple"
XMP = f"""<?xpacket begin="" id="W5M0MpCehiHzreSzNTczkc9d"?><x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description
 xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:r="http://ns.adobe.com/xap/1.0/rights/"
 xmlns:tiff="http://ns.adobe.com/tiff/1.0/" tiff:BitsPerSample="16" r:WebStatement="urn:terms">
<dc:rights><rdf:Alt><rdf:li>{HOLDER}</rdf:li></rdf:Alt></dc:rights>
<dc:creator><rdf:Seq><rdf:li>Studio</rdf:li></rdf:Seq></dc:creator>
</rdf:Description></rdf:RDF></x:xmpmeta><?xpacket end="w"?>""".encode()


@pytest.mark.parametrize("suffix", ["tif", "jpg", "png", "jp2"])
def test_plain_files_keep_both(georges, tmp_path, suffix):
    STRIP.save(tmp_path / "a.jpg", dpi=(204, 98), xmp=XMP)
    georges("clean", tmp_path / "a.jpg", "-o", tmp_path / f"b.{suffix}", "--triple", ".2,.7,1")
    header = read_header(tmp_path / f"b.{suffix}", 0)
    assert header.resolution == (204, 98)
    assert (header.rights.creator, header.rights.copyright) == ("Studio", HOLDER)
    assert b"urn:terms" in header.rights.xmp
    assert b"BitsPerSample" not in header.rights.xmp
    if suffix == "tif":
        with tifffile.TiffFile(tmp_path / "b.tif") as tiff:
            tag = tiff.pages.first.tags["Copyright"]
            assert (tag.dtype, tag.value) == (tifffile.DATATYPE.ASCII, HOLDER)


@pytest.mark.parametrize("source", ["exif", "tiff", "iptc"])
@pytest.mark.parametrize(
    ("image_format", "path"),
    [("tiles", "iiif/a/full/max/0/default.jpg"), ("tiff", "images/a.tif"), ("jp2", "images/a.jp2")],
)
def test_published_images_keep_the_rights(tmp_path, out, source, image_format, path):
    exif = Image.Exif()
    exif[33432] = text = HOLDER.encode()
    iptc = {33723: b"\x1c\x02\x74" + len(text).to_bytes(2) + text}
    master = tmp_path / ("a.jpg" if source == "exif" else "a.tif")
    STRIP.save(master, exif=exif, tiffinfo=iptc if source == "iptc" else exif)
    service = None if image_format == "tiles" else "https://images.example/"
    process_document(master, out, image_format=image_format, image_service=service, **QUICK)
    assert read_header(out / path, 0).rights.copyright == HOLDER


def test_damaged_metadata_costs_nothing(tmp_path, out):
    STRIP.save(tmp_path / "a.jpg", xmp=XMP[:200])
    assert process_document(tmp_path / "a.jpg", out, **QUICK).exit_code == 0


def test_the_canvas_of_a_fax_has_the_proportions_of_the_page(tmp_path, out):
    STRIP.save(tmp_path / "a.tif", dpi=(204, 98))
    process_document(tmp_path / "a.tif", out, **QUICK)
    (canvas,) = load(out / "manifest.json")["items"]
    assert (canvas["width"], canvas["height"]) == (900, 500)
