"""A time limit, a signal or a crash leaves no process and no file behind."""

import json
import os
import shlex
import signal
import subprocess

import networkx as nx
import psutil
import pytest
from support import COMMAND, DATA, named, to_networkx, wait_for

from wca.graphs.convert import as_graph
from wca.graphs.formats.graph6 import encode


@pytest.fixture
def start(tmp_path, file):
    """Start on a graph that is too wide to eliminate, tough, and too hard for a solver."""
    wide = to_networkx(named("hard-no/flower-1004.s6"))
    mesh = nx.relabel_nodes(nx.random_regular_graph(3, 300, 1), lambda v: -v - 1)
    ends = list(zip(wide[0], mesh[-1], strict=True))
    wide = nx.union(wide, mesh)
    wide.add_edges_from(ends)
    wide.remove_nodes_from([0, -1])
    (temporary := tmp_path / "temporary").mkdir()
    started = []

    def begin(*flags):
        process = psutil.Popen(
            [*COMMAND, file(encode(as_graph(wide))), "--json", "--solver", "pysat", *flags],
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
