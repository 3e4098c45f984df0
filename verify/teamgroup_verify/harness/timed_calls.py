"""The process of one timed run of a Python solver. It reads one line, and writes one a step."""

import gc
import json
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from teamgroup_ref.io.json_files.instance import instance_from_json
from teamgroup_ref.model import Instance, Person, Task
from teamgroup_verify.benchmarking.built_in import prepared
from teamgroup_verify.conformance.calling import Terms, answers_of
from teamgroup_verify.conformance.host import (
    Reply,
    crashed,
    load_solver,
    take_over_streams,
    written,
)

_REHEARSAL_SECONDS = 0.1  # longer reaches more of a solver's code, in every run
_REHEARSAL_PEOPLE = 64  # enough for our own solvers to turn to their kernels

Tell = Callable[[object], None]


def _toy(instance: Instance) -> Instance:
    """Pairs along a path, under the instance's rule."""
    size = range(min(len(instance.people), _REHEARSAL_PEOPLE))
    rule, ties = instance.compatibility, bool(instance.edges)
    people = [Person(f"p{u}", [f"s{u}"]) for u in size]
    tasks = [Task(f"t{u}", [f"s{u - 1}", f"s{u}"], 1 + u % 3, 1) for u in size[1:]]
    edges = [(f"p{u - 1}", f"p{u}", rule.threshold or 1) for u in size[1:] if ties]
    apart = (("p0", "p2"),) if rule.apart and len(people) > 2 else ()
    return Instance(people, tasks, edges, replace(rule, apart=apart), "warm-up")


def _rehearsed(setup: dict[str, Any], instance: Instance, reply: Reply) -> Callable[[Tell], None]:
    """Whatever the function loads or compiles at its first call is done on a toy."""
    solve, terms = load_solver(setup), Terms(*setup["terms"])
    reply({"rehearsed": 0})
    brief = Terms(terms.seed, min(terms.time_limit, _REHEARSAL_SECONDS))
    answers = answers_of(solve, _toy(instance), brief.keywords(solve, keep_defaults=False))
    with suppress(BaseException):
        first = None
        for count, _ in enumerate(islice(answers, setup["rehearsals"]), 1):
            reply({"rehearsed": count})
            first = first or time.perf_counter()
            if time.perf_counter() > first + _REHEARSAL_SECONDS:
                break
    keywords = terms.keywords(solve, keep_defaults=False)

    def run(tell: Tell) -> None:
        for answer in answers_of(solve, instance, keywords):
            tell(answer)

    return run


def main() -> None:
    source, reply = take_over_streams()
    setup = json.loads(source.readline())
    instance, start = instance_from_json(setup.pop("instance")), 0.0

    def tell(answer: object) -> None:
        reply(written(answer, time.perf_counter() - start))

    try:
        run: Callable[[Tell], object]
        if "built_in" in setup:
            run = prepared(setup["built_in"], instance, Terms(*setup["terms"]))
        else:
            run = _rehearsed(setup, instance, reply)
        gc.collect()
        gc.freeze()
        reply({"started": True})
        start = time.perf_counter()
        last = run(tell)
        seconds = time.perf_counter() - start
        if last is not None:
            tell(last)
        reply({"ended": seconds})
    except BaseException as error:
        reply(crashed(error))
    source.read()  # stays until its memory has been read


if __name__ == "__main__":
    main()
