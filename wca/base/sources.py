"""A hash of the source that this process has imported, which names its compiled kernels.

A cluster's workers are compared by it too.

The files on disk may be edited or upgraded while a process runs. So each package notes the state
of its files when it is imported, and a file that has changed since then gets no hash.
"""

from __future__ import annotations

import functools
import hashlib
import os
import re
from pathlib import Path

_ROOT = Path(os.path.abspath(__file__)).parents[2]
_PACKAGES = ("wca", "certify")
_IMPORT = re.compile(r"^from (\S+) import (\([^)]*|.*)", re.MULTILINE)

_states: dict[str, tuple[int, ...]] = {}
_packages: dict[str, list[str]] = {}  # The source files of each, by its name.


def remember_package(init_file: str) -> None:
    """Note the state of each source file of a package, before any of them is imported."""
    root = os.path.dirname(os.path.abspath(init_file))
    files = _packages[os.path.basename(root)] = []
    for folder, folders, names in os.walk(root):
        if "__pycache__" in folders:
            folders.remove("__pycache__")
        files += (os.path.join(folder, name) for name in names if name.endswith(".py"))
    for path in files:
        remember(path)


def remember(path: str) -> None:
    """Note the state of a file, unless it is already known."""
    path = os.path.abspath(path)
    if path not in _states:
        _states[path] = _state(path)


def source_digest(path: Path) -> str | None:
    """A hash of a file and of all that it imports from the project, however indirectly.

    It is None if any of them may differ from what was imported.
    """
    sources, digest = [Path(os.path.abspath(path))], hashlib.sha256()
    for source in sources:
        remember(str(source))
        try:
            digest.update(source.read_bytes())
            sources += (other for other in _imports(source) if other not in sources)
        except (OSError, UnicodeError):
            return None
        if _state(str(source)) != _states[str(source)]:
            return None
    return digest.hexdigest()


def project_digest() -> str | None:
    """A hash of the project's packages that is the same on any machine.

    It is None if any file may differ from what was imported.
    """
    files = tuple(path for name in _PACKAGES for path in _by_name(_packages.get(name, [])))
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


@functools.cache
def _imports(path: Path) -> list[Path]:
    """The project's files that a file imports at its top level."""
    files = []
    for package, names in _IMPORT.findall(path.read_text(encoding="utf-8")):
        root = _ROOT if package.startswith(("wca.", "certify.")) else path.parent
        for name in ("", *re.findall(r"\b[a-z_]+\b", names)):
            file = root.joinpath(*package.split("."), name).with_suffix(".py")
            if str(file) in _states or file.is_file():
                files.append(file)
    return files
