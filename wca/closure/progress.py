"""What an onlooker is told of work under way."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from wca.jit.kernel import is_compiling
from wca.model.cover import Counts


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A look at work under way. `case` counts what is left under the current assumption.

    Examples:
        >>> import networkx as nx, wca
        >>> stages = set()
        >>> wca.close(nx.tutte_graph(), progress=lambda look: stages.add(look.stage)).outcome.value
        'non-hamiltonian'
    """

    stage: str
    counts: Counts | None = None
    case: Counts | None = None


Watcher = Callable[[Progress], object]
_COMPILING = Progress(stage="compiling the kernels that this needs")


def showing(watcher: Watcher | None, look: Callable[[], Progress]) -> Callable[[], object] | None:
    """The `progress` for a context, which hands the user's watcher a look."""
    if watcher is None:
        return None
    return lambda: watcher(_COMPILING if is_compiling() else look())
