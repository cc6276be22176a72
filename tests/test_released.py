"""A program written against a release keeps working."""

from support import ROOT
from surface import surface


def test_nothing_that_was_released_is_gone():
    released = (ROOT / "tests" / "released.txt").read_text(encoding="utf-8").splitlines()
    assert len(released) > 500
    assert sorted(set(released) - surface()) == []
