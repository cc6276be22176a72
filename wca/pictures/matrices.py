"""The matrix P: a row for each vertex but the anchor, and a column for each position."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wca.base.words import short

_MOST_NAMES = 20


def draw_cells(axes: Any, pairs: NDArray[np.int64], most: int, caption: str) -> Any:
    """Shade each cell by its number of live pairs. Return the image, for a colour bar."""
    from matplotlib import colormaps
    from matplotlib.ticker import MaxNLocator

    n, shades = max(len(pairs), 1), colormaps["cividis"].with_extremes(bad="white")
    extent = (0.5, n + 0.5, n - 0.5, -0.5)
    image = axes.imshow(np.where(pairs, pairs, np.nan), shades, vmin=0, vmax=most, extent=extent)
    axes.set_title(caption, fontsize=9)
    axes.set_xlabel("position")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    return image


def name_rows(axes: Any, labels: Sequence[Hashable]) -> None:
    every = math.ceil(len(labels) / _MOST_NAMES) or 1
    names = [short(label, 10) for label in labels[::every]]
    axes.set_yticks(range(0, len(labels), every), names, parse_math=False)
    axes.set_ylabel("vertex")
