"""Write many files into a folder, so that no file of the user's is lost."""

from __future__ import annotations

import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from wca.base.errors import InputError
from wca.base.files import PathLike, atomic_write


@contextmanager
def staged(folder: PathLike, record: str) -> Iterator[Path]:
    """Yield an empty folder. Once it is filled, its files replace those of an earlier run.

    The file called `record` lists what a run wrote, with hashes. What it does not list, or has been
    changed since, is the user's.
    """
    target = Path(folder)
    is_new = not target.exists()
    try:
        target.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".draft-", dir=target) as draft:
            yield Path(draft)
            _move_in(Path(draft), target, record)
    except BaseException as error:
        if is_new:
            with suppress(OSError):
                target.rmdir()
        if isinstance(error, OSError):
            raise OSError(error.errno, error.strerror, os.fspath(folder)) from error
        raise


def copy_file(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)


def with_imports(modules: Iterable[str], imports_of: Callable[[str], Iterable[str]]) -> set[str]:
    """The modules to copy: these, and all that they import, directly or not."""
    found, waiting = set[str](), list(modules)
    while waiting:
        if (module := waiting.pop()) not in found:
            found.add(module)
            waiting += imports_of(module)
    return found


def _move_in(draft: Path, target: Path, record: str) -> None:
    files = (path for path in draft.rglob("*") if path.is_file())
    new = {path.relative_to(draft).as_posix(): _digest(path) for path in files}
    old = _unchanged(target, record)
    for name in sorted(new.keys() - old.keys()):
        if obstacle := _in_the_way(target, name, new[name]):
            cause = f"its {obstacle} would be lost; remove that, or choose another folder"
            raise InputError(cause, str(target))
    # If the run ends among the moves, the next still knows all the files.
    _write_record(target / record, [*old.items(), *new.items()])
    for name in sorted(new):
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        (draft / name).replace(target / name)
    for name in sorted(old.keys() - new.keys()):
        (target / name).unlink()
        with suppress(OSError):  # It may have other files.
            (target / name).parent.rmdir()
    _write_record(target / record, new.items())


def _in_the_way(target: Path, name: str, digest: str) -> str | None:
    """A file with this name and other content, or one that has the name of a folder above it."""
    for parent in PurePosixPath(name).parents:
        if os.path.lexists(target / parent) and not (target / parent).is_dir():
            return str(parent)
    path = target / name
    is_free = not os.path.lexists(path) or (path.is_file() and _digest(path) == digest)
    return None if is_free else name


def _unchanged(target: Path, record: str) -> dict[str, str]:
    """The files that are still as an earlier run wrote them, with their hashes."""
    if not (target / record).is_file():
        return {}
    found = {}
    for line in (target / record).read_text(encoding="ascii", errors="replace").splitlines():
        digest, _, name = line.partition("  ")
        path = target / name
        # The folder may have come from anyone, so a name that leads out of it does not count.
        is_inside = os.path.isfile(path) and path.resolve().is_relative_to(target.resolve())
        if is_inside and _digest(path) == digest:
            found[name] = digest
    return found


def _write_record(path: Path, files: Iterable[tuple[str, str]]) -> None:
    with atomic_write(path) as record:
        record.writelines(f"{digest}  {name}\n".encode() for name, digest in sorted(set(files)))


def _digest(path: Path) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
