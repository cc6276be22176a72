"""No more tasks run at a time than there are cores, and none starves."""

import math
import time
from functools import partial

import pytest

from certify.runtime.race import Race
from certify.runtime.turns import Terms


def finish(race, runners):
    while not all(runner.ended for runner in runners):
        race.next(0.05)


@pytest.mark.parametrize("cores", [1, 2])
def test_tasks_take_turns_also_in_a_race_within_a_race(cores):
    running, seen = set(), []

    def task(name):
        for _ in range(30):
            running.add(name)
            time.sleep(0.002)
            seen.append((name, len(running)))
            running.remove(name)
            yield None

    def nested():
        with Race(9) as inner:
            finish(inner, [inner.start(partial(task, name), math.inf) for name in "cd"])
        yield None

    with Race(cores) as race:
        tasks = [partial(task, "a"), nested, partial(task, "b")]
        finish(race, [race.start(each, math.inf) for each in tasks])
    assert (len(seen), max(count for _, count in seen)) == (120, cores)
    assert {name for name, _ in seen[:100]} == set("abcd")


def test_a_delay_ends_when_nothing_else_is_left():
    with Race(2) as race:
        runner = race.start(lambda: (item for item in ["done"]), math.inf, Terms(delay=3600))
        finish(race, [runner])
    assert runner.began


def test_waiting_is_not_in_a_tasks_seconds():
    with Race(1) as race:
        first = race.start(lambda: (time.sleep(0.2) for _ in range(1)), math.inf)
        second = race.start(lambda: (None for _ in range(1)), math.inf)
        finish(race, [first, second])
    assert second.turn.seconds < 0.2 <= first.turn.seconds
