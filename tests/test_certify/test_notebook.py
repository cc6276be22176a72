"""The library at the prompt and in a notebook."""

import base64
import itertools
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from importlib.metadata import version
from xml.etree import ElementTree

import igraph
import networkx as nx
import pytest
import rustworkx
from support import COMMAND, DATA, has_cycle, is_alive, named, random_graph, wait_for

import certify
import wca
from certify.batch.inbox import CallerInbox
from wca.base.process import Process


def test_each_result_has_a_short_repr_a_report_and_html():
    g = nx.petersen_graph()
    result, closure = certify.decide(g), wca.close(g, record=True)
    results = [result, closure, certify.replay(closure), certify.count(g), certify.audit(g)]
    results += [certify.verify(g, result.certificate), certify.find_in_cover(g, ())]
    for each in [*results, certify.isomorphism(g, g)]:
        assert repr(each).startswith(f"<{type(each).__name__} for ")
        assert len(repr(each)) < 80
        assert "10 vertices, 15 edges, 3-regular" in str(each)
        assert str(each).splitlines()[0] in ElementTree.fromstring(each._repr_html_()).itertext()


def test_str_is_the_report_of_the_command(cli):
    path = DATA / "dodecahedron.g6"
    assert str(certify.count(next(wca.read(path)))) + "\n" == cli("count", path).out


def test_labels_stay_text_in_html():
    result = certify.decide([("<b>", "&"), ("&", "</svg>")], use_wca=False)
    page = ElementTree.fromstring(result._repr_html_())
    # A notebook's sanitiser keeps these tags. It would strip SVG, and leave the labels as text.
    assert {each.tag for each in page.iter()} == {"div", "strong", "table", "tr", "th", "td", "img"}
    picture = ElementTree.fromstring(base64.b64decode(page.find("img").get("src").split(",")[1]))
    assert [text.text for text in picture.iterfind("{*}text")] == ["<b>", "&", "</svg>"]
    assert "removing vertex '&' leaves 2 components" in page.itertext()


def test_other_libraries_and_strings_give_the_same_graph():
    for directed in (False, True):
        g = nx.gnp_random_graph(9, 0.3, 1, directed)
        theirs = [igraph.Graph(9, list(g.edges), directed), rustworkx.networkx_converter(g)]
        if not directed:
            theirs += [nx.to_graph6_bytes(g), nx.to_sparse6_bytes(g, header=False).decode()]
        assert [wca.as_graph(each) for each in theirs] == [wca.as_graph(g)] * len(theirs)
    assert wca.as_graph("&BP_").edges.tolist() == [[0, 1], [1, 2], [2, 0]]
    assert wca.as_graph(igraph.Graph.Formula("a-b-c")).labels == ("a", "b", "c")
    with pytest.raises(wca.InputError, match=r"wca\.read"):
        wca.as_graph("petersen.g6")


def test_the_version_is_that_of_the_package():
    assert wca.__version__ == certify.__version__ == version("wca-certify")


@pytest.mark.parametrize(
    ("call", "keyword", "advice"),
    [
        (certify.decide, "no_wca", "use_wca=False"),
        (certify.decide_many, "to", "end="),
        (certify.count, "no_check", "check=False"),
        (wca.close, "deep", "depth="),
    ],
)
def test_a_flag_leads_to_its_keyword(call, keyword, advice):
    with pytest.raises(TypeError, match=f"use {advice}"):
        call(named("petersen"), **{keyword: True})


def test_many_graphs_come_lazily_and_in_order():
    graphs = (random_graph(seed, (5, 8)) for seed in itertools.count())
    results = itertools.islice(certify.decide_many(graphs, use_wca=False), 50)
    expected = [has_cycle(random_graph(seed, (5, 8))) for seed in range(50)]
    assert [result.verdict == "hamiltonian" for result in results] == expected


def test_many_graphs_need_no_guard_and_may_have_any_labels(file):
    script = """
import certify, networkx as nx, psutil
class Own: pass
print("once")
graphs = [nx.cycle_graph([Own() for _ in range(4)] if k % 9 == 0 else 5) for k in range(700)]
workers = 0
for graph, result in zip(graphs, certify.decide_many(graphs, use_wca=False, jobs=2), strict=True):
    assert set(result.cycle) == set(graph)
    workers = max(workers, len(psutil.Process().children()))
print(workers)
"""
    assert subprocess.check_output([sys.executable, file(script)], text=True) == "once\n2\n"


def test_each_plot_names_the_extra_that_it_needs():
    code = """import sys; sys.modules["matplotlib"] = None
import certify, wca
states = []
for each in (wca.close("C~", on_state=states.append), states[0], certify.decide("C~")):
    try:
        each.plot()
    except ImportError as error:
        print(error)"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).count("[plot]") == 3


def test_a_pipe_is_read_and_each_of_many_graphs_is_numbered(cli, file):
    piped = subprocess.run(COMMAND, input="C~\nCF\n", text=True, capture_output=True).stdout
    for report in (piped, cli(file("C~\nCF\n"), "--no-wca").out):
        heads = [line.partition("#")[2] for line in report.splitlines() if line[0] != " "]
        assert heads == ["0: Hamiltonian", "1: non-Hamiltonian"]


def test_the_answer_and_its_reason_come_first_and_are_bold(cli, monkeypatch):
    def bold_lines(*arguments):
        lines = cli(*arguments).out.splitlines()
        return [k for k, line in enumerate(lines) if line.startswith("\x1b[1m")]

    herschel = DATA / "herschel.g6"
    assert cli(herschel).out.splitlines()[1].startswith("  reason       removing")
    assert bold_lines(herschel) == []
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "200")
    monkeypatch.delenv("NO_COLOR", raising=False)
    assert bold_lines(herschel) == bold_lines("count", herschel) == [0, 1]
    monkeypatch.setenv("NO_COLOR", "1")
    assert bold_lines(herschel) == []


def test_a_terminal_gets_rows_that_break_between_words(cli, file, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "80")
    out = cli(file(nx.to_graph6_bytes(nx.cycle_graph(120))), "--no-wca").out
    assert max(map(len, out.splitlines()[1:])) <= 80
    assert sorted(map(int, out.split("  cycle")[1].split("certificate")[0].split())) == [
        *range(120)
    ]


# So that even a short batch goes to the pool.
EAGER = """
import certify, itertools, psutil, sys, threading
from certify.batch.pools import ProcessPool
ProcessPool.eager = True
"""


def test_a_script_may_leave_a_batch_unfinished(file):
    script = """
results = certify.decide_many(itertools.repeat("Cl"), use_wca=False, jobs=2)
next(results)
print(*(child.pid for child in psutil.Process().children()))
"""
    ran = subprocess.run([sys.executable, file(EAGER + script)], capture_output=True, timeout=300)
    assert (ran.returncode, ran.stderr) == (0, b"")
    workers = list(map(int, ran.stdout.split()))
    assert workers
    wait_for(lambda: not any(map(is_alive, workers)))


def test_batches_on_two_threads_leave_the_main_module_alone(file):
    script = """
main, verdicts = sys.modules["__main__"], []
def work():
    verdicts.extend(r.verdict for r in certify.decide_many(["Cl"] * 20, use_wca=False, jobs=2))
threads = [threading.Thread(target=work) for _ in range(2)]
for thread in threads:
    thread.start()
while any(thread.is_alive() for thread in threads):
    assert sys.modules["__main__"] is main
    threads[0].join(0.001)
print(verdicts.count("hamiltonian"), psutil.Process().children())
"""
    assert subprocess.check_output([sys.executable, file(EAGER + script)], text=True) == "40 []\n"


@pytest.mark.parametrize("eager", [False, True])
def test_the_callers_iterator_stays_on_the_callers_thread(monkeypatch, eager):
    monkeypatch.setattr("certify.batch.pools.ProcessPool.eager", eager)

    def graphs(database):
        for (line,) in database.execute("SELECT line FROM graphs"):
            yield line
        raise LookupError

    verdicts = []
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute("CREATE TABLE graphs (line)")
        database.executemany("INSERT INTO graphs VALUES (?)", [("Cl",), ("CF",)] * 15)
        with pytest.raises(LookupError):
            for result in certify.decide_many(graphs(database), use_wca=False, jobs=2):
                verdicts.append(result.verdict)
    assert verdicts == ["hamiltonian", "non-hamiltonian"] * 15


def test_a_slow_source_gets_ahead_of_the_work(monkeypatch):
    monkeypatch.setattr("certify.batch.inbox._POLL_SECONDS", -1)  # Every item is late.
    inbox, taken = CallerInbox(itertools.count()), []
    while not inbox.has(4):
        taken += inbox.take(1, 0)
        assert len(taken) < 4


def test_a_worker_may_print_as_its_python_starts(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text('print("site\\nready", end="", flush=True)')
    monkeypatch.syspath_prepend(tmp_path)
    with Process() as process:
        assert process.call(os.getpid) != os.getpid()
