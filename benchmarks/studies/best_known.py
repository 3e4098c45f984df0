"""Refresh the best-known solutions and bounds of the standard sets. Neither ever gets worse.

Every file that it writes has passed the checker, with its bound confirmed.
"""

import argparse
import json
import lzma
from collections.abc import Iterator
from dataclasses import asdict, replace
from decimal import ROUND_CEILING, Decimal
from fnmatch import fnmatch
from pathlib import Path

from teamgroup_ref import (
    Instance,
    Prices,
    Solution,
    read_solution,
    solution_from_json,
    solution_to_json,
    solve,
)
from teamgroup_ref.io.atomic import write_atomically
from teamgroup_verify import check
from teamgroup_verify.benchmarking.records import Listing
from teamgroup_verify.benchmarking.standard import KNOWN, RECIPES, best_solution_text
from teamgroup_verify.runs.digests import instance_digest

_MOST_PROOF_BYTES = 12_000  # packed; more keeps more optima proven, in a larger package
_BOUND_GIVEN_UP = Decimal("0.0003")  # a share; more makes the prices shorter
_SECONDS_TO_CONFIRM = 30  # half of the checker's default, for slower machines


def _packed(solution: Solution) -> bytes:
    return lzma.compress(solution_to_json(solution).encode(), preset=9 | lzma.PRESET_EXTREME)


def _coarse(instance: Instance, prices: Prices, profit: Decimal) -> tuple[Prices, Decimal]:
    """The prices rounded up to as few digits as keep their bound, or very nearly; and the bound."""
    loads = {person.id: person.load for person in instance.people}
    capacities = {task.id: task.capacity or 0 for task in instance.tasks}

    def rounded(digits: int) -> tuple[Prices, Decimal]:
        step = Decimal(10) ** -digits
        people, tasks = (
            {id: price.quantize(step, ROUND_CEILING) for id, price in table.items()}
            for table in (prices.people, prices.tasks)
        )
        value = sum(loads[id] * y for id, y in people.items())
        value += sum(capacities[id] * z for id, z in tasks.items())
        return Prices(people, tasks), Decimal(int(value))  # every standard profit is whole

    finest = rounded(15)[1]
    allowed = finest if finest == profit else finest * (1 + _BOUND_GIVEN_UP)
    return next(found for found in map(rounded, range(16)) if found[1] <= allowed)


def _statements(instance: Instance, best: Solution, source: Solution) -> Iterator[Solution]:
    """The best teams, under each bound that another solution can back."""
    if source.prices is None or source.upper_bound is None or best.profit is None:
        return
    prices, root = _coarse(instance, source.prices, best.profit)
    options = [(root, prices), (source.upper_bound, replace(prices, proof=source.prices.proof))]
    for bound, backing in options[: 1 + (source.upper_bound < root * (1 - _BOUND_GIVEN_UP))]:
        status = "optimal" if bound == best.profit else "feasible"
        yield Solution(best.teams, best.algorithm, status, best.profit, bound, backing)
    if source.upper_bound == best.profit < root:
        yield Solution(
            best.teams, best.algorithm, "optimal", best.profit, best.profit, options[1][1]
        )


def _best_of(instance: Instance, found: list[Solution]) -> Solution:
    checked = [(check(instance, Solution(one.teams)), one) for one in found]
    result, best = max(((r, one) for r, one in checked if r.ok), key=lambda pair: pair[0].profit)
    best = replace(best, profit=result.profit)
    stated = {one: None for source in found for one in _statements(instance, best, source)}
    for one in sorted(stated, key=lambda one: one.upper_bound or 0):
        bare = replace(one, prices=replace(one.prices, proof=None))
        if len(_packed(one)) - len(_packed(bare)) <= _MOST_PROOF_BYTES:
            result = check(instance, one, time_limit=_SECONDS_TO_CONFIRM)
            if not result.ok:
                raise RuntimeError(f"{instance.name}: {result.violations[0].message}")
            if result.certificate == "valid":
                return one
    raise RuntimeError(f"{instance.name}: no bound could be confirmed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", default=["*"], help="such as 'market-*'")
    parser.add_argument("--time-limit", type=float, default=60, help="for price-and-dive")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--solutions", type=Path, help="the improvements that bench has saved")
    options = parser.parse_args()

    for name, recipe in RECIPES.items():
        if not any(fnmatch(name, pattern) for pattern in options.patterns):
            continue
        files = options.solutions.glob(f"{name}-????????.json") if options.solutions else ()
        path, found = KNOWN / f"{name}.json.xz", [read_solution(file) for file in files]
        old = [solution_from_json(best_solution_text(name))] if path.exists() else []
        if old and (old[0].status == "optimal" or not (found or options.time_limit)):
            continue
        instance, planted = recipe.make()
        if options.time_limit:
            found.append(solve(instance, time_limit=options.time_limit, seed=options.seed))
        best = _best_of(instance, [*old, replace(planted, algorithm="planted"), *found])
        listing = Listing(
            name, instance_digest(instance), recipe.people, str(best.profit), str(best.upper_bound)
        )
        index = {one["name"]: one for one in json.loads((KNOWN / "index.json").read_bytes())}
        if index.get(name, asdict(listing))["digest"] != listing.digest:
            raise RuntimeError(f"{name}: its recipe has changed")
        lines = sorted(map(json.dumps, (index | {name: asdict(listing)}).values()))
        write_atomically(path, _packed(best))
        write_atomically(KNOWN / "index.json", "[\n" + ",\n".join(lines) + "\n]\n")
        print(f"{name}: {best.profit}, at most {best.upper_bound}", flush=True)


if __name__ == "__main__":
    main()
