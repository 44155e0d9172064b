"""Names for the arrays that pass between the stages."""

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.uint8]
"""An image: rows x columns if grey, rows x columns x 3 if RGB."""

Mask = NDArray[np.bool_]
Floats = NDArray[np.floating]
Integers = NDArray[np.integer]
