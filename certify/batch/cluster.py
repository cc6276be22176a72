"""A Dask cluster as a pool. Graphs and results travel with the tasks, so no disk is shared."""

from __future__ import annotations

import contextlib
import hashlib
import logging
import pickle
import platform
import time
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from typing import Any

from certify.runtime.race import EngineError
from wca.base.errors import InputError, excerpt

_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 5
_NOISY = ("distributed", "tornado", "asyncio", "concurrent")
LOST = "the connection to the Dask scheduler is lost; resume from --output or --save"


def _guard() -> Callable[..., Any]:
    """Dask sends an inner function by value, so a worker with any release can run this one."""

    def guarded(expected: str | None, payload: bytes) -> Any:
        import importlib.metadata

        digest = hashlib.sha256(importlib.metadata.version("wca-certify").encode())
        for package in map(importlib.import_module, ("wca", "certify")):
            for path in sorted(Path(package.__path__[0]).rglob("*.py"), key=Path.as_posix):
                digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
        if expected is None:
            return digest.hexdigest()
        if digest.hexdigest() != expected:
            raise RuntimeError(
                f"{platform.node()} has another release of wca-certify, or other source"
            )
        return pickle.loads(payload)()

    return guarded


class ClusterPool:
    """Dask runs a task again elsewhere if its worker dies."""

    eager = remote = True

    def __init__(self, address: str, tell: Callable[[str], object]) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask: pip install 'wca-certify[cluster]'") from None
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
        self._threads, self._recount_at = 1, 0.0
        self._source = _guard()(None, b"")
        if not self._ask(self._client.nthreads):
            tell(f"the scheduler at {address} has no worker yet; waiting for one")

    @property
    def size(self) -> int:
        """Workers come and go."""
        if time.monotonic() >= self._recount_at:
            self._threads = max(sum(self._ask(self._client.nthreads).values()), 1)
            self._recount_at = time.monotonic() + _RECOUNT_SECONDS
        return self._threads

    def submit(self, call: Callable[..., Any], *arguments: Any) -> Future[Any]:
        task = _guard(), self._source, pickle.dumps(partial(call, *arguments))
        future: Future[Any] = self._ask(lambda: self._executor.submit(*task))
        return future

    def close(self) -> None:
        with contextlib.suppress(Exception):  # The scheduler may be gone.
            self._client.close(timeout=2)

    def _ask(self, request: Callable[[], Any]) -> Any:
        try:
            return request()
        except Exception:  # Dask has no one class for a lost connection.
            raise EngineError(LOST) from None
