"""What the cases gain over one fixed relative triple: `cases_gain.py MATERIAL OUT`.

Both only filter the page. They are scored on the plain scans, and on the pages where
tools/ghost.py plants show-through.
"""

import json
import multiprocessing
import subprocess
import sys
from pathlib import Path

from georges_plugin import Settings, hookimpl, plugin_manager
from georges_plugin.pipeline.commands.clean import clean_to_images
from georges_plugin.reasoning.methods import usual_prediction

material, out = Path(sys.argv[1]), Path(sys.argv[2])
ALONE = Settings(jobs=1, flatten=False, pictures=False, margins=False, colour="grey")


class Fixed:
    """The median of the starter cases, placed between each page's own ink and paper."""

    @hookimpl
    def georges_predict_triple(self, index, cases):
        return usual_prediction(cases, index.tones)


def clean(source, target, is_fixed):
    clean_to_images(plugin_manager([Fixed()] * is_fixed), source, target / source.name, ALONE)


def tool(name, *arguments):
    command = [sys.executable, "-B", material / "tools" / name, *arguments]
    return subprocess.check_output(command, text=True).splitlines()[-1:]


planted = out / "planted"
if not planted.exists():
    tool("ghost.py", "make", planted)
books = [*material.glob("pages/*/"), *(p for p in planted.glob("*/") if p.name != "truth")]
for title, is_fixed in ("cases", False), ("fixed", True):
    jobs = [(book, out / title / book.parent.name, is_fixed) for book in books]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        pool.starmap(clean, jobs, 1)
    (plain,) = tool("score.py", "pages", out / title / "pages")
    (ghosted,) = tool("ghost.py", "score", planted, out / title / "planted")
    print(title, json.loads(plain), json.loads(ghosted))
