"""On one core, a closure makes the same deductions in the same order, whatever the clock says."""

import itertools

import pytest
from support import named

import certify
import wca
from wca.base import context


@pytest.mark.parametrize(("name", "depth"), [("c7-21", 2), ("coxeter", 1), ("dodecahedron", 2)])
def test_two_runs_do_the_same_work(monkeypatch, name, depth):
    def run():
        with context.Context() as own:
            closure = wca.close(named(name), depth=depth, jobs=1, record=True)
        replayed = certify.replay(closure)
        return own.ticks, closure.cycle, replayed.steps, replayed.certificate

    first = run()
    jerky = itertools.count(context.now(), 3.7)
    monkeypatch.setattr(context, "now", lambda: next(jerky))
    assert run() == first and first[0] > 0
