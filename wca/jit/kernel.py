"""A kernel is a function on arrays that runs as machine code, or as plain Python if that is sooner.

Compiling one takes from half a second to several, and a small graph needs only milliseconds of it.
So a kernel that is not in the cache runs as plain Python, until the process has used an allowance.
The call that exceeds it is undone and made again in machine code. Both ways give the same result.
"""

from __future__ import annotations

import contextlib
import functools
import logging
import math
import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

from wca.base.context import on_a_thread, wait_for, waiting_for_the_compiler
from wca.jit import cache, plain
from wca.jit.meter import Listener
from wca.jit.signature import Number, Rows, Signature, row_width

F = TypeVar("F", bound=Callable[..., Any])
P = ParamSpec("P")
T = TypeVar("T")
Code = Callable[[Sequence[Any]], Any]

# The loads and stores that a process may make in plain Python, which take about a second.
_ALLOWANCE = 1_500_000
# So many take less time than loading LLVM's linker, so they are made even if there is a cache.
_BEFORE_LOADING = 150_000
# A kernel that has made so many is compiled along with the first that has to be.
_NOTICEABLE = 20_000
_ROW_WIDTHS = (32, 64, 128)
_NEVER_COMPILE = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")

_log = logging.getLogger(__name__)


def kernel(function: F) -> F:
    """Mark a function that Python calls. Its annotations, from arrays.py, say what it takes."""
    return cast(F, Kernel(function))


def long_kernel(function: Callable[Concatenate[Any, P], T]) -> Callable[P, T]:
    """Mark a kernel that can be paused and stopped. It is given a `Meter` before its arguments."""
    return cast(Callable[P, T], Kernel(function))


def routine(function: F) -> F:
    """Mark a function that kernels call. It is compiled with each, and so cannot allocate."""
    return function


class Kernel:
    """`Kernel.all` has those of the modules that have been imported."""

    all: list[Kernel] = []  # noqa: RUF012

    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(self, function)
        self.function = function
        Kernel.all.append(self)

    @functools.cached_property
    def variants(self) -> dict[int, Variant]:
        """By the width of its rows, or under 0 if it has no `RowsByWidth`."""
        widths = (0,) if self._rows_at is None else _ROW_WIDTHS
        made = {width: Variant(self.function, self._signature, width) for width in widths}
        # Two threads may get here at once, and they must share the variants' locks.
        return cast(dict[int, Variant], vars(self).setdefault("variants", made))

    @functools.cached_property
    def _signature(self) -> Signature:
        return Signature.of(self.function)

    @functools.cached_property
    def _rows_at(self) -> int | None:
        parameters = self._signature.parameters
        return parameters.index(Rows()) if Rows() in parameters else None

    def __call__(self, *arguments: Any) -> Any:
        if not self._signature.has_meter:
            return self._variant_for(arguments).call(arguments)
        listener, has_returned = Listener(), False
        try:
            arguments = listener.words, *arguments
            result = self._variant_for(arguments).call(arguments, listener)
            has_returned = True
        finally:
            listener.finish(spend_the_rest=has_returned)
        return result

    def _variant_for(self, arguments: Sequence[Any]) -> Variant:
        return self.variants[0 if self._rows_at is None else row_width(arguments[self._rows_at])]


class Variant:
    """A kernel for one width of row."""

    accesses_in_all: float = 0  # Those that the process has made in plain Python.
    _run_plainly: list[Variant] = []  # noqa: RUF012

    def __init__(self, function: Callable[..., Any], signature: Signature, width: int) -> None:
        self._function, self._signature, self._width = function, signature, width
        self._entry = cache.Entry(function, signature, width)
        self.name = self._entry.name
        self._code: Code | None = None
        self._compilation: Future[None] | None = None
        self._has_looked = False  # In the cache.
        self._accesses: float = 0  # In plain Python, so far.
        # A call that may be undone must be alone with its arrays.
        self._lock = threading.RLock()

    def call(self, arguments: Sequence[Any], listener: Listener | None = None) -> Any:
        if self._code:
            return self._code(arguments)
        if _NEVER_COMPILE:
            journal = plain.Journal(math.inf, can_undo=False)
            journal.on_call_back = listener.answer if listener else journal.on_call_back
            return self.call_plainly(arguments, journal)
        # A long kernel that reaches its first call back in plain Python is `TooLong` too. So it is
        # paused and stopped at the same ticks, whichever way it runs.
        with self._lock:
            if not (self._code or self._has_looked):
                with contextlib.suppress(plain.TooLong):  # Tiny work is done sooner than loaded.
                    return self._call_within(_BEFORE_LOADING, arguments)
                self._has_looked = True
                self._load(self._entry.load())
            if not (self._code or self._compilation):
                with contextlib.suppress(plain.TooLong):  # Small work is done sooner than compiled.
                    return self._call_within(_ALLOWANCE, arguments)
                _announce_compilation()
                self._compilation = on_a_thread(self._compile_with_others)
        if self._compilation:
            with waiting_for_the_compiler():
                wait_for(self._compilation)
        assert self._code
        return self._code(arguments)

    def _compile_with_others(self) -> None:
        """Those that have used much of the allowance would otherwise do so on every run."""
        for other in list(Variant._run_plainly):
            if other is not self and other._accesses > _NOTICEABLE:
                other.compile()
        self.compile()

    def call_plainly(self, arguments: Sequence[Any], journal: plain.Journal) -> Any:
        result = plain.run(self._function, self._signature.parameters, arguments, journal)
        return _as_declared(result, self._signature)

    def _call_within(self, allowance: int, arguments: Sequence[Any]) -> Any:
        """Call it as plain Python, unless the process would then exceed so many accesses."""
        if self not in Variant._run_plainly:
            Variant._run_plainly.append(self)
        if (allowed := allowance - Variant.accesses_in_all) <= 0:
            raise plain.TooLong
        journal = plain.Journal(allowed, can_undo=True)
        try:
            return self.call_plainly(arguments, journal)
        finally:
            self._accesses += journal.accesses
            Variant.accesses_in_all += journal.accesses

    def is_cached(self) -> bool:
        return self._entry.load() is not None

    def size(self) -> int:
        """A rough measure of the time that it takes to compile."""
        return len(self._entry.contents())

    def compile(self) -> None:
        """Have its machine code, in memory and in the cache."""
        if self._code:
            return
        if not (object_file := self._entry.load()):
            from wca.jit.compiler import compile_kernel

            object_file = compile_kernel(self._function, self._signature, self._width)
            self._entry.save(object_file)
        with self._lock:
            if not self._code:  # Another thread may be inside the code that it has loaded.
                self._load(object_file)

    def _load(self, object_file: bytes | None) -> None:
        if object_file:
            from wca.jit.machine import MachineCode

            self._code = MachineCode(object_file, self._signature)


@contextlib.contextmanager
def machine_code_only() -> Iterator[None]:
    """Leave no allowance for plain Python, so that small and large runs can be timed alike."""
    before, Variant.accesses_in_all = Variant.accesses_in_all, math.inf
    try:
        yield
    finally:
        Variant.accesses_in_all = before


def _compilations() -> list[Future[None]]:
    return [each._compilation for each in Variant._run_plainly if each._compilation]


def is_compiling() -> bool:
    """Whether a call has had to wait for the compiler, which is still at work."""
    return not all(compilation.done() for compilation in _compilations())


if sys.platform != "win32":
    # A forked child would wait for ever, since it inherits a compilation but not its thread.
    os.register_at_fork(before=lambda: wait(_compilations()))


def _as_declared(result: Any, signature: Signature) -> Any:
    """Machine code turns a truth value into an integer, and the reverse, as it is annotated."""
    return signature.result.kind(result) if isinstance(signature.result, Number) else result


@functools.cache
def _announce_compilation() -> None:
    _log.warning("compiling the kernels that this needs; later runs reuse them")
