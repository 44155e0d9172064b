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
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.review.request import CurrentRequest
from georges_plugin.review.views import greys, layout_overlay, reduced, removed, side_by_side

THUMBNAIL = 400


def add_image_routes(api: flask.Blueprint, asked: CurrentRequest) -> None:
    def side() -> int | None:
        return max(flask.request.args.get("side", 0, int), 0) or None

    def scanned() -> Pixels:
        page = Page.of(asked.volume.scan(asked.name))
        return page.master.in_srgb(reduced(page.pixels, side()))

    def pages(longest: int | None) -> list[Pixels]:
        files, found = asked.volume.result(asked.name).derivatives, []
        for own in files.each if files else flask.abort(404):
            path = asked.volume.output / own.full_image
            if not path.resolve().is_relative_to(asked.root):
                flask.abort(404)
            page = Page.of(Scan(asked.name, path))
            found.append(page.master.in_srgb(reduced(page.pixels, longest)))
        return found

    def published(longest: int | None) -> Pixels:
        """In the geometry of the scan."""
        if not (result := asked.volume.result(asked.name)).frame:
            return pages(longest)[0]
        return reduced(put_back(pages(None), result.frames), longest)

    @api.get("/thumbnail")
    def thumbnail() -> flask.Response:
        with asked.desk.glance():
            frames = asked.volume.result(asked.name).frames
            is_backwards = len(frames) > 1 and side_of(frames[0]) > side_of(frames[1])
            return jpeg(side_by_side(pages(THUMBNAIL)[:: -1 if is_backwards else 1]))

    @api.get("/cleaned")
    def cleaned() -> flask.Response:
        """For pages that were published as one file for an image server, or reframed."""
        with asked.desk.glance():
            return jpeg(published(side()))

    @api.get("/scan")
    def scan() -> flask.Response:
        with asked.desk.glance():
            return jpeg(scanned())

    @api.get("/removed")
    def what_was_removed() -> flask.Response:
        with asked.desk.glance():
            return jpeg(removed(scanned(), published(side())))

    @api.get("/preview")
    def preview() -> flask.Response:
        prediction = asked.prediction(flask.request.args["triple"])
        with asked.desk.open(asked.volume, asked.name) as opened:
            treatment = replace(opened.treatment, triple=prediction.triple)
            return jpeg(reduced(opened.render(treatment, prediction), side()))

    @api.get("/greys")
    def greys_of_page() -> flask.Response:
        with asked.desk.open(asked.volume, asked.name) as opened:
            return jpeg(reduced(greys(opened), side()))

    @api.get("/layout")
    def layout() -> flask.Response:
        with asked.desk.open(asked.volume, asked.name) as opened:
            return flask.send_file(io.BytesIO(encode(layout_overlay(opened), PNG)), "image/png")


def jpeg(pixels: Pixels) -> flask.Response:
    return flask.send_file(io.BytesIO(encode_jpeg(pixels)), "image/jpeg")
