import compileall
import contextlib
import ctypes
import gc
import json
import os
import signal
import subprocess
import sys
import time
from dataclasses import dataclass
from types import SimpleNamespace

import psutil
import pytest
from hypothesis import settings
from support import COMMAND, ROOT, wait_for

from certify.runtime.compiling import compile_all
from wca.base import context
from wca_cli.main import run

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Compile the kernels once, before any worker starts and any test sets a time limit."""
    # A shell starts a background job with Ctrl-C ignored, and the commands under test inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The same goes for a hangup under nohup. They inherit no handler, so this one only guards us.
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:
        signal.signal(signal.SIGHUP, lambda *_: None)
    os.environ["PYTHONWARNINGS"] = "error:every "  # `if result:`, in those commands too.
    if not hasattr(session.config, "workerinput"):
        for package in ("wca", "certify", "cli"):  # Else each command may parse them again.
            compileall.compile_dir(ROOT / package, quiet=2)
        list(compile_all(context.all_cores()))


def pytest_collection_finish():
    """The collector would otherwise walk all the libraries again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_terminal_summary(terminalreporter, config):
    if "not lean" in config.getoption("markexpr"):
        terminalreporter.write_line("The tests that need Lean were left out; -m lean runs them.")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="Fail a test that would be skipped.")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"no skips are allowed: {report.longrepr[-1]}"
    return report


@pytest.fixture(autouse=True)
def ctrl_c_is_kept():
    """A solver that runs on the main thread can leave the process with no handler for Ctrl-C."""
    handler = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))
    before = handler(signal.SIGINT)
    yield
    after = handler(signal.SIGINT)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    assert after == before


class Clock:
    """It goes by the ticks that are spent, unless a test holds it still. A test may move it on."""

    def __init__(self):
        self.seconds, self.seconds_a_tick = float(int(context.now())), 1 / context.TICKS_A_SECOND

    def advance(self, seconds):
        self.seconds += seconds


@pytest.fixture(autouse=True)
def counted_clock(monkeypatch):
    """So every time limit in this process is reached at the same point, on any machine."""
    own, count = Clock(), context.Context.count

    def count_and_advance(self, ticks):
        own.advance(ticks * own.seconds_a_tick)
        count(self, ticks)

    monkeypatch.setattr(context, "now", lambda: own.seconds)
    monkeypatch.setattr(context.Context, "count", count_and_advance)
    return own


@pytest.fixture
def clock(counted_clock):
    """One that moves only when the test says."""
    counted_clock.seconds_a_tick = 0
    return counted_clock


@pytest.fixture
def wall_clock(counted_clock, monkeypatch):
    """For a wait in which no work is done."""
    monkeypatch.setattr(context, "now", time.monotonic)


@pytest.fixture
def matlab_in_this_process(monkeypatch):
    """For sound files, on which SciPy does not crash. It saves a process for each."""
    inline = contextlib.nullcontext(SimpleNamespace(call=lambda function: function()))
    monkeypatch.setattr("wca.graphs.formats.guessed.matlab.Process", lambda: inline)


@pytest.fixture
def spawn():
    """Start the command as a process, which is ended with its children however the test ends."""
    started = []

    def start(*arguments, command=COMMAND, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
        started.append(psutil.Popen([*command, *map(str, arguments)], **options))
        return started[-1]

    yield start
    for process in started:
        with contextlib.suppress(psutil.NoSuchProcess):
            for each in (*process.children(recursive=True), process):
                each.kill()
        process.communicate()


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers on loopback."""
    started, where = [], tmp_path / "scheduler.json"

    def dask(*arguments):
        command = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
        ]
        command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", where]
        started.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))

    try:
        dask("scheduler", "--port", "0")
        wait_for(lambda: where.exists() and where.read_text().rstrip().endswith("}"))
        for _ in range(2):
            dask("worker", "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path)
        yield json.loads(where.read_text())["address"], started
    finally:
        for process in started:
            process.kill()
            process.wait()


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]

    @property
    def record(self):
        (record,) = self.records
        return record


@pytest.fixture
def cli(capsys):
    """Run a command line in this process."""

    def call(*arguments):
        code = run([str(argument) for argument in arguments])
        return Ran(code, *capsys.readouterr())

    return call


@pytest.fixture
def file(tmp_path):
    """Write text or bytes to a new file."""

    def write(content, name="graph"):
        path = tmp_path / name
        path.unlink(missing_ok=True)  # Some file systems flush a file that is overwritten.
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write
