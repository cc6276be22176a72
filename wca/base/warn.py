"""Warnings that point at the caller's own line."""

from __future__ import annotations

import inspect
import warnings

_OUR_PACKAGES = ("wca", "certify")


def warn_caller(message: str) -> None:
    """Warn from the first frame outside the project, however deep this call is."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _OUR_PACKAGES:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
