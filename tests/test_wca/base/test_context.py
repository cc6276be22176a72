"""Limits, progress and cancellation, on a clock that the tests move."""

import threading

import numpy as np
import pytest

import wca
from wca.base import context
from wca.base.context import Context, Stopped, Stopwatch, current, spend, unlimited
from wca.jit.arrays import Longs
from wca.jit.kernel import long_kernel
from wca.jit.meter import Meter, spend as spend_on


def test_an_inner_context_keeps_within_the_outer(clock):
    with Context(time_limit=5, cores=3, memory=7), Context(time_limit=9) as inner:
        assert (inner.seconds_left, inner.cores, inner.memory) == (5, 3, 7)
        clock.advance(5)
        with pytest.raises(Stopped):
            spend(0)
        with unlimited():
            assert not current().is_stopped


def test_cancellation_and_ticks_reach_inwards_only():
    with Context(ticks=100) as outer:
        inner, sibling = Context(), Context()
        inner.cancel()
        assert inner.is_stopped and not sibling.is_stopped
        sibling.spend(100)
        with pytest.raises(Stopped):
            sibling.spend(1)
        assert outer.ticks == 101


def test_the_compilers_time_counts_for_a_deadline_alone(clock):
    stopwatch, work, wall = Stopwatch(), Context(seconds=2), Context(time_limit=2)
    with context.waiting_for_the_compiler(), context.waiting_for_the_compiler():
        clock.advance(10)
    clock.advance(1)
    assert stopwatch.seconds == pytest.approx(1)
    assert wall.is_stopped and not work.is_stopped


def test_progress_is_throttled_and_stays_on_its_thread(clock):
    looks = []
    with Context(progress=lambda: looks.append(threading.current_thread())) as own:
        for _ in range(16):
            clock.advance(0.125)
            context.on_a_thread(own.check).result()
            spend(1)
    assert looks == [threading.current_thread()] * 8


def test_a_lazy_stream_does_not_leak_its_context():
    def stream():
        while True:
            yield current().cores

    items = Context(cores=77).each(stream())
    assert (next(items), next(items)) == (77, 77) and current().cores != 77


@pytest.mark.parametrize("wrong", [{"time_limit": -1}, {"time_limit": np.nan}, {"cores": 0}])
def test_bad_limits_are_refused(wrong):
    with pytest.raises(wca.InputError):
        Context(**wrong)


@long_kernel
def endless(meter: Meter, turns: Longs) -> None:
    while True:
        turns[0] += 1
        spend_on(meter, 1_000_000)


def test_a_kernel_stops_at_the_same_tick_and_passes_any_error_on():
    turns = np.zeros(1, np.int64)
    with Context(ticks=25_000_000), pytest.raises(Stopped):
        endless(turns)
    assert turns[0] == 30

    class Interrupting:
        def count(self, ticks):
            raise KeyboardInterrupt

    with Context(scheduler=Interrupting()), pytest.raises(KeyboardInterrupt):
        endless(turns)
    assert turns[0] == 40
