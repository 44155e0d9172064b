"""`georges run` beside its peers, two pages at a time: `speed.py MATERIAL`.

(b) needs ImageMagick and libvips-tools. Each figure is the median of three interleaved runs.
"""

import shutil
import sys
import tempfile
from multiprocessing import Pool
from pathlib import Path
from statistics import median

from measuring import GEORGES, Cost, cost
from PIL import Image

BY_HAND = """ls "$0"/*.jpg "$0"/*.png | xargs -P 2 -I {} sh -c '
    page="$1/$(basename "$0").$2"
    convert "$0" $3 -black-threshold 35% -white-threshold 65% -gamma 0.7 "$page" &&
    vips dzsave "$page" "$page-tiles" --layout iiif3 --tile-size 512 --suffix ".jpg[Q=88]"
' {} "$1" "$2" "$3"
"""


def floor(paths):
    """Decode a scan, and write the same JPEGs as we do, in grey."""
    scan, out = paths
    level, count = Image.open(scan).convert("L"), 0
    while True:
        corners = [(x, y) for x in range(0, level.width, 512) for y in range(0, level.height, 512)]
        tiles = [
            level.crop((x, y, min(x + 512, level.width), min(y + 512, level.height)))
            for x, y in corners
        ]
        for image in [level, *tiles * (len(tiles) > 1)]:
            image.save(out / f"{scan.name}-{(count := count + 1)}.jpg", quality=88)
        if max(level.size) <= 256:
            return
        level = level.reduce(2)


def main(material):
    with tempfile.TemporaryDirectory() as name:
        book, out = Path(name) / "book", Path(name) / "out"
        book.mkdir()
        for scan in material.resolve().glob("pages/**/*.[jp][pn]g"):
            folder = scan.relative_to(material.resolve()).parts[1]
            (book / f"{folder}-{scan.name}").symlink_to(scan)
            hocr = material.resolve() / "hocr" / folder / f"{scan.stem}.hocr"
            (book / f"{folder}-{hocr.name}").symlink_to(hocr)
        commands = {
            "(a) georges run": [*GEORGES, "run", book, "-o", out, "-j", 2],
            "(b) convert and vips": ["sh", "-c", BY_HAND, book, out, "png", ""],
            "(c) decode and encode": [sys.executable, __file__, book, out],
            "(b) via grey PNG": ["sh", "-c", BY_HAND, book, out, "png", "-colorspace Gray"],
            "(b) via raw grey TIFF": ["sh", "-c", BY_HAND, book, out, "tif", "-colorspace Gray"],
            "georges batch, by folder": [
                *GEORGES,
                "batch",
                material / "pages",
                "-o",
                out,
                "-j",
                2,
                "--ocr",
                material / "hocr",
            ],
            "georges --help": [*GEORGES, "--help"],
        }
        costs = {title: [] for title in commands}
        for _ in range(3):
            for title, command in commands.items():
                out.mkdir()
                costs[title].append(cost(*command))
                if title.startswith("(a)"):
                    costs.setdefault("rerun of (a)", []).append(cost(*command))
                shutil.rmtree(out)
    results = {title: Cost(*map(median, zip(*runs, strict=True))) for title, runs in costs.items()}
    for title, result in results.items():
        print(f"{title:<26}{result}")
    a, b, c, *_ = results.values()
    print(f"wall (a)/(b) {a.wall / b.wall:.2f}; CPU (a)/(c) {a.cpu / c.cpu:.2f}")


if __name__ == "__main__":
    first, *rest = map(Path, sys.argv[1:])
    if rest:
        with Pool(2) as pool:
            pool.map(floor, [(scan, rest[0]) for scan in first.glob("*.[jp][pn]g")], 1)
    else:
        main(first)
