"""The Presentation 3 manifest of a published document."""

import json
from typing import Any

import iiif_prezi3 as prezi

from georges_plugin.iiif.layout import IMAGE_FILE, MANIFEST_NAME, address
from georges_plugin.report import Derivatives, Report

# Label, media type and profile, by which viewers and search indexers recognise OCR.
OCR_LINKS = {
    "alto": ("ALTO", "application/xml+alto", "http://www.loc.gov/standards/alto/"),
    "hocr": ("hOCR", "text/vnd.hocr+html", "http://kba.github.io/hocr-spec/1.2/"),
    "page": ("PAGE", "application/vnd.prima.page+xml", "http://schema.primaresearch.org/PAGE/"),
}


def build_manifest(report: Report) -> dict[str, Any]:
    pages = {page.scan.name: page.derivatives for page in report.pages if page.derivatives}
    canvases = [
        _canvas(report.settings.base_url, name, published) for name, published in pages.items()
    ]
    manifest = prezi.Manifest(
        id=address(report.settings.base_url, MANIFEST_NAME),
        label={"none": [_printable(report.document.name)]},
        thumbnail=canvases[0].thumbnail if canvases else None,
        items=canvases,
    )
    data: dict[str, Any] = json.loads(manifest.json())
    return data


def _canvas(base_url: str, name: str, published: Derivatives) -> Any:
    # Named after the page, so that annotations still hold when another page fails or is added.
    canvas_id = address(base_url, f"canvas/{name}")
    width, height = published.width, published.height
    painting = prezi.Annotation(
        id=f"{canvas_id}/painting/1",
        motivation="painting",
        target=canvas_id,
        body=_image(base_url, published, "max", width, height),
    )
    small = published.sizes[0] if published.sizes else None
    size = ("{},{}".format(*small), *small) if small else ("max", width, height)
    return prezi.Canvas(
        id=canvas_id,
        label={"none": [_printable(name)]},
        width=width,
        height=height,
        thumbnail=[_image(base_url, published, *size)],
        seeAlso=[_ocr_link(base_url, published.ocr, published.ocr_format)]
        if published.ocr
        else None,
        items=[prezi.AnnotationPage(id=f"{canvas_id}/painting", items=[painting])],
    )


def _image(base_url: str, published: Derivatives, size: str, width: int, height: int) -> Any:
    service_id = address(base_url, published.service)
    service = prezi.ServiceV3(
        id=service_id,
        type="ImageService3",
        profile="level0",
        width=published.width,
        height=published.height,
        # Mirador picks its thumbnails from these, without asking for info.json.
        sizes=[{"width": w, "height": h} for w, h in published.sizes],
    )
    return prezi.AnnotationBody(
        id=f"{service_id}/full/{size}/{IMAGE_FILE}",
        type="Image",
        format="image/jpeg",
        width=width,
        height=height,
        service=[service],
    )


def _ocr_link(base_url: str, path: str, ocr_format: str | None) -> Any:
    label, media_type, profile = OCR_LINKS.get(ocr_format or "", ("OCR", "application/xml", None))
    return prezi.LinkedResource(
        id=address(base_url, path),
        type="Dataset",
        label={"none": [label]},
        format=media_type,
        profile=profile,
    )


def _printable(name: str) -> str:
    """File names need not be valid Unicode."""
    return name.encode("utf-8", "replace").decode()
