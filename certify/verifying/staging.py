"""Write many files into a folder, so that no file of the user's is lost."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from wca.base.errors import InputError
from wca.base.files import PathLike

RECORD = ".wca-certify-files"  # It lists what was written, which the next run may replace.


@contextmanager
def staged(folder: PathLike) -> Iterator[Path]:
    """Yield an empty folder. Once it is filled, its files replace those of an earlier run."""
    target = Path(folder)
    is_new = not target.exists()
    try:
        target.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".draft-", dir=target) as draft:
            yield Path(draft)
            _move_in(Path(draft), target)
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


def _move_in(draft: Path, target: Path) -> None:
    new = {path.relative_to(draft).as_posix() for path in draft.rglob("*") if path.is_file()}
    old = _recorded(target)
    for name in sorted(new - old):
        if os.path.lexists(target / name):
            cause = f"it already has a file {name}, which would be lost; choose another folder"
            raise InputError(cause, str(target))
    _record(draft, target, new | old)  # If the run ends here, the next still knows them all.
    for name in sorted(new):
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        (draft / name).replace(target / name)
    for name in sorted(old - new):
        (target / name).unlink(missing_ok=True)
        with suppress(OSError):  # It may have other files.
            (target / name).parent.rmdir()
    _record(draft, target, new)


def _recorded(target: Path) -> set[str]:
    """The folder may have come from anyone, so a name that leads out of it does not count."""
    if not (target / RECORD).is_file():
        return set()
    names = (target / RECORD).read_text(encoding="ascii", errors="replace").splitlines()
    inside = target.resolve()
    return {
        name
        for name in names
        if name.isprintable()
        and PurePosixPath(name).name not in ("", "..")
        and (target / name).parent.resolve().is_relative_to(inside)
    }


def _record(draft: Path, target: Path, names: set[str]) -> None:
    (draft / RECORD).write_bytes("".join(f"{name}\n" for name in sorted(names)).encode())
    (draft / RECORD).replace(target / RECORD)
