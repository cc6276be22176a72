"""A task in a process of its own, which escapes the GIL, may crash, and can be stopped."""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from certify.runtime.steps import Task

_ROOT = str(Path(__file__).parents[2])


class Process:
    def __init__(self, task: Callable[[], Task]) -> None:
        self._items: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._ready = False
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        # Python itself passes over an entry that is not text.
        paths = [*(path for path in sys.path if path and isinstance(path, str)), _ROOT]
        # Not multiprocessing: that would run the caller's script again.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "certify.runtime.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(paths), "OPENBLAS_NUM_THREADS": "1"},
            # Ctrl-C is for the parent, which ends its workers.
            process_group=None if sys.platform == "win32" else 0,
        )
        threading.Thread(target=self._talk, args=(task,), daemon=True).start()

    def steps(self) -> Iterator[Any]:
        """Its findings, and None between them."""
        while True:
            try:
                item = self._items.get(timeout=0.01)
            except queue.Empty:
                yield None
                continue
            if item is None:
                return
            if isinstance(item, Exception):
                raise item
            yield item

    @contextlib.contextmanager
    def stopped(self) -> Iterator[None]:
        """Windows cannot stop a process, so there it runs on."""
        if sys.platform != "win32" and self._ready:
            self._process.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            if sys.platform != "win32":
                self._process.send_signal(signal.SIGCONT)

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def _talk(self, task: Callable[[], Task]) -> None:
        process = self._process
        assert process.stdin and process.stdout
        try:
            pickle.dump(task, process.stdin)
            process.stdin.flush()
            self._ready = pickle.load(process.stdout)
            while (item := pickle.load(process.stdout)) is not None:
                self._items.put(item)
            self._items.put(None)
        except (EOFError, OSError, pickle.UnpicklingError):
            cause = f"its process died with status {process.wait()}"
            self._errors.seek(0)
            last = self._errors.read().decode(errors="replace").strip().splitlines()[-1:]
            self._items.put(RuntimeError(": ".join([cause, *last])[:300]))
        except Exception as error:
            self._items.put(error)
        finally:
            self.kill()
            for stream in (process.stdin, process.stdout, self._errors):
                with contextlib.suppress(OSError):
                    stream.close()
