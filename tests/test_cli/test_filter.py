import subprocess

import networkx as nx
import pytest
import spellings
from support import (
    COMMAND,
    DATA,
    atlas,
    has_cycle,
    named,
    nauty,
    needs_nauty,
    random_graph,
    to_networkx,
)

import wca
from certify.batch import filter as sifting
from certify.engines.sieve.branch import NO
from certify.engines.sieve.job import WRONG
from wca.graphs import families
from wca.graphs.formats.declared import graph6
from wca_cli.main import run


@pytest.mark.parametrize("flags", [[], ["--no-check"]])
def test_agreement_with_brute_force(cli, file, flags):
    graphs = [*atlas(0, 1, 2, 3, 4, 5, 6), *(random_graph(seed, (2, 14)) for seed in range(400))]
    lines = [(graph6.encode(graph) + "\n", has_cycle(graph)) for graph in graphs]
    lines += [(graph6.encode_sparse(g) + "\r\n", has_cycle(g)) for g in graphs if not g.directed]
    path = file("".join(line for line, _ in lines))
    for wanted, more in ((False, []), (True, ["--hamiltonian"])):
        ran = cli("filter", path, *flags, *more)
        assert (ran.code, ran.out) == (0, "".join(line for line, has in lines if has == wanted))
        assert ("NOT checked" in ran.err) == bool(flags)


@pytest.mark.parametrize("k", [29, 31, 32, 33, 35, 64, 65])
def test_the_word_boundaries(cli, file, k):
    graph = families.shuffled(families.petersen(k, 2), k)
    lines = f"{graph6.encode(graph)}\n{graph6.encode_sparse(graph)}\n"
    assert cli("filter", file(lines), "--no-check").out == lines * (k % 6 == 5)


@needs_nauty
def test_agreement_with_nauty(cli, file):
    cubic = nauty("geng", "-q", "-c", "-d3", "-D3", "14")
    assert cli("filter", file(cubic)).out == nauty("cubhamg", given=cubic)
    assert cli("filter", file(nauty("geng", "-q", "7")), "--hamiltonian").out.count("\n") == 383


def test_the_kernel_takes_no_line_that_the_reader_refuses(cli, file):
    whole = [graph6.encode(families.flower(3)), graph6.encode_sparse(families.flower(3)), "&CQ_O"]
    damaged = [
        line[:k] + byte + line[k + 1 :]
        for line in whole
        for k in range(len(line))
        for byte in ("", "~", "?", "o", "!", "~~")
    ]
    path = file("".join(f"{line}\n" for line in ["Cl", *damaged]))
    decided = cli(path, "--json", "--no-wca", "--format", "graph6", "--jobs", 1)
    sifted = cli("filter", path, "--no-check")
    assert sifted.err.count("error") == decided.err.count("error") > 20
    assert sifted.out.count("\n") == sum(not record["cycle"] for record in decided.records)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_headers_comments_and_encodings(cli, file, encoding):
    ran = cli("filter", file(">>graph6<<Cl\n\n# next\nCs".encode(encoding)))
    assert (ran.code, ran.out) == (0, "Cs\n")


def test_out_of_time_is_neither_kind(cli, file, tmp_path):
    hard = (DATA / "hard-no" / "flower-1004.s6").read_text()
    path, aside = file(f"Cs\n{hard}Cl\n"), tmp_path / "aside"
    ran = cli("filter", path, "--time-limit", 0, "--unknown", aside)
    assert (ran.code, ran.out, aside.read_text()) == (3, "Cs\n", hard)
    ran = cli("filter", path, "--time-limit", 0, "--hamiltonian")
    assert (ran.code, ran.out) == (3, "Cl\n")
    assert hard in ran.err


def test_an_answer_that_the_checker_refuses_is_a_dispute(cli, file, monkeypatch):
    def sift(*arguments):
        arguments[-2][:] = WRONG, NO

    monkeypatch.setattr(sifting, "sift", sift)
    ran = cli("filter", file("Cl\nCs\n"))
    assert (ran.code, ran.out) == (1, "Cs\n")
    assert "line 1: ENGINES DISAGREE" in ran.err


def test_a_closed_pipe_is_quiet():
    command = subprocess.list2cmdline([*COMMAND, "filter"])
    ran = subprocess.run(
        f"yes Cs | {command} | head -1", shell=True, text=True, capture_output=True
    )
    assert (ran.stdout, ran.stderr) == ("Cs\n", "")


def test_a_line_comes_out_before_the_next_goes_in():
    with subprocess.Popen([*COMMAND, "filter"], stdin=-1, stdout=-1, stderr=-1, bufsize=0) as tool:
        tool.stdin.write(b"Cs\n")
        assert tool.stdout.readline() == b"Cs\n"


def test_a_sparse6_line_without_an_end_gets_a_note(cli, file):
    assert "cut short" in cli("filter", file(":Cdv")).err
    assert "cut short" not in cli("filter", file(":Cdv\n")).err


@pytest.mark.parametrize("name", ["planar_code", "multi_code"])
@pytest.mark.parametrize("headed", [True, False])
def test_binary_records_are_copied_unchanged(capsysbinary, file, name, headed):
    graphs = [random_graph(seed, (1, 9), directed=False) for seed in range(1, 3000, 7)]
    large = [families.flower(17), families.petersen(70, 1), families.petersen(149, 2)]
    answers = [has_cycle(graph) for graph in graphs] * 9 + [False, True, False]

    def record(graph):
        word = "B" if graph.order < 256 else ">H"
        return spellings.code(to_networkx(graph), name == "multi_code", word)

    records = list(map(record, graphs)) * 9 + list(map(record, large))
    header = f">>{name}<<".encode() * headed
    data = header + b"".join(records[:999]) + header + b"".join(records[999:])
    assert run(["filter", str(file(data))]) == 0
    kept = (record for record, answer in zip(records, answers, strict=True) if not answer)
    assert capsysbinary.readouterr().out == header + b"".join(kept)
    assert run(["filter", str(file(data[:-1]))]) == 2
    assert b"truncated inside record %d" % len(records) in capsysbinary.readouterr().err


def test_a_faulty_binary_record_gets_no_verdict(cli, file):
    ran = cli("filter", file(b">>planar_code<<\3\2\3\0\1\3\0\1\0"))
    assert (ran.code, ran.out) == (2, ">>planar_code<<")
    assert "record 1: an edge is listed at one end only" in ran.err


def answers(graph):
    """By brute force: a path, hypohamiltonian, hypotraceable."""
    g = to_networkx(graph)

    def cycle(h):
        return has_cycle(wca.as_graph(h))

    def path(h):
        apex = nx.compose(h, type(h)(e for v in h for e in ((v, -1), (-1, v))))
        return len(h) == 1 or cycle(apex)

    def critical(test):
        return len(g) > 0 and not test(g) and all(test(g.subgraph(set(g) - {v})) for v in g)

    return {
        "--path": not path(g),
        "--hypohamiltonian": critical(cycle),
        "--hypotraceable": critical(path),
    }


def test_the_other_questions_against_brute_force(cli, file):
    graphs = [*atlas(0, 1, 2, 3, 4, 5), *(random_graph(seed, (2, 10)) for seed in range(150))]
    graphs += [named("petersen"), wca.as_graph(named("petersen"), directed=True), named("tietze")]
    known = [(graph6.encode(graph) + "\n", answers(graph)) for graph in graphs]
    path = file("".join(line for line, _ in known))
    for flag in known[0][1]:
        ran = cli("filter", path, flag)
        assert (ran.code, ran.out) == (0, "".join(line for line, kept in known if kept[flag]))
        assert ran.out
    assert cli("filter", path, "--hypohamiltonian", "--path").code == 2


def test_the_properties_on_named_graphs(cli, file):
    """Thomassen's hypotraceable graph joins four Petersen graphs, each without a vertex."""
    g = nx.disjoint_union_all([nx.petersen_graph()] * 4)
    g.remove_nodes_from([0, 10, 20, 30])
    g = nx.relabel_nodes(g, {11: 1, 31: 21})
    g.add_edges_from([(4, 24), (5, 25), (14, 34), (15, 35)])
    thomassen = graph6.encode(wca.as_graph(g)) + "\n"
    lines = [graph6.encode(named(name)) + "\n" for name in ("coxeter", "flower-76", "horton")]
    path = file("".join([*lines, thomassen]))
    assert cli("filter", path, "--hypohamiltonian").out == "".join(lines[:2])
    assert cli("filter", path, "--hypotraceable").out == thomassen
