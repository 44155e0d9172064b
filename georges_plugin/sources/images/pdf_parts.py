"""What a page of a PDF draws: its limits, and its damage.

PDFium shows no mask to its caller, and leaves out what it cannot read. So pikepdf reads these.
"""

import logging
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

import pikepdf
from pikepdf import Array, Dictionary, Name, Stream

from georges_plugin.sources.images import codestream, jpeg
from georges_plugin.sources.images.header import check_size
from georges_plugin.sources.images.holding import Holder
from georges_plugin.sources.images.zeros import ZEROED, has_run
from georges_plugin.storage.limits import MAX_FRAMES

RESOURCES = {"Do": "/XObject", "gs": "/ExtGState", "scn": "/Pattern", "SCN": "/Pattern"}
CHANNELS = {"/DeviceRGB": 3, "/DeviceCMYK": 4}
LOST = "a part of the page is missing from the file"
CORRUPT = "the data of an image is corrupt or cut short"
UNREADABLE = pikepdf.PdfError, RuntimeError, TypeError, ValueError, IndexError
MOST_XMP = 1 << 22  # bytes
CHUNK, LONG_ZEROS = 1 << 14, bytes(64)

# Without a handler, its notes go to stderr, where any line fails a Goobi step.
logging.getLogger("pikepdf").addHandler(logging.NullHandler())


class Parts:
    """These are a page's images, with their masks. Finding them refuses any that is too large.

    `masks` has the size of each image that is transparent somewhere, with that of its finest mask.
    """

    def __init__(
        self,
        path: Path,
        page: Any = None,
        resources: Any = None,
        is_repaired: bool = False,
        checks: bool = True,
    ) -> None:
        self._path, self._seen = path, set[tuple[int, int]]()
        self._deflated: list[tuple[Any, bytes]] = []
        self._damage: str | None = None
        self.masks: dict[tuple[int, ...], tuple[int, ...]] = {}
        if not isinstance(page, Dictionary):
            return
        contents = _listed(page.get("/Contents"))
        # A page whose content is lost reads as one that has none.
        if not all(isinstance(part, Stream) for part in contents) or (is_repaired and not contents):
            self._damage = LOST
        elif checks and any(map(_is_corrupt, contents)):
            self._damage = "the content of the page is corrupt or cut short"
        waiting = [
            (part, resources) for part in (*self._drawn(page, resources), *_list_appearances(page))
        ]
        while waiting:
            part, around = waiting.pop()
            if not isinstance(part, Stream) or part.objgen in self._seen:
                continue
            self._seen.add(part.objgen)
            if "/Width" in part:
                self._damage = (self._checked(part) if checks else None) or self._damage
                self._note_masks(part)
                waiting += [(part.get(mask), None) for mask in ("/SMask", "/Mask")]
            else:
                own = part.get("/Resources", around)
                waiting += [(inner, own) for inner in self._drawn(part, own)]

    def _note_masks(self, image: Any) -> None:
        masks = [mask for name in ("/SMask", "/Mask") if (mask := image.get(name)) is not None]
        with suppress(*UNREADABLE):
            if masks or image.get("/ImageMask") or image.get("/SMaskInData"):
                own, *others = (
                    (int(_at(part, "/Width")), int(_at(part, "/Height")))
                    for part in (image, *masks)
                    if isinstance(part, Stream)
                )
                self.masks[own] = max([own, *others, self.masks.get(own, own)])

    def damage(self, looks_whole: bool) -> str | None:
        """Return any damage. Deflated data is only tried if it looks odd, or if the page does."""
        tried = (part for part in self._deflated if not looks_whole or has_run(part[1]))
        return self._damage or (None if all(_inflates(*part) for part in tried) else CORRUPT)

    def _drawn(self, content: Any, resources: Any) -> Iterator[Any]:
        """Yield the resources that the content uses, since pages may share others."""
        try:
            steps: Any = pikepdf.parse_content_stream(content, " ".join(RESOURCES))
        except UNREADABLE:
            self._damage = LOST
            return
        for operands, operator in steps:
            if len(operands) and isinstance(name := operands[-1], Name):
                kind = RESOURCES.get(str(operator), "")
                part = _at(resources, kind, name)
                if kind == "/XObject" and not isinstance(part, Stream):
                    self._damage = LOST if _at(resources, kind) is not None else self._damage
                yield _at(part, "/SMask", "/G") if kind == "/ExtGState" else part

    def _checked(self, image: Any) -> str | None:
        try:
            size = int(image.get("/Width")), int(image.get("/Height"))
            check_size(self._path, size, "an image or mask of ")
            *outer, last = [str(name) for name in _listed(image.get("/Filter"))] or [""]
            data = _unwrap(image, outer)
        except UNREADABLE:
            return CORRUPT
        if last == "/DCTDecode":
            own = jpeg.read_size(data) or size
            check_size(self._path, own, "an image or mask of ")
            is_cropped = own[0] > size[0] + 16 or own[1] > size[1] + 16
            return (
                "an image is larger than it is declared" if is_cropped else jpeg.find_damage(data)
            )
        if last == "/JPXDecode":
            return codestream.check_codestream(self._path, data[data.find(codestream.START) :])
        if last in ("/CCITTFaxDecode", "/LZWDecode"):
            return ZEROED if LONG_ZEROS in data else None
        if last == "/FlateDecode":
            self._deflated.append((image, data))
        return CORRUPT if not last and len(data) < _least_bytes(image) else None


class Tree:
    """It holds a file's pages, each with its resources, and whether it had to be repaired."""

    def __init__(self, document: Any) -> None:
        self._document, self._repaired = document, set[int]()
        self._pages = list(islice(_walk_pages(document.Root.get("/Pages")), MAX_FRAMES))
        self._is_repaired = bool(document.get_warnings())

    def parts(self, path: Path, frame: int, checks: bool) -> Parts:
        page, resources = self._pages[frame] if frame < len(self._pages) else (None, None)
        self._document.get_warnings()  # those of other pages
        _at(page, "/Contents")  # reading it is what brings out the warnings, and only once
        self._repaired |= {frame} if self._document.get_warnings() else set()
        return Parts(path, page, resources, self._is_repaired or frame in self._repaired, checks)


@contextmanager
def _tree(path: Path, file: BinaryIO) -> Iterator[Tree | None]:
    try:
        document = pikepdf.open(file, inherit_page_attributes=False)
    except (pikepdf.PasswordError, *UNREADABLE):
        document = None
    with document if document is not None else nullcontext():
        yield None if document is None else Tree(document)


_HOLDER = Holder(_tree)


@contextmanager
def open_parts(path: Path, frame: int, checks: bool = True) -> Iterator[Parts]:
    """Yield a page's parts. A file that only PDFium can open is taken to have none."""
    with _HOLDER.opened(path, frame) as tree:
        yield tree.parts(path, frame, checks) if tree else Parts(path)


def read_xmp_and_layout(path: Path) -> tuple[bytes, str]:
    """Return a PDF's XMP record, and how it asks for its pages to be laid out."""
    with (
        suppress(pikepdf.PasswordError, zlib.error, *UNREADABLE),
        pikepdf.open(path, inherit_page_attributes=False) as document,
    ):
        record, layout = (document.Root.get(key) for key in ("/Metadata", "/PageLayout"))
        xmp = bytes(record.read_raw_bytes()) if isinstance(record, Stream) else b""
        if xmp and _listed(_at(record, "/Filter")) == [Name.FlateDecode]:
            xmp = zlib.decompressobj().decompress(xmp, MOST_XMP)
        return xmp, str(layout) if isinstance(layout, Name) else ""
    return b"", ""


def _unwrap(image: Any, filters: list[str]) -> bytes:
    """Return an image's data with these outer filters undone. The image stays as it is."""
    if not filters:
        return bytes(image.read_raw_bytes())
    with pikepdf.new() as scratch:
        copy = scratch.make_stream(image.read_raw_bytes(), Filter=[Name(name) for name in filters])
        return bytes(copy.read_bytes())


def _walk_pages(root: Any) -> Iterator[tuple[Any, Any]]:
    """Yield the pages with their resources. A lost one counts, as it does for PDFium."""
    waiting, seen = [(root, None)], set()
    while waiting:
        node, resources = waiting.pop()
        own = _at(node, "/Resources")
        resources = resources if own is None else own
        if not isinstance(kids := _at(node, "/Kids"), Array):
            yield node, resources
        elif not (node.is_indirect and node.objgen in seen):
            seen.add(node.objgen)
            waiting += [(kid, resources) for kid in reversed(_listed(kids))]


def _list_appearances(page: Any) -> Iterator[Any]:
    """Yield the appearances of the annotations, which are drawn with the page."""
    for note in _listed(page.get("/Annots")):
        look = _at(note, "/AP", "/N")
        yield from (state for _, state in look.items()) if isinstance(look, Dictionary) else [look]


def _at(node: Any, *keys: Any) -> Any:
    for key in keys:
        node = node.get(key) if isinstance(node, Dictionary | Stream) else None
    return node


def _listed(value: Any) -> list[Any]:
    return list(value.as_list()) if isinstance(value, Array) else [] if value is None else [value]


def _least_bytes(image: Any) -> int:
    space, bits = image.get("/ColorSpace"), image.get("/BitsPerComponent")
    channels = CHANNELS.get(str(space), 1) if isinstance(space, Name) else 1
    depth = channels * bits if isinstance(bits, int) else 1
    return int(image.Width) * int(image.Height) * depth // 8


def _is_corrupt(content: Any) -> bool:
    """Return whether a page's content inflates only in part, which both readers pass over."""
    if _listed(content.get("/Filter")) != [Name.FlateDecode]:
        return False
    inflater = zlib.decompressobj()
    try:
        data = content.read_raw_bytes()
        for start in range(0, len(data), CHUNK):
            inflater.decompress(data[start : start + CHUNK])
    except (zlib.error, *UNREADABLE):
        return True
    return bool(data.strip()) and not inflater.eof


def _inflates(image: Any, data: bytes) -> bool:
    """Return whether there is enough, with the right checksum if it has one. Nothing is kept."""
    inflater, count, needed = zlib.decompressobj(), 0, _least_bytes(image)
    with suppress(zlib.error):
        for start in range(0, len(data), CHUNK):
            count += len(inflater.decompress(data[start : start + CHUNK]))
            if inflater.eof or count > 64 * needed + CHUNK:
                break
        return count >= needed
    return False
