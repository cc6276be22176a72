"""The commands and options for the rest of the paper."""

import csv
import itertools

import networkx as nx
import pytest
from support import DATA, cycles, has_cycle, named, pairs_of, random_graph, to_networkx, used_pairs

import certify
import wca
from certify.studies.design import Design
from certify.studies.guidance import plain_cover
from wca.base.context import spend
from wca.closure import minimal
from wca.closure.rounds import Round
from wca.graphs.formats.declared import graph6
from wca.model.exclusion import Anchored

C7 = [DATA / "c7-21.g6", "--anchor", 7, "--depth", 1, "--json"]


def test_a_suggestion_closes_conditionally_and_the_audit_discharges_it(cli, file):
    first = cli("closure", *C7).record
    assert (first["outcome"], first["conditional"]) == ("undecided", False)
    guess = file("".join(f"{u} {i}\n" for u, i in first["suggestion"]))
    second = cli("closure", *C7, "--exclusions", guess).record
    assert (second["outcome"], second["conditional"]) == ("non-hamiltonian", True)
    assert cli("audit", *C7, "--exclusions", guess).record["sound"]


def test_a_false_guess_is_not_passed_off_as_an_outcome(cli, file):
    guess = file("0 1\n3 1\n18 1\n")  # These are all the anchor's neighbours.
    headline = cli("closure", DATA / "dodecahedron.g6", "--exclusions", guess).out.splitlines()[0]
    assert headline.endswith("is non-Hamiltonian, if the given exclusions are true")


def test_exact_counts(cli):
    record = cli("closure", DATA / "dodecahedron.g6", "--depth", 0, "--exact", "--json").record
    assert (record["final"], record["needless"]) == ({"p": 221, "q": 7182}, 23058 - 7182)


@pytest.mark.parametrize("tweak", ["orient", "split"])
def test_tweaks_keep_the_verdict_and_stay_out_of_the_exclusions(tweak):
    for seed in range(40):
        graph = random_graph(seed, (4, 9), directed=seed % 8 == 0)
        result = certify.decide(graph, tweak=tweak)
        assert bool(result.cycle) == has_cycle(graph)
        assert used_pairs(graph, graph.order - 1) <= pairs_of(result.wca)
    total = 3 if tweak == "split" else 1
    assert certify.decide(named("petersen"), tweak=tweak).wca.cases == (total, total)


def test_closure_takes_a_tweak(cli, file):
    record = cli("closure", DATA / "petersen.g6", "--tweak", "split", "--json").record
    assert (record["outcome"], record["cases"]) == ("non-hamiltonian", {"closed": 3, "total": 3})
    record = cli("closure", DATA / "dodecahedron.g6", "--tweak", "orient", "--json").record
    assert (record["outcome"], record["final"]) == ("hamiltonian", record["initial"])
    assert "does not apply" in cli("closure", file("D~{"), "--tweak", "split").out
    ran = cli("closure", DATA / "petersen.g6", "--tweak", "split", "--explain")
    assert (ran.code, "drops cycles" in ran.err) == (2, True)
    with pytest.raises(wca.InputError, match="one direction"):
        wca.close(nx.cycle_graph(5), exclusions=[(0, 1)], tweak="orient")


def test_iso(cli, file):
    shuffled = file(cli("generate", "petersen", 5, 2, "--shuffle").out)
    record = cli("iso", DATA / "petersen.g6", shuffled, "--json").record
    assert (record["verdict"], len(record["mapping"])) == ("isomorphic", 10)
    assert "non-isomorphic" in cli("iso", DATA / "petersen.g6", DATA / "tietze.g6").out


@pytest.mark.parametrize(
    ("arguments", "name"),
    [(["flower", 5], "flower-20"), (["goldberg", 5], "goldberg-40"), (["chvatal", 7, 21], "c7-21")],
)
def test_generate_gives_the_named_graphs(cli, arguments, name):
    made = nx.from_graph6_bytes(cli("generate", *arguments).out.strip().encode())
    assert nx.vf2pp_is_isomorphic(made, to_networkx(named(name)))


def test_random_non_hamiltonian_graphs(cli):
    lines = cli("generate", "non-hamiltonian", 12, "--count", 5, "--seed", 3).out.split()
    assert lines[1] == cli("generate", "non-hamiltonian", 12, "--seed", 4).out.strip()
    for g in map(nx.from_graph6_bytes, map(str.encode, lines)):
        assert nx.is_biconnected(g)
        assert len(nx.k_factor(g, 2).edges) == 12
        assert not has_cycle(wca.as_graph(g))


def test_sparse6_is_written_as_networkx_writes_it():
    for seed in range(200):
        g = nx.gnm_random_graph(2 + seed % 17, seed % 7, seed)
        written = graph6.encode_sparse(wca.as_graph(g)).encode()
        assert nx.utils.graphs_equal(nx.from_sparse6_bytes(written), g)


@pytest.mark.parametrize("arguments", [["flower", 4], ["regular", 3, 7], ["petersen", 5]])
def test_bad_parameters(cli, arguments):
    assert cli("generate", *arguments).code == 2


def study(cli, *arguments):
    ran = cli("study", *arguments)
    assert ran.code == 0
    return list(csv.DictReader(ran.out.splitlines()))


def test_the_studies(cli):
    petersen, _, kleetope = study(cli, "table", "--order", 14)
    assert (petersen["q"], kleetope["q"]) == (petersen["paper_q"], kleetope["paper_q"])
    assert {row["outcome"] for row in study(cli, "random", "--count", 3)} == {"non-hamiltonian"}
    assert [row["order"] for row in study(cli, "snarks", "--order", 28)] == ["20", "28"]
    shares = study(cli, "share", "--order", 14, "--count", 2)
    assert {row["verdict"] for row in shares} == {"hamiltonian", "non-hamiltonian"}


def test_cubic_graphs_are_timed_without_witnesses_for_as_long_as_that_ends(cli, monkeypatch):
    rows = study(cli, "cubic", "--order", 20, "--count", 1, "--depth", 1)
    assert [row["outcome_without_witnesses"] for row in rows] == ["hamiltonian"] * 2
    assert rows[0]["exponent"] and rows[0]["exponent_without_witnesses"]
    monkeypatch.setattr(Design, "brief_limit", 0)

    def endless_without_witnesses(self):
        while not self._closer.run.method.witnesses:
            spend(1_000_000)
        return iter(())

    monkeypatch.setattr(Round, "pairs", endless_without_witnesses)
    rows = study(cli, "cubic", "--order", 20, "--count", 1)
    assert [row["outcome_without_witnesses"] for row in rows] == ["stopped", ""]


def test_the_study_of_the_solvers(cli, tmp_path):
    rows = study(cli, "solvers", "--order", 12, "--plot", tmp_path / "a.png")
    assert [row["input"] for row in rows[::4]] == ["graph", "E", "depth 0", "depth 1"]
    assert [row["answer"] for row in rows] == ["non-hamiltonian"] * 12 + ["closed"] * 4
    assert int(rows[0]["conflicts"]) > 0 and float(rows[-1]["wca_seconds"]) > 0


def test_the_plain_cover_holds_the_cycles_and_no_other_permutation():
    for seed in range(20):
        anchored = Anchored(random_graph(seed, (4, 6)), 1)
        cover = plain_cover(anchored)
        held = [p for p in itertools.permutations(range(cover.n)) if not cover.broken_by(p)]
        assert sorted(map(anchored.cycle, held)) == sorted(cycles(anchored.graph, 1))


def test_the_table_needs_no_file_and_gives_the_exact_closure(cli):
    for name in ("3337", "Hypohamiltonian", "Grinberg", "Thomassen"):
        (row,) = study(cli, "table", "--row", name, "--depth", 0, "--time-limit", 0)
        assert (row["p"], row["q"]) == (row["paper_p"], row["paper_q"])
    (row,) = study(cli, "table", "--row", "Petersen")
    toured = wca.as_graph(nx.compose(to_networkx(named("petersen")), nx.cycle_graph(10)))
    assert int(row["cover_exact"]) == len(used_pairs(toured, 9))


def test_the_studies_of_the_proposals(cli, tmp_path):
    rows = study(cli, "sufficient", "--order", 10, "--depth", 1, "--plot", tmp_path / "a.png")
    assert [row["kind"] for row in rows] == ["snark", "random"]
    for row in rows:
        assert 0 < int(row["least"]) < float(row["random_most"]) * int(row["lines"])
    rows = study(cli, "models", "--order", 10, "--plot", tmp_path / "b.png")
    assert [row["engine"] for row in rows] == ["boolean", "lp", "arcs"] * 2
    assert {row["outcome"] for row in rows} == {"non-hamiltonian"}


def test_a_minimal_set_closes_the_complete_graph_and_needs_every_line(cli, file, tmp_path):
    names = ["a b", 'c"d', "e#", "f\\", "g", "h", "anchor"]
    g = nx.relabel_nodes(nx.complete_bipartite_graph(3, 4), dict(enumerate(names)))
    source, path = tmp_path / "g.graphml", tmp_path / "least"
    nx.write_graphml(g, source)
    found = cli("closure", source, "--depth", 1, "--minimal", path, "--json").record["minimal"]
    _, *lines = path.read_text().splitlines(keepends=True)
    assert found["minimal"]
    assert found["lines"] == len(lines) < found["of"]

    def closure(graph, kept):
        return wca.close(graph, depth=1, exclusions=file("".join(kept)))

    complete = nx.complete_graph(names)
    assert closure(complete, lines).outcome == "non-hamiltonian"
    assert closure(g, lines).initial == wca.close(g).initial
    for k in range(len(lines)):
        assert closure(complete, lines[:k] + lines[k + 1 :]).outcome != "non-hamiltonian"


def test_a_minimal_set_out_of_time_or_out_of_reach(cli, tmp_path, monkeypatch, clock):
    path = tmp_path / "least"
    ran = cli("closure", DATA / "dodecahedron.g6", "--minimal", path, "--json")
    assert (ran.code, ran.record["minimal"], path.exists()) == (0, None, False)
    closes = minimal.Sufficient.closes

    def slowly(search, lines):
        clock.advance(20)
        return closes(search, lines)

    monkeypatch.setattr(minimal.Sufficient, "closes", slowly)
    ran = cli("closure", DATA / "petersen.g6", "--minimal", path, "--time-limit", 600)
    assert (ran.code, "not minimal" in ran.out, "not minimal" in path.read_text()) == (
        3,
        True,
        True,
    )
    assert wca.close(nx.complete_graph(10), exclusions=path).outcome == "non-hamiltonian"
