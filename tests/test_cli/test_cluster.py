"""A cluster's workers are freed and held to our source, and its loss costs no deduction."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import psutil
from support import DATA, is_alive, named, wait_for

import certify
import wca
from certify.structure.digraphs import tripled
from wca.base.sources import project_digest
from wca.graphs.formats.declared.graph6 import encode


def test_ctrl_c_frees_the_workers_and_a_lost_scheduler_leaves_a_saved_closure(
    cli, spawn, cluster, file, tmp_path
):
    address, (scheduler, *workers) = cluster

    def helpers():
        return [child for each in workers for child in psutil.Process(each.pid).children()]

    endless = file((encode(tripled(named("wide-no/rankin-6.gr"))) + "\n") * 8)
    run = spawn(endless, "--scheduler", address)
    wait_for(lambda: len(helpers()) == len(workers))
    (killed := helpers()[0]).kill()  # Its task is begun again.
    wait_for(lambda: len(helpers()) == len(workers) and killed not in helpers())
    busy = helpers()
    run.send_signal(signal.SIGINT)
    assert run.wait(300) == 130
    wait_for(lambda: not any(is_alive(each.pid) for each in busy))
    assert cli(file("Cl\n"), "--scheduler", address, "--json").record["verdict"] == "hamiltonian"
    assert cli("count", "C~", "--scheduler", address, "--json").record["count"] == 3
    ran = cli("count", "C~", "--scheduler", address, "--histogram", "--json")
    assert ran.record["histogram"] == [{"count": 3, "graphs": 1}]

    graph, saved = DATA / "goldberg-104.g6", tmp_path / "saved"
    run = spawn("closure", graph, "--scheduler", address, "--save", saved, "-v")
    next(line for line in run.stderr if "the WCA: case" in line)
    scheduler.kill()
    error = run.communicate(timeout=300)[1]
    assert run.returncode == 1 and "scheduler is lost" in error and "Traceback" not in error
    flags = ["--depth", 0, "--time-limit", 0, "--json"]
    kept = cli("closure", graph, "--exclusions", saved, *flags).record["initial"]
    assert 0 < kept["q"] < cli("closure", graph, *flags).record["initial"]["q"]


def test_the_hash_is_of_the_source_that_was_loaded(tmp_path):
    for package in (wca, certify):
        shutil.copytree(Path(package.__file__).parent, tmp_path / package.__name__)
    script = """
import certify
from wca.base.sources import project_digest
print(project_digest())
with open("certify/batch/filter.py", "a") as source:
    source.write("#")
print(project_digest())
"""
    env = {**os.environ, "PYTHONPATH": str(tmp_path)}
    runs = [
        subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=env, text=True)
        for _ in range(2)
    ]
    (before, edited), (after, _) = map(str.split, runs)
    assert before == project_digest() != after
    assert edited == "None"
