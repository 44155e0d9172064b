"""`georges run` beside its peers, two pages at a time: `speed.py MATERIAL [FOLDER]`.

The chain needs ImageMagick and libvips-tools. Each figure is the median of three interleaved runs.
The three documents are made in FOLDER, and stay there, if one is given.
"""

import shutil
import subprocess
import sys
import tempfile
from itertools import groupby
from multiprocessing import Pool
from pathlib import Path
from statistics import median

from measuring import GEORGES, Cost, cost
from PIL import Image

CHAIN = """ls "$0"/*."$2" | xargs -P 2 -I {} sh -c '
    page="$1/$(basename "$0").tif"
    convert "$0" -colorspace Gray -black-threshold 35% -white-threshold 65% -gamma 0.7 \
        -compress none "$page" &&
    vips dzsave "$page" "$page-tiles" --layout iiif3 --tile-size 512 --suffix ".jpg[Q=88]"
' {} "$1"
"""
LOSSY = "[Q=45,tile-width=1024,tile-height=1024]"
WRITERS = {
    "jpg": shutil.copyfile,
    "tif": lambda scan, path: Image.open(scan).save(path, compression="raw"),
    "jp2": lambda scan, path: subprocess.run(["vips", "copy", scan, path + LOSSY], check=True),
}


def floor(scan, out):
    """Decode a scan, and write the same JPEGs as we do, in grey."""
    if scan.suffix == ".jp2":  # Pillow's own decoder is slow
        import imagecodecs

        level = Image.fromarray(imagecodecs.jpeg2k_decode(scan.read_bytes())).convert("L")
    else:
        level = Image.open(scan).convert("L")
    count = 0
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


def chosen(material, suffix):
    """32 pages in runs of four, or the two largest of each of the four books with large scans."""
    scans = sorted(material.glob("pages/**/*.jpg"))
    if suffix == "jpg":
        return [scan for number, scan in enumerate(scans) if number % 7 < 4][:32]

    def pixels(scan):
        width, height = Image.open(scan).size
        return width * height

    books = [sorted(book, key=pixels)[-2:] for _, book in groupby(scans, lambda scan: scan.parent)]
    return [scan for book in sorted(books, key=lambda b: pixels(b[0]))[-4:] for scan in book]


def make(material, root):
    for suffix, write in WRITERS.items():
        (root / suffix).mkdir(parents=True)
        for scan in chosen(material, suffix):
            folder = scan.relative_to(material).parts[1]
            name = root / suffix / f"{folder}-{scan.stem}"
            write(scan, f"{name}.{suffix}")
            shutil.copyfile(material / "hocr" / folder / f"{scan.stem}.hocr", f"{name}.hocr")


def compare(book, out):
    run = [*GEORGES, "run", book, "-o", out, "-j", 2]
    commands = {
        "georges run": run,
        "interp2x3": [*run, "--method", "interp2x3"],
        "the chain": ["sh", "-c", CHAIN, book, out, book.name],
        "the floor": [sys.executable, __file__, "--floor", book, out],
    }
    costs = {title: [] for title in [*commands, "a rerun"]}
    for _ in range(3):
        for title, command in commands.items():
            out.mkdir()
            costs[title].append(cost(*command))
            if command is run:
                costs["a rerun"].append(cost(*command))
            shutil.rmtree(out)
    results = {title: Cost(*map(median, zip(*runs, strict=True))) for title, runs in costs.items()}
    for title, result in results.items():
        share = result.wall / results["the chain"].wall
        print(f"{book.name} {title:<13}{result} {share:5.2f} of the chain", flush=True)
    if book.name == "jpg":  # the budgets are for these pages
        subprocess.run(
            [sys.executable, Path(__file__).with_name("parts.py"), book, out], check=True
        )
        shutil.rmtree(out)


if __name__ == "__main__":
    match sys.argv[1:]:
        case "--floor", book, out:
            with Pool(2) as pool:
                scans = Path(book).glob(f"*.{Path(book).name}")
                pool.starmap(floor, [(scan, Path(out)) for scan in scans], 1)
        case "--make", material, root:
            make(Path(material), Path(root))
        case material, *kept:
            with tempfile.TemporaryDirectory() as scratch:
                root = Path(kept[0] if kept else scratch)
                if not (root / "jp2").exists():
                    # In another process: a child's peak memory starts from that of its parent.
                    subprocess.run([sys.executable, __file__, "--make", material, root], check=True)
                for suffix in WRITERS:
                    compare(root / suffix, Path(scratch) / "out")
