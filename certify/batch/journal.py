"""A batch's results file: a JSON line a graph, appended so that a crash costs no finished work."""

from __future__ import annotations

import hashlib
import json
import os
import stat
import sys
import threading
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from certify.batch.items import Item, fingerprint
from certify.batch.totals import Totals
from wca.base.errors import InputError, excerpt
from wca.base.files import atomic_write
from wca.base.words import all_digits
from wca.graphs.graph import Graph

VERSION = 1
_START = b'{"source": '
_SYNC_SECONDS = 1.0


def input_digest(paths: Iterable[str]) -> str | None:
    """A hash of the input files, or None if one is a stream and cannot be read twice."""
    total = hashlib.sha256()
    for path in paths:
        if path == "-" or not os.path.isfile(path) or not os.access(path, os.R_OK):
            return None
        with open(path, "rb") as stream:
            total.update(hashlib.file_digest(stream, "sha256").digest())
    return total.hexdigest()[:16]


class Journal:
    """The open results file. `mode` is "new", "overwrite" or "resume".

    Nothing is changed before the first record. Records are appended as they are finished, and put
    in the order of the input when the file is closed. Those that it already has go into `totals`.
    """

    def __init__(
        self, path: str, mode: str, options: dict[str, Any], source: str | None, totals: Totals
    ) -> None:
        self._path, self._options, self._source = path, json.loads(json.dumps(options)), source
        self._totals = totals
        self._positions, self._marks, self._starts = array("q"), array("Q"), array("q")
        # Records that are done again: where each starts, by position; and the new line, by start.
        self._stale: dict[int, int] = {}
        self.replaced: dict[int, bytes] = {}
        self._end: int | None = 0  # Where to cut the file before writing.
        self._sync: threading.Timer | None = None
        self._found, self._refused = 0, False
        self._added = array("q")  # For each new record: its position, and where it starts.
        self._length = 0  # Of the whole lines in the file.
        with self._named():
            self._file = open(path, "ab", buffering=0)  # noqa: SIM115
            status = os.fstat(self._file.fileno())
            self.is_file = stat.S_ISREG(status.st_mode)
            try:
                if self.is_file:
                    self._lock()
                    if mode == "resume":
                        self._load()
                    elif mode == "new" and status.st_size:
                        raise InputError("it exists; give --resume or --overwrite", path)
            except BaseException:
                self._file.close()
                raise

    def missing(
        self, items: Iterable[Item], stands: Callable[[Graph, Mapping[str, Any]], bool]
    ) -> Iterator[Item]:
        """The items that have no record that stands. Each other must be the graph of its record."""
        order = iter(np.argsort(self._positions))
        k = next(order, None)
        for position, graph in items:
            if k is None or self._positions[k] != position:
                yield position, graph
                continue
            if isinstance(graph, InputError) or int(fingerprint(graph), 16) != self._marks[k]:
                raise self._refusal(f"other input: graph {position} differs")
            try:
                kept = stands(graph, self._record_at(self._starts[k]))
            except (InputError, LookupError, TypeError) as error:
                cause = error.cause if isinstance(error, InputError) else "it is damaged"
                raise self._doubt(cause, int(k) + 1) from None
            if not kept:
                self._stale[position] = self._starts[k]
                yield position, graph
            k = next(order, None)
        if k is not None:
            raise self._refusal("other input, which had more graphs")

    def append(self, position: int, graph: Graph, record: Mapping[str, Any]) -> None:
        batch = {"version": VERSION, "position": position, "graph": fingerprint(graph)}
        batch |= {"input": self._source, "options": self._options}
        with all_digits():  # Of a count.
            data = json.dumps({**record, "batch": batch}).encode() + b"\n"
        with self._named():
            if (start := self._stale.pop(position, None)) is not None:
                self._totals.add(self._record_at(start), -1)
                self.replaced[start] = data
                return
            self.trim()
            # Noted first, so that a signal between the two cannot hide a line from `close`.
            self._added.extend((position, self._length))
            self._length += len(data)
            while data:
                data = data[self._file.write(data) :]
        if self.is_file and not (self._sync and self._sync.is_alive()):
            self._sync = threading.Timer(_SYNC_SECONDS, self._flush_to_disk)
            self._sync.daemon = True
            self._sync.start()

    def _flush_to_disk(self) -> None:
        with suppress(OSError, ValueError):  # `close` reports a fault that lasts.
            os.fsync(self._file.fileno())

    def trim(self) -> None:
        """Drop a torn last line, or what is to be overwritten."""
        if self.is_file and self._end is not None:
            self._file.truncate(self._end)
        self._end = None

    def close(self) -> None:
        with self._named(), self._file:
            if self._sync:
                self._sync.cancel()
            if self._refused and self._end is None:  # A stream showed too late that it was another.
                self._file.truncate(self._found)
            if self.is_file:
                os.fsync(self._file.fileno())
            if self.is_file and not self._refused and (self.replaced or self._end is None):
                self._put_in_order()

    def _put_in_order(self) -> None:
        """Write the file again, if a record is out of place or has been replaced."""
        positions = np.concatenate([self._positions, self._added[::2]])
        starts = np.concatenate([self._starts, self._added[1::2]])
        if not self.replaced and (np.diff(positions) > 0).all():
            return
        if sys.platform == "win32":  # It replaces no open file. Elsewhere the lock must last.
            self._file.close()
        with atomic_write(self._path) as new, open(self._path, "rb") as old:
            for start in map(int, starts[np.argsort(positions)]):
                old.seek(start)
                line = self.replaced.get(start) or old.readline()
                if line.endswith(b"\n"):  # The last one to be added may have been cut short.
                    new.write(line)

    def _record_at(self, start: int) -> dict[str, Any]:
        with open(self._path, "rb") as stream, all_digits():
            stream.seek(start)
            return dict(json.loads(stream.readline()))

    def _doubt(self, cause: str, line: int) -> InputError:
        advice = "delete the line to do its graph again"
        return InputError(f"this result cannot be resumed: {cause}; {advice}", self._path, line)

    def _load(self) -> None:
        end = 0
        with open(self._path, "rb") as stream, all_digits():
            for number, line in enumerate(stream, 1):
                torn = line.rstrip(b"\0")[: len(_START)]
                if not line.endswith(b"\n") and _START.startswith(torn):
                    break
                try:
                    self._take(record := json.loads(line))
                    if cause := self._totals.contradiction(record):
                        raise self._doubt(cause, number)
                except InputError:
                    raise
                except (
                    ValueError,
                    LookupError,
                    TypeError,
                    AttributeError,
                    OverflowError,
                    RecursionError,
                ):
                    cause = "this is not a result of a batch, so the file cannot be resumed"
                    raise InputError(cause, self._path, number) from None
                self._starts.append(end)
                end += len(line)
        if len(np.unique(self._positions)) < len(self._positions):
            raise InputError("it holds a graph twice, so it cannot be resumed", self._path)
        self._end = self._found = self._length = end

    def _take(self, record: dict[str, Any]) -> None:
        batch = record["batch"]
        if batch["version"] != VERSION:
            raise self._refusal(f"a later release (version {excerpt(batch['version'])})")
        theirs, ours = dict(batch["options"]), self._options
        if other := sorted(key for key in {*theirs, *ours} if theirs.get(key) != ours.get(key)):
            raise self._refusal(f"other options ({', '.join(other)})")
        if batch["input"] and self._source and batch["input"] != self._source:
            raise self._refusal("other input")
        self._positions.append(batch["position"])
        self._marks.append(int(batch["graph"], 16))
        self._totals.add(record)

    def _refusal(self, origin: str) -> InputError:
        self._refused = True
        return InputError(f"it cannot be resumed: it was made from {origin}", self._path)

    def _lock(self) -> None:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError("another run is writing it", self._path) from None
            except OSError:
                pass  # Some network file systems have no locks.

    @contextmanager
    def _named(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise OSError(error.errno, error.strerror, self._path) from None
