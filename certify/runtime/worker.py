"""The process that runs one task for `race`: a pickle in, a pickle out for each finding."""

from __future__ import annotations

import ctypes
import os
import pickle
import signal
import sys
import threading

from certify.runtime.steps import BUSY


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


def main() -> None:
    # Solvers may print, so findings go out on a private copy of standard output.
    findings = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def send(item: object) -> None:
        pickle.dump(item, findings)
        findings.flush()

    if sys.platform == "linux":  # Die with the parent even while stopped: PR_SET_PDEATHSIG.
        ctypes.CDLL(None).prctl(1, signal.SIGKILL)
    send(True)
    try:
        task = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_end_with_parent, daemon=True).start()
        for item in task():
            if item is not None and item is not BUSY:
                send(item)
        send(None)
    except Exception as error:
        send(RuntimeError(f"{type(error).__name__}: {error}"))
    os._exit(0)


if __name__ == "__main__":
    main()
