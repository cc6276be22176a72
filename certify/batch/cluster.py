"""A Dask cluster as a pool. Graphs and results travel with the tasks, so no disk is shared."""

from __future__ import annotations

import contextlib
import logging
import pickle
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, InvalidStateError
from functools import partial
from typing import Any

from certify.batch import remote
from certify.runtime.race import EngineError
from wca.base.context import Timer
from wca.base.errors import InputError, excerpt
from wca.base.sources import project_digest

_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 5
_NOISY = ("distributed", "tornado", "asyncio", "concurrent")
LOST = "the connection to the Dask scheduler is lost; resume from --output or --save"


class _Call:
    """Unpickling this makes the call.

    So Dask is sent only `pickle.loads` and bytes. Bytecode would crash another version of Python,
    and a function of ours would have to be installed on the scheduler.
    """

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        return self._call


class ClusterPool:
    """Dask runs a task again elsewhere if its worker dies."""

    eager = remote = True

    def __init__(self, address: str, tell: Callable[[str], object]) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask: pip install 'wca-certify[cluster]'") from None
        if not (source := project_digest()):
            raise EngineError("the source of wca-certify has changed since it was loaded")
        self._source = source
        # Dask logs a traceback for each fault that is reported here.
        for name in {*_NOISY, *logging.root.manager.loggerDict}:
            if name.startswith(_NOISY):
                logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        connect: Any = distributed.Client
        try:
            self._client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError, TypeError):
            raise InputError(f"no Dask scheduler answers at {excerpt(address)}") from None
        self._executor = self._client.get_executor(pure=False)
        self._threads, self._recount = 0, Timer(_RECOUNT_SECONDS)
        if not self._ask(self._client.nthreads):
            tell(f"the scheduler at {address} has no worker yet; waiting for one")

    @property
    def size(self) -> int:
        """Workers come and go."""
        if not self._threads or self._recount.is_due():
            self._threads = max(sum(self._ask(self._client.nthreads).values()), 1)
        return self._threads

    def submit(self, call: Callable[..., Any], *arguments: Any) -> Future[Any]:
        task = _Call(remote.run, self._source, pickle.dumps(partial(call, *arguments)))
        sent = self._ask(lambda: self._executor.submit(pickle.loads, pickle.dumps(task)))
        future: Future[Any] = Future()
        sent.add_done_callback(partial(_pass_on, future))
        future.add_done_callback(lambda _: sent.cancel())
        return future

    def close(self) -> None:
        with contextlib.suppress(Exception):  # The scheduler may be gone.
            self._client.close(timeout=2)

    def _ask(self, request: Callable[[], Any]) -> Any:
        try:
            return request()
        except Exception:  # Dask has no one class for a lost connection.
            raise EngineError(LOST) from None


def _pass_on(future: Future[Any], sent: Future[tuple[bool, Any]]) -> None:
    with contextlib.suppress(InvalidStateError):  # It has been cancelled.
        try:
            result = _outcome(sent)
        except Exception as error:
            future.set_exception(error)
        else:
            future.set_result(result)


def _outcome(sent: Future[tuple[bool, Any]]) -> Any:
    try:
        has_result, value = sent.result()
    except (CancelledError, ConnectionError):
        raise ConnectionError(LOST) from None
    except (ImportError, AttributeError):  # It could not find `remote.run`.
        raise RuntimeError(f"it {remote.OTHER_SOURCE}") from None
    if not has_result:
        raise RuntimeError(value)
    return pickle.loads(value)
