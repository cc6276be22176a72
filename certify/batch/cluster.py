"""A Dask cluster as a pool. Graphs and results travel with the tasks, so no disk is shared."""

from __future__ import annotations

import contextlib
import logging
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from certify.runtime.race import EngineError
from wca.base.errors import InputError, excerpt

_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 5


class ClusterPool:
    """Dask runs a task again elsewhere if its worker dies."""

    eager = True

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask: pip install 'wca-certify[cluster]'") from None
        logging.disable()  # Dask logs a traceback for each fault that is reported here.
        connect: Any = distributed.Client
        try:
            self._client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError, TypeError):
            raise InputError(f"no Dask scheduler answers at {excerpt(address)}") from None
        self._executor = self._client.get_executor(pure=False)
        self._threads, self._recount_at = 1, 0.0

    @property
    def size(self) -> int:
        """Workers come and go."""
        if time.monotonic() >= self._recount_at:
            self._threads = max(sum(self._ask(self._client.nthreads).values()), 1)
            self._recount_at = time.monotonic() + _RECOUNT_SECONDS
        return self._threads

    def submit(self, call: Callable[..., Any], *arguments: Any) -> Future[Any]:
        future: Future[Any] = self._ask(lambda: self._executor.submit(call, *arguments))
        return future

    def close(self) -> None:
        with contextlib.suppress(Exception):  # The scheduler may be gone.
            self._client.close(timeout=2)

    def _ask(self, request: Callable[[], Any]) -> Any:
        try:
            return request()
        except Exception as error:  # Dask has no one class for a lost connection.
            raise EngineError(f"the Dask scheduler is lost: {error}") from None
