"""The project's source files, and a hash of them by which a cluster's workers are compared.

The files on disk may be edited or upgraded while a process runs. So each package notes the state
of its files when it is imported, and a file that has changed since then gets no hash.
"""

from __future__ import annotations

import functools
import hashlib
import os
from pathlib import Path

_PACKAGES = ("wca", "certify")

_states: dict[str, tuple[int, ...]] = {}
_packages: dict[str, tuple[str, list[str]]] = {}  # The folder and source files of each, by name.


def remember_package(init_file: str) -> None:
    """Note the state of each source file of a package, before any of them is imported."""
    root = os.path.dirname(os.path.abspath(init_file))
    files: list[str] = []
    _packages[os.path.basename(root)] = root, files
    for folder, folders, names in os.walk(root):
        if "__pycache__" in folders:
            folders.remove("__pycache__")
        files += (os.path.join(folder, name) for name in names if name.endswith(".py"))
    for path in files:
        _states.setdefault(path, _state(path))


def project_digest() -> str | None:
    """A hash of the project's packages that is the same on any machine.

    It is None if any file may differ from what was imported.
    """
    known = (_packages[name][1] for name in _PACKAGES if name in _packages)
    files = tuple(path for paths in known for path in _by_name(paths))
    try:
        digest = _content_digest(files)
    except OSError:
        return None
    return digest if all(_state(path) == _states[path] for path in files) else None


def _by_name(paths: list[str]) -> list[str]:
    return sorted(paths, key=lambda path: path.split(os.sep))


@functools.cache
def _content_digest(files: tuple[str, ...]) -> str:
    digest = hashlib.sha256()
    for path in files:
        digest.update(Path(path).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _state(path: str) -> tuple[int, ...]:
    try:
        status = os.stat(path)
    except OSError:
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def modules_with(text: str) -> list[str]:
    """The names of the project's modules that have a line that starts with this text."""
    names = []
    for package, (root, files) in _packages.items():
        for path in map(Path, files):
            if f"\n{text}" in path.read_text(encoding="utf-8"):
                names.append(".".join([package, *path.relative_to(root).with_suffix("").parts]))
    return sorted(names)
