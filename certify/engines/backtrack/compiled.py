"""The trusted checker's flat functions, compiled from their own code, on rows of machine bits."""

from __future__ import annotations

import operator

from numba.extending import overload, overload_method

from certify.check import flat
from wca.jit.bits import Bits, bit_length, has, size
from wca.jit.kernel import compile_module

# What they ask of a row, as Python's integers and lists answer it.
overload_method(Bits, "bit_length")(lambda row: lambda row: bit_length(row))
overload_method(Bits, "bit_count")(lambda row: lambda row: size(row))
overload(operator.contains)(
    lambda row, v: (lambda row, v: has(row, v)) if isinstance(row, Bits) else None
)

_routines = compile_module(flat, as_kernels=False)
walk_fault, replay = _routines["walk_fault"], _routines["replay"]
