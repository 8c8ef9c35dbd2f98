"""The array types that all recipes share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]  # of any width: the cache keeps half precision, and WORLD wants double
Integers = NDArray[np.integer]
