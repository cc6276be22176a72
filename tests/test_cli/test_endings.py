"""A time limit, a signal or a crash leaves no process and no file behind."""

import json
import os
import shlex
import signal
import subprocess
import sys
import threading

import networkx as nx
import pytest
from support import COMMAND, DATA, is_alive, named, wait_for

import wca
from certify.structure.digraphs import tripled
from wca.base.context import Context
from wca.graphs.formats.declared.graph6 import encode

# The command, on a clock that stands still until a signal moves it on by an hour.
WITH_A_HELD_CLOCK = """
import signal
from wca.base import context
from wca_cli.main import main
hours = []
context.now = lambda: 3600.0 * len(hours)
signal.signal(signal.SIGUSR1, lambda *_: hours.append(1))
main()
"""


@pytest.fixture
def start(tmp_path, file, spawn):
    """Start on a graph that defeats every engine: Rankin's digraph, made undirected."""
    wide = tripled(named("wide-no/rankin-6.gr"))
    (temporary := tmp_path / "temporary").mkdir()
    started = []

    def begin(*flags):
        env = {**os.environ, "TMPDIR": str(temporary)}
        arguments = file(encode(wide)), "--json", "--solver", "pysat", "--jobs", 1, *flags
        process = spawn(*arguments, env=env, command=[sys.executable, "-c", WITH_A_HELD_CLOCK])
        started.append(process)
        started.extend(wait_for(process.children))
        return process, started[1]

    yield begin
    wait_for(lambda: not any(is_alive(process.pid) for process in started))
    assert not list(temporary.iterdir())


def test_a_time_limit(start):
    process, _ = start("--time-limit", "4")
    process.send_signal(signal.SIGUSR1)
    out, _ = process.communicate(timeout=300)
    record = json.loads(out)
    assert (process.returncode, record["verdict"], record["certificate"]) == (3, "unknown", None)


@pytest.mark.parametrize(("sent", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_signal(start, sent, code):
    process, _ = start()
    process.send_signal(sent)
    assert process.communicate(timeout=300) == ("", "")
    assert process.returncode == code


def test_a_crashed_solver(start):
    process, worker = start("--time-limit", "4", "-v")
    worker.send_signal(signal.SIGSEGV)
    next(line for line in process.stderr if "pysat failed" in line)
    process.send_signal(signal.SIGUSR1)
    out, err = process.communicate(timeout=300)
    assert process.returncode == 3 and "Traceback" not in err
    assert "died" in json.loads(out)["solvers"][0]["note"]


@pytest.mark.parametrize(
    ("arguments", "code"),
    [("convert $0 >&-", 2), ("--help >&-", 2), ("$0 --output $1 >&-", 0), ("convert $1 2>&-", 2)],
)
def test_a_closed_stream_gives_no_traceback(tmp_path, arguments, code):
    command = [
        "sh",
        "-c",
        f"{shlex.join(COMMAND)} {arguments}",
        DATA / "petersen.g6",
        tmp_path / "o",
    ]
    ran = subprocess.run(command, capture_output=True, text=True)
    assert (ran.returncode, ran.stdout) == (code, "")
    assert "Traceback" not in ran.stderr


@pytest.mark.parametrize("question", [[], ["--hypohamiltonian"]])
def test_the_verdict_does_not_wait_for_the_wca(cli, spawn, tmp_path, question):
    graph, proof = DATA / "goldberg-104.g6", tmp_path / "proof"
    process = spawn(graph, "--certificate", proof, "--wca-time", "600", *question)
    assert "non-Hamiltonian" in process.stdout.readline()
    wait_for(proof.exists)
    process.send_signal(signal.SIGINT)
    assert "checked" in process.stdout.read()
    assert process.wait() == 130
    assert cli("check", graph, proof, *question).code == 0


@pytest.mark.parametrize(
    ("arguments", "broken", "code"),
    [
        (["--help"], "stdout", 141),
        (["--version"], "stdout", 141),
        (["--no-such-flag"], "stderr", 2),
        (["convert", "no-such-file"], "stderr", 2),
        (["filter", DATA / "petersen.g6"], "stderr", 0),
    ],
)
def test_a_broken_pipe_is_no_failed_check(spawn, arguments, broken, code):
    reader, writer = os.pipe()
    os.close(reader)
    process = spawn(*arguments, **{broken: writer})
    os.close(writer)
    assert process.wait(300) == code


@pytest.fixture
def one_hard_graph(file):
    """Easy graphs, of which every other one has a cycle, and among them one that takes for ever."""
    lines = ["Cl", "CF"] * 200
    lines.insert(301, encode(tripled(named("wide-no/rankin-6.gr"))))
    return file("\n".join(lines) + "\n")


def test_sigterm_loses_nothing_behind_a_slow_graph(cli, spawn, one_hard_graph, tmp_path):
    out = tmp_path / "results"
    arguments = [one_hard_graph, "--output", out, "--jobs", 2, "--time-limit", 900]

    def records():
        return [json.loads(line) for line in out.read_text().split("\n")[:-1]]

    process = spawn(*arguments, start_new_session=True)
    wait_for(lambda: out.exists() and len(records()) >= 400)
    os.killpg(process.pid, signal.SIGTERM)
    assert process.wait(300) == 130
    before = records()
    assert [record["index"] for record in before] == [k for k in range(401) if k != 301]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("certify.engines.table.ENGINES", [])
        assert "401 graphs (400 from before)" in cli(*arguments, "--resume").err
    after = records()
    assert after.pop(301)["index"] == 301
    assert after == before


def test_ctrl_c_in_filter_prints_what_was_done(cli, monkeypatch, one_hard_graph):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("certify.batch.filter._settle", interrupt)
    ran = cli("filter", one_hard_graph, "--jobs", 1)
    assert (ran.code, ran.out) == (130, "CF\n" * 200)
    assert "kept 200 of 400 graphs" in ran.err
    assert "interrupted" in ran.err


@pytest.mark.parametrize("flags", [[], ["--list"]])
def test_ctrl_c_in_count_prints_what_was_done(cli, monkeypatch, file, flags):
    check = Context.check

    def interrupt_soon(context):
        check(context)
        if context.ticks > 30_000_000 and threading.current_thread() is threading.main_thread():
            raise KeyboardInterrupt

    monkeypatch.setattr(Context, "check", interrupt_soon)
    ran = cli("count", file(encode(wca.as_graph(nx.complete_graph(30)))), "--json", *flags)
    assert (ran.code, ran.record["count"], ran.record["reason"]) == (130, None, "interrupted")
    assert ran.record["at_least"] > 0


def test_a_closure_that_is_out_of_time_is_still_exported(cli, tmp_path):
    flags = "--export-cnf", tmp_path / "cnf", "--export-cpsat", tmp_path / "model.txt"
    ran = cli("closure", DATA / "dodecahedron.g6", "--time-limit", 0, *flags)
    assert ran.code == 3 and all(path.stat().st_size for path in flags[1::2])
