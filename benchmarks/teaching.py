"""A simulated operator corrects one page of each sort: `teaching.py MATERIAL OUT [SEED]`.

One volume is all of MATERIAL/volumes, shuffled. The others are composed from the books of
MATERIAL/pages: their leaves as they are, blanked, printed with a photograph of MATERIAL/corpus, or
given a library's band or a clip. Each leaf lies a little differently on the bed.
"""

import csv
import shutil
import subprocess
import sys
from pathlib import Path

import cv2
import numpy as np
from measuring import GEORGES

from georges_plugin import process_document

material, out = map(Path, sys.argv[1:3])
rng = np.random.default_rng(int(sys.argv[3]) if sys.argv[3:] else 0)
HEIGHT, PAGES_A_SORT, BOOKS = 1300, 6, 8
# Model-labelled. A page that is the only one of its sort can only be changed by mistake.
APART = {
    "camera-1859": {"cover": [1], "cuttings": [2, 12], "slips": [9, 10]},
    "magazine-1922": {"portraits": [7, 11]},
    "woodcuts-1538": {"woodcuts": [4, 9, 11, 13, 15, 17]},
}
# The leaves of these books are of several sorts themselves.
VARIED = "gringore", "cinna", "luxembourg", "stanford", "m35r"
CONTRAST = 45  # greys; the backs of postcards have less
SWITCHES = [("treatment", "as-scanned"), ("margins", False), ("colour", "colour")]


def real(folder):
    sorts = {}
    scans = sorted(material.glob("volumes/*/*.jpg"))
    for place, scan in zip(rng.permutation(len(scans)), scans, strict=True):
        apart = APART.get(scan.parent.name, {})
        sort = next((s for s in apart if int(scan.stem) in apart[s]), scan.parent.name)
        shutil.copy(scan, folder / f"{place:03}.jpg")
        sorts[f"{place:03}"] = sort, None
    return sorts


def composed(folder, book):
    with (material / "corpus/sources.tsv").open() as file:
        rows = csv.DictReader(file, delimiter="\t")
        photographs = [row["file"] for row in rows if row["kind"].startswith("photo")]
    photographs = [middle for middle in map(middle_of, photographs) if middle.std() > CONTRAST]
    leaves, sorts = sorted(book.glob("*.jpg")), {}
    wanted = ["text", "plate", "blank", "band", "clip"] * PAGES_A_SORT
    for place, sort in enumerate(rng.permutation(wanted).tolist()):
        leaf = cv2.imread(str(rng.choice(leaves)))
        width = round(HEIGHT * leaf.shape[1] / len(leaf))
        leaf = cv2.resize(leaf, (width, HEIGHT), interpolation=cv2.INTER_AREA)
        if sort in ("plate", "blank"):
            leaf = blanked(leaf)
        if sort == "plate":
            print_on(leaf, photographs[rng.integers(len(photographs))])
        scan, zone = on_bed(leaf, sort, is_verso=place % 2)
        cv2.imwrite(str(folder / f"{place:03}.jpg"), scan)
        sorts[f"{place:03}"] = sort, zone
    return sorts


def blanked(leaf):
    paper = np.percentile(leaf[300:-300, 200:-200], 70, axis=(0, 1))
    return (paper + rng.normal(0, 2, (*leaf.shape[:2], 1))).clip(0, 255).astype(np.uint8)


def middle_of(name):
    rows, columns = (photograph := cv2.imread(str(material / "corpus" / name), 0)).shape
    return photograph[rows // 5 : -rows // 5, columns // 5 : -columns // 5]


def print_on(leaf, middle):
    top, left = (round(side * rng.uniform(0.08, 0.2)) for side in leaf.shape[:2])
    body = leaf[top:-top, left:-left]
    tones = cv2.normalize(cv2.resize(middle, body.shape[1::-1]), None, 25, 235, cv2.NORM_MINMAX)
    body[:] = body * (tones[..., None] / 255)


def on_bed(leaf, sort, is_verso):
    """The scan, and the box of its band or clip."""
    (rows, columns), (down, across) = leaf.shape[:2], rng.integers(25, 56, 2).tolist()
    scan = np.full((rows + 80, columns + 80, 3), 35, np.uint8)
    scan[down : down + rows, across : across + columns] = leaf * rng.uniform(0.96, 1)
    if sort == "band":
        band = np.full((70, columns + 80, 3), (120, 70, 30), np.uint8)
        cv2.putText(band, f"Town library, Ms. {rng.integers(999)}", (30, 46), 0, 1, (255,) * 3, 2)
        return np.vstack([scan, band]), (0, rows + 80, columns + 80, 70)
    if sort == "clip":
        left, top = across + (-10 if is_verso else columns - 60), down + rows // 2
        scan[top : top + 120, left : left + 70] = 150, 90, 40
        return scan, (left - 10, top - 10, 90, 140)
    return scan, None


def treatments(folder, base):
    report = process_document(folder, folder.with_suffix(".out"), casebase=base, tesseract=False)
    return {page.scan.name: page.treatment for page in report.pages}


def has(treatment, key, value, box):
    if box:
        x, y, width, height = box
        inner = np.array([x + 12, y + 12, -(x + width - 12), -(y + height - 12)])
        found = ([b.x, b.y, -b.right, -b.bottom] for s, b in treatment.zones if s == value)
        return any((inner >= corners).all() for corners in found)
    return value == (treatment.kind if key == "treatment" else getattr(treatment.additions, key))


def operate(folder, sorts):
    """Each sort is taught alone, in a new case base. A page with a clip is a page of text, so it
    may follow a lesson about those.
    """
    empty = folder.with_suffix(".sqlite")
    subprocess.run([*GEORGES, "pages", "set", folder, "000", "--reset", "--casebase", empty], **RUN)
    before = treatments(folder, empty)
    for number, sort in enumerate(sorted({sort for sort, _ in sorts.values()})):
        own = [name for name in sorted(sorts) if sorts[name][0] == sort]
        key, value = SWITCHES[number % len(SWITCHES)]
        if sorts[own[0]][1]:
            key, value = "zone", "white" if sort == "clip" else "as-scanned"
        wrong = [name for name in own if not has(before[name], key, value, sorts[name][1])]
        if len(own) < 2 or not wrong:
            continue
        box = ",".join(map(str, sorts[wrong[0]][1] or ()))
        option = "--no-margins" if key == "margins" else f"--{key}={value}" + f":{box}" * bool(box)
        base = shutil.copy(empty, folder.with_suffix(f".{sort}.sqlite"))
        teach = "pages", "set", folder, wrong[0], option, "--teach", "--casebase", base
        subprocess.run([*GEORGES, *teach], **RUN)
        after, others = treatments(folder, base), [name for name in own if name != wrong[0]]
        right = sum(has(after[name], key, value, sorts[name][1]) for name in others)
        alike = {sort, *["clip"] * (sort == "text")}
        changed = [s for n, (s, _) in sorts.items() if s not in alike and after[n] != before[n]]
        print(f"{folder.name:30}{sort:15}{key:10}{right:3}/{len(others):<3}", *changed, flush=True)
        yield right, len(others), len(changed), sum(s not in alike for s, _ in sorts.values())


RUN = {"check": True, "stdout": subprocess.DEVNULL}
if __name__ == "__main__":
    books = sorted({scan.parent for scan in material.glob("pages/*/*.jpg")})
    books = [book for book in books if not any(name in book.name for name in VARIED)]
    books = rng.permutation(books).tolist()[:BOOKS]
    for title, chosen in ("real", [None]), ("composed", books):
        counts = []
        for book in chosen:
            (folder := out / (book.name if book else "volumes")).mkdir(parents=True)
            counts += operate(folder, composed(folder, book) if book else real(folder))
        print(title, "{}/{} as wished, {}/{} of other sorts changed".format(*np.sum(counts, 0)))
