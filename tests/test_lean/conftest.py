import json
import shutil
import subprocess
from pathlib import Path

import pytest

from certify.verifying.lean import SOURCES

PROGRAM = """
[[lean_exe]]
name = "answers"
root = "Answers"
"""


@pytest.fixture(scope="session")
def lake():
    """Run Lake in a folder."""
    if not shutil.which("lake"):
        pytest.fail("these tests need Lean's `lake` on the path; see CONTRIBUTING.md")

    def run(folder, *arguments):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
        return subprocess.run(["lake", *arguments], cwd=folder, **options)

    return run


@pytest.fixture(scope="session")
def library(lake, tmp_path_factory):
    """The whole checker, built with no warning, and a program that runs it."""
    folder = tmp_path_factory.mktemp("lean") / "library"
    shutil.copytree(SOURCES, folder, ignore=shutil.ignore_patterns(".lake", "lake-manifest.json"))
    shutil.copy(Path(__file__).with_name("Answers.lean"), folder)
    with open(folder / "lakefile.toml", "a") as lakefile:
        lakefile.write(PROGRAM)
    built = lake(folder, "build", "--wfail", "Hamilton", "answers")
    assert built.returncode == 0, built.stdout
    return folder


@pytest.fixture(scope="session")
def lean_answers(library):
    """For each graph and certificate: "rejected", or "yes" or "no" for each of its parts."""

    def answers(cases):
        lines = []
        for graph, text in cases:
            listed = {
                "directed": graph.directed,
                "order": graph.order,
                "edges": graph.edges.tolist(),
            }
            lines += [json.dumps(listed) + "\n", text.replace("\n", "|") + "\n"]
        program = library / ".lake" / "build" / "bin" / "answers"
        ran = subprocess.run([program], input="".join(lines), capture_output=True, text=True)
        assert (ran.returncode, ran.stderr) == (0, "")
        return ran.stdout.splitlines()

    return answers
