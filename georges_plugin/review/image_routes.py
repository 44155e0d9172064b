"""The routes that answer with a picture of a page. `side` asks for one no larger than that."""

import io
from dataclasses import replace

import flask

from georges_plugin.imaging.reframing.cutting import put_back
from georges_plugin.model.arrays import Pixels
from georges_plugin.model.document import Scan
from georges_plugin.model.frames import side_of
from georges_plugin.outputs.encoding import PNG, encode
from georges_plugin.outputs.iiif.image_service import encode_jpeg
from georges_plugin.pipeline.folder.plain_output import locate
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.review.request import CurrentRequest
from georges_plugin.review.views import (
    join_side_by_side,
    reduce_to,
    show_greys,
    show_layout,
    show_removed,
)

THUMBNAIL = 400


def add_image_routes(api: flask.Blueprint, current: CurrentRequest) -> None:
    def side() -> int | None:
        return max(flask.request.args.get("side", 0, int), 0) or None

    def scanned(longest: int | None) -> Pixels:
        page = Page.of(current.volume.scan(current.name))
        return page.master.in_srgb(reduce_to(page.pixels, longest))

    def pages(longest: int | None) -> list[Pixels]:
        volume, result = current.volume, current.volume.result(current.name)
        if result.withheld:  # nothing of it is published
            return [scanned(longest)]
        files, found = result.derivatives, []
        for own in files.each if files else flask.abort(404):
            path = locate(volume.output, own.full_image)
            if not (volume.plain or path.resolve().is_relative_to(current.root)):
                flask.abort(404)
            page = Page.of(Scan(current.name, path))
            found.append(page.master.in_srgb(reduce_to(page.pixels, longest)))
        return found

    def published(longest: int | None) -> Pixels:
        """Return the published image in the geometry of the scan."""
        result = current.volume.result(current.name)
        if result.withheld or not result.frame:
            return pages(longest)[0]
        return reduce_to(put_back(pages(None), result.frames), longest)

    @api.get("/thumbnail")
    def thumbnail() -> flask.Response:
        with current.holder.glance():
            frames = current.volume.result(current.name).frames
            is_backwards = len(frames) > 1 and side_of(frames[0]) > side_of(frames[1])
            return send_jpeg(join_side_by_side(pages(THUMBNAIL)[:: -1 if is_backwards else 1]))

    @api.get("/cleaned")
    def cleaned() -> flask.Response:
        """Answer with a page that was published as a pyramid or a plain file, or was reframed."""
        with current.holder.glance():
            return send_jpeg(published(side()))

    @api.get("/scan")
    def scan() -> flask.Response:
        with current.holder.glance():
            return send_jpeg(scanned(side()))

    @api.get("/removed")
    def what_was_removed() -> flask.Response:
        with current.holder.glance():
            return send_jpeg(show_removed(scanned(side()), published(side())))

    @api.get("/preview")
    def preview() -> flask.Response:
        prediction = current.prediction(flask.request.args["triple"])
        with current.holder.open(current.volume, current.name) as opened:
            treatment = replace(opened.treatment, triple=prediction.triple)
            return send_jpeg(reduce_to(opened.render(treatment, prediction), side()))

    @api.get("/greys")
    def greys_of_page() -> flask.Response:
        with current.holder.open(current.volume, current.name) as opened:
            return send_jpeg(reduce_to(show_greys(opened), side()))

    @api.get("/layout")
    def layout() -> flask.Response:
        with current.holder.open(current.volume, current.name) as opened:
            return flask.send_file(io.BytesIO(encode(show_layout(opened), PNG)), "image/png")


def send_jpeg(pixels: Pixels) -> flask.Response:
    return flask.send_file(io.BytesIO(encode_jpeg(pixels)), "image/jpeg")
