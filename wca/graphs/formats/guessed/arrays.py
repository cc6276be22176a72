"""The arrays of NumPy and SciPy: .npy and .npz. A pickle is never loaded."""

from __future__ import annotations

import math
import tokenize
import warnings
import zipfile
from dataclasses import replace
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from wca.base.errors import InputError
from wca.graphs.formats.common.draft import Draft, Drafts, Options, neighbour_lists
from wca.graphs.formats.common.entries import Entries
from wca.graphs.formats.common.limits import MAX_DOCUMENT, check_edges, check_matrix, check_vertices
from wca.graphs.formats.common.source import Stream
from wca.graphs.formats.guessed.containers import damage_reported, the_one
from wca.graphs.formats.guessed.objects import from_dense, from_sparse
from wca.graphs.formats.guessed.rule import Doubt

_LONGEST_HEADER = 10_000


def read_npy(stream: Stream, options: Options) -> Drafts:
    """A square matrix, a row at a time; or two columns of integers, as edges."""
    shape, by_column, kind = _header(stream)
    if kind.kind not in "biuf" or len(shape) != 2 or min(shape) < 0:
        raise InputError("expected a two-dimensional array of numbers")

    def take(count: int) -> NDArray[Any]:
        if len(data := stream.read(count * kind.itemsize)) < count * kind.itemsize:
            raise InputError("the .npy file is truncated")
        return np.frombuffer(data, kind)

    n, columns = shape
    if n != columns:
        if not _holds_edges(shape, kind):
            raise InputError(f"an adjacency matrix must be square; this is {n} by {columns}")
        check_edges(n)
        yield _edges(take(2 * n).reshape(shape, order="F" if by_column else "C"), options, "npy")
        return
    if n == 3:
        yield from_array(take(9).reshape(shape, order="F" if by_column else "C"), options, "npy")
        return
    check_matrix(n)
    entries, every = Entries(options), np.arange(n)
    for k in range(n):
        entries.add(every if by_column else k, k if by_column else every, take(n))
    yield entries.draft(range(n))


def _header(stream: Any) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    try:
        with warnings.catch_warnings(action="ignore"):
            version = npy.read_magic(stream)  # type: ignore[no-untyped-call,unused-ignore]
            header = npy.read_array_header_1_0 if version == (1, 0) else npy.read_array_header_2_0
            if version != (1, 0) and int.from_bytes(stream.peek(4)[:4], "little") > _LONGEST_HEADER:
                raise ValueError
            return header(stream)  # type: ignore[no-untyped-call,no-any-return,unused-ignore]
    except (ValueError, SyntaxError, TypeError, tokenize.TokenError):
        raise InputError("the .npy header is truncated or damaged") from None


def _holds_edges(shape: tuple[int, ...], kind: np.dtype[Any]) -> bool:
    return len(shape) == 2 and shape[1] == 2 and kind.kind in "iu"


def _edges(rows: NDArray[Any], options: Options, format: str) -> Draft:
    could_be_lists = len(rows) > 3 and neighbour_lists(rows.ravel(), np.full(len(rows), 2))
    if could_be_lists and not options.format:
        raise Doubt(f"the rows could be neighbours; if they are edges, give --format {format}")
    labels, pairs = np.unique(rows, return_inverse=True)
    check_vertices(len(labels))
    notes = ["its rows were read as edges"]
    return Draft(labels.tolist(), pairs, bool(options.directed), None, notes)


def read_npz(archive: zipfile.ZipFile, file: IO[bytes], options: Options) -> Drafts:
    """SciPy's sparse matrix, or the one array that can be a graph."""
    names = {name.removesuffix(".npy"): name for name in archive.namelist()}
    with damage_reported("the .npz file"):
        headers = {}
        for key, name in names.items():
            with archive.open(name) as member:
                headers[key] = shape, _, kind = _header(member)
            check_size(math.prod(shape) * kind.itemsize)
        if {"format", "shape", "data"} <= names.keys():
            file.seek(0)
            matrix = import_scipy().sparse.load_npz(file)
            check_vertices(max(matrix.shape))
            if hasattr(matrix, "check_format"):
                matrix.check_format(full_check=True)
            draft = from_sparse(matrix, options)
        else:
            fitting = [
                key
                for key, (shape, _, kind) in headers.items()
                if _holds_edges(shape, kind) or (is_square(shape) and kind.kind in "biuf")
            ]
            with archive.open(names[the_one(fitting, "array", options)]) as member:
                draft = from_array(np.load(member, allow_pickle=False), options, "npz")
    yield replace(draft, format="npz")


def from_array(array: NDArray[Any], options: Options, format: str) -> Draft:
    if not is_square(array.shape):
        return _edges(array, options, format)
    if len(array) == 3 and not options.format and _could_be_weighted_edges(array):
        raise Doubt(
            f"the rows could be weighted edges; if they are a matrix, give --format {format}"
        )
    return from_dense(array, options)


def _could_be_weighted_edges(array: NDArray[Any]) -> bool:
    """Whether it has loops as a matrix, and none as edges."""
    is_odd = array.diagonal().any() and array.real.max() > 1 and (array != array.T).any()
    return bool(is_odd and (array[:, 0] != array[:, 1]).all())


def is_square(shape: tuple[int, ...]) -> bool:
    return len(shape) == 2 and shape[0] == shape[1] > 1


def check_size(size: int) -> None:
    if size > MAX_DOCUMENT:
        raise InputError(f"an array exceeds the limit of {MAX_DOCUMENT >> 30} GiB")


def import_scipy() -> Any:
    try:
        import scipy.io
        import scipy.sparse
    except ImportError:
        raise InputError("reading this format needs SciPy: pip install scipy") from None
    return scipy
