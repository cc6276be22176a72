"""The Weak Closure Algorithm of Swart, Gismondi et al., and the graphs that it runs on.

The names in `__all__` are the public interface. The modules behind them are not.
"""

from typing import TYPE_CHECKING

from wca.lazy import exports

__all__ = [
    "Closure",
    "Counts",
    "Exclusions",
    "Graph",
    "InputError",
    "Interrupted",
    "Outcome",
    "Progress",
    "State",
    "as_graph",
    "close",
    "read",
]

if TYPE_CHECKING:
    from wca.claims import Exclusions
    from wca.closure import Closure, Interrupted, Outcome, Progress, close
    from wca.convert import as_graph
    from wca.cover import Counts
    from wca.errors import InputError
    from wca.formats.reading import read
    from wca.graph import Graph
    from wca.states import State
else:
    __getattr__ = exports(
        __name__,
        {
            "claims": ["Exclusions"],
            "closure": ["Closure", "Interrupted", "Outcome", "Progress", "close"],
            "convert": ["as_graph"],
            "cover": ["Counts"],
            "errors": ["InputError"],
            "formats.reading": ["read"],
            "graph": ["Graph"],
            "states": ["State"],
        },
    )


def __dir__() -> list[str]:
    return __all__
