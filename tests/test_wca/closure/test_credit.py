"""A cycle is credited to the closure only if a test of the closure ended in it."""


import networkx as nx
from support import DATA, is_cycle, named

import wca


def test_a_witness_is_not_passed_off_as_a_deduction(cli, file):
    path = file(nx.to_graph6_bytes(nx.complete_graph(12), header=False))
    for command in ("closure", "decide"):
        text = cli(command, path, "--depth", 1).out
        assert "decided nothing itself" in text
        assert "their search found a cycle" in text
    record = cli("closure", path, "--json").record
    assert (record["outcome"], record["cycle_from"]) == ("hamiltonian", "witnesses")


def test_a_probe_that_forces_every_row_has_found_a_cycle():
    closure = wca.close(named("dodecahedron"), depth=1, until_cycle=True)
    assert (closure.outcome, closure.cycle_from) == ("hamiltonian", "closure")
    assert is_cycle(named("dodecahedron"), closure.cycle)


def test_a_batch_does_not_count_witnesses_as_decisions(cli, file):
    complete = nx.to_graph6_bytes(nx.complete_graph(12), header=False)
    path = file(complete + (DATA / "petersen.g6").read_bytes())
    notes = cli(path, "--depth", 1, "--wca-time", 600).err
    assert "the WCA decided 1 of 2" in notes
    assert "witnesses found a cycle in 1 of the others" in notes
