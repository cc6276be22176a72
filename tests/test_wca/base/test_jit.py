"""The kernel cache never hands out code of other source, or for another processor."""

import os
import subprocess
import sys
import time
from types import SimpleNamespace

import numpy as np
import pytest
from support import COMMAND, DATA, ROOT

import certify
from certify.check.subsets import extend_paths
from certify.structure.adjacency import find_arc
from wca.base import clock, sources
from wca.jit import cache

HEAD = "from wca.jit.kernel import is_compiled, kernel, routine\n"


@pytest.fixture
def run(tmp_path):
    """Call a kernel in a new process. Return its value, and whether it had to be compiled."""
    (tmp_path / "outer.py").write_text(
        HEAD + "from inner import inner\n@kernel\ndef outer(): return inner()\n"
    )

    def call(value, before="", between="", **env):
        (tmp_path / "inner.py").write_text(HEAD + f"@routine\ndef inner(): return {value}\n")
        code = f"{before}\nfrom outer import *\n{between}\nprint(outer())"
        env = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache"), **env}
        command = [sys.executable, "-Bc", code]
        ran = subprocess.run(command, cwd=tmp_path, env=env, text=True, capture_output=True)
        call.errors = ran.stderr
        return [ran.stdout.strip(), str("compiling" in ran.stderr)]

    return call


def test_an_edit_between_the_import_and_the_first_call_is_not_cached(run):
    edit = f"open('inner.py', 'w').write({HEAD!r} + '@routine\\ndef inner(): return 2\\n')"
    assert run(1, between=edit) == ["1", "True"]
    assert run(2) == ["2", "True"]
    assert run(1, between=edit) == ["1", "True"]


def test_a_package_is_remembered_from_its_import(tmp_path):
    """Also for a file that has no kernel of its own, as the checker's that `filter` compiles."""
    for name in ("__init__", "plain"):
        (tmp_path / f"{name}.py").write_text("")
    (user := tmp_path / "user.py").write_text("from plain import value\n")
    sources.remember_package(str(tmp_path / "__init__.py"))
    assert sources.source_digest(user)
    (tmp_path / "plain.py").write_text("value = 1")
    assert sources.source_digest(user) is None
    assert str(ROOT / "certify" / "check" / "flat.py") in sources._states


def test_the_cache_is_the_users_and_its_lack_is_said_once(run, tmp_path):
    assert run(1, NUMBA_CACHE_DIR="", XDG_CACHE_HOME=str(tmp_path / "home")) == ["1", "True"]
    assert [path.parent for path in tmp_path.rglob("*.kernel")] == [tmp_path / "home/wca-certify"]
    second = "kernel(lambda: 0)()"
    assert run(1, between=second, NUMBA_CACHE_DIR="/dev/null/y") == ["1", "True"]
    assert run.errors.count("set NUMBA_CACHE_DIR") == 1


def test_compilation_is_off_the_clock():
    began, wall = clock.now(), time.monotonic()
    with clock.paused(), clock.paused():
        stopped = clock.now()
        time.sleep(0.01)
        assert clock.now() == stopped
    assert clock.now() - began <= time.monotonic() - wall - 0.01


def test_python_cannot_call_a_routine():
    certify.decide([(0, 1), (1, 2), (2, 0)], use_wca=False)
    with pytest.raises(TypeError, match="only a kernel can call"):
        find_arc(np.zeros(2, np.int32), np.zeros(2, np.int32), 0, 0)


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


def test_an_entry_that_another_could_have_written_is_not_loaded(run, tmp_path):
    assert run(1, "import os; os.umask(0)") == ["1", "True"]
    assert run(1) == ["1", "False"]
    (entry,) = (tmp_path / "cache").rglob("*.kernel")
    entry.chmod(0o666)
    assert run(1) == ["1", "True"]
    assert entry.stat().st_mode & 0o777 == 0o644


def test_another_users_folder_and_entries_are_passed_over(monkeypatch, tmp_path):
    (shared := tmp_path / "wca-certify").mkdir(0o755)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert cache.folder() == shared and cache._is_trusted(shared.stat())
    monkeypatch.setattr(os, "geteuid", lambda: 54321)
    monkeypatch.setattr(cache, "_ROOT_USER", 54321)
    assert cache.folder() == tmp_path / "wca-certify-54321"
    assert not cache._is_trusted(shared.stat())


def test_a_checkers_entry_is_named_for_the_compiler_and_its_settings(monkeypatch, file):
    def name():
        return cache.KernelCache(extend_paths)._stem(SimpleNamespace(magic_tuple=tuple))

    names = {name(), name()}
    monkeypatch.setattr("numba.config.BOUNDSCHECK", 1)
    names.add(name())
    monkeypatch.setattr(cache, "_COMPILER", file(cache._COMPILER.read_text() + "#", "jit.py"))
    assert len(names | {name()}) == 3
