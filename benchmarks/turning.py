"""What --upright makes of real pages without OCR: `turning.py MATERIAL`.

Each page of pages/ is turned by each right angle. Those of pages/, volumes/ and mixed/ are also
tried as they are. Every page that does not come out right is named.
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

from georges_plugin.model.document import Scan
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.stages.orienting import find_turn
from georges_plugin.pipeline.stages.page import Page


def find(path, degrees):
    with TemporaryDirectory() as folder:
        if degrees:
            turned = Image.open(path).rotate(degrees, expand=True)
            turned.save(path := Path(folder, "page.tif"), compression="raw")
        return find_turn(Page.of(Scan("page", path)), Settings())


def trial(material, folder, turns):
    paths = sorted((material / folder).glob("*/*"))
    jobs = [
        (p, turn) for p in paths if p.suffix in (".jpg", ".png", ".tif", ".jp2") for turn in turns
    ]
    counts = Counter()
    with ProcessPoolExecutor(2) as pool:
        for (path, degrees), found in zip(
            jobs, pool.map(find, *zip(*jobs, strict=True)), strict=True
        ):
            outcome = "right" if found == degrees else "doubtful" if found is None else "other"
            counts[outcome] += 1
            if found != degrees:
                print(path.relative_to(material), f"needs {degrees}, gets {found}")
    print(folder, turns, dict(counts))


if __name__ == "__main__":
    trial(Path(sys.argv[1]), "pages", (90, 180, 270))
    for name in "pages", "volumes", "mixed":
        trial(Path(sys.argv[1]), name, (0,))
