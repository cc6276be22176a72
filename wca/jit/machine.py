"""Load a kernel's object file, and call it. That takes LLVM's linker, but not numba."""

from __future__ import annotations

import array
import ctypes
import functools
import os
import struct
from collections.abc import Callable, Sequence
from typing import Any

import llvmlite
from llvmlite import binding as llvm

from wca.jit.plain import check_array
from wca.jit.signature import Array, MeterWords, Number, Record, Rows, Shape, Signature

ENTRY = "kernel_entry"  # The one symbol that an object file exports.
_MATRICES, _WORDS = Array("I", 3), Array("q")
_RETURNED = (0, -2)  # numba's codes for a call that has returned a value, or None.

# By numba's convention, room for the result and for an exception comes before the one argument.
_Entry = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_char_p)
_ExceptionRoom = ctypes.c_void_p * 1
# It appends the words that stand for an argument.
Flatten = Callable[[Any, list[Any]], None]

llvm.initialize_native_target()
llvm.initialize_native_asmprinter()


@functools.cache
def _processor() -> tuple[str, str]:
    """Its name and features. numba's variables can choose another than this machine's."""
    if name := os.environ.get("NUMBA_CPU_NAME"):
        return name, os.environ.get("NUMBA_CPU_FEATURES", "")
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system, and then goes by the name.
        features = ""
    return llvm.get_host_cpu_name(), os.environ.get("NUMBA_CPU_FEATURES", features)


def description() -> tuple[str, ...]:
    """All that must be the same where an object file is made and where it is run."""
    return llvmlite.__version__, llvm.get_process_triple(), *_processor()


def target_machine() -> Any:
    target, (name, features) = llvm.Target.from_triple(llvm.get_process_triple()), _processor()
    # LLVM's linker needs these kinds of relocation.
    relocation = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(
        cpu=name, features=features, opt=3, reloc=relocation, codemodel="jitdefault", jit=True
    )


class MachineCode:
    """A kernel in memory. A call releases the GIL."""

    def __init__(self, object_file: bytes, signature: Signature) -> None:
        self._linker = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        self._linker.add_object_file(llvm.ObjectFileRef.from_data(object_file))
        self._linker.finalize_object()
        self._entry = _Entry(self._linker.get_function_address(ENTRY))
        codes: list[str] = []
        self._flatten = _flattener(Record(tuple, signature.parameters), codes)
        self._pack = struct.Struct("".join(codes)).pack
        self._result = signature.result
        length = len(self._result.fields) if isinstance(self._result, Record) else 1
        self._room = (ctypes.c_double if self._result == Number(float) else ctypes.c_int64) * length

    def __call__(self, arguments: Sequence[Any]) -> Any:
        words: list[Any] = []
        self._flatten(arguments, words)
        result, exception = self._room(), _ExceptionRoom()
        if self._entry(result, exception, self._pack(*words)) not in _RETURNED:
            raise RuntimeError("a kernel has failed; NUMBA_DISABLE_JIT=1 may show where")
        if isinstance(self._result, Number):
            return self._result.kind(result[0])
        return tuple(result) if self._result else None


def _flattener(shape: Shape, codes: list[str]) -> Flatten:
    """How to lay out an argument of this shape. Its words' `struct` codes are added to `codes`."""
    if isinstance(shape, Number):
        kind = shape.kind
        codes.append("d" if kind is float else "q")
        return lambda value, words: words.append(kind(value))
    if isinstance(shape, Rows | MeterWords):
        codes.append("P")
        pointee = _MATRICES if isinstance(shape, Rows) else _WORDS
        return lambda value, words: words.append(_address(pointee, value))
    if isinstance(shape, Array):
        codes.append("PPqqP" + "qq" * shape.axes)
        return functools.partial(_flatten_array, shape)
    fields = [_flattener(field, codes) for field in shape.fields]

    def flatten(record: Any, words: list[Any]) -> None:
        for flatten_field, value in zip(fields, record, strict=True):
            flatten_field(value, words)

    return flatten


def _flatten_array(shape: Array, value: Any, words: list[Any]) -> None:
    """As numba holds an array: two owners (here none), size, item size, address, shape, strides."""
    if type(value) is array.array and value.typecode == shape.code and shape.axes == 1:
        address, length = value.buffer_info()
        words += (0, 0, length, value.itemsize, address, length, value.itemsize)
    else:
        address = _address(shape, value)
        words += (0, 0, value.size, value.itemsize, address, *value.shape, *value.strides)


def _address(shape: Array, value: Any) -> int:
    check_array(shape, value)
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(value))  # This is the fastest way.
    except (TypeError, ValueError):  # It is read-only, or empty.
        return int(value.ctypes.data)
