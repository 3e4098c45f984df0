"""The gate's arithmetic, on made-up runs, so that no test depends on a clock."""

from dataclasses import replace
from decimal import Decimal
from random import Random

import pytest

from teamgroup_ref import InputError
from teamgroup_verify.benchmarking.baseline import Comparison, borrowed, seed_for
from teamgroup_verify.benchmarking.records import Listing, Plan, Run, Slot
from teamgroup_verify.benchmarking.scores import score

NAMES = [f"i{number}" for number in range(9)]


def made_up(slot, seconds=0.5, profit=1000, slowness=1.0, **others):
    fields = {
        "limit": 2.0,
        "outcome": "answered",
        "message": "",
        "trace": [(seconds, f"{profit:.3f}")],
        "seconds": seconds,
        "busy_cores": 1.0,
        "peak_mib": 1.0,
        "ceiling": None,
        "bound": None,
        "paces": [(slowness, slowness)] * 2,
        "warmed_up": True,
        "machine": {},
        "solution": None,
    }
    return Run(*slot, **fields | others)


def gate(before, after, seeds=1):
    """``after`` sees the seed that the solver would be given."""
    slots = [Slot("scored", name, "s", seed) for name in NAMES for seed in range(seeds)]
    runs = {s._replace(role="baseline"): before(s._replace(role="baseline")) for s in slots}
    while slots:
        runs |= {s: replace(after(s._replace(seed=seed_for(s, runs))), seed=s.seed) for s in slots}
        slots = [slot for slot, _ in Comparison(runs).repeats()]
    return {(one.instance, one.kind) for one in Comparison(runs).findings()[0]}


def noisy(seed, time=1.0, profit=1.0, slowness=1.0, only=NAMES, spread=0.0):
    rng = Random(seed)

    def run(slot):
        slower, poorer = (time, profit) if slot.instance in only else (1, 1)
        hiccup = rng.uniform(1, 3) if rng.random() < 0.05 and slot.role != "baseline" else 1
        return made_up(
            slot,
            0.2 * slower * slowness * hiccup * rng.lognormvariate(0, 0.06),
            1000 * poorer * rng.gauss(1, spread),
            slowness * rng.lognormvariate(0, 0.03),
        )

    return run


@pytest.mark.slow
@pytest.mark.parametrize("slowness", [0.4, 1, 2.5])
def test_another_machine_is_no_regression_and_hides_none(slowness):
    for seed in range(20):
        before = noisy(-seed - 1)
        assert gate(before, noisy(seed, slowness=slowness)) == set()
        assert gate(before, noisy(seed, profit=0.98, slowness=slowness, only=["i3"])) == {
            ("i3", "poorer")
        }
        slowed = gate(before, noisy(seed, time=2, slowness=slowness))
        assert len(slowed) >= 7 and {kind for _, kind in slowed} == {"slower"}


@pytest.mark.slow
def test_a_solver_whose_profit_wavers_is_judged_over_the_whole_set():
    for seed in range(20):
        before = noisy(-seed - 1, spread=0.01)
        assert len(gate(before, noisy(seed, profit=0.96, spread=0.01))) >= 7
    alarms = [gate(noisy(-s - 1, spread=0.01), noisy(s, spread=0.01)) for s in range(100)]
    assert sum(map(bool, alarms)) <= 5


def test_waiting_does_not_scale_and_a_busy_core_counts_only_for_a_parallel_solver():
    def on(cores, **now):
        return gate(lambda s: made_up(s, busy_cores=cores), lambda s: made_up(s, **now))

    assert not on(0.0, slowness=0.3)
    assert not on(2.0, seconds=1.0, paces=[(1, 2)])
    assert len(on(1.0, seconds=1.0, paces=[(1, 2)])) == len(NAMES)


def test_a_solver_that_always_uses_its_limit_is_slower_if_its_profit_comes_later():
    def streaming(delay):
        return lambda s: made_up(s, 2.0, trace=[(0.1 * delay, "500"), (0.4 * delay, "1000")])

    assert gate(streaming(1), streaming(2)) == {(name, "slower") for name in NAMES}
    assert not gate(streaming(1), streaming(1.2))


def test_scores_follow_their_definitions():
    plan = Plan(None, [Listing("i", "", 2, "80", "125")], {"a": "", "b": "", "c": ""}, 0, 1, 2.0)
    a, b, c = plan.slots()
    runs = {
        a: made_up(a, trace=[(0.5, "50"), (1.5, "90")], ceiling="110"),
        b: made_up(b, trace=[(1.0, "100")], solution="{}"),
        c: made_up(c, trace=[(0.1, "95")], ceiling="95"),
    }
    board = score(plan, runs)
    assert [(s.name, s.mean_ratio, s.mean_ratio_to_bound) for s in board.solvers] == [
        ("b", 1, 0.8),
        ("a", 0.9, 0.72),
        ("c", 0, 0),
    ]
    assert board.solvers[1].primal_integral == pytest.approx((0.5 + 0.5 + 0.05) / 2)
    assert (board.faults[0].outcome, board.unconfirmed) == ("false claim", 1)
    assert board.improvements[0].profit == Decimal(100)
    assert not score(replace(plan, solvers={"b": "", "d": ""}), {b: runs[b]}).ok


def test_a_hiccup_in_the_fixed_workload_hides_nothing():
    def slowed(slot):
        return made_up(slot, 1.0, paces=[(1, 1), (4, 4) if slot.round < 2 else (1, 1)])

    assert gate(made_up, slowed) == {(name, "slower") for name in NAMES}


def test_a_host_that_slows_one_workload_most_hides_nothing():
    def crowded(times):
        return lambda slot: made_up(slot, 0.5 * 2.2 * times, paces=[(3.8, 2.1)])

    assert (len(gate(made_up, crowded(2))), gate(made_up, crowded(1))) == (len(NAMES), set())


def test_a_brief_stored_run_may_have_met_a_change_of_speed():
    def flickering(slot):
        return made_up(
            slot, 0.02, paces=[(1.7, 1.7), (1.7, 1.7) if slot.instance == "i3" else (1, 1)]
        )

    def steady(times):
        return lambda slot: made_up(slot, 0.02 * (times if slot.instance == "i3" else 1))

    assert gate(flickering, steady(1)) == set()
    assert gate(flickering, steady(2)) == {("i3", "slower")}


def randomised(salt, share=1.0):
    def run(slot):
        rng = Random(f"{salt}/{slot.instance}/{slot.seed}")
        return made_up(slot, 0.3 * rng.lognormvariate(0, 0.3), 1000 * share * rng.gauss(1, 0.05))

    return run


@pytest.mark.slow
@pytest.mark.parametrize("seeds", [1, 3])
def test_other_draws_are_no_regression(seeds):
    assert sum(bool(gate(randomised(-n - 1), randomised(n), seeds)) for n in range(60)) <= 2
    assert gate(randomised(-1), randomised(0, 0.6), seeds)


def on_i3(change):
    return lambda slot: made_up(slot, **change(slot.seed) if slot.instance == "i3" else {})


@pytest.mark.parametrize(
    "change",
    [
        lambda seed: {"profit": [900, 800, 500][seed % 3]},
        lambda seed: {"outcome": "timed out", "trace": [], "seconds": 2} if seed in (1, 2) else {},
        lambda seed: {"outcome": "refused", "trace": []} if seed == 1 else {},
    ],
)
def test_a_loss_that_varies_with_the_seed_is_caught(change):
    assert gate(made_up, on_i3(change), seeds=3) == {("i3", "poorer")}


def test_solving_what_was_refused_is_not_slower():
    assert not gate(lambda slot: made_up(slot, 0.03, outcome="refused", trace=[]), made_up)


def stored_and_new(**outcomes):
    """A baseline whose runs on some instances ended as given, and a sound run beside it."""
    plan = Plan(None, [Listing(n, n, 2, "1000") for n in NAMES], {"s": ""}, 0, 1, 2.0, "old")
    runs = {slot: made_up(slot) for slot in plan.slots()}
    for slot in (slot._replace(role="baseline") for slot in plan.slots()):
        ended = (
            {"outcome": outcomes[slot.instance], "trace": []} if slot.instance in outcomes else {}
        )
        runs[slot] = made_up(slot, message="it fell", **ended)
    return plan, runs


@pytest.mark.parametrize(
    ("outcomes", "error"),
    [
        ({"i3": "crash"}, "on i3, it fell"),
        (dict.fromkeys(NAMES, "refused"), "on i0, it fell"),
        ({"i3": "refused", "i4": "timed out"}, None),
    ],
)
def test_a_broken_baseline_does_not_pass_unless_that_is_allowed(outcomes, error):
    plan, runs = stored_and_new(**outcomes)
    board, allowed = score(plan, runs), score(replace(plan, allow_broken_base=True), runs)
    assert (board.ok, board.comparison_error) == (error is None, error)
    assert (allowed.ok, allowed.not_compared) == (True, len(outcomes) if error else 0)


def test_a_time_out_on_some_instances_is_no_failure():
    plan, runs = stored_and_new()
    slot = plan.slots()[0]
    runs = {at: made_up(at) for at in plan.slots()} | {
        slot: made_up(slot, outcome="timed out", trace=[])
    }
    assert score(replace(plan, baseline=None), runs).ok


def test_an_instance_may_be_added_to_a_baseline_but_not_changed():
    stored, runs = stored_and_new()
    scored = [run for run in runs.values() if run.role == "scored"]
    added = replace(stored, instances=[*stored.instances, Listing("more", "more", 2)])
    assert len(borrowed(added, stored, scored)) == len(NAMES)
    changed = replace(stored, instances=[Listing("i0", "edited", 2), *stored.instances[1:]])
    with pytest.raises(InputError, match="i0: cannot be compared"):
        borrowed(changed, stored, scored)
    with pytest.raises(InputError, match="has no run of s on it"):
        borrowed(stored, stored, scored[1:])
    assert len(borrowed(replace(changed, allow_broken_base=True), stored, scored)) == len(NAMES) - 1
