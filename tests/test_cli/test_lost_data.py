"""No output costs an input, a file's permissions, or work that was done."""

import os
import signal
import stat
import subprocess
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import psutil
import pytest
from support import COMMAND, DATA, named

import wca
from certify.batch import journal
from certify.batch.totals import Verdicts
from wca.base.files import atomic_write

OUTPUTS = [
    ["decide", "-", "--certificate"],
    ["decide", "-", "--overwrite", "--output"],
    ["decide", "-", "--tour"],
    ["count", "-", "--certificate"],
    ["closure", "-", "--save"],
    ["closure", "-", "--export-exclusions"],
    ["filter", "--unknown"],
]


@pytest.fixture
def piped_from(monkeypatch):
    """Make a file this process's standard input, as a shell's `<` does."""
    before, opened = os.dup(0), []

    def redirect(path):
        opened.append(stream := open(path))  # noqa: SIM115
        os.dup2(stream.fileno(), 0)
        monkeypatch.setattr("sys.stdin", stream)

    yield redirect
    os.dup2(before, 0)
    os.close(before)
    for stream in opened:
        stream.close()


@pytest.mark.parametrize("arguments", OUTPUTS, ids=" ".join)
def test_standard_input_is_not_overwritten(cli, file, piped_from, arguments):
    piped_from(path := file("Cl\n"))
    ran = cli(*arguments, path)
    assert (ran.code, path.read_text()) == (2, "Cl\n")
    assert "it is an input" in ran.err


@pytest.mark.parametrize("arguments", OUTPUTS, ids=" ".join)
def test_a_loop_of_links_is_a_clear_error(cli, file, piped_from, tmp_path, arguments):
    piped_from(file("Cl\n"))
    (loop := tmp_path / "loop").symlink_to("loop")
    ran = cli(*arguments, loop)
    assert ran.code == 2 and "symbolic links" in ran.err
    assert loop.is_symlink()


def test_a_loop_of_links_in_python(tmp_path):
    (loop := tmp_path / "loop").symlink_to("loop")
    excluded = wca.close(nx.cycle_graph(4)).exclusions
    for write in (excluded.save, excluded.export):
        with pytest.raises(OSError, match="symbolic links"):
            write(loop)


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o750])
def test_a_replaced_file_keeps_its_mode_throughout(file, tmp_path, mode):
    (path := file("old")).chmod(mode)
    with atomic_write(path) as stream:
        stream.write(b"new")
        assert {stat.S_IMODE(each.stat().st_mode) for each in tmp_path.iterdir()} == {mode}
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", mode)


def test_results_are_closed_before_windows_replaces_them(monkeypatch, tmp_path):
    path, replace = tmp_path / "results", Path.replace

    def as_on_windows(draft, target):
        if str(target) in {each.path for each in psutil.Process().open_files()}:
            raise PermissionError(13, "Access is denied")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    monkeypatch.setattr(journal, "sys", SimpleNamespace(platform="win32"))
    results = journal.Journal(str(path), "new", {}, None, Verdicts())
    for position in (1, 0):
        results.append(position, wca.as_graph("Cl"), {"index": position})
    results.close()
    assert [line[:11] for line in path.read_text().splitlines()] == ['{"index": 0', '{"index": 1']


def test_a_hangup_ends_a_run_cleanly_unless_nohup_ignores_it(spawn, tmp_path):
    saved = tmp_path / "saved"
    run = spawn("closure", DATA / "goldberg-104.g6", "--save", saved, "-v")
    next(line for line in run.stderr if "the WCA" in line)
    run.send_signal(signal.SIGHUP)
    assert run.wait(300) == 130
    assert list(tmp_path.iterdir()) == [saved]

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(["nohup", *COMMAND, "--json", "--no-wca"], **pipes) as run:
        run.stdin.write("Cl\n")
        run.stdin.flush()
        assert "verdict" in run.stdout.readline()
        run.send_signal(signal.SIGHUP)
        assert "verdict" in run.communicate("Cl\n", timeout=300)[0]
    assert run.returncode == 0


@pytest.mark.parametrize("fault", [ConnectionError, MemoryError])
def test_a_closure_is_saved_whatever_ends_it(tmp_path, fault):
    def fail(*_):
        raise fault

    graph, saved = named("tutte"), tmp_path / "saved"
    with pytest.raises(fault):
        wca.close(graph, pool=SimpleNamespace(size=1, submit=fail), save=saved)
    kept = wca.close(graph, depth=0, exclusions=saved).initial
    assert 0 < kept.q < wca.close(graph, depth=0).initial.q
