"""What the cleaning does beyond applying the triple."""

from typing import Literal, NamedTuple

Colour = Literal["auto", "grey", "colour"]
COLOURS: tuple[Colour, ...] = ("auto", "grey", "colour")


class Additions(NamedTuple):
    flatten: bool = True
    pictures: bool = True
    margins: bool = True
    colour: Colour = "auto"


PLAIN = Additions(False, False, False, "grey")
"""The published system."""
