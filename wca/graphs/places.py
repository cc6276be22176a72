"""The positions that a graph brings with it. They are only for pictures, so bad ones are
dropped."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float]
Positions = NDArray[np.float64]
_FARTHEST = 1e100  # Its square is still a number.


def as_point(value: Any) -> Point | None:
    """Two numbers, or text such as "1.5,2!" or "(1, 2)"."""
    if isinstance(value, str):
        value = value.strip('()[]"! ').split(",")
    try:
        x, y = map(float, value)
    except (TypeError, ValueError, OverflowError):
        return None
    return (x, y) if math.hypot(x, y) < _FARTHEST else None


def point_in(attributes: Mapping[Any, Any]) -> Point | None:
    """From a vertex's `pos`, or its `x` and `y`, which GML keeps under `graphics`."""
    if isinstance(graphics := attributes.get("graphics"), Mapping) and "x" in graphics:
        attributes = graphics
    return as_point(attributes.get("pos")) or as_point((attributes.get("x"), attributes.get("y")))


def positions_of(points: Iterable[Point | None]) -> Positions | None:
    """An array, if each vertex has a point."""
    rows = []
    for point in points:
        if point is None:
            return None
        rows.append(point)
    return np.array(rows, float).reshape(-1, 2)
