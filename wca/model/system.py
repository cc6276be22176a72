"""System 2 of the paper, and the triply stochastic model within it, on OR-Tools' LP solvers."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from ortools.linear_solver.python import model_builder_helper as ortools

from wca.base.errors import InputError, SolverFailure
from wca.base.files import PathLike, atomic_write
from wca.base.rows import Cell
from wca.model.cover import Cover, Pair
from wca.model.exclusion import Anchored

MAX_SOLVED_PAIRS = 150_000
MAX_EXPORTED_PAIRS = 2_500_000
# GLOP's simplex wins up to about this many variables, and HiGHS's interior point beyond.
_SIMPLEX_VARIABLES = 1000

Values = NDArray[np.float64]


class System:
    """A variable for each live cell, then one for each live pair. Ẽ's variables are left out.

    With `arcs`, only pairs at consecutive positions have one: each is an arc at a position, and a
    cell's variable is both what enters it and what leaves it. Then P's rows sum over a tail or a
    head, and its columns over a position. `checkpoint` is called often, and may raise.
    """

    def __init__(
        self, cover: Cover, checkpoint: Callable[[], None] = lambda: None, *, arcs: bool = False
    ) -> None:
        self.n, self._arcs = cover.n, arcs
        self.cells = cover.live_cells()
        self._checkpoint = checkpoint
        number = np.cumsum(cover.cells()).reshape(self.n, self.n) - 1
        gaps = abs(np.arange(self.n) - np.arange(self.n)[:, None])
        near = gaps == 1 if arcs else gaps > 0
        later = [number[u + 1 :][cover.partners((u, i))[u + 1 :] & near[i]] for u, i in self.cells]
        firsts = np.repeat(np.arange(len(later)), [len(partners) for partners in later])
        self._ends = np.stack([firsts, np.concatenate([firsts[:0], *later])], axis=1)
        self.size = len(self.cells) + len(self._ends)
        self._model: ortools.ModelBuilderHelper | None = None

    def pair(self, variable: int) -> Pair:
        """The two cells of a variable; for a cell's own variable, that cell twice."""
        k = variable - len(self.cells)
        a, b = (variable, variable) if k < 0 else self._ends[k]
        return self.cells[a], self.cells[b]

    def optimum(self, variable: int, sense: int) -> Values | None:
        """A solution that maximises (1) or minimises (-1) a variable. None if there is none."""
        self._model = self._model or self._build(cone=False)
        self._model.clear_objective()
        self._model.set_var_objective_coefficient(variable, sense)
        return self._solve(self._model)

    def fix_at_zero(self, variable: int) -> None:
        assert self._model
        self._model.set_var_upper_bound(variable, 0)

    def support(self) -> NDArray[np.bool_]:
        """The variables that are positive in some solution; none if there is no solution.

        Solutions may be scaled and added, so one LP finds them all: it writes each variable as
        y + z with y at most 1, and maximises the sum of the y.
        """
        values = self._solve(self._build(cone=True))
        if values is None:
            raise SolverFailure("the LP solver overlooked the solution 0")
        return values[: self.size] > 0.5

    def mps(self, name: Callable[[Cell], str]) -> str:
        model = self._build(cone=False)
        model.set_name("system2")
        model.set_maximize(False)
        names = {cell: name(cell) for cell in self.cells}
        for variable in range(self.size):
            a, b = self.pair(variable)
            model.set_var_name(variable, f"p_{names[a]}" if a == b else f"q_{names[a]}_{names[b]}")
        return str(model.export_to_mps_string())

    def _equations(self) -> Iterator[tuple[list[int], int | None]]:
        """Each sum, with the cell that it equals, or None for 1."""
        where = np.array(self.cells, np.int64).reshape(-1, 2)
        for side in (0, 1):
            for line in range(max(self.n, 1)):
                yield np.flatnonzero(where[:, side] == line).tolist(), None
        both = np.concatenate([self._ends, self._ends[:, ::-1]])
        variables = np.tile(np.arange(len(self.cells), self.size), 2)
        for side in (1,) if self._arcs else (0, 1):
            keys = both[:, 0] * self.n + where[both[:, 1], side]
            order = np.argsort(keys, kind="stable")
            starts = np.searchsorted(keys[order], np.arange(len(where) * self.n + 1))
            for k, cell in enumerate(self.cells):
                self._checkpoint()
                lines = set(range(self.n)) - {cell[side]}
                for line in lines & {cell[1] - 1, cell[1] + 1} if self._arcs else lines:
                    at = k * self.n + line
                    yield variables[order[starts[at] : starts[at + 1]]].tolist(), k

    def _build(self, *, cone: bool) -> Any:
        model: Any = ortools.ModelBuilderHelper()
        model.set_maximize(True)
        scale = 2 * self.size
        upper = np.full(scale + 1 if cone else self.size, np.inf)
        upper[: self.size * cone] = 1
        model.add_var_array_with_bounds(np.zeros(len(upper)), upper, np.zeros(len(upper), bool), "")
        if cone:
            model.set_objective_coefficients(list(range(self.size)), [1.0] * self.size)
        for terms, cell in self._equations():
            row = model.add_linear_constraint()
            constant = cell is None and not cone
            model.set_constraint_lower_bound(row, constant)
            model.set_constraint_upper_bound(row, constant)
            for offset in (0, self.size) if cone else (0,):
                for variable in terms:
                    model.add_term_to_constraint(row, variable + offset, 1)
                if cell is not None:
                    model.add_term_to_constraint(row, cell + offset, -1)
            if cone and cell is None:
                model.add_term_to_constraint(row, scale, -1)
        return model

    def _solve(self, model: ortools.ModelBuilderHelper) -> Values | None:
        name = "glop" if self.size <= _SIMPLEX_VARIABLES else "highs_lp"
        solver = ortools.ModelSolverHelper(name)
        if name != "glop":
            solver.set_solver_specific_parameters("solver=ipm\noutput_flag=false")
        # HiGHS cannot be interrupted, so its thread is left behind.
        thread = threading.Thread(target=solver.solve, args=(model,), daemon=True)
        thread.start()
        try:
            while thread.is_alive():
                self._checkpoint()
                thread.join(0.05)
        finally:
            if thread.is_alive():
                solver.interrupt_solve()
        if solver.status() == ortools.SolveStatus.INFEASIBLE:
            return None
        if solver.status() != ortools.SolveStatus.OPTIMAL:
            raise SolverFailure(f"the LP solver gave up: {solver.status().name}")
        return np.array(solver.variable_values())


def export(anchored: Anchored, cover: Cover, path: PathLike) -> None:
    """Write System 2 as free MPS. Variables are named by label, or by number if not integers."""
    check_size(cover, MAX_EXPORTED_PAIRS, "an exported LP")
    labels = anchored.graph.labels
    if not all(type(label) is int for label in labels):
        labels = range(len(labels))
    text = System(cover).mps(lambda cell: f"{labels[anchored.vertex(cell[0])]}_{cell[1] + 1}")
    with atomic_write(path) as stream:
        stream.write(text.encode())


def check_size(cover: Cover, most: int, what: str) -> None:
    if (pairs := cover.counts().q) > most:
        raise InputError(f"{what} takes up to {most:,} live pairs; this graph has {pairs:,}")
