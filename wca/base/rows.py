"""Bit matrices as NumPy holds them for the kernels."""

import numpy as np
from numpy.typing import NDArray

Cell = tuple[int, int]  # A row and a column.
Words = NDArray[np.uint32]
Flags = NDArray[np.bool_]


def aligned(count: int, length: int) -> NDArray[np.uint8]:
    """`count` rows of at least this many zero bytes, each a whole number of aligned vectors."""
    length = -(-length // 64) * 64
    memory = np.zeros(count * length + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + count * length].reshape(count, length)


def matrices(count: int, n: int) -> Words:
    """`count` empty n×n bit matrices, each a whole number of aligned 64-byte vectors."""
    words = 1 if n <= 32 else 2 if n <= 64 else 4
    size = -(-max(n, 1) * words // 16) * 16
    return aligned(count, 4 * size).view(np.uint32).reshape(count, size // words, words)


def pack(flags: Flags, words: int) -> Words:
    """Turn the last axis into bit rows of `words` words."""
    padded = np.zeros((*flags.shape[:-1], 32 * words), bool)
    padded[..., : flags.shape[-1]] = flags
    return np.packbits(padded, axis=-1, bitorder="little").view(np.uint32)


def unpack(rows: Words, n: int) -> Flags:
    """Turn bit rows into a last axis of `n` flags."""
    return np.unpackbits(rows.view(np.uint8), axis=-1, count=n, bitorder="little").view(bool)
