"""What the closure and the batches both ask of a pool."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Protocol


class Workers(Protocol):
    """Threads, processes or machines that run functions for us."""

    @property
    def size(self) -> int:
        """How many calls can run at once."""

    def submit(self, call: Callable[..., Any], *arguments: Any) -> Future[Any]: ...
