"""Where the test material lies, and how to load it."""

import json
import socket
import struct
from functools import cache
from pathlib import Path
from urllib.parse import unquote

import numpy as np
from hocr_writer import to_hocr
from lxml import etree
from PIL import Image, ImageCms

from georges_plugin.casebase.schema import reading
from georges_plugin.casebase.store import records_in
from georges_plugin.imaging.cleaning.filter import make_lookup_table
from georges_plugin.outputs.iiif.image_service import list_service_files
from georges_plugin.sources.ocr.reader import read_ocr

ROOT = Path(__file__).resolve().parent.parent
ALMANACH = ROOT / "fixtures" / "almanach"
TRUTH = ROOT / "fixtures" / "truth"
RELEASED = ROOT / "fixtures" / "released" / "aacedbe"
SHARED = ROOT.parent / "shared"
NAMES = ["page-1", "page-2", "page-3", "page-4"]


def grey(path):
    with Image.open(path) as image:
        return np.asarray(image.convert("L"))


def scan(number):
    return grey(ALMANACH / f"page-{number}.jpg")


def true_ocr(number):
    return read_ocr(TRUTH / f"page-{number}.xml")[0]


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


def reported(out):
    return {page["name"]: page for page in load(out / "report.json")["pages"]}


def overlap(a, b):
    """Intersection over union of two boxes."""
    across = max(min(a.right, b.right) - max(a.x, b.x), 0)
    down = max(min(a.bottom, b.bottom) - max(a.y, b.y), 0)
    return across * down / (a.width * a.height + b.width * b.height - across * down)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def nodes(value):
    """Every object in JSON data."""
    if isinstance(value, dict):
        yield value
    if isinstance(value, dict | list):
        for child in value.values() if isinstance(value, dict) else value:
            yield from nodes(child)


def manifest_v2(images, base="https://library.example"):
    """A Presentation 2 manifest whose canvases are twice the size of the fixture pages."""

    def canvas(number, image):
        service = {
            "@id": f"{base}/iiif/{image}",
            "profile": "http://iiif.io/api/image/2/level1.json",
        }
        resource = {"@id": f"{service['@id']}/full/300,/0/default.jpg", "service": service}
        return {
            "@id": f"{base}/canvas/{number}",
            "@type": "sc:Canvas",
            "label": f"f. {number}",
            "width": 1800,
            "height": 2400,
            "images": [{"on": f"{base}/canvas/{number}", "resource": resource}],
        }

    return {
        "@context": "http://iiif.io/api/presentation/2/context.json",
        "@id": f"{base}/manifest",
        "@type": "sc:Manifest",
        "label": "Almanach",
        "sequences": [{"canvases": [canvas(n, image) for n, image in enumerate(images, 1)]}],
    }


def saved(path, data):
    path.write_text(json.dumps(data))
    return path


def bodies(out):
    canvases = load(out / "manifest.json")["items"]
    return [canvas["items"][0]["items"][0]["body"] for canvas in canvases if canvas["items"]]


def mets(path, groups):
    """A METS file with these file groups."""
    sections = "".join(
        f'<fileGrp USE="{use}">'
        + "".join(
            f'<file ID="{use}{n}"><FLocat x:href="{href}"/></file>' for n, href in enumerate(hrefs)
        )
        + "</fileGrp>"
        for use, hrefs in groups.items()
    )
    pages = "".join(
        f'<div ORDER="{n + 1}" ORDERLABEL="p. {n + 1}">'
        + "".join(f'<fptr FILEID="{use}{n}"/>' for use in groups)
        + "</div>"
        for n in range(max(map(len, groups.values())))
    )
    path.write_text(
        '<mets xmlns="http://www.loc.gov/METS/" xmlns:x="http://www.w3.org/1999/xlink">'
        "<dmdSec><mods><titleInfo><title>Almanach des mûriers</title></titleInfo></mods></dmdSec>"
        f"<fileSec>{sections}</fileSec>"
        f'<structMap TYPE="PHYSICAL"><div>{pages}</div></structMap></mets>'
    )
    return path


def contents(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


def assert_whole(out):
    """Whatever a reader can reach from the manifest exists and decodes."""
    if not (out / "manifest.json").exists():
        return
    for node in nodes(load(out / "manifest.json")):
        path = out / unquote(node.get("id", ""), errors="surrogateescape").removeprefix(
            "http://127.0.0.1:8000/"
        )
        if node.get("type") == "ImageService3":
            info = load(path / "info.json")
            for name in list_service_files((info["width"], info["height"]))[1:]:
                assert grey(path / name).size
        elif node.get("type") in ("Image", "Dataset"):
            assert path.stat().st_size


def profile(gamma, swapped=False):
    """sRGB's primaries with another tone curve, and perhaps with red and blue exchanged."""
    data = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    curve = data.index(b"para")
    data[curve + 8 : curve + 16] = struct.pack(">HHi", 0, 0, round(gamma * 65536))
    data = data.replace("sRGB".encode("utf-16-be"), "ours".encode("utf-16-be"))
    if swapped:
        red, blue = data.index(b"rXYZ"), data.index(b"bXYZ")
        data[red], data[blue] = b"br"
    return bytes(data)


def volume_hocr(*numbers):
    """One hOCR file with these pages of the almanach."""
    first, *others = (etree.fromstring(to_hocr(true_ocr(number))) for number in numbers)
    first[1].extend(other[1][0] for other in others)
    return etree.tostring(first)


def apply_filter(greys, triple):
    return make_lookup_table(triple)[greys]


def load_records(path):
    with reading(path) as connection:
        return list(records_in(connection, "ORDER BY id"))


class Local(etree.Resolver):
    def resolve(self, url, _, context):
        return self.resolve_filename(
            str(SHARED / "formats/schemas" / url.rpartition("/")[2]), context
        )


@cache
def schema(path):
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(Local())
    return etree.XMLSchema(etree.parse(path, parser))
