"""Checksums of the code and the weights that a stage runs, whatever the version number says."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

import xxhash

_OF_A_PAGE = (
    "georges_hooks/stages.py",
    "georges_plugin/imaging",
    "georges_plugin/model",
    "georges_plugin/pipeline/stages",
    "georges_plugin/sources/images",
    "georges_plugin/sources/master.py",
    "georges_plugin/sources/ocr",
    "georges_plugin/storage/markup.py",
)
# The key of rendering holds for delivery too, since only the delivered files are kept.
STAGE_CODE = {
    "analyse": _OF_A_PAGE,
    "render": (*_OF_A_PAGE, "georges_hooks/deep_prior.py", "georges_plugin/outputs"),
}
CODE_AND_WEIGHTS = ".py", ".onnx", ".json", ".ttf"


@cache
def digest_code(stage: str) -> str:
    """Return a checksum that is the same wherever the same files are installed."""
    summed = xxhash.xxh3_128()
    for place in STAGE_CODE[stage]:
        package, _, inside = place.partition("/")
        spec = find_spec(package)
        top = Path(str(spec and spec.origin)).parent / inside
        for path in [top, *sorted(top.rglob("*"))]:
            if path.suffix in CODE_AND_WEIGHTS and path.name != "version.py":
                summed.update(path.name.encode() + path.read_bytes())
    return summed.hexdigest()
