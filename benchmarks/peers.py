"""The peers, as their users would run them: peers.py cpsat|clingo|cuts FILE. None gives a proof."""

from __future__ import annotations

import sys

import wca

MOST_PAIRWISE = 8
# The usual reachability encoding, with one arc in and one out as cardinality constraints.
PROGRAM = """
1 { on(U, V) : arc(U, V) } 1 :- vertex(U).
1 { on(U, V) : arc(U, V) } 1 :- vertex(V).
reached(V) :- on(0, V).
reached(V) :- reached(U), on(U, V).
:- vertex(V), not reached(V).
"""


def cpsat(graph: wca.Graph) -> bool:
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    model.add_circuit([(u, v, model.new_bool_var("")) for u, v in graph.arcs.tolist()])
    return bool(solver.solve(model) != cp_model.INFEASIBLE)


def clingo(graph: wca.Graph) -> bool:
    from clingo import Control

    control = Control()
    facts = "".join(f"arc({u},{v})." for u, v in graph.arcs.tolist())
    control.add(f"vertex(0..{graph.order - 1}). {facts} {PROGRAM}")
    control.ground([("base", [])])
    return bool(control.solve().satisfiable)


def cuts(graph: wca.Graph) -> bool:
    """Lazy cuts on CaDiCaL: ask for disjoint cycles, and then that an arc leaves each of them."""
    from pysat.card import CardEnc, EncType
    from pysat.solvers import Cadical195

    arcs = {(u, v): k for k, (u, v) in enumerate(graph.arcs.tolist(), 1)}
    leaving, entering = ([{} for _ in range(graph.order)] for _ in range(2))
    for (u, v), k in arcs.items():
        leaving[u][v] = entering[v][u] = k
    solver, top = Cadical195(), len(arcs)
    for ways in (*leaving, *entering):
        if not ways:
            return False
        kind = EncType.pairwise if len(ways) <= MOST_PAIRWISE else EncType.seqcounter
        one = CardEnc.equals(list(ways.values()), top_id=top, encoding=kind)
        solver.append_formula(one.clauses)
        top = max(top, one.nv)
    solver.append_formula([-k, -arcs[v, u]] for (u, v), k in arcs.items() if (v, u) in arcs)
    while solver.solve():
        model = solver.get_model()
        after = {u: v for (u, v), k in arcs.items() if model[k - 1] > 0}
        while after:
            cycle, v = set(), next(iter(after))
            while v in after:
                cycle.add(v)
                v = after.pop(v)
            if len(cycle) == graph.order:
                return True
            for ways in (leaving, entering):
                solver.add_clause([k for u in cycle for w, k in ways[u].items() if w not in cycle])
    return False


if __name__ == "__main__":
    for each in wca.read(sys.argv[2]):
        print({"cpsat": cpsat, "clingo": clingo, "cuts": cuts}[sys.argv[1]](each))
