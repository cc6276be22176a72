"""The cover as one whole model, for the user's own solver: in memory, or as a file.

`cover` adds most of its clauses only when a model breaks them. Here they all go in.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import numpy as np

from certify.check.formula import Formula
from certify.solvers.cells import CellVariables
from certify.solvers.registry import check_solver
from wca.base.errors import InputError
from wca.base.files import PathLike, large_write
from wca.graphs.convert import GraphLike, as_graph
from wca.graphs.graph import Graph
from wca.model.claims import Exclusions, ExclusionsLike, check_labels, quoted, starting_cover

# About 1.2 GB of DIMACS. That admits E of a cubic graph on 129 vertices.
MAX_LITERALS = 250_000_000
_CLAUSES_A_PIECE = 2000

Report = Callable[[float], object]  # It is told the share of the work that is done.


@dataclass(frozen=True)
class Encoding:
    """A model whose solutions are the Hamilton cycles from the anchor that use no exclusion.

    `model` is a `pysat.formula.CNF` or an `ortools.sat.python.cp_model.CpModel`. `cells` takes each
    (vertex, position) that is not excluded to its variable: a number, or a Boolean variable of the
    model. A cycle of an undirected graph is two solutions, one each way.

    Examples:
        >>> import certify, networkx as nx
        >>> encoding = certify.encode(nx.cycle_graph(4))
        >>> (0, 1) in encoding.cells, (1, 1) in encoding.cells
        (True, False)
    """

    model: Any
    cells: dict[tuple[Hashable, int], Any]
    anchor: Hashable


def encode(
    graph: GraphLike,
    exclusions: ExclusionsLike = (),
    *,
    anchor: Hashable | None = None,
    solver: str = "pysat",
) -> Encoding:
    """Encode what E and the exclusions leave, for a solver of your own.

    Args:
        graph: Anything that `wca.as_graph` takes.
        exclusions: A `wca.Exclusions`, a file of them, or tuples (u, i) and (u, i, v, j).
        anchor: The vertex at which cycles start; by default the last.
        solver: "pysat" or "cpsat".

    Returns:
        The formula or model, with the variable of each cell.

    Raises:
        InputError: The graph or an option cannot be used.

    Examples:
        >>> import networkx as nx
        >>> from pysat.solvers import Solver
        >>> square = encode(nx.cycle_graph(4))
        >>> with Solver(bootstrap_with=square.model) as solver:
        ...     len(list(solver.enum_models()))
        2
    """
    check_solver(solver)
    whole = _Whole(Exclusions(*starting_cover(as_graph(graph), exclusions, anchor)))
    if solver == "pysat":
        from pysat.formula import CNF

        formula = CNF()
        formula.clauses, formula.nv = list(whole.clauses()), whole.variables
        return Encoding(formula, whole.cells, whole.anchor)
    from certify.solvers.cpsat import CpSat

    backend = CpSat()
    backend.fresh(len(whole.cells))
    for line in whole.lines:
        backend.exactly_one(line)
    backend.add(whole.supports())
    cells = {}
    for cell, number in whole.cells.items():
        backend.model.proto.variables[number - 1].name = _name(*cell)
        cells[cell] = backend.model.get_bool_var_from_proto_index(number - 1)
    return Encoding(backend.model, cells, whole.anchor)


def export_cnf(exclusions: Exclusions, path: PathLike, report: Report = lambda _: None) -> None:
    """Write the cover in DIMACS form. A comment line names each cell."""
    check_labels(exclusions._anchored.graph)
    whole = _Whole(exclusions)
    head = [f"c The Hamilton cycles from {quoted(whole.anchor)} that use no exclusion.\n"]
    head += [f"c cell {k} {quoted(v)} {position}\n" for (v, position), k in whole.cells.items()]
    head.append(f"p cnf {whole.variables} {whole.clause_count}\n")
    with large_write(path, whole.literals * (2 + len(str(whole.variables)))) as stream:
        stream.write("".join(head).encode())
        for piece in _pieces(whole.clauses(), whole.clause_count, report):
            stream.write("".join(" ".join(map(str, [*each, "0\n"])) for each in piece).encode())


def export_cpsat(exclusions: Exclusions, path: PathLike, report: Report = lambda _: None) -> None:
    """Write the cover as a CP-SAT model: binary, or text if the name ends in .txt or .pbtxt.

    Protocol buffers that follow each other are read as one, so it is written in parts.
    """
    from ortools.sat.cp_model_pb2 import CpModelProto

    from certify.solvers.cpsat import native

    whole = _Whole(exclusions)
    as_text = os.fspath(path).removesuffix(".gz").endswith((".txt", ".pbtxt"))
    bytes_a_literal = 20 if as_text else 3
    with large_write(path, whole.literals * bytes_a_literal) as stream:

        def write(part: Any) -> None:
            stream.write(str(part).encode() if as_text else part.SerializeToString())

        part = CpModelProto()
        for cell in whole.cells:
            part.variables.add(name=_name(*cell), domain=[0, 1])
        for line in whole.lines:
            part.constraints.add().exactly_one.MergeFrom(_literals(native(line)))
        write(part)
        for piece in _pieces(whole.supports(), whole.clause_count, report):
            part = CpModelProto()
            for clause in piece:
                part.constraints.add().bool_or.MergeFrom(_literals(native(clause)))
            write(part)


def _literals(literals: list[int]) -> Any:
    from ortools.sat.cp_model_pb2 import BoolArgumentProto

    return BoolArgumentProto(literals=literals)


def _name(vertex: Hashable, position: int) -> str:
    return f"p_{vertex}_{position}"


def _pieces(clauses: Iterator[list[int]], total: int, report: Report) -> Iterator[list[list[int]]]:
    done = 0
    while piece := list(islice(clauses, _CLAUSES_A_PIECE)):
        yield piece
        done += len(piece)
        report(done / total)


class _Whole:
    """The cells' variables, from 1; the `lines` that need exactly one each; and the supports.

    E forbids consecutive vertices without an arc, so such a permutation is a Hamilton cycle.
    """

    def __init__(self, exclusions: Exclusions) -> None:
        anchored, cover = exclusions._anchored, exclusions._cover
        self.anchor = anchored.label
        numbering = Formula(Graph((), np.zeros(0, np.int32)), parity=False)
        self._cells = CellVariables(numbering.fresh, cover)
        self.cells = {
            anchored.name(cell): int(self._cells.variable[cell]) for cell in cover.live_cells()
        }
        # An empty cover has no cell, and one line that cannot have one says so.
        self.lines = [[]] if cover.is_empty() else self._cells.lines()
        self._permutation = [each for line in self.lines for each in numbering.exactly_one(line)]
        self._lengths = self._cells.support_lengths()
        self.variables = numbering.variables
        self.clause_count = len(self._permutation) + int(np.count_nonzero(self._lengths))
        self.literals = sum(map(len, self._permutation)) + int(self._lengths.sum())
        if self.literals > MAX_LITERALS:
            raise InputError(
                f"the model has {self.literals:,} literals, which exceeds the limit of "
                f"{MAX_LITERALS:,}; --export-exclusions and --save are smaller"
            )

    def supports(self) -> Iterator[list[int]]:
        return self._cells.supports(np.flatnonzero(self._lengths))

    def clauses(self) -> Iterator[list[int]]:
        return chain(self._permutation, self.supports())
