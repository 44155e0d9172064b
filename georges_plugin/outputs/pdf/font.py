"""A font without shapes, for text that is searched and copied but never seen."""

from collections.abc import Sequence
from pathlib import Path

import pikepdf
from pikepdf import Dictionary, Name

NAME = "GeorgesInvisible"
PROGRAM = Path(__file__).with_name("invisible.ttf")  # `make font` writes it
EM, ADVANCE, ASCENT = 1000, 500, 800
MOST_CODES = 2**16 - 1
BLOCK = 100  # the most entries that a CMap allows in one
CMAP = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <FFFF> endcodespacerange
{}
endcmap CMapName currentdict /CMap defineresource pop end end"""


def make_font(pdf: pikepdf.Pdf, characters: Sequence[str]) -> pikepdf.Object:
    """Return a font whose codes count from 1 through these characters, all with one glyph."""
    rows = [
        f"<{code:04X}><{text.encode('utf-16-be').hex()}>" for code, text in enumerate(characters, 1)
    ]
    blocks = (rows[start : start + BLOCK] for start in range(0, len(rows), BLOCK))
    table = "\n".join(f"{len(b)} beginbfchar\n{' '.join(b)}\nendbfchar" for b in blocks)
    return pdf.make_indirect(
        Dictionary(
            Type=Name.Font,
            Subtype=Name.Type0,
            BaseFont=Name(f"/{NAME}"),
            Encoding=Name("/Identity-H"),
            DescendantFonts=[_glyphs(pdf)],
            ToUnicode=pdf.make_stream(CMAP.format(table).encode()),
        )
    )


def share_glyphs(pdf: pikepdf.Pdf) -> None:
    """Make the pages share one copy of the font's program, since each came with its own."""
    shared = None
    for page in pdf.pages:
        for _, font in page.Resources.get("/Font", Dictionary()).items():
            shared = font.DescendantFonts[0] if shared is None else shared
            font.DescendantFonts = [shared]


def _glyphs(pdf: pikepdf.Pdf) -> pikepdf.Object:
    descriptor = Dictionary(
        Type=Name.FontDescriptor,
        FontName=Name(f"/{NAME}"),
        Flags=5,  # fixed pitch, symbolic
        FontBBox=[0, ASCENT - EM, ADVANCE, ASCENT],
        Ascent=ASCENT,
        Descent=ASCENT - EM,
        CapHeight=ASCENT,
        ItalicAngle=0,
        StemV=80,
        FontFile2=pdf.make_stream(program := PROGRAM.read_bytes(), Length1=len(program)),
    )
    return pdf.make_indirect(
        Dictionary(
            Type=Name.Font,
            Subtype=Name.CIDFontType2,
            BaseFont=Name(f"/{NAME}"),
            CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
            FontDescriptor=pdf.make_indirect(descriptor),
            DW=ADVANCE,
            CIDToGIDMap=pdf.make_stream(b"\0\0" + b"\0\1" * MOST_CODES),
        )
    )
