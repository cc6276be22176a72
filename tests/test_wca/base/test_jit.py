"""The kernel cache never hands out code of other source, or for another processor."""

import os
import subprocess
import sys

import pytest
from support import COMMAND, DATA

HEAD = "from wca.base.jit import cold, kernel, routine\n"


@pytest.fixture
def run(tmp_path):
    (tmp_path / "outer.py").write_text(
        HEAD + "from inner import inner\n@kernel\ndef outer(): return inner()\n"
    )

    def call(value, before="", **env):
        (tmp_path / "inner.py").write_text(HEAD + f"@routine\ndef inner(): return {value}\n")
        code = f"{before}\nfrom outer import *; print(outer(), cold.is_set())"
        env = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache"), **env}
        command = [sys.executable, "-Bc", code]
        return subprocess.check_output(command, cwd=tmp_path, env=env, text=True).split()

    return call


def test_an_edit_to_a_callee_in_another_file_is_noticed(run):
    assert run(1) == ["1", "True"]
    full_disk = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))"
    assert run(2, full_disk) == ["2", "True"]
    assert run(2) == ["2", "True"]
    assert run(2) == ["2", "False"]


def test_each_processor_has_an_entry_of_its_own(run, tmp_path):
    assert run(1) == run(1, NUMBA_CPU_NAME="generic") == ["1", "True"]
    assert run(1) == ["1", "False"]
    entries = list((tmp_path / "cache").rglob("*.kernel"))
    assert len(entries) == 2
    for entry in entries:
        entry.write_bytes(entry.read_bytes().replace(b"\0\0\0", b"\0\1\0", 1))
    assert run(1) == ["1", "True"]


def test_a_disabled_compiler_gives_no_traceback():
    env = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
    assert subprocess.run([*COMMAND, DATA / "petersen.g6"], env=env).returncode == 0
    code = (
        "import certify, wca\ntry: certify.decide([(0, 1)])\nexcept wca.InputError as e: print(e)"
    )
    assert b"NUMBA_DISABLE_JIT" in subprocess.check_output([sys.executable, "-c", code], env=env)
