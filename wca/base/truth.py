"""A warning for `if result:`, which reads like a test of the answer and is none."""

from __future__ import annotations

import warnings
from typing import ClassVar


class NotAnAnswer:
    """A result that is true whatever it says, as all objects are, and warns when it is tested."""

    _test_instead: ClassVar[str]

    def __bool__(self) -> bool:
        warnings.warn(
            f"every {type(self).__name__} is true, whatever the answer; {self._test_instead}",
            stacklevel=2,
        )
        return True
