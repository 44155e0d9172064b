"""What tells one build of GEORGES from another, whatever their version numbers say."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

import xxhash

PACKAGES = "georges_plugin", "georges_hooks"
CODE_AND_WEIGHTS = ".py", ".onnx", ".json"


@cache
def software_digest() -> str:
    """The same wherever the same files are installed."""
    summed = xxhash.xxh3_128()
    for spec in filter(None, map(find_spec, PACKAGES)):
        for path in sorted(Path(str(spec.origin)).parent.rglob("*")):
            if path.suffix in CODE_AND_WEIGHTS:
                summed.update(path.name.encode() + path.read_bytes())
    return summed.hexdigest()
