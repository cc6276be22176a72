"""No more tasks run at a time than there are cores, none starves, and one core has one order."""

import math
import threading
from functools import partial

import pytest
from support import wait_for

from certify.runtime.race import EngineError, Race, run_alone
from certify.runtime.turns import Priority
from wca.base.context import Context, Stopped, spend
from wca.base.process import Process

STEP = 4_000_000  # Ticks, so that a first turn has three steps.


def finish(race, runners):
    events = []
    while not all(runner.ended for runner in runners):
        events += filter(None, [race.next()])
    return events


def steps_of(log, name, count=30):
    for _ in range(count):
        log.append(name)
        spend(STEP)
    return [name]


def order_on_one_core():
    log = []

    def nested():
        with Race() as inner:
            finish(inner, [inner.start(partial(steps_of, log, name), math.inf) for name in "cd"])
        return ()

    with Context(cores=1), Race() as race:
        tasks = [partial(steps_of, log, "a"), nested, partial(steps_of, log, "b")]
        finish(race, [race.start(each, math.inf) for each in tasks])
    return "".join(log)


def test_one_core_gives_one_fair_order_also_to_a_race_within_a_race():
    first = order_on_one_core()
    assert len(first) == 120 and set(first[:15]) == set("abcd")
    assert {order_on_one_core() for _ in range(20)} == {first}


def test_shares_and_delays_are_in_counted_work():
    log, priorities = [], {"a": Priority(share=3), "b": Priority(), "c": Priority(delay=0.8)}
    with Context(cores=1), Race() as race:
        start = partial(race.start, thread_seconds=math.inf)
        finish(
            race, [start(partial(steps_of, log, k, 999), priority=p) for k, p in priorities.items()]
        )
    assert 2.5 < log[:400].count("a") / log[:400].count("b") < 3.5
    assert log.index("c") * STEP > 0.8e9


def test_two_cores_run_two_tasks_at_once_and_no_more(clock):
    together, inside, most = threading.Barrier(2), set(), []

    def task(name):
        inside.add(name)
        together.wait(300)
        most.append(len(inside))
        together.wait(300)
        inside.remove(name)
        return ()

    with Context(cores=2), Race() as race:
        runners = [race.start(partial(task, name), math.inf) for name in "abcd"]
        finish(race, runners)
    assert most == [2] * 4 and not any(runner.failure for runner in runners)


def test_the_reader_acts_at_the_same_point_of_a_rival():
    def steps_until_cancelled(alarm):
        log = []
        with Context(cores=1), Race() as race:
            race.start(partial(steps_of, log, "rival", 10**9), math.inf)
            race.start(partial(steps_of, [], "winner", 50), math.inf)
            while not race.next(alarm) and race.seconds < alarm:
                pass
        return len(log)

    by_event, by_alarm = ({steps_until_cancelled(t) for _ in range(10)} for t in (math.inf, 0.1))
    assert len(by_event) == len(by_alarm) == 1 and min(by_alarm) < min(by_event)


@pytest.mark.parametrize("cores", [1, 2])
def test_a_delay_ends_when_nothing_else_is_left(cores):
    with Context(cores=cores), Race() as race:
        runner = race.start(lambda: ["done"], math.inf, Priority(delay=3600))
        assert [event.item for event in finish(race, [runner])] == ["done", None]


def test_waiting_is_not_in_a_tasks_seconds(clock):
    with Context(cores=1), Race() as race:
        runners = [race.start(lambda k=k: clock.advance(k) or (), math.inf) for k in (5, 1)]
        finish(race, runners)
    assert [runner.turn.seconds for runner in runners] == pytest.approx([5, 1])


def test_a_deadline_stops_a_task_and_a_crash_is_an_error(clock):
    def late():
        clock.advance(2)
        yield from steps_of([], "a")

    with Context(time_limit=1), pytest.raises(Stopped):
        list(run_alone(late, math.inf))
    with pytest.raises(EngineError, match="division by zero"):
        list(run_alone(lambda: [1 / 0], math.inf))


def test_a_task_that_is_timed_does_not_keep_a_delayed_one_waiting():
    with Context(cores=1), Race() as race:
        race.start(partial(steps_of, [], "timed", 10**9), math.inf, Priority(counts_work=False))
        delayed = race.start(lambda: ["done"], math.inf, Priority(delay=0.5))
        assert finish(race, [delayed])[0].item == "done"


def answer_and_proof():
    yield "answer"
    spend(2e9)
    yield "proof"


def test_a_task_that_moves_to_a_process_repeats_no_result(monkeypatch):
    monkeypatch.setattr(Process, "stream", lambda _, task: task())
    assert list(run_alone(answer_and_proof, 1.0)) == ["answer", "proof"]


def test_a_reader_that_puts_off_its_alarm_lets_the_others_go_on():
    may_go = threading.Event()

    def task():
        may_go.wait(300)
        return steps_of([], "done")

    with Context(cores=1), Race() as race:
        runner = race.start(task, math.inf)
        wait_for(lambda: race.next(alarm=0.001) or runner.began)
        may_go.set()
        wait_for(lambda: not runner.turn.is_held)  # It has given way to the reader, which is due.
        assert wait_for(race.next, 30).item == "done"
