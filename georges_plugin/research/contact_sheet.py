"""A contact sheet: the matches side by side, best first."""

from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw, ImageOps

from georges_plugin.imaging.spotting.candidates import Candidate
from georges_plugin.model.arrays import Pixels

COLUMNS, WIDTH, HEIGHT, CAPTION, GAP = 8, 170, 56, 16, 10
NAME_LENGTH = 22


def contact_sheet(matches: Sequence[tuple[Candidate, float]]) -> Pixels:
    across, down = WIDTH + GAP, HEIGHT + CAPTION + GAP
    rows = max(-(-len(matches) // COLUMNS), 1)
    sheet = Image.new("L", (GAP + across * min(len(matches), COLUMNS), GAP + down * rows), 255)
    draw = ImageDraw.Draw(sheet)
    for number, (match, score) in enumerate(matches):
        x, y = GAP + number % COLUMNS * across, GAP + number // COLUMNS * down
        sheet.paste(ImageOps.contain(Image.fromarray(match.crop), (WIDTH, HEIGHT)), (x, y))
        name = match.page[-NAME_LENGTH:].encode(errors="replace").decode()
        draw.text((x, y + HEIGHT + 2), f"{name}  {score:.2f}", fill=0)
    return np.asarray(sheet)
