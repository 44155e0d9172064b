"""Write the font of the PDF's invisible text. It needs fontTools, which GEORGES itself does not."""

import io

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from georges_plugin.outputs.pdf.font import ADVANCE, ASCENT, EM, NAME, PROGRAM


def build_font() -> bytes:
    """Return the font. Its glyph is a diagonal without area, whose box PDFium takes for its own."""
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


if __name__ == "__main__":
    PROGRAM.write_bytes(build_font())
