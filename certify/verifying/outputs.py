"""The folders in which a check leaves its answer for other checkers."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from certify.answers.undecided import undecided_if_stopped
from wca.base.errors import InputError
from wca.base.files import PathLike

if TYPE_CHECKING:
    from certify.verifying.exhibit import Exhibit


@dataclass(frozen=True, kw_only=True)
class Outputs:
    """A name that is no folder is refused here, before a long check."""

    export: PathLike | None = None
    bundle: PathLike | None = None
    lean: PathLike | None = None

    def __post_init__(self) -> None:
        for name, folder in vars(self).items():
            if folder is None:
                continue
            if not isinstance(folder, str | os.PathLike) or folder == "":
                raise InputError(f"'{name}' takes the name of a folder")
            if os.path.lexists(folder) and not os.path.isdir(folder):
                raise InputError("cannot write into it: it is not a folder", os.fspath(folder))

    def are_wanted(self) -> bool:
        return any(folder is not None for folder in vars(self).values())

    def write(self, exhibits: Sequence[Exhibit]) -> None:
        """The writers are imported here, since a check alone needs none of them."""
        if self.export is not None:
            from certify.verifying.export import export

            (exhibit,) = exhibits
            export(self.export, exhibit)
        if self.lean is not None:
            from certify.verifying.lean import write_lean

            with undecided_if_stopped("the certificate holds, but time ran out for its theorem"):
                write_lean(self.lean, exhibits)
        if self.bundle is not None:
            from certify.verifying.bundle import write_bundle

            with undecided_if_stopped("the certificate holds, but time ran out for its bundle"):
                write_bundle(self.bundle, exhibits)
