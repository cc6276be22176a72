"""MATLAB's .mat files, from version 4 to 7.

SciPy's reader is compiled code that a damaged file can crash, so it runs in a process of its own.
"""

from __future__ import annotations

import io
import math
import re
import struct
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from wca.base.errors import InputError
from wca.base.process import Process, ProcessDied
from wca.graphs.formats.common.draft import Draft, Drafts, Options, attempt
from wca.graphs.formats.common.limits import check_vertices
from wca.graphs.formats.common.source import Stream
from wca.graphs.formats.guessed import arrays
from wca.graphs.formats.guessed.containers import damage_reported, in_memory, the_one
from wca.graphs.formats.guessed.objects import from_sparse

_BYTES_AN_ENTRY = 8
_TITLE = re.compile(rb"MATLAB \d\.\d MAT-file")
# Version 4 has no title. A variable starts with five numbers, and then its name.
_HEADER_BYTES, _LONGEST_NAME = 20, 64
_NAME = re.compile(rb"[A-Za-z]\w*\0")
_TYPES = {10 * precision + kind for precision in range(6) for kind in range(3)}
_BYTE_ORDERS = {"<": 0, ">": 1000}  # What each adds to the type.


def is_matlab(stream: Stream) -> bool:
    start = stream.peek(_HEADER_BYTES + _LONGEST_NAME)
    return bool(_TITLE.match(start)) or _is_version_4(start)


def _is_version_4(start: bytes) -> bool:
    if not (name := _NAME.match(start, _HEADER_BYTES)):
        return False
    for order, offset in _BYTE_ORDERS.items():
        kind, _, _, is_complex, name_length = struct.unpack_from(f"{order}5i", start)
        if kind - offset in _TYPES and is_complex in (0, 1) and name_length == len(name[0]):
            return True
    return False


def read(stream: Stream, options: Options) -> Drafts:
    """The one variable, or field of a structure, that can be a graph. Vertices count from 1."""
    if stream.peek(16).startswith(b"MATLAB 7.3"):
        raise InputError("MATLAB's format 7.3 is not read; save the matrix with '-v7'")
    load = partial(_draft, in_memory(stream).read(), options)
    try:
        with Process() as process:
            draft = process.call(partial(attempt, load))
    except ProcessDied:
        raise InputError("the .mat file is probably damaged: SciPy crashed on it") from None
    yield draft


def _draft(content: bytes, options: Options) -> Draft:
    file, scipy = io.BytesIO(content), arrays.import_scipy()
    with damage_reported("the .mat file"):
        for _, shape, kind in scipy.io.whosmat(file):
            if kind == "sparse":
                check_vertices(max(shape))
            elif kind != "logical":  # Which may be sparse too.
                arrays.check_size(_BYTES_AN_ENTRY * math.prod(shape))
        found = dict(_arrays(scipy.io.loadmat(file, simplify_cells=True), ""))
        array = found[the_one(list(found), "variable", options)]
        if hasattr(array, "tocoo"):
            check_vertices(max(array.shape))
            array.tocsc().check_format(full_check=True)
            draft = from_sparse(array, options)
        else:
            draft = arrays.from_array(array, options, "matlab")
    return replace(draft, labels=range(1, len(draft.labels) + 1)) if draft.is_matrix else draft


def _arrays(variables: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from _arrays(value, f"{prefix}{name}.")
        elif hasattr(value, "shape") and value.dtype.kind in "biufc":
            if arrays.is_square(value.shape):
                yield prefix + name, value
            # MATLAB keeps whole numbers as doubles.
            elif isinstance(value, np.ndarray) and value.shape[1:] == (2,):
                with np.errstate(invalid="ignore"):
                    if ((whole := value.real.astype(np.int64)) == value).all():
                        yield prefix + name, whole
