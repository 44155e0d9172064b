"""The segmentation methods on real pages, against each other, and under damage: `MATERIAL`."""

import sys
import time
from pathlib import Path

import cv2
import numpy as np
from lxml import etree
from skimage.metrics import adapted_rand_error, structural_similarity
from sklearn import metrics

from georges_plugin import OcrPage
from georges_plugin.imaging.segmentation.labelling import resized, segment_page
from georges_plugin.imaging.segmentation.names import METHODS, PICTURE, TEXT
from georges_plugin.imaging.segmentation.texture import texture_features
from georges_plugin.model.document import Scan
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.research.cnn_clusters import cnn_clusters
from georges_plugin.research.synthesis.degradation import Degradation, degrade
from georges_plugin.research.synthesis.illustrated import illustrated_page
from georges_plugin.research.synthesis.presets import PRESETS, Spots

material = Path(sys.argv[1])
sys.path.insert(0, str(material / "tools"))
import score  # noqa: E402

# The scorer's box for this photograph takes in a line of text and the paper under it.
PHOTOGRAPH = {"m35r_1921_3": (0.16, 0.24, 0.84, 0.63)}
REGIONS = {"TextRegion": TEXT, "TableRegion": TEXT, "GraphicRegion": PICTURE}


def real_pages():
    strokes, seconds = [], []
    for name, path in score.scans("pages", material):
        pixels, start = Page.of(Scan("", path)).pixels, time.perf_counter()
        labels = segment_page(pixels).labels
        seconds.append(time.perf_counter() - start)
        if masks := score.masks_of("pages", material, name, path):
            strokes.append((labels[masks.centre] == TEXT).mean())
        for box in filter(None, (score.picture_box(name), PHOTOGRAPH.get(path.stem))):
            left, top, right, bottom = np.multiply(box, labels.shape[::-1] * 2).astype(int)
            print(f"{name} {box}: {(labels[top:bottom, left:right] == PICTURE).mean():.1%} picture")
    print(f"strokes labelled text: {np.mean(strokes):.1%}, at least {min(strokes):.1%}")
    print(f"{np.mean(seconds):.2f} s a page, at most {max(seconds):.2f}")


def with_page_regions(path):
    pixels = Page.of(Scan("", path.with_suffix(".jpg"))).pixels
    truth, root = np.zeros(pixels.shape[:2], np.uint8), etree.parse(path)
    scale = len(truth) / int(root.find("{*}Page").get("imageHeight"))
    for kind, label in REGIONS.items():
        for outline in root.iterfind(f".//{{*}}{kind}/{{*}}Coords"):
            points = np.array([pair.split(",") for pair in outline.get("points").split()], float)
            cv2.fillPoly(truth, [(points * scale).astype(np.int32)], label)
    return pixels, truth


def agreement(labels, truth):
    labels, truth = labels[::4, ::4], truth[::4, ::4]
    pair = truth.ravel(), labels.ravel()
    return (
        metrics.accuracy_score(*pair),
        metrics.f1_score(*pair, average="macro"),
        metrics.matthews_corrcoef(*pair),
        adapted_rand_error(truth + 1, labels + 1)[0],
        structural_similarity(truth, labels, data_range=2),
    )


def robustness(found, truth):
    features = texture_features(found.survey.tone)
    rows, named = features.reshape(-1, features.shape[-1]), resized(found.labels, features.shape)
    pair, purities = (truth[::4, ::4].ravel(), found.labels[::4, ::4].ravel()), []
    for label in TEXT, PICTURE:
        count, blocks = cv2.connectedComponents((truth == label).view(np.uint8))
        shares = (np.bincount(found.labels[blocks == n]) for n in range(1, count))
        purities += (share.max() / share.sum() for share in shares)
    return (
        *metrics.precision_recall_fscore_support(*pair, average="macro", zero_division=0)[:2],
        metrics.accuracy_score(*pair),
        metrics.silhouette_score(rows, named.ravel(), sample_size=1500, random_state=0),
        np.mean(purities),
    )


def show(title, rows):
    print(f"| {title} |", " | ".join(f"{value:.3f}" for value in np.mean(rows, axis=0)), "|")


real_pages()
generated = [illustrated_page(seed) for seed in range(8)]
book = [with_page_regions(path) for path in sorted(material.glob("pages/1882*/GT-PAGE/*.xml"))]
print("accuracy, F1, MCC, adapted Rand error, SSIM")
for title, pages in ("generated", generated), ("1882", book):
    for method in METHODS:
        rows = [
            agreement(
                segment_page(pixels, cnn_clusters if method == "cnn" else method).labels, truth
            )
            for pixels, truth in pages
        ]
        show(f"{title}, `{method}`", rows)
print("precision, recall, accuracy, silhouette width, purity per block")
for preset, spots in {"none": Spots(), **PRESETS}.items():
    rng, rows = np.random.default_rng(0), []
    for pixels, truth in generated + book:
        damaged = degrade(pixels, OcrPage(), Degradation(spots=spots), rng)[0]
        rows.append(robustness(segment_page(damaged), truth))
    show(preset, rows)
