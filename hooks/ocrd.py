"""`ocrd-georges-clean`: an OCR-D processor. Needs the extra `ocrd`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from georges_plugin import Box, Line, OcrPage, Triple, load_settings
from georges_plugin.model.box import bounding_box
from georges_plugin.model.ocr import Point
from georges_plugin.pipeline.commands.embedded import clean_image
from georges_plugin.sources.ocr.reader import parse_ocr

try:
    import click
    from ocrd import OcrdPageResult, OcrdPageResultImage, Processor
    from ocrd.decorators import ocrd_cli_options, ocrd_cli_wrap_processor
    from ocrd_models.ocrd_page import AlternativeImageType, to_xml
except ModuleNotFoundError as error:
    raise SystemExit(
        f"{error}: install georges-plugin with its extra, as in pip install '.[ocrd]'"
    ) from None

FEATURE = "grayscale_normalized"


class GeorgesProcessor(Processor):  # type: ignore[misc]
    @property
    def executable(self) -> str:
        return "ocrd-georges-clean"

    def process_page_pcgts(self, *input_pcgts: Any, page_id: str | None = None) -> Any:
        """Clean each page with a triple predicted from how its text looks.

        Take the page's latest image that is neither binarized nor normalized, and any words that
        the PAGE file has; without words, find letters in the image. Add the result to the page as
        an AlternativeImage with the feature grayscale_normalized.
        """
        pcgts = input_pcgts[0]
        page = pcgts.get_Page()
        image, coordinates, _ = self.workspace.image_from_page(
            page, page_id, feature_filter=f"binarized,{FEATURE}"
        )
        (ocr,) = parse_ocr(to_xml(pcgts).encode())
        ocr = _transform(ocr, coordinates["transform"])

        folder = Path(self.workspace.directory)
        options = {name: value or None for name, value in self.parameter.items()}
        if triple := options["triple"]:
            options["triple"] = Triple.parse(triple)
        cleaned, result = clean_image(
            image, str(page_id), ocr, folder, load_settings(folder, **options)
        )
        triple, measured = result.prediction.triple, result.measurement
        self.logger.info(
            "%s: %s from %d %s", page_id, triple, measured.anchor_count, measured.basis
        )

        features = ",".join(filter(None, [*coordinates["features"].split(","), FEATURE]))
        alternative = AlternativeImageType(comments=features)
        page.add_AlternativeImage(alternative)
        if "dpi" in image.info:
            cleaned.info["dpi"] = image.info["dpi"]
        output = OcrdPageResult(pcgts)
        output.images.append(OcrdPageResultImage(cleaned, "IMG-CLEAN", alternative))
        return output


def _transform(ocr: OcrPage, matrix: np.ndarray) -> OcrPage:
    """Return PAGE's coordinates on the image, which may be cropped or deskewed."""

    def points(outline: tuple[Point, ...]) -> tuple[Point, ...]:
        return tuple((x, y) for x, y, _ in ((matrix @ (*point, 1)).tolist() for point in outline))

    def box(old: Box) -> Box:
        return bounding_box(
            points(tuple((x, y) for x in (old.x, old.right) for y in (old.y, old.bottom)))
        )

    lines = (
        Line(
            tuple(replace(w, box=box(w.box)) for w in line.words),
            box(line.box),
            points(line.baseline),
        )
        for line in ocr.lines
    )
    return OcrPage(tuple(lines))


@click.command()
@ocrd_cli_options  # type: ignore[untyped-decorator]
def cli(*arguments: Any, **options: Any) -> Any:
    return ocrd_cli_wrap_processor(GeorgesProcessor, *arguments, **options)
