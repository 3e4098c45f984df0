"""The host's side of a timed call: a warm-up, an instance made ready, and each answer's time."""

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

Tell = Callable[[object], None]


def _toy(instance: Instance) -> Instance:
    """Pairs along a path, under the instance's rule."""
    size = range(min(len(instance.people), _WARM_UP_PEOPLE))
    rule, ties = instance.compatibility, bool(instance.edges)
    people = [Person(f"p{u}", [f"s{u}"]) for u in size]
    tasks = [Task(f"t{u}", [f"s{u - 1}", f"s{u}"], 1 + u % 3, 1) for u in size[1:]]
    edges = [(f"p{u - 1}", f"p{u}", rule.threshold or 1) for u in size[1:] if ties]
    apart = (("p0", "p2"),) if rule.apart and len(people) > 2 else ()
    return Instance(people, tasks, edges, replace(rule, apart=apart), "warm-up")


def _processor_seconds() -> float:
    """With the children that have ended, which on macOS nobody but their parent can see."""
    return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


class TimedCalls:
    """Of a function, or of a built-in algorithm by its name."""

    def __init__(self, solve: Any, reply: Reply) -> None:
        self._solve, self._reply = solve, reply
        self._instance = Instance([], [])
        self._run: Callable[[Tell], object] = lambda tell: None

    def load(self, text: str, terms: list[Any], most_answers: int | None) -> None:
        """Whatever a function loads or compiles at its first call is done on a toy."""
        self._instance, solve = instance_from_json(text), self._solve
        if callable(solve):
            self._reply({"warming": 0})
            brief = Terms(terms[0], min(terms[1], _WARM_UP_SECONDS))
            keywords = brief.keywords(solve, keep_defaults=False)
            answers, first = answers_of(solve, _toy(self._instance), keywords), None
            with suppress(BaseException):
                for count, _ in enumerate(islice(answers, most_answers), 1):
                    self._reply({"warming": count})
                    first = first or time.perf_counter()
                    if time.perf_counter() > first + _WARM_UP_SECONDS:
                        break
        self._reply({"done": True})

    def prepare(self, terms: list[Any], order: int | None) -> None:
        solve, told, instance = self._solve, Terms(*terms), reordered(self._instance, order)
        keywords = told.keywords(solve, keep_defaults=False)

        def run(tell: Tell) -> None:
            for answer in answers_of(solve, instance, keywords):
                tell(answer)

        self._run = run if callable(solve) else prepared(solve, instance, told)
        gc.collect()
        gc.freeze()
        self._reply({"done": True})

    def go(self) -> None:
        """An answer counts from when it is given; writing it is not the solver's time."""
        writing = [0.0, 0.0]

        def tell(answer: object) -> None:
            given, used = time.perf_counter(), time.thread_time()
            self._reply({"writing": given - start})
            self._reply(written(answer, given - start))
            writing[0] += time.perf_counter() - given
            writing[1] += time.thread_time() - used

        before, start = _processor_seconds(), time.perf_counter()
        if (last := self._run(tell)) is not None:
            tell(last)
        seconds = time.perf_counter() - start - writing[0]
        used = _processor_seconds() - before
        self._reply({"done": True, "seconds": seconds, "used": used, "spent_writing": writing[1]})
