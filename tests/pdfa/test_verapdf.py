"""veraPDF's verdict on every sort of page that we write. `make test-pdfa` fetches it."""

import subprocess

import numpy as np
from binding import in_every_script
from PIL import Image

from georges_plugin import process_document
from material import NAMES, ROOT, manifest_v2, saved


def test_every_sort_of_page_is_pdf_a_2b(georges, book, tmp_path):
    odd = in_every_script(tmp_path / "odd")
    (odd / "broken.jpg").write_bytes(b"no image")
    Image.new("L", (30000, 20), 90).save(odd / "scroll.tif", dpi=(100, 100))
    Image.new("L", (2, 2), 255).save(odd / "tiny.png")
    Image.fromarray(np.random.default_rng(0).integers(0, 255, (99, 77, 3), "u1")).save(
        odd / "z.png"
    )
    said = "--title", "<é\x01> " * 9000, "--metadata", "Creator=A", "--metadata", "Creator=B"
    terms = "--rights", "CC0", "--attribution", "Lent", "--direction", "right-to-left"
    said += "--metadata", "Date=5.3.1921", "--metadata", "Identifier=ark:/1/b"
    said += "--metadata", "Language=gre", "--pdf-picture-dpi", "50"
    georges("clean", odd, "-o", tmp_path / "odd.pdf", "--no-tesseract", *said, *terms, status=1)
    georges("clean", book, "-o", tmp_path / "greys.pdf", "--pdf-greys")
    theirs = manifest_v2(NAMES)
    first = ["https://library.example/canvas/1"]
    theirs["structures"] = [{"@id": "r", "@type": "sc:Range", "label": "Été", "canvases": first}]
    process_document(
        book,
        tmp_path / "out",
        pdf=True,
        pdf_parts=True,
        manifest=saved(tmp_path / "m.json", theirs),
    )

    files = [*tmp_path.glob("*.pdf"), tmp_path / "out/document.pdf"]
    files.append(next(tmp_path.glob("out/contents/pdf/*.pdf")))
    command = "micromamba", "run", "-p", ROOT / ".venv/verapdf", "verapdf", "--format", "text", "-v"
    verdicts = subprocess.run([*command, *files], capture_output=True, text=True).stdout
    assert verdicts.splitlines() == [f"PASS {file} 2b" for file in files]
