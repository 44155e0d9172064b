"""Where a run's processor time goes, in one process: `parts.py DOC OUT`. `speed.py` calls it."""

import sys
import time
from collections import Counter
from functools import wraps
from importlib import import_module

from georges_plugin.pipeline.workers.pool import own_this_process

# Each part has its budget in milliseconds a page, and the functions whose own time it is.
PARTS = {
    "finding the other side": (35, ["pipeline.stages.other_side:match_sides"]),
    "both networks": (
        75,
        [f"imaging.layout.predictions:predict_{name}" for name in ("regions", "marks")],
    ),
    "outlines, kind, profile": (
        25,
        [f"pipeline.stages.analyse:{n}" for n in ("_find_kind", "profile_page", "find_doubts")],
    ),
    "plan and audit": (
        45,
        ["pipeline.stages.render:make_ground", "hooks:plan_page", "hooks:audit"],
    ),
    "the cache on disk": (10, [f"storage.scratch_cache:ScratchCache.{n}" for n in ("get", "put")]),
    "imports": (25, []),
    "all else": (165, []),
}
spent, inner = Counter(), [0.0]


def timed(part, function):
    @wraps(function)
    def call(*arguments, **keywords):
        start = time.process_time()
        inner.append(0.0)
        try:
            return function(*arguments, **keywords)
        finally:
            took = time.process_time() - start
            spent[part] += took - inner.pop()
            inner[-1] += took

    return call


def main(document, out):
    own_this_process()
    for name in "pipeline.commands.run", "outputs.iiif.resources":
        import_module(f"georges_plugin.{name}")
    for part, (_, places) in PARTS.items():
        for module, name in (place.split(":") for place in places):
            owner = import_module(
                "georges_hooks.stages" if module == "hooks" else f"georges_plugin.{module}"
            )
            if "." in name:
                owner, name = getattr(owner, name.split(".")[0]), name.split(".")[1]
            setattr(owner, name, timed(part, getattr(owner, name)))
    spent["imports"] = time.process_time()
    run = timed("all else", import_module("georges_plugin").process_document)
    pages = len(run(document, out, jobs=1).pages)
    for part, (budget, _) in PARTS.items():
        print(f"    {part:<26}{1000 * spent[part] / pages:5.0f} ms a page, of {budget}")


if __name__ == "__main__":
    main(*sys.argv[1:])
