"""Reading a scan that the network takes for a cover as a leaf instead: blank, or with one plate."""

import cv2
import numpy as np

from georges_plugin.imaging.layout.predictions import Predictions
from georges_plugin.imaging.measures import luma, quantile, sample_values
from georges_plugin.imaging.morphology import border_mask, closing, erode, opening
from georges_plugin.imaging.polygons import OBLONG, area, as_outline, fill_polygons, trace_outlines
from georges_plugin.model.kinds import PICTURE
from georges_plugin.model.profile import Mount
from georges_plugin.model.regions import LEAF, Region

RIM = 0.1  # of the scan's side: its margins are sought so far in
PLATE = 0.88  # of the margins' grey: a picture is darker than this
LEAST_SHEET, LEAST_PLATE, STRAY = 0.4, 0.1, 0.01  # of the scan
MARGIN = 3  # cells, at least, between a plate and the leaf's edge
FRAMED = 0.7  # of the band round a plate, that must be bare margin


def find_mount(predictions: Predictions, size: tuple[int, int]) -> Mount | None:
    """Return the scan as a sheet of even paper with at most one plate on it, if it can be one."""
    smooth = cv2.blur(predictions.cells, (3, 3))
    grey, rim = luma(smooth), border_mask(smooth.shape, max(round(RIM * max(smooth.shape)), 1))
    light = float(quantile(sample_values(grey, rim), 0.85))
    bare = (grey > PLATE * light) & (grey < light / PLATE)
    if not (sheets := trace_outlines(closing(bare & rim, 2), 0)):
        return None
    hull = cv2.convexHull(max(sheets, key=area).astype(np.float32))[:, 0]
    sheet = fill_polygons([hull], grey.shape)
    if sheet.mean() < LEAST_SHEET:
        return None
    inner = erode(sheet & ~border_mask(grey.shape, 1), MARGIN)
    dark, outlines = (
        opening(~bare & inner, 2),
        [(LEAF, hull + np.sign(hull.mean(axis=0) - hull) * 2)],
    )
    margins = inner & bare
    if dark.mean() > LEAST_PLATE:
        points = np.vstack(
            [line for line in trace_outlines(dark, 0) if area(line) > STRAY * dark.size] or [hull]
        )
        corners = cv2.boxPoints(cv2.minAreaRect(points.astype(np.float32)))
        plate = fill_polygons([corners], grey.shape)
        band = erode(~plate, 1) & ~erode(~plate, MARGIN + 1)
        rough = area(cv2.convexHull(points.astype(np.float32))[:, 0])
        if rough < OBLONG * area(corners) or not band.any() or bare[band].mean() < FRAMED:
            return None
        outlines.append((PICTURE, corners + np.sign(corners - corners.mean(axis=0)) * 0.5))
        margins &= ~plate
    elif np.count_nonzero((predictions.writing > 0.5) & inner | dark) > STRAY * dark.size:
        return None  # a printed wrapper
    if not margins.any():
        return None
    colour = quantile(sample_values(smooth, margins), 0.5).tolist()
    scale = np.divide(size, grey.shape[::-1])
    regions = (Region(sort, as_outline(line * scale, size)) for sort, line in outlines)
    return Mount(tuple(colour), tuple(regions))
