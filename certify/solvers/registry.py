"""The solvers by name. Each is imported when it is first opened."""

from certify.runtime.steps import Steps
from certify.solvers.backend import Backend
from wca.base.errors import InputError, excerpt
from wca.graphs.graph import Graph

SOLVERS = ("pysat", "cpsat")


def open_backend(name: str, graph: Graph | None, jobs: int = 1) -> Steps[Backend]:
    check_solver(name)
    if name == "cpsat":
        from certify.solvers.cpsat import CpSat

        return (yield from CpSat(jobs).start(graph))
    from certify.solvers.cadical import Cadical

    return (yield from Cadical().start(graph))


def check_solver(name: str, *others: str) -> None:
    if name not in (*SOLVERS, *others):
        raise InputError(f"unknown solver {excerpt(name)}; use {', '.join((*others, *SOLVERS))}")
