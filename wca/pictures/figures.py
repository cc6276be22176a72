"""What all pictures share: the file, the colours, and text that stays text."""

from __future__ import annotations

import importlib.util
import logging
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from wca.base.errors import InputError
from wca.base.files import atomic_write

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE, VERMILION, GREY = "#0072B2", "#D55E00", "#999999"
COLOURS = ("#56B4E9", "#E69F00", "#009E73", "#F0E442", "#CC79A7")
MARKERS = "os^Dv"
_IMAGES, _SOURCES = (".png", ".svg", ".pdf"), (".tex", ".dot", ".gv")
_MISSING = "drawing needs matplotlib: pip install 'wca-certify[plot]'"
_STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "font.size": 10,
}


def check_plot(path: str, *, of_graph: bool = False) -> None:
    """Refuse, before any work, a picture that could not be drawn."""
    suffix, allowed = Path(path).suffix.lower(), _IMAGES + _SOURCES if of_graph else _IMAGES
    if suffix not in allowed:
        choices = f"{', '.join(allowed[:-1])} or {allowed[-1]}"
        raise InputError(f"a picture's name must end in {choices}", path)
    if suffix in _IMAGES and not importlib.util.find_spec("matplotlib"):
        raise InputError(_MISSING)


def axes_or_new(axes: Any, size: tuple[float, float] | None = None) -> Any:
    """The caller's axes, or else those of a new figure that pyplot will show."""
    if isinstance(axes, str | os.PathLike):
        raise InputError("ax must be matplotlib axes; for a file, use .plot().figure.savefig(path)")
    if axes is not None:
        return axes
    if not importlib.util.find_spec("matplotlib"):
        raise ImportError(_MISSING)
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]


@contextmanager
def figure(path: str, width: float, height: float) -> Iterator[Any]:
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    import matplotlib
    from matplotlib.figure import Figure

    # A label in a script that the font lacks is no reason for a warning.
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(action="ignore"):
        drawn = Figure(figsize=(width, height), layout="constrained")
        yield drawn
        with atomic_write(path) as stream:
            drawn.savefig(stream, format=Path(path).suffix[1:].lower(), dpi=130)


def plain_log_ticks(axis: Any) -> None:
    """matplotlib writes powers of ten as mathematics, which is turned off here."""
    from matplotlib.ticker import LogFormatter, StrMethodFormatter

    axis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axis.set_minor_formatter(LogFormatter())
