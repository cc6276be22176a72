"""The arrays that a kernel can take, as its annotations name them.

Each has the type code of its elements, as in Python's `array`, and its number of axes if that is
not 1. A kernel is compiled for just what its annotations say.
"""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from wca.jit.signature import BY_WIDTH

Bytes = Annotated[NDArray[np.uint8], "B"]
Ints = Annotated[NDArray[np.int32], "i"]
Longs = Annotated[NDArray[np.int64], "q"]
Floats = Annotated[NDArray[np.float64], "d"]

ByteTable = Annotated[NDArray[np.uint8], "B", 2]
IntTable = Annotated[NDArray[np.int32], "i", 2]
LongTable = Annotated[NDArray[np.int64], "q", 2]
FloatTable = Annotated[NDArray[np.float64], "d", 2]

# Bit matrices, as wca/base/rows.py makes them: by matrix, row and word.
Matrices = Annotated[NDArray[np.uint32], "I", 3]
# The same, as a pointer to their rows. A kernel that takes these is compiled for each width of row
# that it meets: 32, 64 or 128 bits.
RowsByWidth = Annotated[Any, BY_WIDTH]
