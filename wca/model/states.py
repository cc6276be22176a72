"""The paper's state matrices: what is left of Q as a run goes on."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wca.base.rows import unpack
from wca.model.cover import Counts, Cover, counts_words

_MOST_SIDE_OF_Q = 15


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class State:
    """`p[u, i]` counts the live pairs of a cell. Rows are the vertices but the anchor.

    `q` is the n² × n² matrix itself, for up to 16 vertices. An `assumed` state is that of a
    copy under an assumption.

    Examples:
        >>> import networkx as nx, wca
        >>> states = []
        >>> _ = wca.close(nx.petersen_graph(), on_state=states.append)
        >>> states[0].p.shape
        (9, 9)
    """

    seconds: float
    counts: Counts
    p: NDArray[np.int64]
    q: NDArray[np.bool_] | None
    assumed: bool

    @classmethod
    def of(cls, cover: Cover, seconds: float, *, assumed: bool = False) -> State:
        n, live = cover.n, cover.cells()
        blocks, q = cover.blocks & cover.live, None
        if n <= _MOST_SIDE_OF_Q:
            flags = unpack(blocks, n) & live[:, :, None, None]
            q = flags.transpose(0, 2, 1, 3).reshape(n * n, n * n)
        p = (np.bitwise_count(blocks).sum(axis=(2, 3), dtype=np.int64) - 1) * live
        return cls(seconds=seconds, counts=cover.counts(), p=p, q=q, assumed=assumed)

    def plot(self, ax: Any = None) -> Any:
        """Draw P, each cell shaded by its live pairs, and return the matplotlib axes."""
        from wca.pictures.figures import axes_or_new
        from wca.pictures.matrices import draw_cells

        axes = axes_or_new(ax)
        image = draw_cells(axes, self.p, self.p.max(initial=1), self._caption())
        axes.figure.colorbar(image, ax=axes, label="live pairs (white: dead)", shrink=0.85)
        return axes

    def _caption(self) -> str:
        when = f"{float(f'{self.seconds:.2g}'):g} s"
        if self.assumed:
            when += ", under an assumption"
        return f"P at {when}\n{counts_words(self.counts)}"

    def __repr__(self) -> str:
        return "<State of {}: {}>".format(*self._caption().splitlines())
