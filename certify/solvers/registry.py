"""The solvers by name. Each is imported when it is first opened."""

from certify.runtime.turns import Priority
from certify.solvers.backend import Backend
from wca.base.errors import InputError, excerpt
from wca.graphs.graph import Graph

SOLVERS = ("pysat", "cpsat")


def open_backend(name: str, graph: Graph | None) -> Backend:
    check_solver(name)
    if name == "cpsat":
        from certify.solvers.cpsat import CpSat

        return CpSat().start(graph)
    from certify.solvers.cadical import Cadical

    return Cadical().start(graph)


def check_solver(name: str, *others: str) -> None:
    if name not in (*SOLVERS, *others):
        raise InputError(f"unknown solver {excerpt(name)}; use {', '.join((*others, *SOLVERS))}")


def solver_priority(name: str, cores: int) -> Priority:
    """For a solver whose answer is awaited. CP-SAT uses all the cores, and is timed."""
    return Priority(cores=cores, counts_work=False) if name == "cpsat" else Priority()
