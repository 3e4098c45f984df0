import pytest

from benchmarks.figures import BROKEN, REGRESSED, report

TIME, QUALITY = "a.B.time_solve(20)", "a.B.track_opt_over_alg('x.y', 20)"
BEFORE = {TIME: 1.0, QUALITY: 1.1}


@pytest.mark.parametrize(
    ("after", "status"),
    [
        (BEFORE, 0),
        ({TIME: 1.08, QUALITY: 1.0, "a.B.time_new()": 5.0}, 0),
        (BEFORE | {TIME: 1.12}, REGRESSED),
        (BEFORE | {QUALITY: 1.1 / 0.97}, REGRESSED),
        (BEFORE | {TIME: None}, BROKEN),
        ({TIME: 1.0}, BROKEN),
        ({}, BROKEN),
    ],
)
def test_a_regression_is_told_from_a_broken_benchmark(after, status):
    assert report(BEFORE, after) == status
