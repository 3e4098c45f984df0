"""What each phase of price-and-dive is worth: it is left out, under a work limit.

The other phases get its share. A loss counts if it exceeds the spread between seeds. A case is a
standard instance or a file, which may be followed by a variant, as in ``benchmarks.studies.peers``.
"""

import argparse
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import mean
from typing import Any, NamedTuple
from unittest.mock import patch

from benchmarks.studies.peers import VARIANTS
from teamgroup_generators.standard.recipes import Recipe
from teamgroup_ref import Instance, read_instance
from teamgroup_ref.budget import THREADS, Budget
from teamgroup_ref.engine.search import Search
from teamgroup_ref.engine.solver import price_and_dive
from teamgroup_ref.problem import Problem
from teamgroup_verify.benchmarking.standard import RECIPES

# Some phases run only on instances that are smaller than the standard ones.
_SMALL = {
    recipe.name: recipe
    for recipe in (Recipe("research", "connected", 30), Recipe("auction", "none", 60, loads=True))
}
CASES = (
    "market-none-loads-800",
    "market-connected-300",
    "market-connected-3000",
    "market-connected-1000:six",
    "market-diameter2-1000",
    "research-connected-1500",
    "research-diameter3-2000",
    "field-connected-3000",
    "field-diameter3-250",
    "field-diameter3-1500",
    "hidden-connected-600",
    "crowded-connected-800",
    "routing-connected-7200",
    "packing-none-100",
    "packing-none-4000",
    "bundles-none-loads-600",
    "bundles-none-3000",
    "bundles-none-3000:equal",
    "covers-none-500",
    "domatic-none-600",
    "auction-none-400",
    "design-none-171",
    *_SMALL,
)
_NEEDED = ("LP", "simplex LP", "Lagrangian LP", "team sizes", "greedy", "counting bound")
"""These are never left out: later phases need the LPs, and the others take next to no time."""
_SEEDS = 3
_LEAST_NOISE = 0.001  # of the bound, since three seeds can agree by chance
_SLOWER = 1.5  # times the work to a proof, that counts as a loss


class Outcome(NamedTuple):
    profit: float
    bound: float
    work: float
    phases: list[str]


class Loss(NamedTuple):
    """From leaving one phase out. The gap is a share of the bound."""

    case: str
    gap: float
    counts: bool
    details: str


def instance_of(case: str) -> Instance:
    name, _, variant = case.partition(":")
    recipe = RECIPES.get(name) or _SMALL.get(name)
    return VARIANTS[variant](recipe.make()[0] if recipe else read_instance(name))


def outcome(problem: Problem, seed: int, work: float, without: Collection[str] = ()) -> Outcome:
    ran, run, budget = list[str](), Search.run, Budget(work=work)

    def unless_left_out(
        search: Search, name: str, phase: Callable[[Budget], Any], *shares: float, **limits: float
    ) -> Any:
        if name in without or search.budget.spent:
            return None
        ran.append(name)
        return run(search, name, phase, *shares, **limits)

    with patch.object(Search, "run", unless_left_out):
        found = price_and_dive(problem, seed, budget)
    return Outcome(float(found.profit or 0), float(found.upper_bound or 0), budget.work_done, ran)


def losses(case: str, work: float, only: Collection[str]) -> dict[str, Loss]:
    THREADS.set(1)
    problem, found = Problem(instance_of(case)), {}
    whole = [outcome(problem, seed, work) for seed in range(_SEEDS)]
    profit, bound = mean(one.profit for one in whole), mean(one.bound for one in whole)
    gaps = [(one.bound - one.profit) / bound for one in whole]
    noise, longest = max(_LEAST_NOISE, max(gaps) - min(gaps)), max(one.work for one in whole)
    print(f"{case}: gap {mean(gaps):.2%}, noise {noise:.2%}, work {longest:.1f}", flush=True)
    wanted = set(only) or set(whole[0].phases).difference(_NEEDED)
    for name in dict.fromkeys(filter(wanted.__contains__, whole[0].phases)):
        less = outcome(problem, 0, work, [name])
        lost, loosened = (profit - less.profit) / bound, (less.bound - bound) / bound
        counts = lost + loosened > noise or less.work > _SLOWER * longest
        details = f"profit {-lost:+.2%}, bound {loosened:+.2%}, work {less.work:.1f}"
        found[name] = Loss(case, lost + loosened, counts, details)
        print(f"  {case} without {name}: {details}{' *' * counts}", flush=True)
    return found


def table(results: list[dict[str, Loss]]) -> Iterator[str]:
    by_phase = defaultdict(list)
    for name, loss in (pair for result in results for pair in result.items()):
        by_phase[name].append(loss)
    yield "| left out | ran on | a loss on | most added to the gap | where |\n|---|--:|--:|--:|---|"
    for name, own in sorted(by_phase.items()):
        worst = max(own, key=lambda one: (one.counts, one.gap))
        count = sum(one.counts for one in own)
        yield f"| {name} | {len(own)} | {count} | {worst.gap:.1%} | `{worst.case}` |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=CASES)
    parser.add_argument("--work-limit", type=float, default=3)
    parser.add_argument("--only", nargs="+", default=(), help="the phases to leave out")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    with ProcessPoolExecutor(options.jobs) as processes:
        each = partial(losses, work=options.work_limit, only=options.only)
        print("\n".join(table(list(processes.map(each, options.cases)))))


if __name__ == "__main__":
    main()
