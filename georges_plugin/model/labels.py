"""The labels that the region network and the marks network give to a place on a scan."""

PAPER, TONES, SURROUND, KEPT, COVER = REGIONS = range(5)
"""Paper with its strokes; a picture or tint; the bed, gutter and edges; a chart, label or band;
any place on a scan that has no leaf, such as a cover."""

BARE, DARK, LIGHT = range(3)
"""Whether someone made a mark there, and if it is darker or lighter than its ground."""

UNKNOWN = 255
