"""The eight orientations of EXIF and TIFF."""

from georges_plugin.model.arrays import Pixels

# Whether rows and columns are exchanged, and then in which direction each runs.
UPRIGHTING = {
    2: (False, 1, -1),
    3: (False, -1, -1),
    4: (False, -1, 1),
    5: (True, 1, 1),
    6: (True, 1, -1),
    7: (True, -1, -1),
    8: (True, -1, 1),
}
OPPOSITES = {6: 8, 8: 6}  # the others undo themselves


def turn_upright(pixels: Pixels, orientation: int) -> Pixels:
    """Return a view of the pixels as the EXIF orientation turns them."""
    is_exchanged, down, across = UPRIGHTING.get(orientation, (False, 1, 1))
    return (pixels.swapaxes(0, 1) if is_exchanged else pixels)[::down, ::across]


def as_stored(pixels: Pixels, orientation: int) -> Pixels:
    return turn_upright(pixels, OPPOSITES.get(orientation, orientation))
