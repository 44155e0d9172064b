"""What can be read off a segmentation: regions, the page's outline, characters, an overlay."""

import cv2
import numpy as np

from georges_plugin.imaging.bitonal.measured_page import MeasuredPage
from georges_plugin.imaging.morphology import bounding_window, components, dilate, opening
from georges_plugin.imaging.segmentation.labelling import Segmentation, resized
from georges_plugin.imaging.segmentation.names import PAPER, PICTURE, TEXT
from georges_plugin.model.arrays import Mask, Pixels
from georges_plugin.model.box import Box

TINTS = np.array([(255, 255, 255), (120, 170, 255), (255, 150, 110)], np.uint8)
ON_PAGE = 0.3  # the depth beyond which a cluster is the scanner's bed


def overlay(grey: Pixels, labels: Pixels) -> Pixels:
    """Return the page with text in blue and pictures in orange."""
    lighter = cv2.cvtColor(grey // 4 * 3 + 64, cv2.COLOR_GRAY2RGB)
    return np.asarray(cv2.multiply(lighter, TINTS[labels], scale=1 / 255))


def regions(found: Segmentation, label: int) -> list[Box]:
    """Return the blocks of text, or the pictures and ornaments, from the top."""
    survey, boxes = found.survey, []
    mask = resized(found.labels, survey.tone.shape) == label
    for window, part in components(dilate(mask, survey.letter if label == TEXT else 0)):
        if np.count_nonzero(own := part & mask[window]) > survey.letter**2:
            rows, columns = bounding_window(own)
            x, y = window[1].start + columns.start, window[0].start + rows.start
            cells = x, y, columns.stop - columns.start, rows.stop - rows.start
            boxes.append(Box(*(value * found.step for value in cells)))
    return sorted(boxes, key=lambda box: (box.y, box.x))


def page_outline(found: Segmentation) -> list[list[int]]:
    """Return the corners of the largest area of clusters that lie on the sheet."""
    survey, clusters = found.survey, found.clusters.ravel()
    depths = np.bincount(clusters, survey.depth.ravel()) / np.maximum(np.bincount(clusters), 1)
    printed = resized(found.labels, survey.tone.shape) != PAPER
    sheet: Mask = opening((depths < ON_PAGE)[found.clusters] | printed, survey.letter)
    outlines, _ = cv2.findContours(sheet.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    if not outlines:
        return []
    largest = cv2.convexHull(max(outlines, key=cv2.contourArea))
    corners = cv2.approxPolyDP(largest, survey.letter, closed=True)[:, 0]
    return [[int(x) * found.step, int(y) * found.step] for x, y in corners]


def characters(grey: Pixels, labels: Pixels) -> list[Box]:
    """Return a box for each mark of ink in the text. Letters that touch share one."""
    flat = MeasuredPage(grey).flat
    split, _ = cv2.threshold(flat[labels != PICTURE], 0, 255, cv2.THRESH_OTSU)
    stats = cv2.connectedComponentsWithStats((flat <= min(split, 220)).view(np.uint8))[2][1:]
    return [
        Box(x, y, width, height)
        for x, y, width, height, area in stats.tolist()
        if area > 8 and labels[y + height // 2, x + width // 2] == TEXT
    ]
