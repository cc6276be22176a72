"""A kernel stays usable beside other threads, and in a forked child."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from wca.jit import kernel


def test_threads_that_make_the_first_call_share_one_variant(monkeypatch):
    """With two, both threads could run as plain Python on the same arrays."""
    together, make = threading.Barrier(2), kernel.Variant

    def slowly(*arguments):
        with suppress(threading.BrokenBarrierError):
            together.wait(0.1)
        return make(*arguments)

    def seven() -> int:
        return 7

    monkeypatch.setattr(kernel, "Variant", slowly)
    monkeypatch.setattr(kernel.Kernel, "all", [])
    fresh = kernel.Kernel(seven)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: fresh.variants[0], range(2))
    assert first is second


def test_a_child_that_is_forked_during_a_compilation_can_call_the_kernel(tmp_path):
    code = """import contextlib, os, signal, numpy as np, wca.jit.kernel
from certify.structure.connectivity import components
from wca.base.context import Context, Stopped
wca.jit.kernel._ALLOWANCE = wca.jit.kernel._BEFORE_LOADING = 0
path = np.array([(0, 1), (1, 2)])
with contextlib.suppress(Stopped), Context(time_limit=0):
    components(4, path)
assert wca.jit.kernel.is_compiling()
if os.fork() == 0:
    signal.alarm(60)
    print(components(4, path).tolist(), flush=True)
    os._exit(0)
os.wait()"""
    cold = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    ran = subprocess.run([sys.executable, "-c", code], env=cold, capture_output=True, text=True)
    assert ran.stdout == "[0, 0, 0, 3]\n", ran.stderr
