"""Redraw the README's picture from a fixture."""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

docs = Path(__file__).parent
scan = docs.parent / "fixtures/almanach/page-1.jpg"
with tempfile.TemporaryDirectory() as folder:
    cleaned = Path(folder) / "cleaned.png"
    subprocess.run(
        [sys.executable, "-m", "georges_plugin", "clean", scan, "-o", cleaned], check=True
    )
    picture = Image.new("RGB", (1812, 560), "grey")
    for left, path in (4, scan), (908, cleaned):
        picture.paste(Image.open(path).crop((0, 30, 900, 582)), (left, 4))
picture.save(docs / "before-after.jpg", quality=85)
