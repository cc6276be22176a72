"""The errors that any layer may raise."""

from __future__ import annotations


class InputError(ValueError):
    """Input that cannot be used. Its text names the file, the line and the cause."""

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.source = source
        self.line = line

    def __reduce__(self) -> tuple[type[InputError], tuple[str, str | None, int | None]]:
        return InputError, (self.cause, self.source, self.line)

    def __str__(self) -> str:
        place = [self.source or "", f"line {self.line}" if self.line else ""]
        where = ", ".join(filter(None, place))
        return f"{where}: {self.cause}" if where else self.cause


class SolverFailure(RuntimeError):
    """The LP solver gave neither an optimum nor a finding of infeasibility."""


class WorkerFailure(RuntimeError):
    """A pool gave no result for a case of depth 2."""


def excerpt(text: object) -> str:
    """Quote a piece of input for a message: short, and with control characters escaped."""
    plain = str(text).strip()
    return repr(plain if len(plain) <= 40 else plain[:40] + "...")
