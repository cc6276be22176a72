"""What a Dask worker does with a task of ours.

Dask cannot stop a thread, so the work is done in a process that the worker's thread keeps. If the
task is cancelled, or its client has gone, that process is killed and the worker is free again.
"""

from __future__ import annotations

import pickle
import platform
import threading
from functools import partial
from typing import Any

from wca.base.context import Context, Timer
from wca.base.process import Process, ProcessDied
from wca.base.sources import project_digest

OTHER_SOURCE = "has another release of wca-certify, or other source"
# A new process needs about this long to start, so a cancelled task may run on for it.
_GRACE_SECONDS = 0.5
_ATTEMPTS = 3  # If the process dies; as many as Dask allows a task whose worker dies.

_kept = threading.local()


def run(source: str, payload: bytes) -> tuple[bool, Any]:
    """Make a pickled call. Return True and its pickled result, or False and the cause of failure.

    Only plain values go back, since the worker may have another version of Python.
    """
    from distributed import get_worker

    worker: Any = get_worker()
    key = worker.get_current_task()
    grace: Timer | None = None

    def stop_if_cancelled() -> None:
        nonlocal grace
        task = worker.state.tasks.get(key)
        if task is None or task.state == "cancelled":
            grace = grace or Timer(_GRACE_SECONDS)
            if grace.is_due():
                raise RuntimeError("the task was cancelled")

    for _ in range(_ATTEMPTS):
        process = _kept.process = getattr(_kept, "process", None) or Process()
        try:
            with Context(progress=stop_if_cancelled):
                result = process.call(partial(_result_if_same, source, payload))
            if result:
                return True, result
            failure = RuntimeError(f"{platform.node()} {OTHER_SOURCE}")
        except RuntimeError as error:
            failure = error
        process.kill()  # The next one loads whatever is installed by then.
        _kept.process = None
        if not isinstance(failure, ProcessDied):
            break
    return False, str(failure)


def _result_if_same(source: str, payload: bytes) -> bytes | None:
    if project_digest() != source:
        return None
    return pickle.dumps(pickle.loads(payload)())
