"""The peers, as their users would run them: peers.py cpsat|clingo FILE. Neither gives a proof."""

from __future__ import annotations

import sys

import wca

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


if __name__ == "__main__":
    for each in wca.read(sys.argv[2]):
        print({"cpsat": cpsat, "clingo": clingo}[sys.argv[1]](each))
