"""The pages' files as one PDF/A-2b file. Only a few pages' images are in memory at a time."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, cast

import pikepdf
from pikepdf import Dictionary, Name
from PIL import ImageCms

from georges_plugin.errors import write_error
from georges_plugin.model.report import Report
from georges_plugin.outputs.pdf.catalogue import describe
from georges_plugin.outputs.pdf.font import share_glyphs
from georges_plugin.outputs.pdf.page_file import make_notice
from georges_plugin.outputs.pdf.sizes import choose_sizes, resize_page
from georges_plugin.storage.scratch import Scratch

AT_ONCE = 16  # pages
DATE = slice(24, 36)  # of an ICC profile
FIXED_DATE = bytes([7, 208, 0, 1, 0, 1, *[0] * 6])


def bind(report: Report, pages: Mapping[str, Path], output: Path) -> None:
    """Bind the `pages`, a file for each that is done. A notice stands in for any other."""
    with Scratch() as scratch:
        files = []
        for number, scan in enumerate(report.document.scans):
            if not (path := pages.get(scan.name)):
                name = scan.name.encode("utf-8", "replace").decode()
                notice = make_notice(["This page could not be reproduced.", f"Its scan: {name}"])
                (path := scratch / f"notice-{number}.pdf").write_bytes(notice)
            files.append(path)
        with pikepdf.open(_join(files, scratch)) as pdf:
            share_glyphs(pdf)
            factors = choose_sizes(pages).factors
            for scan, page in zip(report.document.scans, pdf.pages, strict=True):
                resize_page(page, factors.get(scan.name, 1))
            describe(pdf, report)
            pdf.Root.OutputIntents = [_srgb(pdf)]
            with _writing(output) as file:
                pdf.save(
                    file,
                    min_version="1.7",
                    linearize=True,
                    deterministic_id=True,
                    fix_metadata_version=False,
                    object_stream_mode=pikepdf.ObjectStreamMode.generate,
                    stream_decode_level=pikepdf.StreamDecodeLevel.none,
                )
    _close_hints(output)


def count_pages(path: Path) -> int:
    """Return how many pages the PDF has, or 0 if it is missing, cut short or damaged."""
    faults = OSError, pikepdf.PdfError, pikepdf.PasswordError
    with (
        suppress(*faults),
        path.open("rb") as file,
        pikepdf.open(file, attempt_recovery=False) as pdf,
    ):
        return len(pdf.pages)
    return 0


class _QuietWriter(io.RawIOBase):
    """This file keeps its first `error` to itself, and writes nothing after that."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.error: OSError | None = None

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        if not self.error:
            try:
                self._file.write(data)
            except OSError as error:
                self.error = error
        return len(data)


@contextmanager
def _writing(path: Path) -> Iterator[BinaryIO]:
    """Open a file for qpdf, and raise any failure to write it only once qpdf has finished.

    On a full disk, qpdf itself either overlooks the failure or aborts the whole process.
    """
    try:
        with path.open("wb") as file:
            writer = _QuietWriter(file)
            yield cast(BinaryIO, writer)
            if writer.error:
                raise writer.error
    except OSError as error:
        raise write_error(path, error) from error


def _close_hints(path: Path) -> None:
    """Add the line break that PDF/A wants after the stream of hints for the web.

    qpdf 12.4 omits it if the stream's last byte is one. A needless space makes room for it.
    """
    with path.open("r+b") as file:
        found = re.search(rb"/H \[ (\d+) (\d+)", file.read(1024))
        assert found
        start, size = map(int, found.groups())
        file.seek(start)
        head, _, rest = file.read(size).partition(b"stream\n")
        length = int(re.findall(rb"/Length (\d+)", head)[0])
        if rest[length:].startswith(b"endstream"):
            file.seek(start)
            file.write(head.replace(b"<< ", b"<<") + b"stream\n" + rest[:length] + b"\n")


def _join(files: Sequence[Path], scratch: Path) -> Path:
    """Return the files as one. A few pages at a time are read whole, and share one font.

    qpdf joins those parts, since pikepdf's own copying would hold all their images in memory.
    """
    parts = []
    for start in range(0, len(files), AT_ONCE):
        with ExitStack() as opened, pikepdf.new() as part:
            for path in files[start : start + AT_ONCE]:
                source = opened.enter_context(path.open("rb"))
                part.pages.extend(opened.enter_context(pikepdf.open(source)).pages)
            share_glyphs(part)
            parts.append(scratch / f"part-{start}.pdf")
            with _writing(parts[-1]) as file:
                part.save(file, fix_metadata_version=False, deterministic_id=True)
    joined, pages = scratch / "joined.pdf", ["--pages", *map(str, parts), "--"]
    job = pikepdf.Job(["qpdf", "--empty", *pages, str(joined)])
    with job.create_pdf() as whole, _writing(joined) as file:
        whole.save(file, fix_metadata_version=False, deterministic_id=True)
    for path in parts:
        path.unlink()
    return joined


def _srgb(pdf: pikepdf.Pdf) -> Dictionary:
    profile = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    profile[DATE] = FIXED_DATE
    return Dictionary(
        Type=Name.OutputIntent,
        S=Name.GTS_PDFA1,
        OutputConditionIdentifier="sRGB",
        DestOutputProfile=pdf.make_stream(bytes(profile), N=3),
    )
