"""`count` on many graphs."""

import gzip
import io
import json
import math
import shutil
from dataclasses import replace

import networkx as nx
import pytest
from support import SAMPLES, cycles, random_graph

import certify
import wca
from certify.answers.questions import LabelledQuestion
from certify.batch.items import Done
from certify.batch.recheck import count_confirmed
from wca.base.ranges import UNBOUNDED
from wca.graphs.formats.declared.graph6 import encode

GRAPHS = [random_graph(seed, (2, 8)) for seed in range(40)]
LARGE = wca.as_graph(nx.complete_graph(13))
LINES = list(map(encode, GRAPHS))
COUNTS = [len(list(cycles(g))) // (1 if g.directed else 2) for g in GRAPHS]


@pytest.fixture
def path(file):
    return file("".join(f"{line}\n" for line in LINES))


@pytest.fixture
def out(tmp_path):
    return tmp_path / "counts.jsonl"


def stored(out):
    return [json.loads(line) for line in out.read_text().splitlines()]


def test_a_run_that_was_cut_short_resumes(cli, path, out, tmp_path):
    flags = ["--output", out, "--certificate", tmp_path / "proofs", "--shard", "1/2", "--jobs", 1]
    assert cli("count", path, *flags).out == ""
    whole = out.read_text()
    out.write_text(whole[: len(whole) // 2])
    min((tmp_path / "proofs").iterdir()).unlink()
    kept = out.read_text().count("\n") - 1
    assert f"20 graphs ({kept} from before)" in cli("count", path, *flags, "--resume").err
    found = [(record["graph6"], record["count"]) for record in stored(out)]
    assert found == list(zip(LINES, COUNTS, strict=True))[1::2]
    assert cli("check", path, tmp_path / "proofs", "--shard", "1/2").code == 0


def test_a_file_of_another_run_is_refused(cli, path, out):
    assert cli("count", path, "--output", out, "--shard", "0/9").code == 0
    for command in (["decide"], ["count", "--path"], ["count", "--limit", 2]):
        ran = cli(*command, path, "--output", out, "--shard", "0/9", "--resume")
        assert ran.code == 2 and "other options" in ran.err


@pytest.mark.parametrize("change", [{"count": 4}, {"count": 4, "at_least": 4}, {"checked": False}])
def test_a_changed_count_is_refused(cli, out, tmp_path, change):
    flags = ["C~", "--output", out, "--certificate", tmp_path / "proof"]
    cli("count", *flags)
    out.write_text(json.dumps(stored(out)[0] | change) + "\n")
    ran = cli("count", *flags, "--resume")
    assert ran.code == 2 and "contradicts" in ran.err


def test_version_1_of_the_counts_resumes(cli, out):
    shutil.copy(SAMPLES / "counts-v1.jsonl", out)
    ran = cli("count", SAMPLES / "results.g6", "--output", out, "--resume")
    assert "3 graphs (2 from before)" in ran.err
    assert [record["count"] for record in stored(out)] == [1, 0, math.factorial(4) // 2]


def test_a_workers_count_is_checked_again():
    honest, asked = certify.count(nx.complete_graph(5)), LabelledQuestion()
    sent = 0, honest.graph
    assert count_confirmed(asked, True, sent, Done(*sent, honest)).outcome.count == 12
    other = certify.count(nx.cycle_graph(5))
    for lie in (replace(honest, count=11), replace(honest, certificate=None), other):
        with pytest.raises(certify.EngineError, match="does not pass"):
            count_confirmed(asked, True, sent, Done(*sent, lie))


def test_a_list_cannot_be_stored(cli, out):
    assert cli("count", "C~", "--list", "--output", out).code == 2 and not out.exists()


def histogram_of(counts):
    return [{"count": count, "graphs": counts.count(count)} for count in sorted(set(counts))]


@pytest.mark.parametrize("flags", [[], ["--shard", "0/1"], ["--no-check"]])
def test_the_histogram_is_the_same_by_the_kernel_and_by_the_engines(cli, file, flags):
    """A comment has no index, a bad line has one, and the last graph is beyond the kernel."""
    lines, counts = ["C", *LINES, encode(LARGE)], [*COUNTS, math.factorial(12) // 2]
    path = file("".join(f"{line}\n" for line in [lines[1], "# next", *lines]))
    ran = cli("count", path, "--histogram", "--json", "--jobs", 1, *flags)
    assert ran.code == 2 and "line 3: the graph6 line is truncated" in ran.err
    found = ran.record
    assert found["histogram"] == histogram_of([COUNTS[0], *counts])
    assert (found["graphs"], found["checked"]) == (42, flags != ["--no-check"])
    assert (found["greatest"]["graph6"], found["greatest"]["index"]) == (lines[-1], 42)
    assert (found["least"]["count"], found["least"]["graph6"]) == (0, LINES[COUNTS.index(0)])


@pytest.mark.parametrize("flags", [[], ["--shard", "0/1"]])
def test_a_histogram_with_a_limit_claims_no_greatest(cli, path, flags):
    lines = cli("count", path, "--histogram", "--limit", 2, "--jobs", 1, *flags).out.splitlines()
    more = sum(count >= 2 for count in COUNTS)
    table = ["cycles graphs", f"0 {COUNTS.count(0)}", f"1 {COUNTS.count(1)}", f"2+ {more}"]
    assert [" ".join(line.split()) for line in lines[:-1]] == table
    assert lines[-1].startswith(f"least: 0, in {LINES[COUNTS.index(0)]} (")


def test_a_resumed_histogram_has_the_earlier_graphs(cli, path, out):
    cli("count", path, "--output", out, "--jobs", 1)
    out.write_text("".join(out.read_text().splitlines(keepends=True)[:30]))
    ran = cli("count", path, "--output", out, "--resume", "--histogram", "--json")
    assert ran.record["histogram"] == histogram_of(COUNTS)


@pytest.mark.parametrize("text", ["C~\nCl\nC~\n", "p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n"])
def test_a_look_at_a_pipe_takes_nothing_from_it(cli, monkeypatch, text):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(text.encode()))))
    found = cli("count", "-", "--histogram", "--path", "--json").record
    assert found["histogram"] == histogram_of([12, 4, 12] if "~" in text else [3])


def test_a_graph_that_is_out_of_time_is_in_no_row(cli, file):
    ran = cli("count", file(f"C~\n{encode(LARGE)}\n"), "--histogram", "--time-limit", 0)
    assert ran.code == 3 and "line 2: no count" in ran.err
    assert "unknown       1" in ran.out and "greatest known: 3" in ran.out


def test_a_search_that_kept_nothing_has_an_empty_histogram(cli, file):
    ran = cli("count", file(""), "--histogram", "--json")
    assert (ran.code, ran.record["histogram"], ran.record["least"]) == (0, [], None)


def test_no_limit_is_taken_for_the_mark_of_an_open_range(cli):
    for limit in (UNBOUNDED, UNBOUNDED + 1, 10**30):
        found = cli("count", "C~", "--histogram", "--json", "--limit", limit).record
        assert found["histogram"] == histogram_of([3])
        assert cli("count", "C~", "--json", "--limit", limit).record["count"] == 3
