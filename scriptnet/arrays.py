"""Names for the kinds of array that pass between stages."""

from typing import Any

from numpy.typing import NDArray

# OpenCV's type stubs do not keep the element type, so these document it and do not enforce it.
Grey = NDArray[Any]  # uint8, rows by columns, dark ink on light paper
Colour = NDArray[Any]  # uint8, rows by columns by red, green and blue
Mask = NDArray[Any]  # uint8 or bool, rows by columns, non-zero is ink
Floats = NDArray[Any]
Ints = NDArray[Any]
