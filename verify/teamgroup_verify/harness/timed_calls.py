"""The part of a timed call that runs in the host process, beside the solver's function."""

import gc
import resource
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from teamgroup_ref.io.json_files.instance import instance_from_json
from teamgroup_ref.model import Instance, Person, Task
from teamgroup_verify.harness.built_in import prepared
from teamgroup_verify.harness.calling import Terms, answers_of, reordered
from teamgroup_verify.harness.replies import Reply, written

_WARM_UP_SECONDS = 0.1  # longer reaches more of a solver's code, in every run
_WARM_UP_PEOPLE = 64  # enough for our own solvers to turn to their kernels

Send = Callable[[object], None]


def _warm_up_instance(instance: Instance) -> Instance:
    """A small instance with the same rule: people on a path, and a task for each two neighbours."""
    size = range(min(len(instance.people), _WARM_UP_PEOPLE))
    rule, has_edges = instance.compatibility, bool(instance.edges)
    people = [Person(f"p{u}", [f"s{u}"]) for u in size]
    tasks = [Task(f"t{u}", [f"s{u - 1}", f"s{u}"], 1 + u % 3, 1) for u in size[1:]]
    edges = [(f"p{u - 1}", f"p{u}", rule.threshold or 1) for u in size[1:] if has_edges]
    apart = (("p0", "p2"),) if rule.apart and len(people) > 2 else ()
    return Instance(people, tasks, edges, replace(rule, apart=apart), "warm-up")


def _processor_seconds() -> float:
    """Our processor time and that of our ended children, which on macOS only we can see."""
    return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


class TimedCalls:
    """Serves the requests of a ``Runner``: ``load`` once, then ``prepare`` and ``go`` in turn.

    Args:
        solve: The solver's function, or the name of a built-in algorithm.
        reply: Sends a message to the parent process.
    """

    def __init__(self, solve: Any, reply: Reply) -> None:
        self._solve, self._reply = solve, reply
        self._instance = Instance([], [])
        self._run: Callable[[Send], object] = lambda send: None

    def load(self, text: str, terms: list[Any], most_answers: int | None) -> None:
        """Parse the instance, and warm the function up with at most ``most_answers`` answers.

        The warm-up is a call on a small instance, so that imports and compiling are not timed.
        """
        self._instance, solve = instance_from_json(text), self._solve
        if callable(solve):
            self._reply({"warming": 0})
            brief = Terms(terms[0], min(terms[1], _WARM_UP_SECONDS))
            keywords = brief.keywords(solve, keep_defaults=False)
            answers, first = answers_of(solve, _warm_up_instance(self._instance), keywords), None
            with suppress(BaseException):
                for count, _ in enumerate(islice(answers, most_answers), 1):
                    self._reply({"warming": count})
                    first = first or time.perf_counter()
                    if time.perf_counter() > first + _WARM_UP_SECONDS:
                        break
        self._reply({"done": True})

    def prepare(self, terms: list[Any], order: int | None) -> None:
        """Set up the next call. ``order`` is a seed for shuffling the instance, if any."""
        solve, terms_given, instance = self._solve, Terms(*terms), reordered(self._instance, order)
        keywords = terms_given.keywords(solve, keep_defaults=False)

        def run(send: Send) -> None:
            for answer in answers_of(solve, instance, keywords):
                send(answer)

        self._run = run if callable(solve) else prepared(solve, instance, terms_given)
        gc.collect()
        gc.freeze()
        self._reply({"done": True})

    def go(self) -> None:
        """Make the call, and send each answer with the time at which the solver gave it.

        The time that it takes to write an answer is not counted as the solver's.
        """
        writing = [0.0, 0.0]  # elapsed time, and processor time

        def send(answer: object) -> None:
            given, used = time.perf_counter(), time.thread_time()
            self._reply({"writing": given - start})
            self._reply(written(answer, given - start))
            writing[0] += time.perf_counter() - given
            writing[1] += time.thread_time() - used

        before, start = _processor_seconds(), time.perf_counter()
        if (last := self._run(send)) is not None:
            send(last)
        seconds = time.perf_counter() - start - writing[0]
        used = _processor_seconds() - before
        self._reply({"done": True, "seconds": seconds, "used": used, "spent_writing": writing[1]})
