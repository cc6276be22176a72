import json
from dataclasses import dataclass

import networkx as nx
import pytest
from hypothesis import settings

import certify
from wca_cli.main import run

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Compile the kernels once, before any worker starts and any test sets a time limit."""
    if not hasattr(session.config, "workerinput"):
        certify.decide(nx.petersen_graph())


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
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write
