"""Splits, angles, crops, words and time: `reframing.py MATERIAL OUT [real|turned|joined|time]`.

MATERIAL holds pages/, volumes/ and mixed/. `turned` lays each real page on a dark bed at a known
angle, and adds the page's own tilt, as measured before. `joined` composes spreads of real pages.
"""

import csv
import shutil
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import cv2
import numpy as np

from georges_plugin import Box, Settings, plugin_manager
from georges_plugin.imaging.layout.layout import Layout
from georges_plugin.imaging.reframing.cutting import put_back
from georges_plugin.model.decision import Decision
from georges_plugin.model.document import Scan
from georges_plugin.pipeline.commands.clean import clean_to_images
from georges_plugin.pipeline.stages.analysis import PLAIN_TEXT
from georges_plugin.pipeline.stages.framing import measure_geometry
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.sources.ocr.loading import read_own_ocr
from georges_plugin.sources.ocr.reader import parse_ocr
from georges_plugin.sources.opening import open_source

material, out, parts = Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:]
BED, REFRAME = (28, 26, 30), Settings(reframe=True, tesseract=False, jobs=1)


def covered(grey, ocr):
    """The pixels of ink in the words' boxes, and those on the whole page."""
    inside = np.zeros(grey.shape, bool)
    for line in ocr.lines:
        for box in [line.box] if line.words[0].estimated else [word.box for word in line.words]:
            inside[box.slices()] = True
    return np.array([np.count_nonzero(inside & (grey < 128)), np.count_nonzero(grey < 128)])


def real(folder):
    """A row for each scan."""
    target, rows = out / folder.parent.name / folder.name, []
    shutil.rmtree(target, ignore_errors=True)
    report = clean_to_images(plugin_manager(), folder, target, REFRAME)
    assert not report.failed, report.failed
    for page in report.pages:
        before = after = np.zeros(2)
        if folder.parent.name == "pages" and page.scan.ocr_path:
            for half in page.as_published():
                grey = cv2.imread(str(target / f"{half.scan.name}.png"), 0)
                after = after + covered(
                    grey, parse_ocr((target / f"{half.scan.name}.xml").read_bytes())[0]
                )
            back = put_back([grey], page.frames[-1:])
            before = covered(back, read_own_ocr(Page.of(page.scan).master))
        doubts = [doubt for doubt in page.doubts if "reframed" in doubt]
        rows.append((folder, page.scan, page.frames, doubts, before, after))
    return rows


def report_real(rows):
    for folder, scan, frames, doubts, *_ in rows:
        if len(frames) > 1 or doubts:
            print(folder.parent.name, folder.name, scan.name, doubts or "split")
    for folder in dict.fromkeys(row[0] for row in rows if row[0].parent.name != "mixed"):
        sizes = Counter(frame.size for row in rows if row[0] == folder for frame in row[2])
        print(f"{folder.name}: {max(sizes.values())} of {sizes.total()} pages have one size")
    before, after = (sum(row[n] for row in rows) for n in (4, 5))
    worst = min(r[5][0] / r[5][1] - r[4][0] / r[4][1] for r in rows if r[4][1])
    print(f"ink in boxes: {before[0] / before[1]:.3f} before, {after[0] / after[1]:.3f} after")
    print(f"the worst change of a page: {worst:+.3f}")
    frames = {f"{row[0].name}/{row[1].path.name}": row[2] for row in rows}
    with (material / "mixed/boxes.tsv").open() as file:
        boxes = [
            r
            for r in csv.DictReader(file, delimiter="\t")
            if r["kind"].split(":")[0] in ("marks", "ink", "picture")
        ]
    cuts = [row for row in boxes if not any(holds(frame, row) for frame in frames[row["file"]])]
    for row in cuts:
        print("cut:", *row.values())
    print(f"{len(cuts)} of {len(boxes)} boxes are cut")


def holds(frame, row):
    edges = (float(row[key]) for key in ("left", "top", "right", "bottom"))
    box = Box.from_corners(*(e * side for e, side in zip(edges, frame.scan_size * 2, strict=True)))
    moved, (width, height) = frame.matrix.box(box), frame.size
    is_inside = min(moved.x, moved.y, width - moved.right, height - moved.bottom) > -1
    return is_inside and all(map(frame.holds, box.corners))


def rgb(scan):
    pixels = Page.of(scan).pixels
    return pixels if pixels.ndim == 3 else cv2.cvtColor(pixels, cv2.COLOR_GRAY2RGB)


def on_bed(pixels, angle, room=0.08):
    height, width = pixels.shape[:2]
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), -angle, 1)
    turn[:, 2] += (margin := round(room * max(width, height)))
    size = width + 2 * margin, height + 2 * margin
    return cv2.warpAffine(pixels, turn, size, flags=cv2.INTER_CUBIC, borderValue=BED)


def seen(pixels, name):
    (folder := out / "composed").mkdir(parents=True, exist_ok=True)
    cv2.imwrite(str(path := folder / f"{name}.jpg"), pixels[..., ::-1])
    page = Page.of(Scan(name, path))
    return measure_geometry(
        page, Layout(page.predictions, page.size), REFRAME, Decision(), PLAIN_TEXT
    )


def turned(numbered):
    number, scan = numbered
    pixels, dice = rgb(scan), np.random.default_rng(number)
    if len(own := seen(pixels, f"own-{number}").found) != 1:
        return []
    errors = []
    for turn in range(2):
        angle = dice.uniform(-5, 5)
        found = seen(on_bed(pixels, angle - own[0].angle), f"turned-{number}-{turn}").found
        errors.append(
            (
                abs((found[0].angle if found else 0) - angle),
                f"{scan.path.parent.name}/{scan.name}",
                number,
            )
        )
    return errors


def joined(numbered):
    """Butted, with a gutter's shadow, apart on a bed, and turned on one. Each is split, or not."""
    number, pair = numbered
    left, right = (
        cv2.resize(p, (round(p.shape[1] * 1800 / len(p)), 1800), interpolation=cv2.INTER_AREA)
        for p in map(rgb, pair)
    )
    butted, seam = np.hstack([left, right]), left.shape[1]
    shade = 1 - 0.45 * np.exp(-abs(np.arange(butted.shape[1]) - seam) / 22)
    shaded = (butted * shade[:, None]).astype(np.uint8)
    apart = np.hstack([left, np.full((1800, 30, 3), BED, np.uint8), right])
    ways = {"butted": butted, "shaded": shaded, "apart": on_bed(apart, 0, 0.03)}
    ways["turned"] = on_bed(shaded, np.random.default_rng(number).uniform(-3, 3), 0.05)
    found = []
    for way, pixels in ways.items():
        geometry = seen(pixels, f"{way}-{number}")
        verdict = "flagged" if geometry.doubt else "whole"
        if len(geometry.found) > 1:
            _, top, bottom = geometry.found[0].half
            off = abs((top + bottom) / 2 - seam - (pixels.shape[1] - butted.shape[1]) / 2)
            verdict = "split" if off < 0.02 * butted.shape[1] else "split off the gutter"
        found.append((way, verdict, number))
    return found


def timing():
    totals = Counter()
    for folder in [*sorted(material.glob("pages/*nubis*/")), *material.glob("volumes/*/")]:
        for options in (), ("--reframe",):
            shutil.rmtree(out / "timed", ignore_errors=True)
            command = "-m", "georges_plugin", "run", folder, "-o", out / "timed", "--no-tesseract"
            start = time.perf_counter()
            subprocess.run([sys.executable, *command, *options], check=True, capture_output=True)
            totals[options] += time.perf_counter() - start
    print(f"time with --reframe over that without: {totals['--reframe',] / totals[()]:.2f}")


if __name__ == "__main__":
    books = [*sorted(material.glob("pages/*/")), *sorted(material.glob("volumes/*/"))]
    singles = [
        open_source(book).scans
        for book in books
        if not any(k in book.name for k in ("spreads", "blocks"))
    ]
    with ProcessPoolExecutor(2) as pool:
        if "real" in parts or not parts:
            report_real(
                [
                    r
                    for rows in pool.map(real, [*books, *sorted(material.glob("mixed/*/"))])
                    for r in rows
                ]
            )
        if "turned" in parts or not parts:
            scans = enumerate(scan for book in singles for scan in book)
            errors = [error for errors in pool.map(turned, scans) for error in errors]
            print(*(f"{e:.2f} {name} ({n})" for e, name, n in errors if e > 0.3), sep="\n")
            for limit in 0.2, 0.3:
                print(
                    f"{sum(e[0] <= limit for e in errors)} of {len(errors)} within {limit} degrees"
                )
        if "joined" in parts or not parts:
            pairs = enumerate(
                pair for book in singles for pair in zip(book[1:9:2], book[2::2], strict=False)
            )
            found = [row for rows in pool.map(joined, pairs) for row in rows]
            print(
                [row for row in found if row[1] != "split"],
                Counter(row[:2] for row in found),
                sep="\n",
            )
    if "time" in parts or not parts:
        timing()
