"""What all pictures share: the file, the colours, and text that stays text."""

from __future__ import annotations

import importlib.util
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wca.base.errors import InputError
from wca.base.files import atomic_write

from ..report import title
from ..terminal import plain

if TYPE_CHECKING:
    from wca import Graph

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE, VERMILION, GREY = "#0072B2", "#D55E00", "#999999"
COLOURS = ("#56B4E9", "#E69F00", "#009E73", "#F0E442", "#CC79A7")
MARKERS = "os^Dv"
_STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "font.size": 10,
}


def check_plot(path: str) -> None:
    """Refuse, before any work, a picture that could not be drawn."""
    if Path(path).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError("a picture's name must end in .png, .svg or .pdf", path)
    if not all(map(importlib.util.find_spec, ("matplotlib", "scipy"))):
        raise InputError("--plot needs matplotlib and SciPy: pip install 'wca-certify[plot]'")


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


def short(label: object, most: int = 16) -> str:
    text = plain(label)
    return text if len(text) <= most else text[: most - 1] + "…"


def file_name(graph: Graph) -> str:
    return short(Path(title(graph)).name, 60)


def plain_log_ticks(axis: Any) -> None:
    """matplotlib writes powers of ten as mathematics, which is turned off here."""
    from matplotlib.ticker import LogFormatter, StrMethodFormatter

    axis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axis.set_minor_formatter(LogFormatter())
