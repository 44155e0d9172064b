"""A font without shapes, for text that is searched and copied but never seen."""

import io
from collections.abc import Sequence
from functools import cache

import pikepdf
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from pikepdf import Dictionary, Name

NAME = "GeorgesInvisible"
EM, ADVANCE, ASCENT = 1000, 500, 800
MOST_CODES = 2**16 - 1
BLOCK = 100  # the most entries that a CMap allows in one
CMAP = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <FFFF> endcodespacerange
{}
endcmap CMapName currentdict /CMap defineresource pop end end"""


def font_for(pdf: pikepdf.Pdf, characters: Sequence[str]) -> pikepdf.Object:
    """The codes count from 1 through these characters. All have one glyph, and one width."""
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
    """Each page came with its own copy of the font's program."""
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
        FontFile2=pdf.make_stream(_program(), Length1=len(_program())),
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


@cache
def _program() -> bytes:
    """The glyph is a diagonal without area: PDFium takes a character's box from its outline."""
    names, builder = [".notdef", "blank"], FontBuilder(EM, isTTF=True)
    pen = TTGlyphPen(None)
    pen.moveTo((0, ASCENT - EM))
    pen.lineTo((ADVANCE, ASCENT))
    pen.closePath()
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap({32: "blank"})
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "blank": pen.glyph()})
    builder.setupHorizontalMetrics(dict.fromkeys(names, (ADVANCE, 0)))
    builder.setupHorizontalHeader(ascent=ASCENT, descent=ASCENT - EM)
    builder.setupNameTable({"familyName": NAME, "styleName": "Regular", "psName": NAME})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    builder.updateHead(created=2**31, modified=2**31)  # no date, so that the bytes never change
    builder.font.recalcTimestamp = False
    builder.save(file := io.BytesIO())
    return file.getvalue()
