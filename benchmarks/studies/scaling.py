"""Time and memory at size. The argument is solver, kernel, readers, campaign or dask."""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import Any, TypeVar

import psutil

from benchmarks.studies.peers import HEADINGS, cells, header, outcome
from teamgroup_generators import generate
from teamgroup_ref import Compatibility, Instance, read_instance, write_instance
from teamgroup_ref.budget import THREADS, Budget
from teamgroup_ref.engine.relaxation.oracle import CompiledOracle
from teamgroup_ref.paper.oracles.exact import ExactOracle
from teamgroup_ref.problem import Problem

_T = TypeVar("_T")


def apart(function: Callable[..., _T], *arguments: Any) -> _T:
    """Call it in a new process, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_mebibytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 1024)


def _market(people: int) -> Instance:
    return generate("labour-market", people=people, max_capacity=5)


def solver() -> None:
    print(header("people", *HEADINGS))
    for people, limit in ((1000, 10), (10_000, 30), (100_000, 120)):
        found = outcome(_market(people), "price-and-dive", limit)
        print(f"| {people:,} | {cells(found)} |", flush=True)


def kernel() -> None:
    """Time the plain and the compiled oracle on each task of a 3,000-person market, on one core."""
    THREADS.set(1)
    market, rng = _market(3000), Random(0)
    prices = [rng.randrange(100) for _ in market.people]
    print("| rule | plain, s | kernel, s | times faster |\n|---|--:|--:|--:|")
    for rule in (Compatibility(), Compatibility("connected"), Compatibility("diameter", 0, 2)):
        problem = Problem(replace(market, compatibility=rule))
        limits = {task: problem.profits[task] for task in problem.open_tasks}
        seconds, costs = [], []
        for oracle in (ExactOracle(problem), CompiledOracle(problem)):
            oracle.price_tasks(prices, {problem.open_tasks[0]: 1}, Budget())
            start = time.perf_counter()
            costs.append(
                [
                    result.lower_bound
                    for result in oracle.price_tasks(prices, limits, Budget()).values()
                ]
            )
            seconds.append(time.perf_counter() - start)
        if costs[0] != costs[1]:
            raise RuntimeError("the plain and the compiled oracle disagree")
        plain, compiled = seconds
        print(
            f"| {rule.kind} | {plain:.2f} | {compiled:.3f} | {plain / compiled:.0f} |",
            flush=True,
        )


def _write(people: int, folder: Path) -> None:
    instance = generate("labour-market", people=people, tasks=people // 13)
    edges = [instance.edges[n % len(instance.edges)] for n in range(round(6.6 * people))]
    for name in ("x.json", "x"):
        write_instance(replace(instance, edges=tuple(edges)), folder / name)


def _read(path: Path) -> tuple[int, float, float]:
    start = time.perf_counter()
    return len(read_instance(path).edges), time.perf_counter() - start, peak_mebibytes()


def readers() -> None:
    """At the size of the largest market measured, and at ten times that."""
    print("| format | people | edges | seconds | MiB |\n|---|--:|--:|--:|--:|")
    for people in (26_500, 265_000):
        with tempfile.TemporaryDirectory() as folder:
            apart(_write, people, Path(folder))
            for form, name in (("JSON", "x.json"), ("CSV", "x")):
                edges, seconds, memory = apart(_read, Path(folder, name))
                print(
                    f"| {form} | {people:,} | {edges:,} | {seconds:.1f} | {memory:,.0f} |",
                    flush=True,
                )


def _campaign(instances: int, jobs: int) -> tuple[float, float]:
    from teamgroup_verify import verify

    me, peak = psutil.Process(), 0

    def watch(done: int, _: int) -> None:
        nonlocal peak
        if done % 50 == 1:
            peak = max(peak, sum(p.memory_info().rss for p in (me, *me.children())))

    start = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        report = verify(instances=instances, jobs=jobs, out=folder, progress=watch)
    if not report.ok or report.proven < instances:
        print(f"{report.proven} proven; failed: {[f.message for f in report.failures]}")
    return time.perf_counter() - start, peak / 2**20


def campaign() -> None:
    print("| instances | cores | seconds | MiB, all processes |\n|--:|--:|--:|--:|")
    for instances, jobs in ((1000, 1), (1000, 2), (10_000, 2)):
        seconds, memory = apart(_campaign, instances, jobs)
        print(f"| {instances:,} | {jobs} | {seconds:.0f} | {memory:,.0f} |", flush=True)


def _resident_mebibytes() -> float:
    return float(psutil.Process().memory_info().rss / 2**20)


def dask() -> None:
    """One worker's memory as a campaign with a solver under test goes on."""
    from distributed import Client, LocalCluster

    from teamgroup_verify import Solver, verify

    solver = Solver(f"{Path(__file__).parents[2] / 'examples' / 'python_solver.py'}:solve")
    with (
        LocalCluster(
            n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):

        def watch(done: int, _: int) -> None:
            if done and done % 200 == 0:
                (memory,) = client.run(_resident_mebibytes).values()
                print(f"| {done:,} | {memory:,.0f} |", flush=True)

        print("| instances | MiB, the worker |\n|--:|--:|")
        address = cluster.scheduler_address
        report = verify(
            instances=1000, max_people=8, solver=solver, scheduler=address, progress=watch
        )
    if not report.ok:
        raise RuntimeError("the campaign failed")


if __name__ == "__main__":
    studies = {study.__name__: study for study in (solver, kernel, readers, campaign, dask)}
    if not sys.argv[1:] or not set(sys.argv[1:]) <= set(studies):
        sys.exit(__doc__)
    for name in sys.argv[1:]:
        apart(studies[name])  # or one study's peak memory would be inherited by the next
