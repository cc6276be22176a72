"""Turn a kernel into an object file, which needs neither numba nor Python to run.

numba translates each function to LLVM's language. LLVM then optimises the kernel as a whole.
"""

from __future__ import annotations

import functools
import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FunctionType, SimpleNamespace
from typing import Any

import numba
from llvmlite import binding as llvm
from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher

from wca.jit import bits, intrinsics
from wca.jit.machine import ENTRY, target_machine
from wca.jit.signature import Array, MeterWords, Number, Record, Rows, Shape, Signature

# Without numba's runtime a kernel cannot allocate or count references: callers own all memory.
_OPTIONS = {
    "nopython": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
}

# LLVM may divide 128-bit integers where the source does not, by a library that the linker lacks.
llvm.set_option("wca-certify", "-expand-div-rem-bits=64")


def compile_kernel(function: Callable[..., Any], signature: Signature, width: int) -> bytes:
    """The object file of a kernel, for rows of this width if it has `RowsByWidth`."""
    twin = _twin(function)
    entry = _translator(lambda arguments: twin(*arguments[0]))
    arguments = _type_of(Record(tuple, signature.parameters), width)
    returned = _type_of(signature.result, width) if signature.result else types.none
    with _no_garbage_collection():
        entry.compile(returned(types.CPointer(arguments)))
    (result,) = entry.overloads.values()
    module = llvm.parse_assembly(result.library.get_llvm_str())
    for symbol in (*module.functions, *module.global_variables):
        if symbol.name == result.fndesc.llvm_func_name:
            symbol.name = ENTRY
        elif not symbol.is_declaration:
            symbol.linkage = "internal"  # So that LLVM may inline it, and drop it.
    machine = target_machine()
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    passes.getModulePassManager().run(module, passes)
    return bytes(machine.emit_object(module))


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """numba makes so many objects that collecting them would take a fifth of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _type_of(shape: Shape, width: int) -> Any:
    """Each part of it takes one machine word, which is how machine.py lays the arguments out."""
    if isinstance(shape, Number):
        return types.float64 if shape.kind is float else types.int64
    if isinstance(shape, Rows):
        return types.CPointer(intrinsics.Bits(width))
    if isinstance(shape, MeterWords):
        return types.CPointer(types.int64)
    if isinstance(shape, Array):
        return types.Array(numba.from_dtype(shape.dtype), shape.axes, "C")
    fields = [_type_of(field, width) for field in shape.fields]
    return types.BaseTuple.from_types(fields, None if shape.kind is tuple else shape.kind)


@functools.cache
def _twin(function: Callable[..., Any]) -> Any:
    """The function as numba must see it: the same code, with a twin for each that it calls."""
    if function.__module__ == bits.__name__:
        return getattr(intrinsics, function.__name__)
    names = dict(function.__globals__)
    for name in function.__code__.co_names:
        if isinstance(callee := names.get(name), FunctionType):
            names[name] = _twin(callee)
    return _translator(FunctionType(function.__code__, names))


def _translator(function: Callable[..., Any]) -> Any:
    return _Dispatcher(function, targetoptions=dict(_OPTIONS), pipeline_class=_Pipeline)


# The three classes below rest on numba's internals. They only save time, more than half of it.


class _Dispatcher(CPUDispatcher):  # type: ignore[misc]
    def get_call_template(self, args: Any, keywords: Any) -> Any:
        # numba would translate a function again for each constant, and each size of integer.
        kinds = map(types.unliteral, args)
        wide = (types.int64 if isinstance(kind, types.Integer) else kind for kind in kinds)
        return super().get_call_template(tuple(wide), keywords)


class _Pipeline(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _Unfinished(self.state.targetctx.codegen(), function.__name__)
        return super().compile_extra(function)


class _Unfinished(JITCodeLibrary):  # type: ignore[misc]
    """Code that is neither optimised nor assembled. numba would do both at each level of calls."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None)
