from teamgroup_ref import Instance, Person, Task
from teamgroup_ref.paper.algorithms.approx_tg import approx_tg
from teamgroup_ref.paper.algorithms.candidate_1 import candidate_1
from teamgroup_ref.paper.algorithms.candidate_2 import candidate_2
from teamgroup_ref.paper.algorithms.rounding import deterministic_rounding
from teamgroup_ref.problem import Column, PartialGrouping, Problem


def problem(loads, profits, capacity=None):
    people = [Person(str(u), ["s"], load) for u, load in enumerate(loads)]
    return Problem(
        Instance(people, [Task(str(t), ["s"], p, capacity) for t, p in enumerate(profits)])
    )


def test_the_best_paid_team_comes_first_and_takes_all_the_room_it_can():
    cheap, dear = Column(0, (0, 1)), Column(1, (1, 2))
    assert deterministic_rounding(problem([9, 5, 3], [1, 2]), [cheap, dear]) == {dear: 3, cheap: 2}


def test_a_full_task_is_taken_no_more():
    one, two, three = (Column(0, (u,)) for u in range(3))
    assert deterministic_rounding(problem([2, 2, 2], [1], 3), [one, two, three]) == {one: 2, two: 1}


def test_rounding_can_go_on_from_a_partial_grouping():
    market, first, second = problem([3], [1, 2]), Column(0, (0,)), Column(1, (0,))
    so_far = PartialGrouping(market)
    so_far.take(first, 1)
    assert deterministic_rounding(market, [second], so_far) == {first: 1, second: 2}


def test_a_team_of_exactly_root_m_is_small_and_one_more_is_large():
    pair, solo = Column(0, (0, 1)), Column(1, (2,))
    assert candidate_2(problem([1, 1, 1, 1], [3, 2]), [pair, solo]) == {pair: 1, solo: 1}
    assert candidate_2(problem([1, 1, 1], [3, 2]), [pair, solo]) == {pair: 1}
    assert candidate_2(problem([1, 1, 1], [2, 3]), [pair, solo]) == {solo: 1}


def test_the_split_is_at_the_root_of_the_total_load_and_a_large_team_is_taken_once():
    trio = Column(0, (0, 1, 2))
    assert candidate_2(problem([3, 3, 3], [1]), [trio]) == {trio: 3}
    assert candidate_2(problem([2, 2, 2], [1]), [trio]) == {trio: 1}


def test_a_large_team_must_fit_too():
    assert candidate_2(problem([1, 1, 0], [1]), [Column(0, (0, 1, 2))]) == {}


def test_approx_tg_takes_the_better_candidate():
    pool = [Column(0, (0, 1)), Column(1, (0,)), Column(1, (1,))]
    blocked = problem([1, 1], [3, 2])
    assert candidate_1(blocked, pool) == {pool[0]: 1}
    assert approx_tg(blocked, pool) == {pool[1]: 1, pool[2]: 1}
    apart = [Column(0, (0, 1)), Column(1, (2,))]
    assert approx_tg(problem([1, 1, 1], [3, 2]), apart) == dict.fromkeys(apart, 1)
