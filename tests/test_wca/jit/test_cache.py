"""The kernel cache never hands out code of other source, or for another processor."""

import importlib
import os
import resource
import sys

import pytest

from certify.check.subsets import extend_paths
from wca.base import sources
from wca.jit import cache, compiler, machine
from wca.jit.signature import Signature


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Import a kernel afresh, and compile it. Return its value, and whether numba was needed."""
    head = "from wca.jit.kernel import kernel, routine\n"
    compiled, compile_kernel = [], compiler.compile_kernel
    (tmp_path / "outer.py").write_text(
        head + "from inner import inner\n@kernel\ndef outer() -> int: return inner()\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(
        compiler, "compile_kernel", lambda *a: compiled.append(a) or compile_kernel(*a)
    )

    def call(value, between=lambda: None, **variables):
        source = f"VALUE = {value}\n@routine\ndef inner(): return VALUE\n"
        (tmp_path / "inner.py").write_text(head + source)
        compiled.clear()
        with monkeypatch.context() as patch:
            for name, text in {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), **variables}.items():
                patch.setenv(name, text)
            patch.setattr(machine, "_processor", machine._processor.__wrapped__)
            importlib.invalidate_caches()
            outer = importlib.import_module("outer").outer
            between()
            outer.variants[0].compile()
        del sys.modules["outer"], sys.modules["inner"]
        return outer(), bool(compiled)

    return call


def test_an_edit_between_the_import_and_the_first_call_misleads_nobody(run, tmp_path):
    assert run(1, between=lambda: (tmp_path / "inner.py").write_text("VALUE = 2")) == (1, True)
    assert run(2) == (2, True)
    assert run(1) == (1, False)


def test_an_edit_since_the_import_leaves_the_project_without_a_hash(monkeypatch, tmp_path):
    monkeypatch.setattr(sources, "_packages", {})
    (package := tmp_path / "wca").mkdir()
    for name in ("__init__", "plain"):
        (package / f"{name}.py").write_text("")
    sources.remember_package(str(package / "__init__.py"))
    assert sources.project_digest()
    (package / "plain.py").write_text("value = 1")
    assert sources.project_digest() is None


def test_the_cache_is_the_users_and_its_lack_is_said_once(run, tmp_path, caplog):
    assert run(1, NUMBA_CACHE_DIR="", XDG_CACHE_HOME=str(tmp_path / "home")) == (1, True)
    assert [path.parent for path in tmp_path.rglob("*.kernel")] == [tmp_path / "home/wca-certify"]
    cache._warn_of_no_cache.cache_clear()
    assert [run(k, NUMBA_CACHE_DIR="/dev/null/y") for k in (1, 2)] == [(1, True), (2, True)]
    assert caplog.text.count("set NUMBA_CACHE_DIR") == 1


def test_an_edit_to_a_callee_in_another_file_is_noticed(run):
    assert run(1) == (1, True)
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    try:  # A full disk.
        result = run(2, lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200, usual[1])))
        assert result == (2, True)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert run(2) == (2, True)
    assert run(2) == (2, False)


def test_each_processor_has_an_entry_of_its_own(run, tmp_path):
    assert run(1) == run(1, NUMBA_CPU_NAME="generic") == (1, True)
    assert run(1) == (1, False)
    entries = list((tmp_path / "cache").rglob("*.kernel"))
    assert len(entries) == 2
    for entry in entries:
        entry.write_bytes(entry.read_bytes().replace(b"\0\0\0", b"\0\1\0", 1))
    assert run(1) == (1, True)


def test_an_entry_that_another_could_have_written_is_not_loaded(run, tmp_path):
    usual = os.umask(0)
    try:
        assert run(1) == (1, True)
    finally:
        os.umask(usual)
    assert run(1) == (1, False)
    (entry,) = (tmp_path / "cache").rglob("*.kernel")
    entry.chmod(0o666)
    assert run(1) == (1, True)
    assert entry.stat().st_mode & 0o777 == 0o644


def test_another_users_folder_and_entries_are_passed_over(monkeypatch, tmp_path):
    (shared := tmp_path / "wca-certify").mkdir(0o755)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert cache.folder() == shared and cache._is_trusted(shared.stat())
    monkeypatch.setattr(os, "geteuid", lambda: 54321)
    monkeypatch.setattr(cache, "_ROOT_USER", 54321)
    assert cache.folder() == tmp_path / "wca-certify-54321"
    assert not cache._is_trusted(shared.stat())


def test_a_checkers_entry_is_named_for_the_compiler_and_its_settings(monkeypatch):
    def name():
        return cache.Entry(extend_paths, Signature.of(extend_paths), 0)._path()

    names = {name(), name()}
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "1")
    names.add(name())
    monkeypatch.setattr(cache, "_compiler_digest", lambda: "another")
    assert len(names | {name()}) == 3
