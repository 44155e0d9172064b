"""The eight orientations of EXIF and TIFF."""

from PIL import Image

UPRIGHTING = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
OPPOSITES = {6: 8, 8: 6}  # the others undo themselves


def upright(image: Image.Image, orientation: int) -> Image.Image:
    return image.transpose(UPRIGHTING[orientation]) if orientation in UPRIGHTING else image


def as_stored(image: Image.Image, orientation: int) -> Image.Image:
    return upright(image, OPPOSITES.get(orientation, orientation))
