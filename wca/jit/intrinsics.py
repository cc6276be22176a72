"""The operations of bits.py for the compiler, under the same names, as LLVM's instructions.

A vector is 512 bits of consecutive rows; LLVM splits it to fit the processor.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import (
    intrinsic,
    lower_builtin,
    models,
    overload,
    overload_method,
    register_model,
    type_callable,
)

from wca.jit.bits import VECTOR_BITS

_I32, _I64 = ir.IntType(32), ir.IntType(64)


class Bits(types.Type):  # type: ignore[misc]
    """A set of bits with &, |, ^, ~ and a truth value."""

    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"Bits{width}")


def _layout(width: int) -> Any:
    return ir.VectorType(_I64, 8) if width == VECTOR_BITS else ir.IntType(width)


@register_model(Bits)
class _BitsModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, bits: Bits) -> None:
        super().__init__(manager, bits, _layout(bits.width))


_VECTOR = Bits(VECTOR_BITS)


def _operator(symbol: Any, arity: int, emit: Callable[..., Any], result: Any = None) -> None:
    def unary(x: Any) -> Any:
        return (result or x) if isinstance(x, Bits) else None

    def binary(x: Any, y: Any) -> Any:
        return unary(x) if x == y else None

    type_callable(symbol)(lambda _: unary if arity == 1 else binary)
    lower_builtin(symbol, *[Bits] * arity)(lambda _, builder, __, args: emit(builder, *args))


def _lanes_set(builder: Any, vector: Any) -> Any:
    """One bit for each lane that is not zero."""
    flags = builder.icmp_unsigned("!=", vector, vector.type(None))
    return builder.bitcast(flags, ir.IntType(vector.type.count))


def _truth(builder: Any, bits: Any) -> Any:
    if isinstance(bits.type, ir.VectorType):
        bits = _lanes_set(builder, bits)
    return builder.icmp_unsigned("!=", bits, bits.type(0))


for _name in ("and_", "or_", "xor"):
    for _symbol in (_name, "i" + _name.rstrip("_")):
        _operator(getattr(operator, _symbol), 2, getattr(ir.IRBuilder, _name))
_operator(operator.invert, 1, ir.IRBuilder.not_)
_operator(bool, 1, _truth, types.boolean)
_operator(operator.not_, 1, lambda builder, x: builder.not_(_truth(builder, x)), types.boolean)


def _primitive(result: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """Make `emit(builder, result_type, *values)` callable from kernels.

    `result` maps the numba types of the arguments to that of the result, and names them.
    """

    def define(emit: Callable[..., Any]) -> Any:
        def resolve(_: Any, *given: Any) -> Any:
            wanted = [types.int64 if isinstance(t, types.Integer) else t for t in given]
            signature = result(*wanted)(*wanted)

            def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
                made = emit(builder, context.get_value_type(signature.return_type), *values)
                return context.get_dummy_value() if made is None else made

            return signature, generate

        # numba reads the arity from the signature.
        shapes: list[Any] = [lambda t, a: resolve(t, a), lambda t, a, b: resolve(t, a, b)]
        shaped = shapes[result.__code__.co_argcount - 1]
        shaped.__name__ = emit.__name__
        return intrinsic(shaped)

    return define


def _resize(builder: Any, value: Any, kind: Any) -> Any:
    return (builder.zext if value.type.width < kind.width else builder.trunc)(value, kind)


def _view(element: Any) -> Any:
    @_primitive(lambda memory: types.CPointer(element))
    def view(builder: Any, kind: Any, memory: Any) -> Any:
        if not isinstance(memory.type, ir.PointerType):
            memory = builder.extract_value(memory, 4)  # The data field of numba's array.
        return builder.bitcast(memory, kind)

    return view


rows64, rows128 = _view(Bits(64)), _view(Bits(128))
vectors, octets, integers = _view(_VECTOR), _view(types.uint8), _view(types.int64)
words32 = _view(types.int32)


@_primitive(lambda pointer, array: pointer)
def like(builder: Any, kind: Any, _: Any, array: Any) -> Any:
    return builder.bitcast(builder.extract_value(array, 4), kind)


@_primitive(lambda pointer, count: pointer)
def at(builder: Any, _: Any, pointer: Any, count: Any) -> Any:
    return builder.gep(pointer, [count], inbounds=True)


@_primitive(lambda rows: types.int64)
def rows_per_vector(_: Any, kind: Any, rows: Any) -> Any:
    return kind(VECTOR_BITS // rows.type.pointee.width)


@_primitive(lambda pointer: pointer.dtype)
def nothing(_: Any, kind: Any, __: Any) -> Any:
    return kind(None)


@_primitive(lambda rows, index: rows.dtype)
def bit(builder: Any, kind: Any, _: Any, index: Any) -> Any:
    return builder.shl(kind(1), _resize(builder, index, kind))


@_primitive(lambda rows, count: rows.dtype)
def first_bits(builder: Any, kind: Any, _: Any, count: Any) -> Any:
    return builder.lshr(kind(-1), builder.sub(kind(kind.width), _resize(builder, count, kind)))


@_primitive(lambda row: types.int64)
def lowest(builder: Any, kind: Any, row: Any) -> Any:
    return _resize(builder, builder.cttz(row, ir.IntType(1)(1)), kind)


@_primitive(lambda number: types.int64)
def bit_length(builder: Any, kind: Any, number: Any) -> Any:
    length = builder.sub(number.type(number.type.width), builder.ctlz(number, ir.IntType(1)(0)))
    return _resize(builder, length, kind)


@_primitive(lambda row, index: types.boolean)
def has(builder: Any, kind: Any, row: Any, index: Any) -> Any:
    return builder.trunc(builder.lshr(row, _resize(builder, index, row.type)), kind)


@_primitive(lambda row: row)
def rest(builder: Any, kind: Any, row: Any) -> Any:
    return builder.and_(row, builder.sub(row, kind(1)))


@_primitive(lambda row: types.int64)
def size(builder: Any, kind: Any, row: Any) -> Any:
    return _resize(builder, builder.ctpop(row), kind)


@_primitive(lambda row, count: row)
def shifted(builder: Any, kind: Any, row: Any, count: Any) -> Any:
    return builder.shl(row, _resize(builder, count, kind))


@_primitive(lambda row, count: row)
def lowered(builder: Any, kind: Any, row: Any, count: Any) -> Any:
    return builder.lshr(row, _resize(builder, count, kind))


def _pick(builder: Any, vector: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_I32, len(lanes))(lanes))


def _lanes(builder: Any, vector: Any, row: Any) -> Any:
    """The vector as lanes of one row each, or of half a row if rows have 128 bits."""
    return builder.bitcast(vector, ir.VectorType(_I32, 16)) if row.width == 32 else vector


def _halves(builder: Any, vector: Any) -> list[Any]:
    """Of rows of 128 bits: the low halves, and the high ones."""
    return [_pick(builder, vector, list(range(k, 8, 2))) for k in (0, 1)]


@_primitive(lambda rows, vector: rows.dtype)
def occupied(builder: Any, kind: Any, _: Any, vector: Any) -> Any:
    lanes = _lanes(builder, vector, kind)
    if kind.width == 128:
        lanes = builder.or_(*_halves(builder, lanes))
    return builder.zext(_lanes_set(builder, lanes), kind)


@_primitive(lambda rows, vector: rows.dtype)
def crowded(builder: Any, kind: Any, _: Any, vector: Any) -> Any:
    def rests(lanes: Any) -> Any:
        return builder.and_(lanes, builder.add(lanes, lanes.type([-1] * lanes.type.count)))

    lanes = _lanes(builder, vector, kind)
    if kind.width < 128:
        return builder.zext(_lanes_set(builder, rests(lanes)), kind)
    # Two members either stay apart when the halves are laid on each other, or else they meet.
    low, high = _halves(builder, lanes)
    second = builder.or_(rests(builder.or_(low, high)), builder.and_(low, high))
    return builder.zext(_lanes_set(builder, second), kind)


@_primitive(lambda rows, row: _VECTOR)
def spread(builder: Any, kind: Any, _: Any, row: Any) -> Any:
    parts = max(row.type.width // 64, 1)
    lanes = builder.bitcast(row, ir.VectorType(ir.IntType(row.type.width // parts), parts))
    copies = VECTOR_BITS // row.type.width
    return builder.bitcast(_pick(builder, lanes, list(range(parts)) * copies), kind)


@_primitive(lambda rows, tally: types.UniTuple(rows.dtype, 2))
def fold(builder: Any, kind: Any, _: Any, tally: Any) -> Any:
    row = kind.element
    once, twice = (_lanes(builder, builder.extract_value(tally, k), row) for k in (0, 1))
    while once.type.count * once.type.element.width > row.width:
        half = once.type.count // 2
        halves = [list(range(half)), list(range(half, 2 * half))]
        left, right = (_pick(builder, once, lanes) for lanes in halves)
        twice = builder.or_(*(_pick(builder, twice, lanes) for lanes in halves))
        once, twice = builder.or_(left, right), builder.or_(twice, builder.and_(left, right))
    result = builder.insert_value(kind(None), builder.bitcast(once, row), 0)
    return builder.insert_value(result, builder.bitcast(twice, row), 1)


@_primitive(lambda pointer, index: types.void)
def clear_bit(builder: Any, _: Any, pointer: Any, index: Any) -> None:
    words = builder.bitcast(pointer, _I32.as_pointer())
    word = builder.gep(words, [builder.lshr(index, _I64(5))])
    mask = builder.shl(_I32(1), builder.and_(builder.trunc(index, _I32), _I32(31)))
    builder.atomic_rmw("and", word, builder.not_(mask), "monotonic")


@_primitive(lambda counter, amount: types.int64)
def fetch_add(builder: Any, _: Any, counter: Any, amount: Any) -> Any:
    return builder.atomic_rmw("add", counter, amount, "monotonic")


@_primitive(lambda flag: types.int64)
def peek(builder: Any, _: Any, flag: Any) -> Any:
    return builder.load_atomic(flag, "monotonic", 8)


@_primitive(lambda a, b: types.int64)
def wrapping_add(builder: Any, _: Any, a: Any, b: Any) -> Any:
    return builder.add(a, b)


@_primitive(lambda a, b: types.int64)
def wrapping_multiply(builder: Any, _: Any, a: Any, b: Any) -> Any:
    return builder.mul(a, b)


@_primitive(lambda address, meter: types.int64)
def call_back(builder: Any, kind: Any, address: Any, _: Any) -> Any:
    return builder.call(builder.inttoptr(address, ir.FunctionType(kind, []).as_pointer()), [])


# What the checker's flat functions ask of a row, as Python's integers answer it.
overload_method(Bits, "bit_length")(lambda row: lambda row: bit_length(row))
overload_method(Bits, "bit_count")(lambda row: lambda row: size(row))
overload(operator.contains)(
    lambda row, v: (lambda row, v: has(row, v)) if isinstance(row, Bits) else None
)
