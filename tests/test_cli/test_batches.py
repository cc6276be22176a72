import json
import resource
import shutil
import subprocess
from dataclasses import replace

import networkx as nx
import pytest
from support import COMMAND, DATA, SAMPLES, has_cycle, random_graph, wait_for

import certify
from certify.answers.questions import LabelledQuestion
from certify.batch.items import Done
from certify.batch.recheck import confirmed
from wca.graphs.formats.declared.graph6 import encode

GRAPHS = [random_graph(seed, (6, 10)) for seed in range(400)]
VERDICTS = ["hamiltonian" if has_cycle(graph) else "non-hamiltonian" for graph in GRAPHS]


@pytest.fixture
def graphs(file):
    return lambda count=None: file("".join(encode(g) + "\n" for g in GRAPHS[:count]), f"in{count}")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "results.jsonl"


def verdicts(path):
    records = [json.loads(line) for line in path.read_text().splitlines()]
    return [(record["index"], record["verdict"]) for record in records]


def lines_in(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


def test_a_killed_batch_resumes_with_each_graph_once(cli, spawn, graphs, out):
    arguments = [graphs(), "--output", out, "--jobs", "2"]
    process = spawn(*arguments)
    wait_for(lambda: len(process.children()) >= 2 and lines_in(out) > 60)
    children = process.children()
    process.kill()
    process.wait()
    wait_for(lambda: all(not c.is_running() or c.status() == "zombie" for c in children))
    before = out.read_bytes()
    assert lines_in(out) < len(GRAPHS)
    out.write_bytes(before + b'{"source": "to')
    ran = cli(*arguments, "--resume")
    assert (ran.code, verdicts(out)) == (0, list(enumerate(VERDICTS)))
    assert set(before.splitlines()) < set(out.read_bytes().splitlines())
    assert "400 graphs" in ran.err
    assert "confirmed" in ran.err


def test_a_full_disk_leaves_the_results_resumable(cli, graphs, out):
    arguments = [graphs(20), "--output", out]
    ran = subprocess.run(
        [*COMMAND, *arguments],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)),
        capture_output=True,
        text=True,
    )
    assert (ran.returncode, ran.stderr.count("\n")) == (2, 1)
    assert f"cannot write {out}" in ran.stderr
    assert cli(*arguments, "--resume").code == 0
    assert verdicts(out) == list(enumerate(VERDICTS[:20]))
    assert "No space left" in cli(graphs(2), "--output", "/dev/full").err


def test_results_are_not_lost_by_mistake(cli, graphs, out, file):
    cli(graphs(4), "--output", out)
    before = out.read_bytes()
    for arguments in (
        [graphs(4)],
        [graphs(5), "--resume"],
        [graphs(4), "--resume", "--depth", 1],
        [graphs(4), "--resume", "--shard", "0/2"],
        ["no such file", "--overwrite"],
    ):
        assert (cli(*arguments, "--output", out).code, out.read_bytes()) == (2, before)
    other = subprocess.run([*COMMAND, "-", "--output", out, "--resume"], input=b"Cl\n")
    assert (other.returncode, out.read_bytes()) == (2, before)
    notes = file("my notes", "notes")
    assert (cli(graphs(4), "--output", notes, "--resume").code, notes.read_text()) == (
        2,
        "my notes",
    )
    assert cli(graphs(2), "--output", out, "--overwrite").code == 0
    assert lines_in(out) == 2


def test_version_1_of_the_results_resumes(cli, out):
    shutil.copy(SAMPLES / "results-v1.jsonl", out)
    ran = cli(SAMPLES / "results.g6", "--output", out, "--resume", "--depth", 1)
    assert "3 graphs (2 from before)" in ran.err
    assert verdicts(out) == [(0, "hamiltonian"), (1, "non-hamiltonian"), (2, "hamiltonian")]


def test_shards_and_a_folder_of_certificates(cli, graphs, tmp_path):
    path, folder = graphs(9), tmp_path / "proofs"
    for shard in range(3):
        assert cli("check", path, tmp_path).code == 1
        ran = cli(path, "--json", "--shard", f"{shard}/3", "--certificate", folder)
        assert [record["index"] for record in ran.records] == [shard, shard + 3, shard + 6]
    ran = cli("check", path, folder, "--json")
    assert (ran.code, [record["verdict"] for record in ran.records]) == (0, VERDICTS[:9])
    first, second, *_ = sorted(folder.iterdir())
    shutil.copy(first, second)
    assert cli("check", path, folder).code == 1
    assert cli(path, "--shard", "3/3").code == 2


def test_many_closures_come_back_in_order(cli):
    records = cli("closure", DATA / "catalogues" / "cubic-2099.g6", "--json", "--jobs", 2).records
    assert [record["index"] for record in records] == list(range(2099))
    assert sum(record["depth"] == 0 for record in records) == 411
    assert {record["outcome"] for record in records} == {"non-hamiltonian"}


def test_a_cluster_gives_the_same_verdicts_though_a_worker_dies(cli, graphs, out, cluster):
    address, (scheduler, _, worker) = cluster
    expected = cli("filter", graphs(50)).out
    assert cli("filter", graphs(50), "--scheduler", address).out == expected
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("certify.batch.cluster.project_digest", lambda: "another")
        ran = cli(graphs(2), "--scheduler", address)
    assert (ran.code, ran.out) == (1, "")
    assert "another release" in ran.err
    command = [*COMMAND, graphs(), "--output", out, "--scheduler", address]
    with subprocess.Popen(command) as batch:
        wait_for(lambda: lines_in(out) > 100)
        worker.kill()
        assert lines_in(out) < len(GRAPHS)
        assert batch.wait(300) == 0
    assert verdicts(out) == list(enumerate(VERDICTS))

    out.unlink()
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as batch:
        wait_for(lambda: lines_in(out))
        scheduler.kill()
        error = batch.communicate(timeout=300)[1]
        assert "Traceback" not in error
        assert "scheduler is lost" in error
        assert batch.returncode == 1


def test_a_stream_that_is_refused_late_leaves_no_trace(out):
    def run(lines, *flags):
        return subprocess.run([*COMMAND, "-", "--output", out, *flags], input=lines).returncode

    run(b"C~\nCF\nCr\n")
    out.write_bytes(before := out.read_bytes().partition(b"\n")[2])
    assert (run(b"CU\nCV\nCr\n", "--resume"), out.read_bytes()) == (2, before)
    assert (run(b"C~\nCF\nCr\n", "--resume"), lines_in(out)) == (0, 3)


def test_outputs_do_not_replace_each_other(cli, file, graphs, out, tmp_path):
    assert cli(graphs(1), "--output", out, "--certificate", out).code == 2
    square = "TYPE: HCP\nDIMENSION: 4\nEDGE_DATA_SECTION\n1 2\n2 3\n3 4\n4 1\n1 3\n-1\n"
    free, fixed = file(square, "free"), file(square + "FIXED_EDGES :\n1 3\n-1\n", "fixed")
    cli(free, fixed, "--certificate", tmp_path / "proofs", "--output", out)
    assert cli("check", free, tmp_path / "proofs", "--json").record["verdict"] == "hamiltonian"
    assert cli(free, fixed, "--certificate", tmp_path / "b", "--output", out, "--resume").code == 2
    assert cli(free, "--output", out, "--overwrite", "--shard", "5/10").code == 0
    assert lines_in(out) == 0


def test_a_folder_holds_a_certificate_for_each_question(cli, graphs, tmp_path):
    path, folder = graphs(4), tmp_path / "proofs"
    cli(path, "--certificate", folder, "--path")
    for each in list(folder.iterdir()):  # As the first release named them.
        each.rename(folder / (each.name.rpartition("-")[0] + ".certificate"))
    before = {each: each.read_bytes() for each in folder.iterdir()}
    assert cli("check", path, folder, "--cycle").code == 1
    for flags in ([], ["--hypohamiltonian"], []):
        assert cli(path, "--certificate", folder, *flags).code == 0
    assert all(each.read_bytes() == data for each, data in before.items())
    ran = cli("check", path, folder, "--json")
    assert (ran.code, len(ran.records)) == (0, 12)
    for words in ("Hamilton path", "Hamilton cycle", "hypohamiltonian"):
        assert f"4 for the question '{words}'" in ran.err
    ran = cli("check", path, folder, "--json", "--cycle")
    assert [record["verdict"] for record in ran.records] == VERDICTS[:4]


@pytest.mark.parametrize("question", [[], ["--path"], ["--hypohamiltonian"]])
def test_resume_decides_again_what_has_no_certificate(cli, graphs, out, tmp_path, question):
    folder = tmp_path / "proofs"
    arguments = [graphs(6), "--output", out, "--certificate", folder, *question]
    cli(*arguments)
    before, (lost, damaged, *_) = verdicts(out), sorted(folder.iterdir())
    lost.unlink()
    damaged.write_bytes(damaged.read_bytes()[:50])
    ran = cli(*arguments, "--resume")
    assert (ran.code, verdicts(out)) == (0, before)
    assert "6 graphs (4 from before)" in ran.err
    assert cli("check", graphs(6), folder).code == 0


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"verdict": "non-hamiltonian"}, "contradicts its cycle"),
        ({"cycle": [0, 2, 1, 3]}, "none of the graph"),
        (
            {
                "verdict": "non-hamiltonian",
                "cycle": None,
                "certificate": {"kind": "lrat"},
                "provers": [],
            },
            "contradicts its certificate",
        ),
    ],
)
def test_resume_refuses_an_edited_record(cli, file, out, tmp_path, edit, message):
    arguments = [file("Cl\n"), "--no-wca", "--output", out, "--certificate", tmp_path / "proof"]
    cli(*arguments)
    out.write_text(edited := json.dumps(json.loads(out.read_text()) | edit) + "\n")
    ran = cli(*arguments, "--resume")
    assert (ran.code, out.read_text()) == (2, edited)
    assert "line 1" in ran.err
    assert message in ran.err


def test_a_workers_answer_is_checked_against_the_graph_that_was_sent():
    square, star = nx.cycle_graph(4), nx.star_graph(3)
    yes, no = (certify.decide(g, use_wca=False) for g in (square, star))

    def review(result):
        return confirmed(LabelledQuestion(), (0, yes.graph), Done(0, result.graph, result)).outcome

    assert review(yes) == yes
    for lie in (no, replace(yes, cycle=[0, 2, 1, 3]), replace(no, certificate=None)):
        assert (review(lie).verdict, review(lie).graph) == ("unknown", yes.graph)
        assert "worker" in review(lie).disagreement


def test_a_family_in_a_batch(cli, file, out, tmp_path):
    """The second graph has no sides, and that does not end the stream."""
    path, proofs = file("Cl\nC~\nEhEG\n"), tmp_path / "proofs"
    flags = ["--each", "opposite-pair", "--no-wca", "--output", out, "--certificate", proofs]
    ran = cli(path, *flags)
    assert ran.code == 0 and "1 where the family holds; 2 where it does not" in ran.err
    records = [json.loads(line) for line in out.read_text().splitlines()]
    expected = [(True, []), (False, []), (False, [[0, 3], [1, 4], [2, 5]])]
    assert [(record["holds"], record["exceptions"]) for record in records] == expected
    ran = cli("check", path, proofs, "--each", "opposite-pair", "--json")
    assert "2 for the question 'opposite-pair', with the answer NO" in ran.err
    checked = ran.records
    assert [(record["holds"], record["exceptions"]) for record in checked] == expected
    assert "3 from before" in cli(path, *flags, "--resume").err
    for change in ({"holds": True}, {"exceptions": [[0, 3]]}):
        out.write_text(json.dumps(records[2] | change) + "\n")
        ran = cli(path, *flags, "--resume")
        assert ran.code == 2 and "contradicts" in ran.err
    many = certify.decide_many(["Cl", "C~"], property="hamilton-laceable", use_wca=False, jobs=1)
    assert [result.holds for result in many] == [True, False]
