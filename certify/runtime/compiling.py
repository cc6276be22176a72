"""Compile every kernel ahead of time. numba uses one core, so processes share the work."""

from __future__ import annotations

import queue
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib import import_module

from wca.base.errors import InputError
from wca.base.process import Process
from wca.base.sources import modules_with
from wca.jit import cache
from wca.jit.kernel import Kernel, Variant


def all_variants() -> dict[str, Variant]:
    """By name. They are found by importing each module that marks a kernel."""
    for module in modules_with("from wca.jit.kernel import"):
        import_module(module)
    ours = (each for each in Kernel.all if each.__module__.startswith(("wca.", "certify.")))
    return {each.name: each for kernel in ours for each in kernel.variants.values()}


def compile_all(jobs: int) -> Generator[tuple[int, int], None, None]:
    """Fill the cache. After each kernel, yield how many are done, and how many it lacked."""
    if not cache.is_writable():
        raise InputError(f"no folder can hold the kernels; set {cache.VARIABLE} to one")
    missing = [variant for variant in all_variants().values() if not variant.is_cached()]
    # The longest go first, so that no process is left with one at the end.
    names = [variant.name for variant in sorted(missing, key=Variant.size, reverse=True)]
    processes = [Process() for _ in names[:jobs]]
    idle = queue.SimpleQueue[Process]()

    def compile_one(name: str) -> None:
        process = idle.get()
        try:
            process.call(partial(_compile, name))
        finally:
            idle.put(process)

    with ThreadPoolExecutor(jobs) as threads:
        try:
            for process in processes:
                idle.put(process)
            for done, _ in enumerate(threads.map(compile_one, names), 1):
                yield done, len(names)
        finally:
            for process in processes:
                process.kill()
    if not all(variant.is_cached() for variant in missing):
        raise InputError("the kernels could not all be stored", str(cache.folder()))


def _compile(name: str) -> None:
    all_variants()[name].compile()
