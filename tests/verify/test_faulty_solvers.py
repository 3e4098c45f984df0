import pytest

from benchmarks.studies.score_faults import smallest_failure
from tests.faults.basic import FAULTY, SOUND
from tests.support import one_in


@pytest.mark.parametrize("name", one_in(3, FAULTY))
def test_a_faulty_solver_is_caught_and_shrunk(name):
    assert smallest_failure(name, seed=0) in range(1, 6)


@pytest.mark.parametrize("name", one_in(3, SOUND))
def test_a_sound_solver_raises_no_alarm(name):
    assert smallest_failure(name, seed=0) is None


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1, 4))
@pytest.mark.parametrize(
    "name", ["counts only the skilled towards the size", "keeps apart only those who are tied"]
)
def test_a_fault_that_needs_a_go_between_is_not_caught_by_luck(name, seed):
    assert smallest_failure(name, seed) in range(1, 6)
