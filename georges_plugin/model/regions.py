"""What a place on a scan can be."""

PAPER, TONES, SURROUND, KEPT = REGIONS = range(4)
"""Paper with its strokes; a picture or tint; the bed, gutter and edges; a cover, chart or label."""

BARE, DARK, LIGHT = range(3)
"""Whether someone made a mark there, and if it is darker or lighter than its ground."""

UNKNOWN = 255
