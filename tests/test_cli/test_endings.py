"""A time limit, a signal or a crash leaves no process and no file behind."""

import json
import os
import shlex
import signal
import subprocess

import psutil
import pytest
from support import COMMAND, DATA, named, wait_for

from certify.engines.elimination.search import tripled
from wca.graphs.formats.graph6 import encode


@pytest.fixture
def start(tmp_path, file):
    """Start on a graph that defeats every engine: Rankin's digraph, made undirected."""
    wide = tripled(named("wide-no/rankin-6.gr"))
    (temporary := tmp_path / "temporary").mkdir()
    started = []

    def begin(*flags):
        process = psutil.Popen(
            [*COMMAND, file(encode(wide)), "--json", "--solver", "pysat", *flags],
            env={**os.environ, "TMPDIR": str(temporary)},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        started.append(process)
        started.extend(wait_for(process.children))
        return process, started[1]

    yield begin
    wait_for(lambda: not any(map(is_alive, started)))
    assert not list(temporary.iterdir())


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_time_limit(start):
    process, _ = start("--time-limit", "4")
    out, _ = process.communicate(timeout=60)
    record = json.loads(out)
    assert (process.returncode, record["verdict"], record["certificate"]) == (3, "unknown", None)


@pytest.mark.parametrize(("sent", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_signal(start, sent, code):
    process, _ = start()
    process.send_signal(sent)
    assert process.communicate(timeout=60) == ("", "")
    assert process.returncode == code


def test_a_crashed_solver(start):
    process, worker = start("--time-limit", "4")
    worker.send_signal(signal.SIGSEGV)
    out, err = process.communicate(timeout=60)
    assert (process.returncode, err) == (3, "")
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
def test_the_verdict_does_not_wait_for_the_wca(cli, tmp_path, question):
    graph, proof = DATA / "goldberg-104.g6", tmp_path / "proof"
    command = [*COMMAND, graph, "--certificate", proof, "--wca-time", "600", *question]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert "non-Hamiltonian" in process.stdout.readline()
        wait_for(proof.exists)
        process.send_signal(signal.SIGINT)
        assert "checked" in process.stdout.read()
        assert process.wait() == 130
    assert cli("check", graph, proof, *question).code == 0
