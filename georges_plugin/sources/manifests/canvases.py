"""A library's own manifest: loading it, and listing the images on its canvases."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from georges_plugin.errors import InputError
from georges_plugin.sources.images.suffixes import IMAGE_SUFFIXES
from georges_plugin.sources.manifests.nodes import (
    Node,
    as_list,
    id_of,
    objects,
    read_json,
    size_of,
    type_of,
)
from georges_plugin.sources.manifests.upgrade import upgrade_manifest

# region/size/rotation/quality.format, at the end of an Image API request
IMAGE_REQUEST = re.compile(r"/(full|square|(pct:)?[\d.,]+)/[^/]+/!?[\d.]+/\w+([./]\w+)?$")
# Half of a character, as a cut label leaves it. The others stand for bytes of a file's name.
HALF_CHARACTER = re.compile("[\ud800-\udc7f\udd00-\udfff]")


def load_manifest(path: Path) -> Node:
    """Return the manifest in `path`, as Presentation 3."""
    data = read_json(path)
    text, halves = HALF_CHARACTER.subn("\ufffd", json.dumps(data, ensure_ascii=False))
    data = json.loads(text) if halves else data
    kind = type_of(data) if isinstance(data, dict) else ""
    if kind != "Manifest":
        cause = "is a IIIF collection; give one of its manifests" if kind == "Collection" else ""
        raise InputError(path, cause or "not a IIIF manifest")
    try:
        manifest: Node = upgrade_manifest(data) if "sequences" in data else data
    except RecursionError:
        raise InputError(path, "is nested too deeply") from None
    found = canvases(manifest)
    if not found:
        raise InputError(path, "the manifest has no canvases")
    if not all(map(id_of, found)):
        raise InputError(path, "the manifest has a canvas without an id")
    return manifest


def canvases(manifest: Node) -> list[Node]:
    return objects(manifest.get("items"))


@dataclass(frozen=True, eq=False)
class Slot:
    """A slot is an image painted on a canvas. `choice` is the Choice that offers it, if any."""

    canvas: Node
    annotation: Node
    image: Node
    choice: Node | None = None
    cropped: bool = False

    @property
    def region(self) -> tuple[float, ...] | None:
        """The x, y, width and height on the canvas, or None if it fills the canvas."""
        match = re.search(
            r"xywh=(?:pixel:)?([\d.]+(?:,[\d.]+){3})", str(self.annotation.get("target"))
        )
        try:
            region = tuple(map(float, match[1].split(","))) if match else None
        except ValueError:
            return None
        whole = 0, 0, self.canvas.get("width"), self.canvas.get("height")
        return None if region == whole else region

    @property
    def extent(self) -> tuple[float, ...]:
        """Where the image lies on the canvas. A canvas that states no size has the image's."""
        region, size = self.region, size_of(self.canvas) or size_of(self.image) or (1, 1)
        return region if region and min(region[2:]) > 0 else (0, 0, *size)

    @property
    def identity(self) -> str:
        """A key that is the same wherever this image is painted, at whatever size."""
        return image_identity(self.image)


def slots(canvas: Node) -> list[Slot]:
    found = []
    for page in objects(canvas.get("items")):
        for annotation in objects(page.get("items")):
            for body in objects(annotation.get("body")):
                choice = body if type_of(body) == "Choice" else None
                for option in objects(body.get("items")) if choice else [body]:
                    cropped = type_of(option) == "SpecificResource"
                    for image in objects(option.get("source")) if cropped else [option]:
                        if type_of(image) == "Image":
                            found.append(Slot(canvas, annotation, image, choice, cropped))
    return found


def find_main_slot(canvas: Node) -> Slot | None:
    """Return the image that is the page: the only one, or the only one to fill the canvas.

    A Choice counts as its first image.
    """
    firsts = {id(slot.choice or slot.image): slot for slot in reversed(slots(canvas))}
    candidates = list(firsts.values())
    if len(candidates) > 1:
        candidates = [slot for slot in candidates if slot.region is None]
    return candidates[0] if len(candidates) == 1 else None


def image_service(image: Node) -> Node | None:
    for service in objects(image.get("service")):
        hints = f"{type_of(service)} {service.get('profile')} {service.get('@context')}"
        if id_of(service) and re.search(r"ImageService|api/image/|image-api", hints):
            return service
    return None


def image_identity(image: Node) -> str:
    return (id_of(image_service(image)) or IMAGE_REQUEST.sub("", id_of(image))).rstrip("/")


def file_name(address: str) -> str:
    """Return the name, without extensions, of the image behind an address.

    >>> file_name("https://example.org/iiif/book%2Fp%C3%A9.tif.jp2/full/max/0/default.jpg")
    'pé'
    """
    address = IMAGE_REQUEST.sub("", address.partition("#")[0]).rstrip("/")
    path, _, query = address.partition("?")
    if Path(query).suffix.lower() in IMAGE_SUFFIXES:  # as in iipsrv.fcgi?IIIF=p1.tif
        path = query.rpartition("=")[2]
    name = re.split(r"[/\\]", unquote(path))[-1]
    while (suffix := Path(name).suffix).lower() in IMAGE_SUFFIXES:
        name = name.removesuffix(suffix)
    return name


def list_ocr_links(canvas: Node) -> list[str]:
    """Return the addresses of the canvas's ALTO, hOCR or PAGE."""
    links = objects([*as_list(canvas.get("seeAlso")), *as_list(canvas.get("rendering"))])
    return [
        id_of(link)
        for link in links
        if id_of(link)
        and re.search(
            r"alto\b|hocr|abbyy|prima\.page|primaresearch",
            f"{link.get('format')} {link.get('profile')} {link.get('label')} {id_of(link)[-9:]}",
            re.IGNORECASE,
        )
    ]
