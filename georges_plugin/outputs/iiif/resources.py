"""The parts of a manifest that describe a published page, built with iiif-prezi3."""

import json
from typing import Any

import iiif_prezi3 as prezi

from georges_plugin.model.folder import IMAGE_FILE, make_address
from georges_plugin.model.page_result import Derivatives
from georges_plugin.model.settings import Settings
from georges_plugin.sources.manifests.nodes import Node

# Label, media type and profile, by which viewers and search indexers recognise OCR.
OCR_LINKS = {
    "alto": ("ALTO", "application/xml+alto", "http://www.loc.gov/standards/alto/"),
    "hocr": ("hOCR", "text/vnd.hocr+html", "http://kba.github.io/hocr-spec/1.2/"),
    "page": ("PAGE", "application/vnd.prima.page+xml", "http://schema.primaresearch.org/PAGE/"),
}
THUMBNAIL_WIDTH = 200
# TIFY passes over a narrower thumbnail, and asks for a width that a static service lacks.
MIN_THUMBNAIL_WIDTH = 112


def as_json(model: Any) -> Node:
    data: Node = json.loads(model.json(exclude_context=True))
    return data


def describe_image(
    published: Derivatives, path: str, settings: Settings, *, thumbnail: bool = False
) -> Node:
    """Return the image whose service or file is at `path`, at full size or small."""
    width, height = published.width, published.height
    if published.sizes:
        service_id, whole = make_address(settings.base_url, path), "max"
        service = prezi.ServiceV3(
            id=service_id,
            type="ImageService3",
            profile="level0",
            width=width,
            height=height,
            # Mirador picks its thumbnails from these, without asking for info.json.
            sizes=[{"width": w, "height": h} for w, h in published.sizes],
        )
        small = next((s for s in published.sizes if s[0] >= MIN_THUMBNAIL_WIDTH), (width, height))
        request = "max" if small == (width, height) else "{},{}".format(*small)
    else:
        service_id, service, whole = _library_service(path, settings)
        small = min(THUMBNAIL_WIDTH, width), max(round(height * min(THUMBNAIL_WIDTH / width, 1)), 1)
        request = f"{small[0]},"
    size, (width, height) = (request, small) if thumbnail else (whole, (width, height))
    body = prezi.AnnotationBody(
        id=f"{service_id}/full/{size}/{IMAGE_FILE}",
        type="Image",
        format="image/jpeg",
        width=width,
        height=height,
    )
    return as_json(body) | {"service": [as_json(service)]}


def _library_service(path: str, settings: Settings) -> tuple[str, Any, str]:
    """Return the service's id, its description, and its word for the full size."""
    service_id = settings.service_address(path)
    if settings.image_api == 3:
        return (
            service_id,
            prezi.ServiceV3(id=service_id, type="ImageService3", profile="level1"),
            "max",
        )
    profile = "http://iiif.io/api/image/2/level1.json"
    return service_id, prezi.ServiceV2(id=service_id, type="ImageService2", profile=profile), "full"


def ocr_link(published: Derivatives, base_url: str) -> Node:
    unknown = "OCR", "application/xml", None
    label, media_type, profile = OCR_LINKS.get(published.ocr_format or "", unknown)
    return as_json(
        prezi.LinkedResource(
            id=make_address(base_url, published.ocr or ""),
            type="Dataset",
            label={"none": [label]},
            format=media_type,
            profile=profile,
        )
    )


def bare_canvas(canvas_id: str, label: str, published: Derivatives, body: Node) -> Node:
    page = prezi.AnnotationPage(
        id=f"{canvas_id}/painting",
        items=[
            prezi.Annotation(id=f"{canvas_id}/painting/1", motivation="painting", target=canvas_id)
        ],
    )
    canvas = as_json(
        prezi.Canvas(
            id=canvas_id,
            label={"none": [_printable(label)]},
            width=published.true_size[0],
            height=published.true_size[1],
            items=[page],
        )
    )
    canvas["items"][0]["items"][0]["body"] = body
    return canvas


def bare_manifest(manifest_id: str, title: str) -> Node:
    manifest: Node = json.loads(
        prezi.Manifest(id=manifest_id, label={"none": [_printable(title)]}).json()
    )
    return manifest


def bare_collection(collection_id: str, title: str) -> Node:
    collection: Node = json.loads(
        prezi.Collection(id=collection_id, label={"none": [_printable(title)]}).json()
    )
    return collection


def _printable(name: str) -> str:
    """Return a file's name as valid Unicode, which it need not be."""
    return name.encode("utf-8", "replace").decode()
